import json

import pytest
from click.testing import CliRunner

import netflow
from benchmarks.evidence.gas_equipment import GAS
from benchmarks.evidence.rigs import build
from netflow.cli.main import cli


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs netflow in an empty folder, and checks the exit status."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0):
        result = CliRunner().invoke(cli, [str(argument) for argument in arguments], catch_exceptions=False)
        assert result.exit_code == status, result.stderr
        return result

    return run


@pytest.fixture
def result_of(command):
    return lambda *arguments: json.loads(command(*arguments, "--format", "json").stdout)


@pytest.fixture(params=["loop-node", "nodal"])
def solve(request):
    """Solves nodes and edges, given as mappings, by each method in turn."""
    return lambda nodes, edges, **sections: netflow.solve(
        build(nodes, edges, **{"gas": GAS, **sections}), request.param
    ).to_dict()
