"""`balance`, `size-pipes` and `optimize`."""

import click


@click.command()
def balance() -> None:
    """Size the orifices that give each outlet its share of the flow."""


@click.command("size-pipes")
def size_pipes() -> None:
    """Choose the catalogue bores of least cost that meet the limits."""


@click.command()
def optimize() -> None:
    """Search candidate feeds, ties and bores for the most even layouts."""
