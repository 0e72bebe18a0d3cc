"""A network file, and the cases that it holds.

A case is made in this order: the variant's patch, parameters, repeats, node patterns, defaults, `--set`.
"""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from netflow import extensions
from netflow.errors import InputError, Place, Problem, Source, choose_from, did_you_mean, quote
from netflow.fields import Reader, by_name, shape_of
from netflow.formats.build import build_network, build_setting
from netflow.formats.design_sections import written_out
from netflow.formats.gas_section import IDENTITY
from netflow.formats.patches import first_segments, merged, with_value
from netflow.formats.sections import EDGE_ENDS, EDGE_FIELDS, FORMAT_VERSION
from netflow.formats.spelling import respelled
from netflow.formats.templates import Expander, is_repeat
from netflow.formats.text import read_source
from netflow.formats.yaml_reader import parse_yaml
from netflow.network import Network, Setting
from netflow.text import key_form, matching, name_form, place_of, text_at

Tree = dict[str, Any]
Overrides = Mapping[str, Any] | None

BASE = "base"
_LISTS = ("nodes", "edges")


def load(path: str | os.PathLike[str], variant: str | None = None, overrides: Overrides = None) -> Network:
    """Read one case of a network file. `overrides` maps paths to values, as `--set` does."""
    return Document.read(Path(path)).network(variant, overrides)


@dataclass(frozen=True)
class Document:
    """A parsed file. `tree` is as written, but for the spelling of its keys."""

    path: Path
    source: Source
    tree: Tree
    problems: tuple[Problem, ...] = ()

    @classmethod
    def read(cls, path: Path) -> "Document":
        return cls.parse(read_source(path), path)

    @classmethod
    def parse(cls, source: Source, path: Path = Path()) -> "Document":
        problems: list[Problem] = []
        tree = parse_yaml(source, problems)
        if not isinstance(tree, dict):
            fault = (
                "is empty"
                if tree is None
                else "is not a network file, which is a mapping with nodes and edges"
            )
            raise InputError(
                f"the file {fault}. `netflow example` lists files to start from.", Place(source, 1)
            )
        tree = respelled(tree, problems)
        _check_version(tree.get("netflow"))
        return cls(path, source, tree, tuple(problems))

    @property
    def inputs(self) -> list[Path]:
        """Every file that is read, and so must not be overwritten."""
        return [self.path]

    @property
    def is_duty(self) -> bool:
        """Whether the file has no network, and states something for an extension's commands."""
        return any(key.endswith("_duty") for key in self.tree) and not any(
            self.tree.get(key) for key in _LISTS
        )

    @property
    def variants(self) -> list[str]:
        return list(dict.fromkeys([BASE, *map(str, self.tree.get("variants", ()))]))

    def network(self, variant: str | None = None, overrides: Overrides = None) -> Network:
        return build_network(*self._case(variant, overrides), whole=Place(self.source, 1))

    def setting(self, variant: str | None = None, overrides: Overrides = None) -> Setting:
        return build_setting(*self._case(variant, overrides))

    def case(self, variant: str | None = None, overrides: Overrides = None) -> Tree:
        """One case as a tree of text, with every node and edge written out in full."""
        case, problems = self._case(variant, overrides)
        if problems:
            raise InputError(problems)
        return case

    def _patch(self, variant: str | None) -> Tree:
        if variant is None or variant == BASE:
            return {}
        if variant not in self.variants:
            cure = choose_from(str(variant), self.variants)
            raise InputError(f"there is no variant {quote(variant)}.{cure}", Place(self.source))
        return self.tree["variants"][variant]

    def _case(self, variant: str | None, overrides: Overrides) -> tuple[Tree, list[Problem]]:
        problems, patch = list(self.problems), self._patch(variant)
        changes = [_override(path, value, problems) for path, value in (overrides or {}).items()]
        sections = {key: value for key, value in self.tree.items() if key not in (*_LISTS, "variants")}
        if isinstance(patch.get("gas"), Mapping) and not any(patch["gas"].get(key) for key in IDENTITY):
            sections = _gas_as_mapping(sections)
        sections = merged(
            sections, {key: value for key, value in patch.items() if key not in _LISTS}, problems
        )
        sections = _set_all(sections, changes, ("parameters", "defaults"), problems)
        expander = Expander(sections.pop("parameters", None), problems)
        candidates = sections.pop("candidates", None)
        case = expander.fill(sections, expander.scope)
        if candidates is not None:
            case["candidates"] = written_out(candidates, expander, case.get("defaults"))
        for key in _LISTS:
            written = next((name for name in self.tree if name == key), key)
            case[written] = _entries(self.tree.get(key, {}), patch.get(key, {}), expander)
        case["nodes"] = _with_patterns(case, problems)
        case = with_defaults(case, problems)
        later = {change.section for change in changes} - {"parameters", "defaults"}
        return _set_all(case, changes, later, problems), problems


def _check_version(version: Any) -> None:
    if version is None or version in (str(FORMAT_VERSION), f"{FORMAT_VERSION}.0"):
        return
    if (
        isinstance(version, str)
        and version.replace(".", "", 1).isdecimal()
        and float(version) > FORMAT_VERSION
    ):
        fault = f"the file has the newer format version {version[:20]}. Upgrade netflow, which reads up to version 1."
    else:
        fault = f'{shape_of(version)} is not a format version. Write "netflow: {FORMAT_VERSION}".'
    raise InputError(fault, place_of(version))


