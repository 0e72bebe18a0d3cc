"""Valves, orifices and machines against closed forms and the fluids library, in each of their states."""

import itertools
import math

import pytest
from fluids.compressible import isentropic_work_compression
from fluids.control_valve import size_control_valve_g
from pytest import approx

from benchmarks.evidence import gas_equipment
from benchmarks.evidence.gas_equipment import GAS, ZRT, between
from benchmarks.evidence.rigs import edge, flows, pipe, solved

SOURCE = {"s": {"pressure": 5e5}}
AREA = math.pi / 4 * 0.05**2


def resistance(start, end, bar_per_flow=1.0):
    """An edge that drops so many bar for each kg/s."""
    return edge("filter", start, end, drop=1e5 * bar_per_flow, flow=1.0)


def bars(result, names):
    return [result["nodes"][name]["pressure_Pa"] / 1e5 for name in names]


def flows_of(result, names):
    return [result["edges"][name]["mass_flow_kg_s"] for name in names]


def states(result, *names):
    return [result["edges"][name]["state"] for name in names]


@pytest.mark.parametrize(("outlet", "choked"), [(4.99e5, False), (3e5, False), (2.3e5, False), (2.2e5, True)])
def test_fluids_sizes_a_valve_back_to_its_kv(outlet, choked):
    found = between(5e5, outlet, edge("valve", "a", "b", kv=40.0, xt=0.6))
    normal_flow = found["standard_flow_m3_s"] * 273.15 / 288.15
    kv = size_control_valve_g(288.15, 18, 1.1e-5, 1.3, 0.9, 5e5, outlet, normal_flow, xT=0.6)
    assert kv == approx(40, rel=3e-3)  # the standard rounds its constant N9 to 24.6
    assert found["choked"] is choked


def test_cv_is_in_us_gallons_a_minute_at_one_psi():
    per_kv = 1000 / 3.785411784 / 60 * math.sqrt(6894.757 / 1e5)
    by_kv, by_cv = (between(5e5, 4e5, edge("valve", "a", "b", **size)) for size in ({"kv": 1.0}, {"cv": per_kv}))
    assert by_cv["mass_flow_kg_s"] == approx(by_kv["mass_flow_kg_s"], rel=2e-4)


def test_a_valve_with_k_loses_so_many_velocity_heads():
    velocity = between(5e5, 5e5 - 100, edge("valve", "a", "b", k=4.0, diameter=0.05))["velocity_m_s"]
    assert 4 * 5e5 / ZRT * velocity**2 / 2 == approx(100, rel=1e-3)


def test_a_small_drop_across_a_hole_is_bernoullis():
    found = between(5e5, 5e5 - 10, edge("orifice", "a", "b", diameter=0.05, cd=0.6))
    assert found["mass_flow_kg_s"] == approx(0.6 * AREA * math.sqrt(2 * 5e5 / ZRT * 10), rel=1e-4)


def test_a_choked_hole_passes_the_critical_flow_and_says_so(solve):
    result = solve(SOURCE | {"o": {"pressure": 1e5}}, {"hole": edge("orifice", "s", "o", diameter=0.05, cd=1.0)})
    assert flows(result) == approx([AREA * 5e5 * math.sqrt(1.3 / ZRT) * (2 / 2.3) ** (2.3 / 0.6)])
    assert result["edges"]["hole"]["choked"] and "choked" in result["warnings"][0]


def test_a_plate_in_a_pipe_agrees_with_fluids():
    assert gas_equipment.orifice_plate_error() < 1e-8


@pytest.mark.parametrize("outlet", [4.9e5, 1e5])
@pytest.mark.parametrize(
    "keys",
    [
        {"kind": "valve", "cv": 5.0},
        {"kind": "valve", "k": 80.0, "diameter": 0.05},
        {"kind": "orifice", "diameter": 0.01},
        {"kind": "orifice", "diameter": 0.01, "pipe_diameter": 0.05},
        {"kind": "burner", "diameter": 0.01},
    ],
    ids=str,
)
def test_a_restriction_is_the_same_from_either_side(keys, outlet):
    ahead, back = (between(5e5, outlet, {"from": a, "to": b, **keys})["mass_flow_kg_s"] for a, b in ("ab", "ba"))
    assert ahead > 0 and back == approx(-ahead)


