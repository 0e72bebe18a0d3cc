"""The curves of a state diagram, at one cross-section. Velocities are superficial unless they are called true."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from conveying.physics.dense import dense_gradient
from conveying.physics.dilute import dilute_gradient
from conveying.physics.limits import CHOKING, SALTATION
from conveying.physics.marching import SONIC_EXPANSION
from conveying.physics.numerics import Values
from conveying.physics.suspension import PACKED_VOIDAGE, Suspension
from conveying.sizing.diagram.duty import REFERENCE_LENGTH
from conveying.sizing.duty import Duty
from conveying.sizing.line.choice import Line
from netflow.errors import NoSteadyState
from netflow.physics.constants import Floats

SLOPES = {"level": 0.0, "vertical": 1.0}
LIMITS = {"level": "saltation", "vertical": "choking"}
_SEARCHED = np.geomspace(0.1, 150.0, 400)  # m/s
_POINTS = 200
_SCATTER = 0.5  # of saltation or choking: below this the solids are surely not suspended, and a dilute minimum is none


class State(NamedTuple):
    """NaN where the pipe would be packed or the mixture sonic. `energy` is air power over the rate of solids."""

    velocity: Values
    true_velocity: Values
    gradient: Values
    energy: Values
    loading: Values


@dataclass(frozen=True)
class Curve:
    duty: Duty
    phase: str
    slope: str
    rate: float

    def flow(self, velocity: Values) -> Suspension:
        still = self.duty.suspension(self.duty["diameter"], 1.0, self.rate, self.duty.absolute(self.duty["pressure"]))
        return self.duty.suspension(still.diameter, velocity / still.velocity, self.rate, still.pressure)

    def at(self, velocity: Values) -> State:
        duty, flow, sine = self.duty, self.flow(np.asarray(velocity)), SLOPES[self.slope]
        if self.phase == "dense" and duty.material.dense:
            local = dense_gradient(flow, duty.gas_friction(flow), sine, duty.material.dense)
        else:
            local = dilute_gradient(flow, duty.gas_friction(flow), sine, duty.solids_law)
        sound = (local.voidage > PACKED_VOIDAGE) & (local.expansion < SONIC_EXPANSION)
        gradient = np.where(sound, local.total, np.nan)[()]
        energy = gradient * duty["length"] * velocity * flow.area / self.rate if self.rate else gradient * np.nan
        return State(velocity, velocity / local.voidage, gradient, energy, flow.loading)

    @cached_property
    def limit(self) -> float:
        """The velocity of saltation on the level, or of choking in a riser."""
        laws = SALTATION if self.slope == "level" else CHOKING
        return float(laws[self.duty[LIMITS[self.slope]]](self.flow(1.0)))

    @cached_property
    def minimum(self) -> State:
        """Of the gradient; NaN if it has none in the range of its law."""
        gradient = self.at(_SEARCHED).gradient
        dips = 1 + np.flatnonzero((gradient[1:-1] < gradient[:-2]) & (gradient[1:-1] <= gradient[2:]))
        if self.phase == "dilute":
            dips = dips[_SEARCHED[dips] > _SCATTER * self.limit]
        if not len(dips):
            return State(*[np.nan] * len(State._fields))
        least = dips[gradient[dips].argmin()]
        bounds = _SEARCHED[least - 1], _SEARCHED[least + 1]
        return self.at(minimize_scalar(lambda velocity: self.at(velocity).gradient, bounds=bounds).x)


class Diagram(NamedTuple):
    """`operating` has the curve through the operating point for each phase and slope, if there is such a point."""

    duty: Duty
    velocities: Floats
    curves: list[Curve]
    operating: list[Curve]
    operating_velocity: float


def state_diagram(duty: Duty) -> Diagram:
    duty.check_hinkle()
    if duty.absolute(duty["pressure"]) <= 0:
        raise duty.mistake("pressure", "is below a vacuum. Check its sign and unit.")
    point, phases = duty["operating_point"], ("dilute", "dense") if duty.material.dense else ("dilute",)

    def curves(rates: list[float]) -> list[Curve]:
        return [Curve(duty, phase, slope, rate) for phase in phases for slope in SLOPES for rate in rates]

    drawn = curves(sorted(set(duty["rates"] or [factor * point["rate"] for factor in (0.5, 1, 2)])))
    velocity = np.nan
    if point:
        velocity = point["velocity"] or point["gas_flow"] / float(drawn[0].flow(1.0).gas_flow)
    marks = [velocity, *(each for curve in drawn for each in (curve.limit, curve.minimum.velocity))]
    low, high = duty["velocities"] or (0.5 * np.nanmin(marks), max(2 * np.nanmax(marks), 30.0))
    velocities = np.geomspace(low, high, _POINTS)
    if all(np.isnan(curve.at(velocities).gradient).all() for curve in drawn):
        raise NoSteadyState("No steady state: the solids pack or choke the pipe at every velocity. Use a larger bore.")
    return Diagram(duty, velocities, drawn, curves([point["rate"]] if point else []), velocity)


def duty_at_feed(line: Line) -> Duty:
    """The diagram of a proposed line, at the cross-section where its gas is slowest."""
    duty = line.sweep.duty
    return duty.having(
        diameter=line.value("diameter_m"),
        rates=None,
        operating_point={"rate": duty["rate"], "velocity": line.value("feed_velocity_m_s")},
        pressure=duty.setting.atmosphere if duty["textbook"] else float(line.passed[0].inlet[line.at]),
        velocities=None,
        length=REFERENCE_LENGTH,
    )
