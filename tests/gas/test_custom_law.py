"""The `custom` edge: users' laws are solved exactly, and never run."""

import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from benchmarks.evidence.gas_equipment import GAS, ZRT, between
from benchmarks.evidence.rigs import build, edge, flows, solved
from netflow.elements.base import Ends

FILE = """nodes: {{a: {{pressure: 2 barg}}, b: {{demand: 1 g/s}}}}
edges:
  it: {{kind: custom, from: a, to: b, law: "{}"}}
"""


@pytest.mark.parametrize("drop", [1e-3, 1e3, -2e5])
def test_a_quadratic_law_has_its_root(drop):
    law = edge("custom", "a", "b", law="a*m + b*m*abs(m)", constants={"a": 300.0, "b": 5e4})
    root = (math.sqrt(300**2 + 2e5 * abs(drop)) - 300) / 1e5
    assert between(5e5, 5e5 - drop, law)["mass_flow_kg_s"] == approx(math.copysign(root, drop))


def test_density_and_viscosity_are_those_at_the_mean_pressure():
    found = between(5e5, 3e5, edge("custom", "a", "b", law="128*mu*10*m/(pi*rho*1e-3^4)"))
    assert found["mass_flow_kg_s"] == approx((5e5**2 - 3e5**2) * math.pi * 1e-12 / (256 * 1.1e-5 * 10 * ZRT))


def test_edges_keep_their_own_laws_and_constants(solve):
    laws = [("k*m", 1e3), ("k*m*abs(m)^0.5", 125.0), ("k*m", 500.0), ("k*sign(m)*sqrt(abs(m))", 1e3 / 3)]
    edges = {f"e{n}": edge("custom", "s", "d", law=law, constants={"k": k}) for n, (law, k) in enumerate(laws)}
    assert flows(solve({"s": {"pressure": 5e5}, "d": {"demand": 16.0}}, edges)) == approx([1, 4, 2, 9])


@pytest.mark.parametrize("law", ["m*abs(m)^0.8/rho", "p*tanh(m) + mu*m^3", "sign(m)*log(1 + abs(m))*exp(-rho/9)*1e4"])
def test_the_derivatives_equal_finite_differences(law):
    nodes = {"a": {"pressure": 40e5}, "b": {"demand": 1.0}}
    network = build(nodes, {"it": edge("custom", "a", "b", law=law)}, gas="methane")
    element = network.kinds["custom"].element(network.kinds["custom"], network)

    def at(p_from, p_to, flow):
        return element.law(Ends(*np.array([[p_from], [p_to], [p_from - p_to], [flow]])))

    for state in np.array([[40e5, 39.9e5, 0.7], [39.9e5, 40e5, -2.0]]):
        for step, exact in zip(np.diag([100, 100, 1e-4]), at(*state)[1:4], strict=True):
            change = at(*(state + step)).residual - at(*(state - step)).residual
            assert exact == approx(change / (2 * step.sum()), rel=1e-6)


@pytest.mark.parametrize(
    ("law", "complaint"),
    [
        ("__import__('pathlib').Path('ran').touch()", "not allowed"),
        ("open('ran', 'w')", "not allowed"),
        ("m.real", "not allowed"),
        ("[m][0]", "not allowed"),
        ("(lambda: m)()", "not allowed"),
        ("m if m else 1", "not allowed"),
        ("2j*m", "not allowed"),
        ("eval(m)", 'unknown function "eval"'),
        ("a*m", 'unknown name "a"'),
        ("m; m", "not arithmetic"),
        ("m % 2", "no derivative"),
        ("9^9^9^9*m", "no finite value"),
        ("m/0", "no finite value"),
        ("m^1.8", "m*abs(m)^0.8"),
        ("100*m^2", "m*abs(m)"),
        ("100", "does not change with the flow"),
        ("m - m", "does not change with the flow"),
        pytest.param("m+" * 300 + "m", "longer than", id="long"),
    ],
)
def test_anything_else_is_refused_with_its_line(command, law, complaint):
    Path("a.yaml").write_text(FILE.format(law))
    said = command("solve", "a.yaml", status=2).stderr
    assert complaint in said and said.startswith("a.yaml:3:") and not Path("ran").exists()


def test_a_law_that_pumps_is_warned_of():
    nodes = {"a": {"pressure": 5e5}, "b": {"demand": 1.0}}
    warnings = solved(nodes, {"it": edge("custom", "a", "b", law="-100*m")}, gas=GAS)["warnings"]
    assert "raises the pressure" in warnings[0] and "other steady states" in warnings[1]
