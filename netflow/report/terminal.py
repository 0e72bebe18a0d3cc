"""An answer as plain text. Nothing in it is markup."""

import math
from collections.abc import Iterator
from typing import Any

from netflow.display import Display, number_text
from netflow.errors import printable
from netflow.report.answer import Answer, Column, Table

_GAP = "  "
_LONGEST_RULE = 60


def as_text(answer: Answer, details: bool, width: float = math.inf) -> str:
    parts, after_table = [_one_line(answer.title)], True
    for block in answer.blocks:
        if isinstance(block, str):
            parts += [""] * after_table + [printable(block)]
            after_table = False
        elif details or not block.detail:
            parts += ["", *table_lines(block, answer.display, None if details else block.most_rows, width)]
            after_table = True
    if hidden := [table.name for table in answer.tables if table.detail and not details]:
        parts += [""] * after_table + [printable(f"More with --all or --table NAME: {', '.join(hidden)}.")]
    return "\n".join(parts)


def _one_line(text: str) -> str:
    return printable(text).replace("\n", " ").replace("\t", " ")


def cell_text(cell: Any, column: Column) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        return number_text(cell, column.digits, column.padded)
    return "-" if cell is None else _one_line(str(cell))


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def table_lines(table: Table, display: Display, most_rows: int | None = None, width: float = math.inf) -> list[str]:
    """A table wider than `width` comes in parts, each led by its first column."""
    everything = table.shown(display)
    rows, columns = everything[:most_rows], []
    filled = table.filled_columns(rows)
    has_units = any(column.quantity for _, column in filled)
    for index, column in filled:
        cells = [cell_text(column.label, column), *[display.unit(column.quantity)] * has_units]
        top = len(cells)
        cells += [cell_text(row[index], column) for row in rows]
        widest = max(map(_width, cells))
        cells.insert(top, "-" * min(widest, _LONGEST_RULE))
        if any(isinstance(row[index], str) for row in rows):
            columns.append([cell + " " * (widest - _width(cell)) for cell in cells])
        else:
            columns.append([" " * (widest - _width(cell)) + cell for cell in cells])
    lines = [_one_line(table.title)]
    for count, part in enumerate(_parts(columns, width)):
        lines += [""] * bool(count) + [_GAP.join(line).rstrip() for line in zip(*part, strict=True)]
    if len(rows) < len(everything):
        lines.append(printable(f"... and {len(everything) - len(rows)} more with --table {table.name}."))
    return lines


def _parts(columns: list[list[str]], width: float) -> Iterator[list[list[str]]]:
    part = columns[:1]
    for column in columns[1:]:
        if len(part) > 1 and _width(_GAP.join(cells[0] for cells in (*part, column))) > width:
            yield part
            part = columns[:1]
        part.append(column)
    yield part
