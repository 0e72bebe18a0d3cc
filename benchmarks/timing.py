"""The time of a call, and the time and peak memory of a whole process."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def in_turns(rounds: int, *runners: Callable[[], Any]) -> list[Any]:
    """The least that each runner returns. They take turns, so that a busy spell of the machine hits them alike."""
    return [min(results) for results in zip(*([run() for run in runners] for _ in range(rounds)), strict=True)]


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def python_process(output: Path, *arguments: object) -> Cost:
    """The cost of running Python with these arguments.

    A child's peak memory starts from its parent's, so a small process stands in between: this file.
    """
    command = [sys.executable, "-S", __file__, output, sys.executable, *arguments]
    return Cost(*map(float, subprocess.check_output(list(map(str, command)), text=True).split()))


def _watch(output: str, *command: str) -> None:
    start = time.perf_counter()
    with open(output, "w") as file:
        child = subprocess.Popen(command, stdout=file, stderr=subprocess.PIPE)
        errors = child.stderr.read()
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(errors.decode())
    print(time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024))


if __name__ == "__main__":
    _watch(*sys.argv[1:])
