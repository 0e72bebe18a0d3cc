"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Any

import click

from netflow.errors import quote

FILE = click.Path(path_type=Path, readable=False)


def _overrides(ctx: click.Context, parameter: click.Parameter, settings: tuple[str, ...]) -> dict[str, Any]:
    overrides: dict[str, Any] = {}
    for setting in settings:
        if "=" not in setting:
            raise click.BadParameter(f'{quote(setting)} needs the form PATH=VALUE, as in edges.main.length="8 m".')
        path, value = setting.split("=", 1)
        overrides.pop(path, None)  # a path that is set again must also come after the paths between
        overrides[path] = value
    return overrides


file_argument = click.argument("file", type=FILE)
variant_option = click.option("--variant", metavar="NAME", help="Use this variant of the file.")
set_option = click.option(
    "--set",
    "overrides",
    metavar="PATH=VALUE",
    multiple=True,
    callback=_overrides,
    help='Change a value, as in edges.span.diameter="4 in"; * is a wildcard. May be repeated.',
)
group_option = click.option("--group", metavar="NAME", help="The group of outlets to judge by; the first if not given.")
force_option = click.option("--force", is_flag=True, help="Replace output files that exist.")
