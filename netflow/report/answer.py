"""What a command has to say, before it is given a form. Every form of output is made from an Answer."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from netflow.report.display import Display

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from netflow.solution import Solution


class Column(NamedTuple):
    """`quantity` is a key of `display.QUANTITIES`, or empty for text and plain numbers."""

    label: str
    quantity: str = ""
    digits: int = 4


@dataclass(frozen=True)
class Table:
    """Rows of SI values and text. `rows` may be a function, so that a long table costs nothing unless shown.

    `name` is what `--table` and a workbook's sheet call it. Without `--all`, the terminal leaves out a `detail`
    and stops after `most_rows`.
    """

    name: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]] | Callable[[], Iterable[Sequence[Any]]]
    detail: bool = False
    most_rows: int | None = None

    def header(self, display: Display) -> list[str]:
        return [display.label(column.label, column.quantity) for column in self.columns]

    def shown(self, display: Display) -> list[list[Any]]:
        """The rows in the units shown, with None for whatever is undefined."""
        from netflow.solution import json_ready

        zeros = [display.value(0.0, column.quantity) for column in self.columns]
        scales = [
            display.value(1.0, column.quantity) - zero
            for column, zero in zip(self.columns, zeros, strict=True)
        ]
        return [
            [
                cell * scale + zero if column.quantity and isinstance(cell, int | float) else cell
                for cell, column, scale, zero in zip(
                    json_ready(row), self.columns, scales, zeros, strict=True
                )
            ]
            for row in (self.rows() if callable(self.rows) else self.rows)
        ]


class Chart(NamedTuple):
    """`draw` fills an empty matplotlib figure, and may resize it. `name` is what `--chart` calls it."""

    name: str
    title: str
    draw: "Callable[[Figure], None]"


class Equation(NamedTuple):
    """A model that the answer rests on. `text` gives its law, its source and its range."""

    name: str
    text: str


@dataclass
class Answer:
    """`blocks` are sentences and tables in reading order, and `data` makes the JSON.

    `solution` is the network whose drawing, inputs, equations and residuals a report gives, and `case` says
    which it is where there were several. `equations` are those that no edge of that network declares.
    `main_table` is the one that CSV gives; the first, if it is not named.
    """

    title: str
    display: Display
    data: Callable[[], dict[str, Any]]
    inputs: Sequence[Path] = ()
    blocks: list[str | Table] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    solution: "Solution | None" = None
    main_table: str = ""
    case: str = ""
    equations: list[Equation] = field(default_factory=list)

    @property
    def tables(self) -> list[Table]:
        return [block for block in self.blocks if isinstance(block, Table)]
