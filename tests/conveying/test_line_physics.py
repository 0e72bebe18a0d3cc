"""Particles, velocity limits, and the gradients of dilute and dense lines."""

from dataclasses import replace

import fluids.saltation
import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, minimize_scalar

from conveying.physics import dilute
from conveying.physics.bends import blind_tee_drop, radius_bend_drop
from conveying.physics.dense import dense_gradient
from conveying.physics.limits import CHOKING, SALTATION, rizk
from conveying.physics.marching import march
from conveying.physics.materials import MATERIALS
from conveying.physics.particles import DRAG, terminal_velocity
from conveying.physics.suspension import Suspension
from netflow.physics.constants import ATMOSPHERE, GRAVITY

SAND = Suspension(
    diameter=0.078,
    gas_flow=0.1,
    solids_flow=0.25,
    gas_density=1.2,
    viscosity=1.84e-5,
    size=300e-6,
    particle_density=2500.0,
)


def moving_at(flow, velocity):
    return replace(flow, gas_flow=velocity * flow.gas_density * flow.area)


@pytest.mark.parametrize("drag", DRAG)
def test_drag_balances_weight_at_the_terminal_velocity(drag):
    size = np.geomspace(1e-7, 0.05, 200)
    velocity = terminal_velocity(size, 2500.0, 1.2, 1.8e-5, drag)
    coefficient = DRAG[drag].coefficient(1.2 * velocity * size / 1.8e-5)
    assert 3 * coefficient * 1.2 * velocity**2 == approx(4 * GRAVITY * size * 2498.8, rel=1e-10)


def test_fine_dust_settles_by_stokes_law():
    assert terminal_velocity(1e-6, 2000.0, 1.2, 1.8e-5) == approx(GRAVITY * 1e-12 * 1998.8 / 18 / 1.8e-5, 1e-4)


@pytest.mark.parametrize("size", [50e-6, 400e-6, 3e-3])
def test_saltation_agrees_with_the_fluids_library(size):
    flow = replace(SAND, size=size)
    given = {"mp": 0.25, "dp": size, "rhog": 1.2, "D": 0.078}
    settling = {"rhop": 2500.0, "Vterminal": float(flow.terminal_velocity)}
    assert {name: float(limit(flow)) for name, limit in SALTATION.items()} == approx(
        {
            "rizk": fluids.saltation.Rizk(**given),
            "matsumoto": fluids.saltation.Matsumoto_1977(**given, **settling),
            "schade": fluids.saltation.Schade(**given, rhop=2500.0),
            "weber": fluids.saltation.Weber_saltation(**given, **settling),
        }
    )


@pytest.mark.parametrize(
    ("name", "factor"),
    [("punwani", 0.00872 * 1.2**0.77), ("yang-1975", 0.01), ("yang-1983", 6.81e5 * (1.2 / 2500) ** 2.2)],
)
def test_choking_satisfies_both_of_its_equations(name, factor):
    solids = SAND.solids_flux / 2500
    voidage = brentq(lambda e: 2 * GRAVITY * 0.078 * (e**-4.7 - 1) - factor * (solids / (1 - e)) ** 2, 0.5, 1 - 1e-9)
    assert CHOKING[name](SAND) == approx(voidage * (SAND.terminal_velocity + solids / (1 - voidage)))


def textbook_line(given, diameter):
    still = Suspension(
        diameter=diameter,
        gas_flow=1.0,
        solids_flow=given["ms"],
        gas_density=given["rho_g"],
        viscosity=given["mu"],
        size=given["x"],
        particle_density=given["rho_p"],
        drag="three-regime",
        measured_terminal_velocity=given["u_t"],
    )
    flow, friction = moving_at(still, 1.5 * rizk(still)), 4 * given["f_fanning_gas"]
    level, riser = (dilute.dilute_gradient(flow, friction, sine) for sine in (0.0, 1.0))
    slip = flow.velocity / level.voidage - level.solids_velocity
    drops = {
        "dp_h": level.resistance * given["L_h"] + dilute.textbook_acceleration_drop(flow, level.solids_velocity),
        "dp_v": riser.resistance * given["L_v"],
        "dp_bends": given["bends"] * blind_tee_drop(flow, friction, textbook=True),
    }
    return drops | {
        "dp": sum(drops.values()),
        "dp_total_with_eps_v_solved": sum(drops.values()),
        "U_salt": rizk(flow),
        "U": flow.velocity,
        "Q": flow.velocity * flow.area,
        "Z": flow.loading,
        "Us_h": level.solids_velocity,
        "eps_h": level.voidage,
        "eps_v": riser.voidage,
        "Cd": DRAG["three-regime"].coefficient(flow.gas_density * slip * flow.size / flow.viscosity),
        "f_fanning_solids": level.solids_friction * diameter / (2 * flow.solids_flux * level.solids_velocity),
        "dp_solids_acceleration": dilute.acceleration_drop(flow, level.solids_velocity) / 2,
        "dp_solids_friction_h": level.solids_friction * given["L_h"],
    }


def test_rhodes_example_8_1(conveying_case):
    case = conveying_case("rhodes_8_1")
    lines = {f"D{bore * 1000:.0f}": textbook_line(case.inputs, bore) for bore in case.inputs["D"]}
    case.check({key: lines[key[:3]][key[4:]] for key in case.expected})


def test_published_spreadsheet_of_the_rhodes_method(conveying_case):
    case = conveying_case("powderprocess_rhodes_sheet")
    line = textbook_line(case.inputs, case.inputs["D"])
    case.check({key: line[key] for key in case.expected})


