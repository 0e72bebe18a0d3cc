"""Named parameters, `$(...)` arithmetic, and `for`/`each` blocks that repeat a part."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from netflow import expression
from netflow.errors import InputError, Problem, quote
from netflow.formats.limits import MAX_REPEATED_ENTRIES
from netflow.text import place_of, text_like
from netflow.units import UNITS, Invalid, find_unit, split_number

Scope = Mapping[str, Any]

_MAX_TEXT = 1000
_PLACEHOLDER = re.compile(r"\$\$\(|\$\(((?:[^()]|\((?:[^()]|\([^()]*\))*\))*)\)")
_RANGE = re.compile(r"\s*(-?\d{1,9})\s*\.\.\s*(-?\d{1,9})\s*")


@dataclass(frozen=True)
class _Amount:
    """A number that carries its unit through sums and scalings."""

    number: float
    unit: str = ""

    def _in_my_unit(self, other: "_Amount") -> float:
        if other.unit == self.unit:
            return other.number
        scalable = tuple(dimension for dimension in UNITS if dimension != "temperature")
        mine, theirs = find_unit(self.unit, scalable), find_unit(other.unit, scalable)
        if not mine or not theirs or mine[0] != theirs[0]:
            raise Invalid(f"cannot combine {self} with {other}. Give both in units of one kind.")
        return other.number * UNITS[theirs[0]][theirs[1]] / UNITS[mine[0]][mine[1]]

    def _pure(self) -> float:
        if self.unit:
            raise Invalid(f"{self} has a unit where a plain number is needed.")
        return self.number

    def __add__(self, other: "_Amount") -> "_Amount":
        return _Amount(self.number + self._in_my_unit(other), self.unit)

    def __sub__(self, other: "_Amount") -> "_Amount":
        return self + -other

    def __neg__(self) -> "_Amount":
        return _Amount(-self.number, self.unit)

    def __pos__(self) -> "_Amount":
        return self

    def __mul__(self, other: "_Amount") -> "_Amount":
        if self.unit:
            return _Amount(self.number * other._pure(), self.unit)
        return _Amount(self.number * other.number, other.unit)

    def __truediv__(self, other: "_Amount") -> "_Amount":
        if other.unit:
            return _Amount(self.number / self._in_my_unit(other))
        return _Amount(self.number / other.number, self.unit)

    def __mod__(self, other: "_Amount") -> "_Amount":
        return _Amount(self._pure() % other._pure())

    def __pow__(self, other: "_Amount") -> "_Amount":
        return _Amount(math.pow(self._pure(), other._pure()))

    def __str__(self) -> str:
        return f"{self.number + 0.0:.15g} {self.unit}".strip()


class _Amounts(Mapping[str, _Amount]):
    def __init__(self, scope: Scope) -> None:
        self.scope = scope

    def __getitem__(self, name: str) -> _Amount:
        if not isinstance(self.scope[name], str):
            raise Invalid(f"{name} is not a number.")
        return _Amount(*split_number(self.scope[name]))

    def __iter__(self) -> Iterator[str]:
        return iter(self.scope)

    def __len__(self) -> int:
        return len(self.scope)


def is_repeat(entry: object) -> bool:
    return isinstance(entry, Mapping) and ("for" in entry or "each" in entry)


class Expander:
    """Fills in one case of a file. Text stays untouched where no parameter or counter is in scope."""

    def __init__(self, parameters: Any, problems: list[Problem]) -> None:
        self.problems = problems
        self.budget = MAX_REPEATED_ENTRIES
        self.scope: dict[str, Any] = {}
        for name, value in (parameters or {}).items():
            if self._is_name(name):
                self.scope[name] = self.fill(value, self.scope)

    def _is_name(self, name: str) -> bool:
        if not name.isidentifier():
            self._complain(f"{quote(name)} cannot be a name. Use letters, digits and underscores.", name)
        return name.isidentifier()

    def _complain(self, message: str, *where: object) -> None:
        problem = Problem(message, place_of(*where))
        if problem not in self.problems[-100:]:
            self.problems.append(problem)

    def fill(self, tree: Any, scope: Scope) -> Any:
        if not scope:
            return tree
        if isinstance(tree, str):
            return self._fill_text(tree, scope) if "$(" in tree else tree
        if isinstance(tree, Mapping):
            return {self._fill_key(key, scope): self.fill(value, scope) for key, value in tree.items()}
        return [self.fill(item, scope) for item in tree] if isinstance(tree, list) else tree

    def _fill_key(self, key: str, scope: Scope) -> str:
        filled = self.fill(key, scope)
        return filled if isinstance(filled, str) else key

    def _fill_text(self, text: str, scope: Scope) -> Any:
        def value_of(match: re.Match[str]) -> str:
            if match[1] is None:
                return "$("
            if isinstance(known := scope.get(match[1].strip()), str):
                return known
            return str(expression.evaluate(expression.parse(match[1]), _Amounts(scope), {}, _Amount))

        if text[2:-1] in scope and text.endswith(")") and not isinstance(scope[text[2:-1]], str):
            return scope[text[2:-1]]
        try:
            filled = _PLACEHOLDER.sub(value_of, text) if len(text) <= _MAX_TEXT else text
            if len(filled) > _MAX_TEXT:
                raise Invalid(f"grows past the limit of {_MAX_TEXT} characters. Shorten it.")
        except (ArithmeticError, ValueError) as mistake:
            cause = mistake if isinstance(mistake, Invalid) else "has no finite value. Check the arithmetic."
            self._complain(f"in {quote(text)}: {cause}", text)
            return text
        return text_like(filled, text)

    def entries(self, section: Mapping[str, Any]) -> dict[str, Any]:
        """The nodes or edges of a section, with every repeat written out."""
        self._reserve(section)
        found: dict[str, Any] = {}
        for name, entry in self._walk(section, self.scope):
            if name in found:
                self._complain(
                    f"duplicate id {quote(name)}. Put every counter of the repeat in the id.", name
                )
                if len(self.problems) > 100:
                    break
            found[name] = entry
        return found

    def _reserve(self, section: Mapping[str, Any]) -> None:
        """Count first, so that too large a repeat is refused before it takes memory."""
        for name, entry in section.items():
            if is_repeat(entry):
                self._spend(name, entry, self.scope)

    def _spend(self, name: str, block: Mapping[str, Any], scope: Scope) -> None:
        body = block["each"] if isinstance(block.get("each"), Mapping) else {}
        inner = {key: entry for key, entry in body.items() if is_repeat(entry)}
        for each_scope in self._scopes(name, block, scope):
            self.budget -= max(len(body), 1)
            self._check_budget(name, 0)
            for key, entry in inner.items():
                self._spend(key, entry, each_scope)

    def _check_budget(self, name: str, wanted: int) -> None:
        if wanted > self.budget:
            limit = f"{MAX_REPEATED_ENTRIES:,}"
            raise InputError(
                f"repeats make more than the limit of {limit} entries. Use fewer.", place_of(name)
            )

    def _walk(self, section: Mapping[str, Any], scope: Scope) -> Iterator[tuple[str, Any]]:
        for name, entry in section.items():
            if is_repeat(entry):
                for each_scope in self._scopes(name, entry, scope):
                    yield from self._walk(entry["each"], each_scope)
            else:
                yield self._fill_key(name, scope), self.fill(entry, scope)

    def _scopes(self, name: str, block: Mapping[str, Any], scope: Scope) -> Iterator[Scope]:
        if set(block) != {"for", "each"} or not all(isinstance(part, Mapping) for part in block.values()):
            self._complain(
                f"the repeat {quote(name)} needs just for: {{i: 1..3}} and each: {{ID: ...}}.", name
            )
        elif all(self._is_name(counter) for counter in block["for"]):
            yield from self._count(list(block["for"].items()), scope)

    def _count(self, counters: list[tuple[str, Any]], scope: Scope) -> Iterator[Scope]:
        if not counters:
            yield scope
            return
        (counter, raw), *rest = counters
        values = self.fill(raw, scope)
        if isinstance(values, str) and (span := _RANGE.fullmatch(values)):
            self._check_budget(counter, int(span[2]) - int(span[1]) - MAX_REPEATED_ENTRIES + self.budget)
            values = map(str, range(int(span[1]), int(span[2]) + 1))
        elif not isinstance(values, list):
            self._complain(f"{counter} needs a range such as 1..7, or a list such as [a, b].", raw, counter)
            return
        for value in values:
            yield from self._count(rest, {**scope, counter: value})
