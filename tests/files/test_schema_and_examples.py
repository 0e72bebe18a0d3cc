"""The JSON Schema, the shipped examples and the reference page."""

import json
import runpy
from pathlib import Path

import pytest
import yaml
from command_line import run
from jsonschema import Draft7Validator
from sample_files import RIG, edited

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = sorted((ROOT / "networks").glob("*.yaml"))


@pytest.fixture(scope="module")
def validator():
    schema = json.loads(run("schema").stdout)
    Draft7Validator.check_schema(schema)
    return Draft7Validator(schema)


def as_an_editor_reads(text):
    return json.loads(json.dumps(yaml.safe_load(text)))


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_every_example_is_listed_printed_and_valid(validator, path):
    text = path.read_text(encoding="utf-8")
    assert f"\n{path.stem} " in f"\n{run('example').stdout}"
    assert run("example", path.stem).stdout == text
    assert " is valid: " in run("check", path).stdout
    validator.validate(as_an_editor_reads(text))


@pytest.mark.parametrize("name", ["equipment", "town", "plant", "duties"])
def test_the_schema_takes_every_feature(validator, name):
    validator.validate(as_an_editor_reads((ROOT / f"tests/files/version-1/{name}.yaml").read_text(encoding="utf-8")))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("name:", "nmae:"),
        ("length: 8.5", "lenght: 8.5"),
        ("k: 0.5", "kv: 5"),
        ("kind: pipe", "kind: pip"),
        ("supply", "suply"),
        ("roughness", "rough"),
        ("gas: air", "variants: {v: {gas: {temp: 300 K}}}"),
    ],
)
def test_the_schema_marks_a_misspelt_key(validator, old, new):
    assert validator.is_valid(as_an_editor_reads(RIG))
    assert not validator.is_valid(as_an_editor_reads(edited(RIG, old, new)))


def test_an_unknown_example_gets_a_suggestion():
    assert 'Did you mean "wemco"?' in run("example", "wemko", status=2).stderr


def test_a_duty_names_its_command():
    assert (
        "Run `netflow size-cyclones FILE`." in run("solve", ROOT / "tests/files/version-1/duties.yaml", status=2).stderr
    )


def test_the_reference_page_is_current():
    script = runpy.run_path(str(ROOT / "scripts" / "reference.py"))
    assert script["PAGE"].read_text(encoding="utf-8") == script["page"](), "run python scripts/reference.py"
