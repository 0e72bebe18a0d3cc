"""An answer as plain text. Nothing in it is markup."""

from typing import Any

from netflow.errors import printable
from netflow.report.answer import Answer, Table
from netflow.report.display import Display, number_text


def as_text(answer: Answer, details: bool) -> str:
    parts, after_table = [printable(answer.title)], True
    for block in answer.blocks:
        if isinstance(block, str):
            parts += [""] * after_table + [printable(block)]
            after_table = False
        elif details or not block.detail:
            parts += ["", *table_lines(block, answer.display)]
            after_table = True
    return "\n".join(parts)


def cell_text(cell: Any, digits: int = 4) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        return number_text(cell, digits)
    return "-" if cell is None else printable(str(cell)).replace("\n", " ").replace("\t", " ")


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def table_lines(table: Table, display: Display) -> list[str]:
    rows, columns = table.shown(display), []
    has_units = any(column.quantity for column in table.columns)
    for index, column in enumerate(table.columns):
        cells = [cell_text(column.label), *[display.unit(column.quantity)] * has_units]
        top = len(cells)
        cells += [cell_text(row[index], column.digits) for row in rows]
        width = max(map(_width, cells))
        cells.insert(top, "-" * width)
        if any(isinstance(row[index], str) for row in rows):
            columns.append([cell + " " * (width - _width(cell)) for cell in cells])
        else:
            columns.append([" " * (width - _width(cell)) + cell for cell in cells])
    return [printable(table.title), *("  ".join(line).rstrip() for line in zip(*columns, strict=True))]
