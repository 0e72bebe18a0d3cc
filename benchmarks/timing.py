"""The time of a call, and the time and peak memory of a whole process."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

_Made = TypeVar("_Made")


def best_of(repeats: int, prepare: Callable[[], Any], work: Callable[[Any], _Made]) -> tuple[float, _Made]:
    """The least seconds of `work`, each time on something freshly prepared, and its last result."""
    times = []
    for _ in range(repeats):
        prepared = prepare()
        start = time.perf_counter()
        result = work(prepared)
        times.append(time.perf_counter() - start)
    return min(times), result


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def python_process(repeats: int, output: Path, *arguments: object) -> Cost:
    """The least cost of running Python with these arguments.

    A child's peak memory starts from its parent's, so a small process stands in between: this file.
    """
    command = [sys.executable, "-S", __file__, output, sys.executable, *arguments]
    runs = [subprocess.check_output(list(map(str, command)), text=True).split() for _ in range(repeats)]
    return Cost(*(min(map(float, values)) for values in zip(*runs, strict=True)))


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