def laterite(rate, velocity):
    density = ATMOSPHERE / (287.05 * 300)
    still = replace(SAND, diameter=0.1, solids_flow=rate / 3600, gas_density=density, particle_density=3400.0)
    return moving_at(still, velocity)


def torres(flow, sine, grade="laterite-mixture"):
    blasius = 0.3164 * (flow.gas_flow / flow.area * flow.diameter / 1.85e-5) ** -0.25
    return dense_gradient(flow, blasius, sine, MATERIALS[grade].dense)


def least_gradient(rate, sine, grade="laterite-mixture"):
    found = minimize_scalar(lambda u: torres(laterite(rate, u), sine, grade).total, bounds=(3, 15))
    return found.x / torres(laterite(rate, found.x), sine, grade).voidage, found.fun


def test_torres_dense_phase(conveying_case):
    case = conveying_case("torres_dense_phase")
    results = {
        "paper.vertical_minimum_mix": least_gradient(7200, 1.0)[0],
        "paper.horizontal_minimum_using_0.1875mm_row": least_gradient(7200, 0.0, "laterite-188")[0],
    }
    for rate in case.inputs["ms_kg_h"]:
        for slope, sine in (("h", 0.0), ("v", 1.0)):
            name = f"mix.{rate}.{slope}"
            results[f"{name}.Vg_min"], results[f"{name}.gradient_min"] = least_gradient(rate, sine)
            run = march(laterite(rate, 12.0), lambda flow, sine=sine: torres(flow, sine), 30.0)
            results[f"{name}.dp_30m_outlet_U_12"] = run.drop
    for true_velocity in (8.5, 12, 18, 30):
        gradients = []
        for sine, slip in ((1.0, 2.74), (0.0, 5.18)):
            voidage = laterite(7200, 1.0).voidage(true_velocity - slip)
            gradients.append(torres(laterite(7200, true_velocity * voidage), sine).total)
        results[f"mix.7200.ratio_at_Vg_{true_velocity}"] = gradients[0] / gradients[1]
    assert results.keys() == case.expected.keys()
    case.check(results)


@pytest.mark.parametrize("sine", [0.0, 0.5, 1.0, -1.0])
def test_marching_agrees_with_an_adaptive_integrator_from_either_end(sine):
    def gradient(flow):
        return dilute.dilute_gradient(flow, 0.02, sine)

    exact = solve_ivp(lambda _, p: gradient(SAND.at(p)).total, (0, 200), [ATMOSPHERE], rtol=1e-10).y[0, -1]
    assert march(SAND, gradient, 200.0).drop == approx(exact - ATMOSPHERE, rel=2e-5)
    assert march(SAND.at(exact), gradient, 200.0, from_outlet=False).drop == approx(exact - ATMOSPHERE, rel=2e-5)


def test_marching_flags_a_run_that_suction_cannot_drive():
    run = march(SAND, lambda flow: dilute.dilute_gradient(flow, 0.02), np.array([10.0, 5e3]), from_outlet=False)
    assert run.sonic.tolist() == [False, True]


@pytest.mark.parametrize("law", [*dilute.SOLIDS_FRICTION, 0.004])
@pytest.mark.parametrize("sine", [0.0, 0.6, 1.0, -1.0])
def test_every_law_costs_pressure_and_vanishes_with_the_solids(law, sine):
    local = dilute.dilute_gradient(replace(SAND, solids_flow=np.array([0.0, 0.1, 0.3])), 0.02, sine, law)
    assert local.solids_friction[0] == 0 and local.lift[0] == 0
    assert np.all(np.diff(local.solids_friction) > 0)
    assert np.all(np.sign(local.lift[1:]) == np.sign(sine))


@pytest.mark.parametrize("sine", [0.0, 1.0])
def test_yang_satisfies_his_equations(sine):
    velocity, friction = dilute.yang(SAND, sine)
    voidage, settling = SAND.voidage(velocity), SAND.terminal_velocity
    gas, held = SAND.velocity / voidage, 1 - voidage
    factor = friction * 2 * 0.078 / (SAND.solids_flux * velocity)
    level = 0.117 * (held * gas / np.sqrt(GRAVITY * 0.078)) ** -1.15
    riser = 0.0126 * (held * settling / (gas - velocity)) ** -0.979
    assert factor == approx(held / voidage**3 * (riser if sine else level))
    assert gas - velocity == approx(
        settling * np.sqrt((sine + factor * velocity**2 / (2 * GRAVITY * 0.078)) * voidage**4.7)
    )


@pytest.mark.parametrize(("law", "power"), [("weber-squared", 2), ("weber-unsquared", 1)])
def test_weber_uses_the_froude_number_that_it_names(law, power):
    gas, particle = (np.array([SAND.velocity, SAND.terminal_velocity]) / np.sqrt(GRAVITY * 0.078)) ** power
    friction = dilute.dilute_gradient(SAND, 0.02, law=law).solids_friction
    assert dilute.loading_factor(SAND, friction) == approx(0.082 * 2.5**-0.3 * gas**-0.86 * particle**0.25 * 260**0.1)


@pytest.mark.parametrize(("bores", "coefficient"), [(2, 1.5), (4, 0.75), (6, 0.5), (12, 0.5)])
def test_chambers_and_marcus_bend(bores, coefficient):
    assert radius_bend_drop(SAND, bores * 0.078) == approx(coefficient * 3.5 * 0.6 * SAND.velocity**2)