def test_a_closed_valve_passes_nothing_and_an_open_one_loses_nothing(solve):
    edges = {"shut": edge("valve", "s", "d", kv=100.0, open=False), "open": edge("valve", "s", "a")}
    result = solve(SOURCE | {"d": {"demand": 1.0}}, edges | {"r": resistance("a", "d")})
    assert flows(result).tolist() == [0, approx(1), approx(1)] and bars(result, "ad") == approx([5, 4])
    assert states(result, "shut", "open") == ["shut", "open"]


def test_connections_in_a_loop_share_the_flow_and_say_so(solve):
    edges = {name: edge("connection", *name) for name in ("sa", "ad", "sd")}
    result = solve(SOURCE | {"d": {"demand": 3.0}}, edges)
    assert bars(result, "ad") == [5, 5] and flows_of(result, edges) == approx([1, 1, 2])  # the least sum of squares
    assert "No resistance decides" in result["warnings"][0]


@pytest.mark.parametrize(("outlet", "flow"), [(6, 0), (5, 0), (4.7001, 0), (4.6999, 1e-4), (3, 1.7)])
def test_a_check_valve_opens_at_its_opening_pressure(solve, outlet, flow):
    edges = {"check": edge("check-valve", "s", "a", opening_pressure=0.3e5), "r": resistance("a", "o")}
    found = solve(SOURCE | {"o": {"pressure": outlet * 1e5}}, edges)["edges"]["check"]
    assert found["mass_flow_kg_s"] == approx(flow, rel=1e-6, abs=0)
    assert found["state"] == ("open" if flow else "shut")


def test_an_open_check_valve_is_a_valve_and_chokes_like_one(solve):
    edges = {kind: edge(kind, "s", "o", kv=5.0) for kind in ("valve", "check-valve")}
    result = solve(SOURCE | {"o": {"pressure": 1e5}}, edges)
    assert flows(result, "check") == approx(flows(result, "valve"))
    assert sum("choked" in warning for warning in result["warnings"]) == 2


@pytest.mark.parametrize(("inlet", "behind"), list(itertools.product([1.5, 2.5, 3.5, 8], [1, 2, 4, 9])))
def test_a_regulator_neither_raises_pressure_nor_runs_backwards(solve, inlet, behind):
    edges = {"in": resistance("s", "a"), "out": resistance("b", "o")}
    edges["r"] = edge("regulator", "a", "b", outlet_pressure=3e5)
    result = solve({"s": {"pressure": inlet * 1e5}, "o": {"pressure": behind * 1e5}}, edges)
    holding, wide_open = 3 - behind, (inlet - behind) / 2
    flow = max(min(holding, wide_open), 0)
    assert flows(result) == approx([flow] * 3) and bars(result, "ab") == approx([inlet - flow, behind + flow])
    assert states(result, "r") == ["shut" if not flow else "holding" if holding < wide_open else "open"]


def test_a_regulator_that_is_too_small_is_an_open_valve_and_warns(solve):
    most = between(5e5, 4e5, edge("valve", "a", "b", kv=10.0))["mass_flow_kg_s"]
    edges = {"r": edge("regulator", "s", "d", outlet_pressure=4.5e5, kv=10.0)}
    result = solve(SOURCE | {"d": {"demand": most}}, edges)
    assert states(result, "r") == ["open"] and bars(result, "d") == approx([4])
    assert result["warnings"] == ['regulator "r": the outlet is below its set point.']


def test_a_gauge_set_point_is_against_the_air_at_the_outlet(solve):
    nodes = {"s": {"pressure": 5e5, "elevation": 0.0}, "d": {"demand": 0.1, "elevation": 800.0}}
    result = solve(nodes, {"r": edge("regulator", "s", "d", outlet_pressure="20 mbar gauge")})
    assert result["nodes"]["d"]["gauge_pressure_Pa"] == approx(2000)
    assert result["nodes"]["d"]["pressure_Pa"] == approx(92076 + 2000, abs=5)  # the standard atmosphere's table


