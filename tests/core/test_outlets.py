"""Outlets on another gas, at several heights, and against their limits."""

import pytest
from command_line import data
from pytest import approx

import netflow
from benchmarks.evidence.rigs import build, edge, flows, pipe, solved

AIR = {"pressure": "atmosphere"}
FUEL = """
gas: {name: methane, heating_value: net}
nodes: {main: {pressure: 20 mbar gauge}, room: {pressure: atmosphere}}
edges:
  burner: {kind: burner, from: main, to: room, flow: 100 kW, drop: 20 mbar}
  viscous: {kind: filter, from: main, to: room, flow: 1 Sm3/h, drop: 20 mbar}
  square: {kind: filter, from: main, to: room, flow: 1 Sm3/h, drop: 20 mbar, exponent: 2}
  tabled: {kind: filter, from: main, to: room, curve: [[1 Sm3/h, 20 mbar], [5 Sm3/h, 100 mbar]]}
variants:
  hydrogen: {gas: {name: hydrogen}}
  warm: {gas: {temperature: 30 degC}}
"""


@pytest.fixture
def fuel(tmp_path):
    def write(more=""):
        (path := tmp_path / "fuel.yaml").write_text(FUEL + more)
        return path

    return write


def test_the_same_hardware_on_another_gas(fuel):
    """Net heating values are 802.6 and 241.8 kJ/mol, and molar masses 16.043 and 2.016 g/mol."""
    base, other = (netflow.load(fuel("rated_gas: methane"), variant) for variant in ("base", "hydrogen"))
    assert netflow.solve(base).to_dict()["edges"]["burner"]["heat_input_W"] == approx(1e5)
    result, lighter = netflow.solve(other).to_dict(), 16.043 / 2.016
    assert result["edges"]["burner"]["heat_input_W"] == approx(1e5 * 241.8 / 802.6 * lighter**0.5, rel=3e-3)
    volumes = [3600 * result["edges"][name]["standard_flow_m3_s"] for name in ("viscous", "tabled", "square")]
    assert volumes == approx([*[base.gas.viscosity / other.gas.viscosity] * 2, lighter**0.5], rel=1e-3)
    assert netflow.solve(netflow.Network.from_graph(other.graph)).to_dict()["edges"] == result["edges"]


@pytest.mark.parametrize(
    ("more", "case", "warned"),
    [
        ("", {"variant": "hydrogen"}, True),
        ("", {"overrides": {"gas.name": "propane"}}, True),
        ("", {"variant": "warm"}, False),
        ("rated_gas: methane", {"variant": "hydrogen"}, False),
    ],
)
def test_a_case_that_changes_the_gas_asks_for_the_rated_one(fuel, more, case, warned):
    assert any("rated_gas" in text for text in netflow.solve(netflow.load(fuel(more), **case)).warnings) == warned


def test_a_report_and_a_sweep_keep_rated_flows_in_the_rated_gas(fuel, tmp_path):
    case = [fuel("rated_gas: methane"), "--variant", "hydrogen"]
    result = data("solve", *case, "--report", tmp_path / "r.html")
    assert ">1 Sm3/h<" in (tmp_path / "r.html").read_text("utf-8")
    heat = result["edges"]["burner"]["heat_input_W"]
    sweep = ["sweep", *case, "--vary", "edges.burner.flow=100, 200 kW", "--show", "edges.burner.heat_input"]
    cases = data(*sweep)["cases"]
    assert [value for each in cases for value in each["shown"].values()] == approx([heat, 2 * heat])


@pytest.mark.parametrize("room", [AIR, AIR | {"elevation": "-7 m"}])
def test_outlets_on_two_floors_may_share_the_open_air(room):
    def network(upper, **more):
        burner = {"flow": "30 kW", "drop": "20 mbar"}
        edges = {"riser": pipe("main", "up", 30.0, 0.02, rise=30.0), "low": edge("burner", "main", "room", **burner)}
        nodes = {"main": {"pressure": "21 mbar gauge", "elevation": "100 m"}, "room": room, **more}
        return build(nodes, edges | {"high": edge("burner", "up", upper, **burner)}, gas="hydrogen")

    shared, apart = network("room"), network("attic", attic=AIR)
    expected = flows(netflow.solve(apart).to_dict())
    assert flows(netflow.solve(shared).to_dict()) == approx(expected, rel=1e-9)
    assert flows(netflow.solve(netflow.Network.from_graph(shared.graph)).to_dict()) == approx(expected, rel=1e-9)
    low = netflow.solve(shared).to_dict()["edges"]["low"]["heat_input_W"]
    assert low == approx(30e3 * (21 / 20) ** 0.5, rel=1e-3)


@pytest.mark.parametrize(("deeper", "warned"), [(0.0, True), (0.05, False)])
def test_a_sloping_floor_must_be_in_the_submergence(deeper, warned):
    disc = {"drop": 3000.0, "flow": 0.001}
    edges = {
        "lateral": pipe("a", "b", 5.0, 0.05, rise=-0.05),
        "near": edge("filter", "a", "basin", submergence=4.0, **disc),
        "far": edge("filter", "b", "basin", submergence=4.0 + deeper, **disc),
    }
    result = solved({"a": {"supply": 0.002}, "basin": AIR}, edges)
    assert any("same submergence" in text for text in result["warnings"]) == warned


def test_drop_factor_spares_the_thresholds_and_a_low_flow_asks_for_them():
    def disc(curve, **keys):
        return solved({"a": {"supply": 0.5}, "b": AIR}, {"f": edge("filter", "a", "b", curve=curve, **keys)})

    assert disc([[0.0, 100.0], [1.0, 300.0]], drop_factor=3.0)["edges"]["f"]["pressure_drop_Pa"] == approx(400)
    assert "opening pressure" in disc([[1.0, 100.0], [2.0, 300.0]])["warnings"][0]


def test_a_slow_duct_breaches_min_velocity_but_a_closed_one_does_not():
    edges = {name: pipe("in", name, 5.0, bore, group="ducts") for name, bore in (("wide", 0.2), ("shut", 0.1))}
    edges |= {"neck": pipe("wide", "air", 5.0, 0.1), "gate": edge("valve", "shut", "air", open=False)}
    result = solved({"in": {"supply": 0.2}, "air": AIR}, edges, limits={"min_velocity": "18 m/s"})
    (breach,) = result["breaches"]
    assert (breach["edge"], breach["limit"], breach["velocity_m_s"]) == ("wide", "min_velocity", approx(5.19, rel=5e-3))
    assert result["edges"]["shut"]["mass_flow_kg_s"] == 0
    assert any("closed on purpose" in text for text in result["warnings"])


@pytest.mark.parametrize(("rise", "warned"), [(48e3, True), (10e3, False)])
def test_a_blower_that_would_warm_the_gas_says_so(rise, warned):
    blower = edge("fan", "in", "out", curve=[[0.0, 2 * rise], [1.0, 0.0]])
    result = solved({"in": AIR, "out": {"pressure": 101325 + rise}}, {"blower": blower})
    assert any("warms" in text for text in result["warnings"]) == warned
