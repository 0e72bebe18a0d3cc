"""Running `netflow` in this process."""

import json
import sys
from unittest import mock

from click.testing import CliRunner

from netflow.cli.main import cli


def run(*arguments, status=0):
    arguments = [str(argument) for argument in arguments]
    with mock.patch.object(sys, "argv", ["netflow", *arguments]):
        result = CliRunner().invoke(cli, arguments, catch_exceptions=False, color=True)
    assert result.exit_code == status, result.stderr
    return result


def data(*arguments, status=0):
    def refuse(constant):
        raise AssertionError(f"{constant} in JSON")

    return json.loads(run(*arguments, "--format", "json", status=status).stdout, parse_constant=refuse)


def refusal(*arguments, status=2):
    result = run(*arguments, status=status)
    assert result.stdout == ""
    return result.stderr
