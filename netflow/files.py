"""Writing output files: whole or not at all, and never over an input."""

import os
import secrets
from collections.abc import Iterable
from pathlib import Path

from netflow.errors import InputError


def check_writable(path: Path, inputs: Iterable[Path] = (), overwrite: bool = False) -> None:
    """Refuse a path that cannot or must not be written. Call it before long work, too."""
    if not path.parent.is_dir():
        raise InputError(f"Cannot write {path}: the folder {path.parent} does not exist. Create it first.")
    if not path.exists():
        return
    if any(source.exists() and path.samefile(source) for source in inputs):
        raise InputError(f"{path} is an input, and inputs are never overwritten. Choose another name.")
    if not path.is_file():
        raise InputError(f"Cannot write {path}: it is not a regular file. Choose another name.")
    if not overwrite and path.stat().st_size:
        raise InputError(f"{path} exists. Choose another name, or add --force to replace it.")


def write_file(path: Path, content: str | bytes, inputs: Iterable[Path] = (), overwrite: bool = False) -> None:
    """Write beside the target and rename, so that a failure leaves the old file or none."""
    check_writable(path, inputs, overwrite)
    target = path.resolve()
    draft = target.with_name(f".netflow-{secrets.token_hex(6)}.tmp")
    try:
        draft.write_bytes(content.encode() if isinstance(content, str) else content)
        os.replace(draft, target)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another place.") from error
    finally:
        draft.unlink(missing_ok=True)
