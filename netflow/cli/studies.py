"""`sweep`, `tolerance` and `sensitivity`."""

import click


@click.command()
def sweep() -> None:
    """Solve over lists or ranges of values."""
    raise NotImplementedError


@click.command()
def tolerance() -> None:
    """Draw the file's tolerances at random, and see how uneven the outlets get."""
    raise NotImplementedError


@click.command()
def sensitivity() -> None:
    """Rank the dimensions by how much they move a group's CV."""
    raise NotImplementedError
