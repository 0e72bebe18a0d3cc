from pathlib import Path

import pytest
from report_rigs import PLENUM, odd_network


@pytest.fixture(scope="session")
def networks():
    return Path(__file__).resolve().parents[2] / "networks"


@pytest.fixture
def plenum(tmp_path, monkeypatch):
    """The file, in an otherwise empty working folder."""
    monkeypatch.chdir(tmp_path)
    Path("plenum.yaml").write_text(PLENUM)
    return Path("plenum.yaml")


@pytest.fixture
def odd(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("odd.yaml").write_text(odd_network())
    return Path("odd.yaml")
