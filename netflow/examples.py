"""The shipped example files."""

import re
from pathlib import Path

from netflow.errors import InputError, choose_from, quote


def _files() -> dict[str, Path]:
    package = Path(__file__).parent
    # A wheel holds them inside the package; a checkout, beside it.
    folder = package / "networks" if (package / "networks").is_dir() else package.parent / "networks"
    return dict(sorted((path.stem, path) for path in folder.glob("*.yaml")))


def text_of(name: str) -> str:
    files, stem = _files(), name.removesuffix(".yaml")
    if stem not in files:
        raise InputError(f"there is no example {quote(name)}.{choose_from(stem, files)}")
    return files[stem].read_text(encoding="utf-8")


def listing() -> str:
    """Each example's name and title, one to a line."""
    titles = {name: re.search(r"^name: *\"?(.*?)\"?$", text_of(name), re.MULTILINE) for name in _files()}
    width = max(map(len, titles))
    return "".join(f"{name:{width}}  {title[1] if title else ''}\n" for name, title in titles.items())
