"""From the bytes of a user's file to text. Every reader of text starts here."""

import codecs
import os
import re
import unicodedata
from itertools import islice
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
_CHUNK = 2**20
_FENCE = re.compile(r"^```\w* *$", re.MULTILINE)
_XML_ENCODING = re.compile(
    rb"\s*<\?xml[^>]*encoding=.((?:iso-8859-|windows-|cp|gb|big5|euc-|shift.jis|koi8-)\w*)", re.IGNORECASE
)
_UTF8_LETTER = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf]")
_OTHER_SCRIPT = re.compile(rb"[\xa1-\xff]{4}")  # no Western word has four accented letters in a row
_ODD_SPACES = re.compile("[\x85\xa0\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]")
_INVISIBLE = re.compile("[\xad\u200b\u200e\u200f\u2060\ufeff]")


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    place, data = Place(Source(str(path))), bytearray()
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size  # 0 for a pipe, which is measured as it comes
            while size <= limit and (chunk := file.read(_CHUNK)):
                data += chunk
                size = len(data)
    except FileNotFoundError:
        raise InputError(f"there is no such file.{near_file(path)}", place) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"cannot be read: {reason}. Name a file that you can open.", place) from None
    if size > limit:
        cure = "Keep long lists of nodes and edges in CSV tables, and split the largest."
        raise InputError(f"is larger than the limit of {limit // 2**20} MB. {cure}", place)
    return bytes(data)


def near_file(path: Path) -> str:
    """The cure for a file that is missing."""
    try:
        names = [entry.name for entry in islice(path.parent.iterdir(), 5000)]
    except (OSError, ValueError):
        names = []
    return did_you_mean(path.name, names) or " Check the name and the folder."


def read_source(path: Path, limit: int = MAX_FILE_BYTES) -> Source:
    """The decoded text of a file, with plain line ends and spaces."""
    return decoded(read_bytes(path, limit), str(path))


def decoded(data: bytes, name: str) -> Source:
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding)
        except (ValueError, LookupError):
            continue
        if "\0" in text:
            break
        if encoding == "cp1252":
            _check_western(data, name)
        return Source(name, _unfenced(tidy(_plain_line_ends(text))))
    raise InputError("is not text in an encoding that netflow knows. Save it as UTF-8.", Place(Source(name)))


def _plain_line_ends(text: str) -> str:
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _unfenced(text: str) -> str:
    """Text that is copied from a manual may come with its code fence. The lines keep their numbers."""
    return _FENCE.sub("", text) if text[:100].lstrip().startswith("```") else text


def _check_western(data: bytes, name: str) -> None:
    """Nothing marks a code page, so any bytes pass for Windows-1252. These signs show that they are not."""
    for sign, fault in (
        (_UTF8_LETTER, "mixes UTF-8 with another encoding"),
        (_OTHER_SCRIPT, "is in an encoding other than UTF-8, UTF-16 or Windows-1252"),
    ):
        if found := sign.search(data):
            line = _plain_line_ends(data[: found.start()].decode("cp1252")).count("\n") + 1
            raise InputError(f"{fault}, so its names would be garbled. Save it as UTF-8.", Place(Source(name), line))


def _encodings(data: bytes) -> list[str]:
    marked = [encoding for mark, encoding in _MARKS if data.startswith(mark)]
    # UTF-16 with no mark: ASCII leaves every other byte zero.
    if not marked and data[:200].count(0) > len(data[:200]) // 8:
        marked = ["utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"]
    # An editor that saves as UTF-8 leaves an XML file's declaration as it was, so UTF-8 is tried first.
    declared = _XML_ENCODING.match(data[:200])
    return marked[:1] or ["utf-8", declared[1].decode("latin-1") if declared else "cp1252"]


def tidy(text: str) -> str:
    """One spelling for what looks the same, so that two ids which read alike are alike."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _ODD_SPACES.sub(" ", _INVISIBLE.sub("", text)))
    return text.removesuffix("\x1a")  # the end-of-file mark of DOS tools
