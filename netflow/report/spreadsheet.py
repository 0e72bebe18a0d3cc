"""Tables for spreadsheets, in which no name can turn into a formula."""

import csv
import io
from typing import Any

from netflow.errors import printable
from netflow.report.answer import Table
from netflow.report.display import Display


def _inert(cell: Any) -> Any:
    if not isinstance(cell, str):
        return cell
    return "'" * cell.lstrip().startswith(("=", "+", "-", "@")) + printable(cell)


def as_csv(table: Table, display: Display) -> str:
    """A byte-order mark leads text that is not ASCII, since Excel would otherwise misread it."""
    buffer = io.StringIO()
    rows = [table.header(display), *table.shown(display)]
    csv.writer(buffer, lineterminator="\n").writerows([_inert(cell) for cell in row] for row in rows)
    text = buffer.getvalue()
    return text if text.isascii() else "\ufeff" + text
