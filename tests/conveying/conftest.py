import json

import pytest


class Case:
    """A reference case: its inputs, and a check of results against its values at its own tolerances."""

    def __init__(self, path):
        content = json.loads(path.read_text())
        self.inputs, self.expected = content["inputs"], content["expected"]

    def check(self, results, prefix=""):
        assert results
        for name, value in results.items():
            expected = self.expected[prefix + name]
            assert float(value) == pytest.approx(expected["value"], rel=expected["rel_tol"]), prefix + name


@pytest.fixture(scope="session")
def conveying_case(shared):
    return lambda name: Case(shared / "cases" / "conveying" / f"{name}.json")
