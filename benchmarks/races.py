"""The rows of docs/performance.md. Where there is a peer, its answer is checked before a ratio is given."""

import json
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import netflow
from benchmarks import conveying_plant, peers, sizing_sweep, tolerance_study, workloads
from benchmarks.timing import Cost, best_of, python_process
from netflow.formats.importing import convert

SIZES = (10_000, 100_000)
# Our friction, pandapipes' name for it, and how far pressures may differ, over the largest drop. pandapipes carries
# Colebrook's equation down into laminar flow, where most of a town's pipes are.
_FRICTIONS = (("nikuradse", "nikuradse", 1e-3), ("developed", "colebrook", 1e-2))
_EPANET_AGREEMENT = 0.01  # of the supply: its liquid does not expand, and its friction is Swamee and Jain's


class Row(NamedTuple):
    work: str
    ours: str
    theirs: str = ""
    result: str = ""
    target: str = ""
    met: bool = True


class Bench(NamedTuple):
    """An empty folder to work in, and pandapipes' Schutterwald file if it is at hand."""

    folder: Path
    town: Path | None


def _time(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


def _cost(cost: Cost) -> str:
    return f"{_time(cost.seconds)}, {cost.megabytes:.0f} MB"


def _faster(work: str, ours: float, peer: str, theirs: float, target: float) -> Row:
    ratio = theirs / ours
    return Row(work, _time(ours), f"{peer} {_time(theirs)}", f"{ratio:.3g}× faster", f"{target:g}×", ratio >= target)


def _agree(work: str, ours: Any, theirs: Any, allowed: float) -> None:
    difference = np.abs(np.subtract(ours, theirs)).max()
    print(f"  {work}: the answers differ by {difference:.2g}, where {allowed:.2g} is allowed", file=sys.stderr)
    if not difference <= allowed:
        sys.exit(f"{work}: the answers do not agree, so there is no ratio.")


def _first_solve(path: Path, repeats: int) -> tuple[float, netflow.Solution]:
    def solve(network: netflow.Network) -> netflow.Solution:
        solution = netflow.solve(network)
        _ = solution.flow, solution.gauge  # these are worked out on first use
        return solution

    return best_of(repeats, lambda: netflow.load(path), solve)


def _town_file(bench: Bench, friction: str) -> Path:
    (path := bench.folder / "town.yaml").write_text(convert([bench.town], friction).text(), encoding="utf-8")
    return path


def _against_pipeflow(name: str, write: Callable[[str], Path], net: Any, repeats: int) -> Iterator[Row]:
    for friction, their_friction, share in _FRICTIONS:
        ours, solution = _first_solve(write(friction), repeats)
        theirs, work = peers.pipeflow(net, their_friction, repeats), f"First solve, {name}, `{friction}`"
        gauge = solution.gauge[[solution.network.node_index[str(index)] for index in net.junction.index]]
        _agree(work, gauge, 1e5 * net.res_junction["p_bar"], share * np.ptp(gauge))
        yield _faster(work, ours, "pandapipes", theirs, 10)


def town(bench: Bench) -> Iterator[Row]:
    if bench.town is None:
        print("Schutterwald is left out: name the folder of reference data with --shared.", file=sys.stderr)
        return
    net = peers.pandapipes_file(bench.town)
    yield from _against_pipeflow("Schutterwald", lambda friction: _town_file(bench, friction), net, 15)

    path, output, work = (
        _town_file(bench, "nikuradse"),
        bench.folder / "out.json",
        "Whole process, Schutterwald to JSON",
    )
    theirs = python_process(5, output, "-m", "benchmarks.peers", bench.town)
    expected = json.loads(output.read_text())
    ours = python_process(5, output, "-m", "netflow", "solve", path, "--format", "json")
    nodes = json.loads(output.read_text())["nodes"]
    _agree(work, [nodes[name]["gauge_pressure_Pa"] for name in expected], list(expected.values()), 10)
    yield _faster(work, ours.seconds, "pandapipes", theirs.seconds, 2)


def grids(bench: Bench) -> Iterator[Row]:
    for size, repeats in zip(SIZES, (9, 3), strict=True):
        grid, name = workloads.grid(size), f"grid of {size:,} pipes"
        net = peers.pandapipes_net(grid)
        yield from _against_pipeflow(name, lambda friction, grid=grid: grid.write(bench.folder, friction), net, repeats)
        yield Row(f"First solve, {name}, `auto`", _time(_first_solve(grid.write(bench.folder, "auto"), repeats)[0]))


def epanet(bench: Bench) -> Iterator[Row]:
    for size, repeats in zip(SIZES, (15, 3), strict=True):
        grid, work = workloads.grid(size), f"First solve, grid of {size:,} pipes, `developed`"
        theirs, flows = peers.epanet(grid, bench.folder, repeats)
        ours, solution = _first_solve(grid.write(bench.folder, "developed"), repeats)
        _agree(work, solution.flow, flows, _EPANET_AGREEMENT * grid.demand.sum())
        yield _faster(work, ours, "EPANET", theirs, 1)


def _solve_to_json(bench: Bench, path: Path, repeats: int = 1) -> Cost:
    return python_process(repeats, bench.folder / "out.json", "-m", "netflow", "solve", path, "--format", "json")


def memory(bench: Bench) -> Iterator[Row]:
    path, output = workloads.grid(SIZES[1]).write(bench.folder, "nikuradse"), bench.folder / "out.json"
    theirs = python_process(1, output, "-m", "benchmarks.peers", bench.folder)
    expected = json.loads(output.read_text())
    ours, work = _solve_to_json(bench, path), "Whole process, grid of 100,000 pipes from CSV to JSON"
    nodes, gauge = json.loads(output.read_text())["nodes"], list(expected.values())
    _agree(work, [nodes[name]["gauge_pressure_Pa"] for name in expected], gauge, 1e-3 * np.ptp(gauge))
    share = ours.megabytes / theirs.megabytes
    yield Row(work, _cost(ours), f"pandapipes {_cost(theirs)}", f"{share:.2f} of the memory", "0.5", share <= 0.5)


def growth(bench: Bench) -> Iterator[Row]:
    for name, write in (
        ("branched network, pipes", lambda size: workloads.branched(size).write(bench.folder, "auto")),
        ("one header, outlets", lambda size: workloads.write_header(bench.folder, size)),
    ):
        idle, small, large = (_solve_to_json(bench, write(size), 3) for size in (10, *SIZES))
        whole, net = np.divide(large, small), np.subtract(large, idle) / np.subtract(small, idle)
        result = "{:.1f}× time, {:.1f}× memory; less start-up {:.1f}×, {:.1f}×".format(*whole, *net)
        work = f"Whole process, {name} 10,000 → 100,000"
        yield Row(work, f"{_cost(small)} → {_cost(large)}", "", result, "13×", max(*whole, *net) <= 13)


def studies(bench: Bench) -> Iterator[Row]:
    found = tolerance_study.per_sample()
    work = "`tolerance`, one of 10,000 samples of WEMCO with filters, on one core"
    yield _faster(work, found.netflow, "pandapipes", found.pandapipes, 50)
    for work, seconds, most in (
        ("Conveying plant, 200 edges and 20 size classes", conveying_plant.measure(), 1),
        ("`size-line`, 200 bores", sizing_sweep.measure(), 2),
    ):
        yield Row(work, _time(seconds), target=f"{most} s", met=seconds < most)


def start_up(bench: Bench) -> Iterator[Row]:
    arguments = ["-m", "netflow", "--help"]
    imports = subprocess.run([sys.executable, "-X", "importtime", *arguments], capture_output=True, text=True).stderr
    light = "click" in imports and "numpy" not in imports and "scipy" not in imports
    seconds = python_process(5, bench.folder / "out.txt", *arguments).seconds
    yield Row("`netflow --help`", _time(seconds), "", "loads neither" if light else "", "no numpy or scipy", light)


def million(bench: Bench) -> Iterator[Row]:
    for name, pipework in (("branched network", workloads.branched), ("grid", workloads.grid)):
        cost = _solve_to_json(bench, pipework(10**6).write(bench.folder, "auto"))
        yield Row(f"Whole process, {name} of 1,000,000 pipes from CSV to JSON", _cost(cost))


RACES = {
    race.__name__.replace("_", "-"): race for race in (town, grids, epanet, memory, growth, studies, start_up, million)
}