def _gas_as_mapping(tree: Tree) -> Tree:
    """So that a change of temperature keeps the name of the gas."""
    return tree | {"gas": {"name": tree["gas"]}} if isinstance(tree.get("gas"), str) else tree


def _entries(written: Tree, patch: Tree, expander: Expander) -> Tree:
    """A patch may change a repeat, by its name, and then anything that the repeats made."""
    early = {name: change for name, change in patch.items() if is_repeat(written.get(name))}
    late = {name: change for name, change in patch.items() if name not in early}
    entries = expander.entries(merged(written, early, expander.problems))
    return merged(entries, expander.entries(late), expander.problems) if late else entries


def _touched(case: Tree) -> Tree:
    ends = (
        edge.get(end)
        for edge in case["edges"].values()
        if isinstance(edge, Mapping)
        for end in ("from", "to")
    )
    return {node: None for node in ends if isinstance(node, str)}


def _with_patterns(case: Tree, problems: list[Problem]) -> Tree:
    """A node id with a `*` gives its keys to every node that fits and lacks them."""
    nodes = dict(case["nodes"])
    starred = [name for name, keys in nodes.items() if "*" in name and isinstance(keys, Mapping)]
    touched = _touched(case) if starred else {}
    patterns = {name: nodes.pop(name) for name in starred if name not in touched}
    for pattern, keys in reversed(patterns.items()):
        found = matching(pattern, touched)
        if not found:
            problems.append(
                Problem(f"no node fits the pattern {quote(pattern)}. Correct it.", place_of(pattern))
            )
        for name in found:
            if isinstance(own := nodes.get(name) or {}, Mapping):
                nodes[name] = {**keys, **own}
    return nodes


def _keys_of(kind: object) -> dict[str, Any]:
    element = extensions.element_of(name_form(kind))
    return {**EDGE_ENDS, **by_name([*EDGE_FIELDS, *element.fields])} if element else {}


def with_defaults(case: Tree, problems: list[Problem]) -> Tree:
    """The case with each kind's defaults written into its edges."""
    case, reader = dict(case), Reader(problems=problems)
    written, defaults = case.pop("defaults", None) or {}, {}
    for kind, values in written.items() if isinstance(written, Mapping) else ():
        if not (keys := _keys_of(kind)):
            reader.complain(
                f"defaults: unknown kind {quote(kind)}.{choose_from(kind, extensions.kinds())}", kind
            )
        elif isinstance(values, Mapping):
            for key in values.keys() - keys.keys():
                reader.complain(
                    f"defaults for {kind}: unknown key {quote(key)}.{choose_from(key, keys)}", key
                )
            defaults[name_form(kind)] = {key: value for key, value in values.items() if key in keys}
    if defaults:
        case["edges"] = edges = dict(case["edges"])
        for name, edge in edges.items():
            if isinstance(edge, Mapping) and isinstance(kind := edge.get("kind"), str):
                inherited = defaults.get(kind) or defaults.get(name_form(kind), {})
                edges[name] = {**edge, **inherited, **edge}
    return case


@dataclass(frozen=True)
class _Override:
    section: str
    rest: str
    value: Any
    place: Place


def _override(path: str, value: Any, problems: list[Problem]) -> _Override:
    source = Source("--set", f"{path}={value}")
    if isinstance(value, str):
        value = value.strip()
        if value[:1] in ("[", "{") or value == "null":
            value = parse_yaml(Source("--set", value), problems)
        else:
            value = text_at(value, source, 1, len(path) + 1)
    section, _, rest = path.strip().partition(".")
    return _Override(key_form(section), rest, value, Place(source, 1, 0, len(path)))


def _set_all(
    tree: Tree, changes: Iterable[_Override], sections: Iterable[str], problems: list[Problem]
) -> Tree:
    for change in changes:
        if change.section in sections:
            try:
                tree = _set(tree, change)
            except LookupError as missing:
                problems.append(Problem(missing.args[0], change.place))
    return tree


def _set(tree: Tree, change: _Override) -> Tree:
    section, path = change.section, change.rest
    if section in (*_LISTS, "parameters", "defaults", "variants") and (not path or section == "variants"):
        raise LookupError("this path cannot be set. Name one value, as in edges.main.length.")
    if section not in (*_LISTS, "parameters"):
        if section == "gas" and path and key_form(path.partition(".")[0]) not in IDENTITY:
            tree = _gas_as_mapping(tree)
        return tree | {section: with_value(tree.get(section), path, change.value)}
    entries = dict(tree.get(section) or {})
    names = _touched(tree) | entries if section == "nodes" else entries
    found = list(first_segments(path, names))
    if section == "edges" and "*" in path:
        found = [(name, rest) for name, rest in found if _takes(entries[name], rest)]
    if not found:
        name = path.rpartition(".")[0] or path
        cure = did_you_mean(name, names) or " Check the id and the key."
        raise LookupError(f"nothing under {section} matches {quote(path)}.{cure}")
    for name, rest in found:
        value = change.value
        if section == "parameters" and isinstance(value, int | float):
            value = str(value)
        if value is None and not rest:
            entries.pop(name, None)
        else:
            entries[name] = with_value(entries.get(name), rest, value)
    return tree | {section: entries}


def _takes(edge: Any, path: str) -> bool:
    key = path.partition(".")[0]
    return isinstance(edge, Mapping) and (
        not key or "*" in key or key_form(key) in _keys_of(edge.get("kind"))
    )
