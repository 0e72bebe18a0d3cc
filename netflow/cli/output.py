"""The options that say in which forms an answer is wanted, and the giving of it."""

import functools
import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from netflow.cli.options import FILE, force_option
from netflow.errors import InputError, choose_from, printable, quote
from netflow.files import check_writable, write_file

if TYPE_CHECKING:
    from netflow.network import Setting
    from netflow.report.answer import Answer, Chart, Table
    from netflow.report.display import Display

_IMAGES = (".png", ".svg", ".pdf")
_Named = TypeVar("_Named", "Table", "Chart")

_OPTIONS = (
    click.option(
        "--format", "form", type=click.Choice(["table", "json", "csv"]), default="table", help="How to print."
    ),
    click.option("--all", "details", is_flag=True, help="Print every table in full."),
    click.option("--table", metavar="NAME", help="Print this table alone."),
    click.option(
        "--units",
        type=click.Choice(["si", "us"]),
        help="In place of the file's own units. JSON is always SI.",
    ),
    click.option("--plot", type=FILE, metavar="FILE", help="Draw a chart to .png, .svg or .pdf."),
    click.option("--chart", metavar="NAME", help="The chart that --plot draws; the first if not given."),
    force_option,
)


@dataclass(frozen=True)
class Output:
    form: str
    details: bool
    table: str | None
    units: str | None
    plot: Path | None
    chart: str | None
    force: bool

    def display(self, setting: "Setting | None") -> "Display":
        from netflow.report.display import Display

        return Display(setting, self.units)

    def check(self, inputs: Iterable[Path], *others: Path | None) -> None:
        """Refuse, before any work is done, the files that could not be written after it."""
        inputs, paths = list(inputs), [path for path in (self.plot, *others) if path]
        if self.plot and self.plot.suffix.lower() not in _IMAGES:
            raise InputError(f"--plot writes {', '.join(_IMAGES)}. End {self.plot} with one of them.")
        if len({path.resolve() for path in paths}) < len(paths):
            raise InputError("Two outputs have the same name. Give each its own.")
        for path in paths:
            check_writable(path, inputs, self.force)

    def emit(self, answer: "Answer", files: dict[Path, str] | None = None) -> None:
        """Write the files asked for and the command's own `files`, then print. A failure prints no result."""
        contents: dict[Path, str | bytes] = {**(files or {})}
        self.check(answer.inputs, *contents)
        text = self._text(answer)
        if self.plot:
            from netflow.report.figures import image

            contents[self.plot] = image(
                _named(answer.charts, self.chart, "chart"), self.plot.suffix.lower()[1:]
            )
        for path, content in contents.items():
            write_file(path, content, answer.inputs, self.force)
        click.echo(text.rstrip("\n"))
        for warning in answer.warnings:
            click.echo(printable(f"Warning: {warning}"), err=True)

    def _text(self, answer: "Answer") -> str:
        from netflow.report import spreadsheet, terminal
        from netflow.solution import json_ready

        if self.form == "json":
            return _json(answer.data(), json_ready)
        if self.form == "csv":
            return spreadsheet.as_csv(
                _named(answer.tables, self.table or answer.main_table, "table"), answer.display
            )
        if self.table:
            return "\n".join(terminal.table_lines(_named(answer.tables, self.table, "table"), answer.display))
        return terminal.as_text(answer, self.details)


def _json(data: dict[str, Any], ready: Callable[[Any], Any]) -> str:
    """One top-level key to a line: readable, and far quicker than indenting a town."""

    def dumped(value: Any) -> str:
        try:
            return json.dumps(value, allow_nan=False)
        except (ValueError, TypeError):
            return json.dumps(ready(value), allow_nan=False)

    return "{\n" + ",\n".join(f" {json.dumps(key)}: {dumped(value)}" for key, value in data.items()) + "\n}"


def _named(choices: list[_Named], name: str | None, what: str) -> _Named:
    if not choices:
        raise InputError(f"This result has no {what} to give.")
    for choice in choices:
        if not name or choice.name == name:
            return choice
    raise InputError(
        f"there is no {what} {quote(name)}.{choose_from(str(name), [each.name for each in choices])}"
    )


def output_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the options to a command, which gets them as one argument, `output`."""

    @functools.wraps(command)
    def with_output(**arguments: Any) -> None:
        output = Output(**{field.name: arguments.pop(field.name) for field in fields(Output)})
        command(output=output, **arguments)

    return functools.reduce(lambda wrapped, option: option(wrapped), reversed(_OPTIONS), with_output)
