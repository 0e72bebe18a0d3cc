"""Text that remembers where it was written, and wildcards in names."""

import fnmatch
import re
from collections.abc import Iterable
from typing import Any

from netflow.errors import Place, Source


class Text(str):
    """A scalar from an input, left as typed until its key says what it means."""

    __slots__ = ("column", "line", "source")
    source: Source
    line: int
    column: int

    def __reduce__(self) -> tuple[Any, ...]:
        return text_at, (str(self), self.source, self.line, self.column)


class Cell(Text):
    """A bare number from a table, whose unit is the business of its column's `heading`."""

    __slots__ = ("heading",)
    heading: str


class Spoilt(str):
    """Stands in for a part whose mistake is already reported, so that nothing more is said of it."""

    __slots__ = ()


def text_at(value: str, source: Source, line: int = 0, column: int = 0, kind: type[Text] = Text) -> Text:
    text = kind(value)
    text.source, text.line, text.column = source, line, column
    return text


def text_like(value: str, origin: object) -> str:
    """New text that points to where `origin` was written."""
    return text_at(value, origin.source, origin.line, origin.column) if isinstance(origin, Text) else value


def place_of(*candidates: object) -> Place | None:
    """The place of the first candidate that has one."""
    for candidate in candidates:
        if isinstance(candidate, Text):
            return Place(candidate.source, candidate.line, candidate.column, len(candidate))
    return None


def key_form(word: object) -> str:
    """A key as the format spells it: letter case, hyphens and spaces do not matter."""
    return "_".join(str(word).casefold().replace("-", " ").split())


def name_form(word: object) -> str:
    """The name of a kind, model or gas as the format spells it."""
    return key_form(word).replace("_", "-")


def matching(pattern: str, names: Iterable[str]) -> list[str]:
    """The names that fit a pattern in which `*`, and nothing else, is a wildcard.

    >>> matching("n*a", ["n3a", "n3b", "na"])
    ['n3a', 'na']
    """
    fits = re.compile(fnmatch.translate(re.sub(r"([?\[])", r"[\1]", pattern))).match
    return [name for name in names if fits(name)]
