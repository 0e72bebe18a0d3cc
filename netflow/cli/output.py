"""The options that say in which forms an answer is wanted, and the giving of it."""

import functools
import math
import os
import shlex
import shutil
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from netflow.cli.options import FILE, force_option
from netflow.errors import InputError, choose_from, printable, quote
from netflow.files import check_writable, write_file

if TYPE_CHECKING:
    from netflow.display import Display
    from netflow.network import Setting
    from netflow.report.answer import Answer, Chart, Table
    from netflow.report.record import Origin

_SUFFIXES = {"plot": (".png", ".svg", ".pdf"), "report": (".html", ".htm"), "xlsx": (".xlsx",)}
_Named = TypeVar("_Named", "Table", "Chart")

_OPTIONS = (
    click.option(
        "--format", "form", type=click.Choice(["table", "json", "csv"]), default="table", help="How to print."
    ),
    click.option("--all", "details", is_flag=True, help="Print every table in full."),
    click.option("--table", metavar="NAME", help="Print this table alone."),
    click.option("--decimal-comma", is_flag=True, help="CSV with decimal commas, and semicolons between cells."),
    click.option(
        "--units",
        type=click.Choice(["si", "us"]),
        help="In place of the file's own units. JSON is always SI.",
    ),
    click.option("--plot", type=FILE, metavar="FILE", help="Draw a chart to .png, .svg or .pdf."),
    click.option("--chart", metavar="NAME", help="The chart that --plot draws; the first if not given."),
    click.option("--report", type=FILE, metavar="FILE.html", help="Write a report that needs no other file."),
    click.option("--xlsx", type=FILE, metavar="FILE.xlsx", help="Write every table to a workbook."),
    force_option,
)


@dataclass(frozen=True)
class Output:
    form: str
    details: bool
    table: str | None
    decimal_comma: bool
    units: str | None
    plot: Path | None
    chart: str | None
    report: Path | None
    xlsx: Path | None
    force: bool
    _fingerprints: dict[Path, str] = field(default_factory=dict, init=False)

    def display(self, setting: "Setting | None") -> "Display":
        from netflow.display import Display

        return Display(setting, self.units)

    def check(self, inputs: Iterable[Path], *others: Path | None) -> None:
        """Refuse, before any work is done, the files that could not be written after it."""
        inputs, paths = list(inputs), [path for path in (self.plot, self.report, self.xlsx, *others) if path]
        if self.chart and not self.plot:
            raise InputError("--chart chooses what --plot draws. Add --plot FILE.png.")
        if self.decimal_comma and self.form != "csv":
            raise InputError("--decimal-comma is for CSV. Add --format csv.")
        if self.table and self.form == "json":
            raise InputError("--table is for --format table or csv. JSON holds every result.")
        for option, suffixes in _SUFFIXES.items():
            if (path := getattr(self, option)) and path.suffix.lower() not in suffixes:
                raise InputError(f"--{option} cannot write {path}. End its name with {' or '.join(suffixes)}.")
        if len({os.path.realpath(path) for path in paths}) < len(paths):
            raise InputError("Two outputs have the same name. Give each its own.")
        for path in paths:
            check_writable(path, inputs, self.force)
        if self.report or self.xlsx:
            from netflow.report.record import fingerprint

            # Taken now, since an input may be edited while a long study runs.
            self._fingerprints.update({path: fingerprint(path) for path in inputs if path not in self._fingerprints})

    def emit(self, answer: "Answer", files: dict[Path, str] | None = None) -> None:
        """Write the files asked for and the command's own `files`, then print. A failure prints no result."""
        self.check(answer.inputs, *(files or ()))
        text = self._text(answer)
        for path, content in {**(files or {}), **self._contents(answer)}.items():
            write_file(path, content, answer.inputs, self.force)
        for part in text:
            click.echo(part, nl=False)
        click.echo()
        for warning in answer.warnings:
            click.echo(printable(f"Warning: {warning}"), err=True)

    def _text(self, answer: "Answer") -> Iterable[str]:
        from netflow.report import results, spreadsheet, terminal

        if self.form == "json":
            return results.as_json(answer.data())
        if self.form == "csv":
            table = _named(answer.tables, self.table or answer.main_table, "table")
            return [spreadsheet.as_csv(table, answer.display, self.decimal_comma).removesuffix("\n")]
        width = shutil.get_terminal_size().columns if sys.stdout.isatty() else math.inf
        if self.table:
            table = _named(answer.tables, self.table, "table")
            return ["\n".join(terminal.table_lines(table, answer.display, width=width))]
        return [terminal.as_text(answer, self.details, width)]

    def _contents(self, answer: "Answer") -> dict[Path, str | bytes]:
        """All are made before any is written."""
        contents: dict[Path, str | bytes] = {}
        if self.plot:
            from netflow.report.figures import image

            contents[self.plot] = image(_named(answer.charts, self.chart, "chart"), self.plot.suffix.lower()[1:])
        if self.report:
            from netflow.report.page import as_page

            contents[self.report] = as_page(answer, self._origin())
        if self.xlsx:
            from netflow.report.workbook import as_workbook

            contents[self.xlsx] = as_workbook(answer, self._origin())
        return contents

    def _origin(self) -> "Origin":
        from netflow.report.record import Origin

        context, own = click.get_current_context(), {each.name for each in fields(self)}
        defaults = {
            f"{max(option.opts, key=len)}, by default": str(value)
            for option in context.command.params
            if option.name and option.name not in own
            if context.get_parameter_source(option.name) is click.core.ParameterSource.DEFAULT
            if type(value := context.params.get(option.name)) in (str, int, float)
        }
        return Origin(shlex.join(["netflow", *sys.argv[1:]]), defaults, self._fingerprints)


def _named(choices: list[_Named], name: str | None, what: str) -> _Named:
    if not choices:
        raise InputError(f"This result has no {what} to give.")
    for choice in choices:
        if not name or choice.name == name:
            return choice
    raise InputError(f"there is no {what} {quote(name)}.{choose_from(str(name), [each.name for each in choices])}")


def output_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the options to a command, which gets them as one argument, `output`."""

    @functools.wraps(command)
    def with_output(**arguments: Any) -> None:
        from netflow.display import CHOSEN_SYSTEM

        output = Output(**{each.name: arguments.pop(each.name) for each in fields(Output) if each.init})
        before = CHOSEN_SYSTEM.set(output.units)
        try:
            command(output=output, **arguments)
        finally:
            CHOSEN_SYSTEM.reset(before)

    return functools.reduce(lambda wrapped, option: option(wrapped), reversed(_OPTIONS), with_output)
