"""From the bytes of a user's file to text. Every reader of text starts here."""

import codecs
from pathlib import Path

from netflow.errors import InputError, Place, Source, did_you_mean
from netflow.formats.limits import MAX_FILE_BYTES

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_bytes(path: Path) -> bytes:
    place = Place(Source(str(path)))
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1) if path.stat().st_size <= MAX_FILE_BYTES else None
    except FileNotFoundError:
        near = [entry.name for entry in path.parent.iterdir()] if path.parent.is_dir() else []
        raise InputError(f"there is no such file.{did_you_mean(path.name, near)}", place) from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', error)}.", place) from None
    if data is None or len(data) > MAX_FILE_BYTES:
        raise InputError(f"is larger than the limit of {MAX_FILE_BYTES // 2**20} MB. Split it.", place)
    return data


def read_source(path: Path) -> Source:
    """The decoded text of a file, with plain line ends."""
    data = read_bytes(path)
    marked = [encoding for mark, encoding in _MARKS if data.startswith(mark)]
    for encoding in marked[:1] or ["utf-8", "cp1252"]:
        try:
            text = data.decode(encoding)
        except UnicodeError:
            continue
        return Source(str(path), text.replace("\r\n", "\n").replace("\r", "\n"))
    raise InputError(
        "is not text in an encoding that netflow knows. Save it as UTF-8.", Place(Source(str(path)))
    )
