"""Time netflow beside pandapipes and EPANET: python -m benchmarks"""

import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

import click

from benchmarks.races import RACES, Bench, Row

_TOWN = "data/pandapipes/gas_net_schutterwald_1bar.json"


def _line(row: Row) -> str:
    return "| " + " | ".join([*row[:4], row.target + ("" if row.met else " **(missed)**")]) + " |"


@click.command()
@click.argument("races", nargs=-1, type=click.Choice(list(RACES)))
@click.option(
    "--shared",
    type=click.Path(path_type=Path),
    default=Path(__file__).resolve().parents[2] / "shared",
    help=f"The folder that holds {_TOWN}.",
)
def main(races: tuple[str, ...], shared: Path) -> None:
    """Print the table of docs/performance.md, or some of its rows. Exits with 1 if a target is missed."""
    if not all(map(find_spec, ("pandapipes", "wntr"))):
        raise click.UsageError("The peers are missing. Install them with: pip install -e '.[benchmark]'")
    click.echo("| Work | netflow | Peer | Result | Target |\n|---|---|---|---|---|")
    met = True
    for name in races or RACES:
        with tempfile.TemporaryDirectory() as folder:
            for row in RACES[name](Bench(Path(folder), shared / _TOWN if (shared / _TOWN).is_file() else None)):
                click.echo(_line(row))
                met &= row.met
    sys.exit(not met)


if __name__ == "__main__":
    main()
