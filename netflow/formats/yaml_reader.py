"""YAML to dicts, lists and `Text`, by parser events: scalars stay as typed and keep their lines."""

from collections.abc import Iterator
from typing import Any

import yaml

from netflow.errors import InputError, Place, Problem, Source, quote
from netflow.formats.limits import MAX_ALIASED_VALUES, MAX_NESTING
from netflow.text import place_of, text_at

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = frozenset(("", "~", "null", "Null", "NULL"))


def parse_yaml(source: Source, problems: list[Problem]) -> Any:
    """The tree of a document. Mistakes that leave it readable join `problems`; others are raised."""
    try:
        return _Composer(source, problems).document()
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        opened = error.context_mark
        if opened and (mark is None or "flow" in str(error.context) or "scanning" in str(error.context)):
            mark = opened
        place = Place(source, mark.line + 1, mark.column, 1) if mark else Place(source)
        cure = (
            "Check the indentation (spaces, not tabs), braces and quotes, and quote text that holds : # or *."
        )
        raise InputError([*problems, Problem(f"not valid YAML: {error.problem}. {cure}", place)]) from None
    except yaml.reader.ReaderError as error:
        line = source.text.encode()[: error.position].count(b"\n") + 1
        raise InputError(
            "holds a control character. Remove it, or save as UTF-8.", Place(source, line)
        ) from None


class _Composer:
    def __init__(self, source: Source, problems: list[Problem]) -> None:
        self.source, self.problems = source, problems
        self.events: Iterator[Any] = iter(_LOADER(source.text).get_event, None)
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.values = self.aliased = 0

    def document(self) -> Any:
        trees = []
        for event in self.events:
            if isinstance(event, yaml.DocumentStartEvent):
                tree = self.node(next(self.events), 0)
                if tree is not None and trees:
                    raise self.refuse("a second document starts here. Keep one network to a file.", event)
                trees += [tree] * (tree is not None)
        return trees[0] if trees else None

    def refuse(self, message: str, event: Any) -> InputError:
        place = Place(self.source, event.start_mark.line + 1, event.start_mark.column, 1)
        return InputError([*self.problems, Problem(message, place)])

    def text(self, value: str, event: Any) -> str:
        mark = event.start_mark
        return text_at(value, self.source, mark.line + 1, mark.column)

    def node(self, event: Any, depth: int) -> Any:
        kind, before = type(event), self.values
        if kind is yaml.AliasEvent:
            return self.alias(event)
        if event.tag not in (None, "!", "tag:yaml.org,2002:str"):
            raise self.refuse(f"the tag {quote(event.tag)} has no meaning here. Remove it.", event)
        if depth > MAX_NESTING:
            raise self.refuse(f"is nested more than {MAX_NESTING} deep. Flatten it.", event)
        self.values += 1
        tree: Any
        if kind is yaml.ScalarEvent:
            tree = None if event.value in _NULLS and not event.style else self.text(event.value, event)
        elif kind is yaml.MappingStartEvent:
            tree = self.mapping(bool(event.flow_style), depth + 1)
        else:
            tree = []
            while type(item := next(self.events)) is not yaml.SequenceEndEvent:
                tree.append(self.node(item, depth + 1))
        if event.anchor:
            self.anchors[event.anchor] = tree, self.values - before
        return tree

    def alias(self, event: Any) -> Any:
        if event.anchor not in self.anchors:
            raise self.refuse(
                f"*{event.anchor} names no earlier anchor. Quote text that starts with *.", event
            )
        tree, size = self.anchors[event.anchor]
        self.values += size
        self.aliased += size
        if self.aliased > MAX_ALIASED_VALUES:
            raise self.refuse(f"aliases expand to more than {MAX_ALIASED_VALUES:,} values. Use fewer.", event)
        return tree

    def mapping(self, in_braces: bool, depth: int) -> dict[str, Any]:
        tree: dict[str, Any] = {}
        inherited: dict[str, Any] = {}
        last_key, last = "", None
        while type(event := next(self.events)) is not yaml.MappingEndEvent:
            if type(event) is not yaml.ScalarEvent:
                raise self.refuse(
                    "a key must be plain text. Quote a key that holds braces or starts with *.", event
                )
            key, content = self.text(event.value, event), next(self.events)
            if in_braces and key[:1].isdigit() and _splits_a_number(last, event, content):
                tree[last_key] = self.text(f"{tree[last_key]},{key}", last)
                last.end_mark = event.end_mark  # type: ignore[union-attr]
                continue
            value = self.node(content, depth)
            if key == "<<" and not event.style:
                for parent in value if isinstance(value, list) else [value]:
                    if not isinstance(parent, dict):
                        raise self.refuse("<< merges mappings only. Point it at one.", event)
                    inherited = parent | inherited
                last = None
            elif key in tree:
                first = (
                    place_of(next(known for known in tree if known == key))
                    if len(self.problems) < 100
                    else None
                )
                where = f" (first on line {first.line})" if first else ""
                message = f"duplicate {quote(key)}{where}. Rename or remove one."
                self.problems.append(Problem(message, place_of(key)))
                last = None
            else:
                tree[key] = value
                last_key, last = key, content
        return inherited | tree if inherited else tree


def _splits_a_number(previous: Any, key: Any, value: Any) -> bool:
    """Whether YAML has cut `{k: 0,5}` at its decimal comma."""
    return (
        type(previous) is type(value) is yaml.ScalarEvent
        and not (previous.style or key.style or value.style or value.value)
        and previous.value[-1:].isdigit()
        and key.start_mark.index == previous.end_mark.index + 1
    )
