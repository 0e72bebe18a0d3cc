"""The benchmarks' own parts, as far as they work without the peers. Nothing here is timed."""

import numpy as np
import pytest
from click.testing import CliRunner

import netflow
from benchmarks import races, random_networks, workloads
from benchmarks.timing import python_process


@pytest.mark.parametrize("make", [workloads.grid, workloads.branched])
def test_the_pipework_that_netflow_reads_is_that_given_to_the_peers(make, tmp_path):
    pipework = make(600)
    solution = netflow.solve(netflow.load(pipework.write(tmp_path, "auto")))
    assert len(solution.flow) == pytest.approx(600, rel=0.05)
    assert solution.inflow.max() == pytest.approx(pipework.demand.sum())
    assert all(map(np.array_equal, vars(workloads.Pipework.read(tmp_path)).values(), vars(pipework).values()))


def test_the_long_header_feeds_every_outlet(tmp_path):
    group = netflow.solve(netflow.load(workloads.write_header(tmp_path, 500))).to_dict()["groups"]["outlets"]
    assert (group["count"], 3600 * group["mean_m3_s"]) == (500, pytest.approx(0.01))


def test_a_process_is_charged_its_own_memory_and_not_its_parents(tmp_path):
    small, large = (python_process(tmp_path / "out", "-c", f"x = b'1' * {size}") for size in (0, 10**8))
    assert large.megabytes - small.megabytes == pytest.approx(100, abs=10)


def test_answers_that_differ_give_no_ratio():
    with pytest.raises(SystemExit, match="no ratio"):
        races._agree("work", [1.0, np.nan], [1.0, 2.0], 5.0)


def test_the_command_for_random_networks():
    assert "3 of 3 solved" in CliRunner().invoke(random_networks.main, ["--count", "3"]).output