def test_a_standby_regulator_makes_up_what_the_duty_one_cannot_pass(solve):
    most = between(5e5, 2.9e5, edge("valve", "a", "b", kv=10.0))["mass_flow_kg_s"]
    edges = {
        "duty": edge("regulator", "s", "d", outlet_pressure=3e5, kv=10.0),
        "standby": edge("regulator", "s", "d", outlet_pressure=2.9e5, kv=10.0),
    }
    light, heavy = (solve(SOURCE | {"d": {"demand": share * most}}, edges) for share in (0.5, 1.5))
    assert states(light, *edges) == ["holding", "shut"] and bars(light, "d") == approx([3])
    assert states(heavy, *edges) == ["open", "holding"] and flows(heavy) == approx([most, most / 2])


@pytest.mark.parametrize("keys", [{"kind": "regulator", "outlet_pressure": 3e5}, {"kind": "compressor", "ratio": 2.0}])
def test_equal_machines_in_parallel_share_evenly_and_say_so(solve, keys):
    result = solve(SOURCE | {"d": {"demand": 3.0}}, {name: {"from": "s", "to": "d", **keys} for name in "abc"})
    assert flows(result) == approx([1, 1, 1]) and "No resistance decides" in result["warnings"][0]


def test_three_tiers_worked_by_hand(solve):
    nodes = {"s": {"pressure": 70e5}, "works": {"demand": 2.0}, "town": {"demand": 1.0}}
    edges = {
        "gate": edge("regulator", "s", "a", outlet_pressure=16e5),
        "main": resistance("a", "works"),
        "east": edge("regulator", "a", "e", outlet_pressure=1.06e5),
        "west": edge("regulator", "works", "w", outlet_pressure=1.05e5),
        "east-street": resistance("e", "town", 0.02),
        "west-street": resistance("w", "town", 0.02),
    }
    result = solve(nodes, edges)
    assert flows_of(result, edges) == approx([3, 2.25, 0.75, 0.25, 0.75, 0.25])
    assert bars(result, ["works", "town"]) == approx([13.75, 1.045])


@pytest.mark.parametrize(
    ("setting", "flow", "state"),
    [
        ({"ratio": 2.0}, 2, "running"),
        ({"outlet_pressure": 7e5}, 3, "running"),
        ({"inlet_pressure": 3.5e5}, 1.5, "running"),
        ({"outlet_pressure": 4.2e5}, 0.5, "bypassed"),
        ({"inlet_pressure": 4.8e5}, 0.5, "bypassed"),
    ],
)
def test_a_compressor_between_two_resistances(solve, setting, flow, state):
    edges = {"in": resistance("s", "a"), "c": edge("compressor", "a", "b", **setting), "out": resistance("b", "o")}
    result = solve(SOURCE | {"o": {"pressure": 4e5}}, edges)
    assert flows(result) == approx([flow] * 3) and states(result, "c") == [state]
    work = isentropic_work_compression(288.15, 1.3, 0.9, P1=5 - flow, P2=4 + flow, eta=0.75) / 0.018
    assert result["edges"]["c"]["power_W"] == approx(flow * work, rel=1e-9, abs=1e-6)  # its R has more digits
    assert bool(result["warnings"]) == (state == "bypassed")


@pytest.mark.parametrize("setting", [{"ratio": 1.5}, {"outlet_pressure": 8e5}, {"inlet_pressure": 6e5}])
def test_a_compressor_that_is_outmatched_does_not_run_backwards(solve, setting):
    edges = {"in": resistance("s", "a"), "c": edge("compressor", "a", "b", **setting), "out": resistance("b", "o")}
    result = solve(SOURCE | {"o": {"pressure": 9e5}}, edges)
    assert not flows(result).any() and states(result, "c") == ["shut"] and bars(result, "ab") == approx([5, 9])


def test_compressors_in_parallel_and_in_series(solve):
    edges = {
        "first": edge("compressor", "s", "a", ratio=2.0),
        "weak": edge("compressor", "s", "a", ratio=1.9),
        "left": edge("compressor", "a", "l", ratio=1.5),
        "right": edge("compressor", "a", "r", outlet_pressure=14e5),
        "left-line": resistance("l", "d"),
        "right-line": resistance("r", "d"),
    }
    result = solve(SOURCE | {"d": {"demand": 3.0}}, edges)
    assert flows(result) == approx([3, 0, 2, 1, 2, 1]) and bars(result, "ad") == approx([10, 13])


