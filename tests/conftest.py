from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of reference cases and other projects' data, which is not part of the repository."""
    if not (SHARED / "cases").is_dir():
        pytest.skip("the reference cases and data are not in ../shared")
    return SHARED
