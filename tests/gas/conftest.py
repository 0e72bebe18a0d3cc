import pytest
from command_line import data, run

import netflow
from benchmarks.evidence.gas_equipment import GAS
from benchmarks.evidence.rigs import build


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs netflow in an empty folder, and checks the exit status."""
    monkeypatch.chdir(tmp_path)
    return run


@pytest.fixture
def result_of(command):
    return data


@pytest.fixture(params=["loop-node", "nodal"])
def solve(request):
    """Solves nodes and edges, given as mappings, by each method in turn."""
    return lambda nodes, edges, **sections: netflow.solve(
        build(nodes, edges, **{"gas": GAS, **sections}), request.param
    ).to_dict()