@pytest.mark.parametrize(("outlet", "flow", "state"), [(1, 2, "holding"), (4, 1, "open"), (6, 0, "shut")])
def test_a_flow_controller_only_throttles(solve, outlet, flow, state):
    edges = {"f": edge("flow-controller", "s", "a", flow=2.0), "r": resistance("a", "o")}
    result = solve(SOURCE | {"o": {"pressure": outlet * 1e5}}, edges)
    assert flows(result) == approx([flow] * 2) and states(result, "f") == [state]
    assert bool(result["warnings"]) == (flow < 2)


def test_a_flow_controller_takes_the_base_load_and_a_regulator_the_swing(solve):
    edges = {"f": edge("flow-controller", "s", "d", flow=2.0), "r": edge("regulator", "s", "d", outlet_pressure=3e5)}
    high, low = (solve(SOURCE | {"d": {"demand": demand}}, edges) for demand in (2.5, 1.5))
    assert flows(high) == approx([2, 0.5]) and bars(high, "d") == approx([3])
    assert flows(low) == approx([1.5, 0]) and bars(low, "d") == approx([5])


def test_a_burner_meets_its_rated_point_and_follows_the_square_root_of_the_drop():
    edges = {"b": edge("burner", "s", "o", flow="30 kW", drop="20 mbar")}
    for drop, heat in ((20, 30e3), (5, 15e3 * math.sqrt(1018.25 / 1033.25))):
        result = solved(
            {"s": {"pressure": f"{drop} mbar gauge"}, "o": {"pressure": "atmosphere"}}, edges, gas="methane"
        )
        assert result["edges"]["b"]["heat_input_W"] == approx(heat, rel=1e-4)


@pytest.mark.parametrize(
    ("demand", "heating_value", "flow"),
    [("1000 kW", "gross", 1 / 55.55), ("1 MW", "net", 1 / 50.03), ("3412142 BTU/h", "50 MJ/kg", 1 / 50)],
)
def test_a_demand_for_heat_is_divided_by_the_heating_value(demand, heating_value, flow):
    gas = {"name": "methane", "heating_value": heating_value}
    result = solved(SOURCE | {"d": {"demand": demand}}, {"p": pipe("s", "d", 1, 0.1)}, gas=gas)
    assert flows(result) == approx([flow], rel=1e-3)


@pytest.mark.parametrize(("pressure", "warned"), [(1.7e5, False), (1.85e5, True)])
def test_a_gas_that_would_condense_is_warned_of(pressure, warned):
    nodes = {"s": {"pressure": pressure}, "d": {"demand": 1e-3}}  # butane boils at 1.76 bar at 15 degC
    warnings = solved(nodes, {"p": pipe("s", "d", 1, 0.1)}, gas="butane")["warnings"]
    assert any("would condense" in warning for warning in warnings) == warned


def test_breaches_are_the_worst_first_and_a_local_limit_overrules_the_general_one():
    nodes = {"s": {"pressure": "4 barg"}, "c": {"demand": 1.0}, "b": {"min_pressure": "1 barg"}}
    nodes["a"] = {"max_pressure": "2.5 barg"}
    edges = {name: resistance(*name) for name in ("sa", "ax", "xb")}
    edges["bc"] = edge("connection", "b", "c", diameter=0.1)
    limits = {"min_pressure": "2.2 barg", "max_velocity": 20.0}
    result = solved(nodes, edges, gas=GAS, limits=limits)
    assert result["breaches"] == [
        {"node": "c", "limit": "min_pressure", "gauge_pressure_Pa": approx(1e5), "limit_gauge_Pa": approx(2.2e5)},
        {"node": "x", "limit": "min_pressure", "gauge_pressure_Pa": approx(2e5), "limit_gauge_Pa": approx(2.2e5)},
        {"node": "a", "limit": "max_pressure", "gauge_pressure_Pa": approx(3e5), "limit_gauge_Pa": approx(2.5e5)},
        {"edge": "bc", "limit": "max_velocity", "velocity_m_s": approx(ZRT / 201325 / 4 / AREA), "limit_m_s": 20},
    ]
    assert result["warnings"][0].startswith('Limit breached: "c"')
