"""The fan on its curve and the hood's entry loss, against closed forms."""

import numpy as np
import pytest
from conveying_plants import OPEN_AIR, remarks
from pytest import approx

from benchmarks.evidence.rigs import edge, ideal_gas, solved
from netflow import InputError, NoSteadyState
from netflow.physics.constants import ATMOSPHERE

GAS = ideal_gas(1.2, ATMOSPHERE)
STRAIGHT = [[0.0, 1000.0], [2.0, 0.0]]


def against(rise, gas=GAS, **keys):
    nodes = {"in": OPEN_AIR, "out": {"pressure": ATMOSPHERE + rise}}
    return solved(nodes, {"fan": edge("fan", "in", "out", **{"curve": STRAIGHT} | keys)}, gas=gas)


def test_a_fan_runs_at_a_point_of_its_table_and_takes_isentropic_work_over_its_efficiency():
    fan = against(3400.0, curve=[[0.3, 4600.0], [0.8, 4200.0], [1.25, 3400.0], [1.7, 2000.0]], efficiency=0.6)
    work = 3.5 * ATMOSPHERE * 1.25 * ((1 + 3400 / ATMOSPHERE) ** (1 / 3.5) - 1)
    assert (fan["edges"]["fan"]["inlet_flow_m3_s"], fan["edges"]["fan"]["power_W"]) == approx((1.25, work / 0.6))
    assert fan["warnings"] == []


def test_the_fan_laws_scale_the_curve_by_speed_and_density():
    def volume(*arguments, **keys):
        return against(*arguments, **keys)["edges"]["fan"]["inlet_flow_m3_s"]

    assert volume(250.0) == approx(1.5)
    assert volume(250.0 * 1.2**2, speed="1200 rpm", curve_speed="1000 rpm") == approx(1.5 * 1.2)
    assert volume(125.0, ideal_gas(0.6, ATMOSPHERE)) == approx(1.5)
    assert volume(250.0, ideal_gas(0.6, ATMOSPHERE), density="any") == approx(1.5)


@pytest.mark.parametrize(("entry", "heads"), [("plain", 1.93), ("flanged", 1.49), (0.1, 1.1)])
def test_a_hood_pays_a_velocity_head_and_its_entry_loss(entry, heads):
    hood = edge("hood", "room", "duct", diameter=0.2, entry_loss=entry)
    drop = solved({"room": OPEN_AIR, "duct": {"demand": 0.6}}, {"hood": hood}, gas=GAS)["edges"]["hood"]
    density = 1.2 * (1 - drop["pressure_drop_Pa"] / 2 / ATMOSPHERE)
    assert drop["pressure_drop_Pa"] == approx(heads * (0.6 / (np.pi * 0.01)) ** 2 / (2 * density))


def test_the_operating_point_is_where_the_curve_meets_the_hood():
    edges = {"hood": edge("hood", "room", "duct", diameter=0.25), "fan": edge("fan", "duct", "room", curve=STRAIGHT)}
    resistance = 1.49 * 0.6 / (np.pi / 4 * 0.25**2) ** 2
    fan = solved({"room": OPEN_AIR, "duct": {}}, edges, gas=GAS)["edges"]["fan"]
    assert fan["inlet_flow_m3_s"] == approx(np.roots([resistance, 500, -1000]).max(), rel=3e-3)


def test_a_fan_off_its_table_or_on_its_hump_gets_a_warning():
    assert remarks(against(-200.0), "off its table")
    humped = edge("fan", "in", "out", curve=[[0.0, 800.0], [1.0, 1000.0], [2.0, 0.0]])
    assert remarks(solved({"in": OPEN_AIR, "out": {"demand": 0.6}}, {"fan": humped}, gas=GAS), "may surge")


def test_of_two_operating_points_a_fan_takes_the_stable_one():
    fan = against(900.0, curve=[[0.0, 800.0], [1.0, 1000.0], [2.0, 0.0]])["edges"]["fan"]
    assert fan["inlet_flow_m3_s"] > 1


def test_a_fan_that_cannot_make_its_pressure_has_no_steady_state():
    with pytest.raises(NoSteadyState, match='fan "fan" cannot make the pressure'):
        against(1500.0)


@pytest.mark.parametrize(
    ("keys", "words"), [({"speed": "900 rpm"}, "curve_speed"), ({"curve": [*STRAIGHT, STRAIGHT[0]]}, "Sort")]
)
def test_a_mistake_in_a_fan_is_bad_input(keys, words):
    with pytest.raises(InputError, match=words):
        against(100.0, **keys)


def test_a_hood_that_blows_gets_a_warning():
    hood = edge("hood", "room", "duct", diameter=0.2)
    assert remarks(solved({"room": OPEN_AIR, "duct": {"supply": 0.6}}, {"hood": hood}), "blows out")
