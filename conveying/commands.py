"""The commands that design a conveying plant."""

import click


@click.command("size-cyclones")
def size_cyclones() -> None:
    """Find the fewest equal cyclones that meet a duty, and their ducts."""
    raise click.UsageError("This command is not built yet.")


@click.command("size-line")
def size_line() -> None:
    """Find the conveying line that takes the least power."""
    raise click.UsageError("This command is not built yet.")


@click.command("state-diagram")
def state_diagram() -> None:
    """Chart pressure gradient against gas velocity."""
    raise click.UsageError("This command is not built yet.")


@click.command()
def fit() -> None:
    """Identify a material from rig measurements."""
    raise click.UsageError("This command is not built yet.")
