import textwrap

import pytest

import netflow


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Save a network file, as text or bytes, with tables such as pipes_csv="..." beside it, and load it."""
    monkeypatch.chdir(tmp_path)

    def save_and_load(content, variant=None, overrides=None, **tables):
        for name, data in {"net_yaml": content, **tables}.items():
            data = data if isinstance(data, bytes) else textwrap.dedent(data).lstrip("\n").encode()
            (tmp_path / name.replace("_", ".")).write_bytes(data)
        return netflow.load("net.yaml", variant, overrides)

    return save_and_load


@pytest.fixture
def refusal(load):
    """The first line of each mistake in a file."""

    def mistakes(*arguments, **tables):
        with pytest.raises(netflow.InputError) as caught:
            load(*arguments, **tables)
        return [str(problem).split("\n")[0] for problem in caught.value.problems]

    return mistakes
