"""The sizing commands as a user runs them."""

import json
from pathlib import Path

from click.testing import CliRunner

from netflow.cli.main import cli

NETWORKS = Path(__file__).parents[2] / "networks"
CYCLONES, SUCTION, LONG_LINE, DIAGRAM, RIG = (
    NETWORKS / f"{name}.yaml"
    for name in ("cyclone-duty", "suction-duty", "long-line-duty", "laterite-diagram", "rig-fit")
)


def netflow(*arguments, status=0):
    result = CliRunner().invoke(cli, [str(argument) for argument in arguments])
    assert result.exit_code == status, result.output
    return result


def answer(*arguments):
    return json.loads(netflow(*arguments, "--format", "json").stdout)


def refusal(*arguments, status):
    """The message of a command that must fail, and print no result."""
    result = netflow(*arguments, status=status)
    assert result.stdout == ""
    return " ".join(result.stderr.split())


def changed(section, **values):
    return [word for key, value in values.items() for word in ("--set", f"{section}.{key}={value}")]


def saved(folder, **tree):
    """JSON is YAML too."""
    path = folder / "duty.yaml"
    path.write_text(json.dumps(tree))
    return path


def of_kind(solved, kind):
    return [edge for edge in solved["edges"].values() if edge["kind"] == kind]
