"""Merge patches, which make variants, and dotted paths, which `--set` and `tolerances` use."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from netflow.errors import Problem, did_you_mean, quote
from netflow.text import key_form, matching, place_of, text_like


def merged(target: Any, patch: Any, problems: list[Problem]) -> Any:
    """A new tree: mappings merge, null removes, anything else replaces."""
    if not isinstance(patch, Mapping):
        return patch
    result = dict(target) if isinstance(target, Mapping) else {}
    for key, change in patch.items():
        if change is not None:
            result[key] = merged(result.get(key), change, problems)
        elif key in result:
            del result[key]
        else:
            cure = did_you_mean(key, result if len(problems) < 10 else ()) or " Delete this entry, or give it a value."
            problems.append(Problem(f"cannot remove {quote(key)}: it does not exist.{cure}", place_of(key)))
    return result


def first_segments(path: str, names: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Each name that the start of a path selects, with the rest of the path. Names may hold dots.

    >>> list(first_segments("a.1.length", ["a.1", "b"]))
    [('a.1', 'length')]
    """
    names = names if isinstance(names, Mapping) else dict.fromkeys(names)
    parts = path.split(".")
    splits = [(".".join(parts[:end]), ".".join(parts[end:])) for end in range(len(parts), 0, -1)]
    for segment, rest in splits:
        if segment in names:
            yield segment, rest
            return
    for segment, rest in reversed(splits):
        if "*" in segment and (found := matching(segment, names)):
            yield from ((name, rest) for name in found)
            return


def with_value(tree: Any, path: str, value: Any) -> Any:
    """A new tree with a value at a path; None removes it. Missing mappings on the way are made."""
    if not path:
        return value
    result = dict(tree) if isinstance(tree, Mapping) else {}
    head, _, tail = path.partition(".")
    for name, rest in list(first_segments(path, result)) or [(text_like(key_form(head), path), tail)]:
        if value is None and not rest:
            result.pop(name, None)
        else:
            result[name] = with_value(result.get(name), rest, value)
    return result
