"""The options that say where a long study runs."""

import functools
from collections.abc import Callable
from typing import Any

import click

from netflow.errors import InputError

STOPPED = 130  # the shell's status for a command ended by Ctrl-C
_MOST_WORKERS = 1024

_WORKERS = click.option(
    "--workers",
    type=click.IntRange(1, _MOST_WORKERS),
    metavar="N",
    help="How many processes to use; every core if not given.",
)
_SCHEDULER = click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address.")


def runner_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the options to a command, which gets them as one argument, `runner`.

    A study that was cut short prints what it has, and then ends with the status STOPPED. With nothing to print,
    it raises KeyboardInterrupt.
    """

    @functools.wraps(command)
    def with_runner(workers: int | None, scheduler: str | None, **arguments: Any) -> None:
        from netflow.studies.runner import Runner

        if workers and scheduler:
            raise InputError("--workers is for this machine, and --scheduler for a cluster. Give one of them.")
        with Runner(workers, scheduler) as runner:
            try:
                command(runner=runner, **arguments)
            except KeyboardInterrupt:
                runner.stopped = runner.stopped or "Interrupted"
                click.echo(f"{runner.stopped} before there was a result.", err=True)
        if runner.stopped:
            click.get_current_context().exit(STOPPED)

    return _WORKERS(_SCHEDULER(with_runner))
