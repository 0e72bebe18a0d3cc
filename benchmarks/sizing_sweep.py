"""`size-line` on 200 bores: the shipped suction duty, with its hood, a bank of cyclones for each bore, and a filter."""

import time
from pathlib import Path

from click.testing import CliRunner

from netflow.cli.main import cli

DUTY = Path(__file__).parents[1] / "networks" / "suction-duty.yaml"


def sweep() -> str:
    """The whole command: read the duty, size every bore, solve the choice as a network, and give the JSON."""
    arguments = ["size-line", str(DUTY), "--variant", "fine-sweep", "--format", "json"]
    if (result := CliRunner().invoke(cli, arguments)).exit_code:
        raise RuntimeError(result.output)
    return result.stdout


def measure(repeats: int = 3) -> float:
    """The least seconds of a sweep; the first also pays for imports."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        sweep()
        times.append(time.perf_counter() - start)
    return min(times)


if __name__ == "__main__":
    print(f"{measure():.3f} s")
