"""The studies of a plant that a fan drives from the open air."""

import pytest
from command_line import data, run
from pytest import approx
from study_rigs import saved

# A rise of 2000 − 1000·Q meets a drop of 1000·Q at 1 m3/s and 1 kPa: 1 kW of air power, and 2 kW at the shaft.
BLOWN = """
nodes: {air: {pressure: atmosphere}}
edges:
  fan: {kind: fan, from: air, to: box, curve: [[0 m3/s, 2 kPa], [2 m3/s, 0 kPa]], density: any, efficiency: 0.5,
        speed: 1000 rpm, curve_speed: 1000 rpm}
  disc: {kind: filter, from: box, to: air, drop: 1 kPa, flow: 1 Sm3/s, group: discs}
tolerances: {edges.disc.drop: {uniform: 0.1 %}}
variants:
  sucked: {edges: {fan: {from: box, to: air}, disc: {from: air, to: box}}}
"""


@pytest.mark.parametrize(("variant", "pressure"), [("base", 1000), ("sucked", -1000)])
def test_the_supply_is_the_fans_working_side_with_its_power(tmp_path, variant, pressure):
    case = saved(tmp_path, BLOWN), "--variant", variant
    keys = ("supply_gauge_pressure_Pa", "power_W")
    scattered = data("tolerance", *case, "--samples=8")
    for found in (
        data("compare", *case)["cases"][0],
        data("sweep", *case, "--vary=edges.disc.drop=1, 2 kPa")["cases"][0],
        {key: scattered[key]["mean"] for key in keys},
    ):
        assert [found[key] for key in keys] == approx([pressure, 2000], rel=0.02)


def test_a_sweeps_chart_marks_the_cases_with_no_flow(tmp_path):
    sweep = "sweep", saved(tmp_path, BLOWN), "--chart=cv", "--force", "--plot", tmp_path / "a.svg"
    for pressures, marked in (("1, 3 kPa", True), ("0.5, 1 kPa", False)):
        run(*sweep, f"--vary=edges.disc.opening_pressure={pressures}")
        assert ("no flow" in (tmp_path / "a.svg").read_text()) == marked
