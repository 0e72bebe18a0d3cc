"""The constants that give the least mean relative error, and how well the data fix them.

The search is in the logarithms of the constants: least squares from several starts, then weights that turn the
squares into absolute values. The intervals are those of a linearised model with normal, relative noise.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from conveying.physics.dense import LATERITE_WALL_FRICTION, DenseProperties, dense_gradient
from conveying.physics.dilute import dilute_gradient
from conveying.physics.marching import march
from conveying.physics.suspension import PACKED_VOIDAGE, Gradient, Suspension
from conveying.sizing.duty import Duty
from conveying.sizing.fitting.duty import FITTED
from conveying.sizing.fitting.measurements import Measurements
from netflow.errors import InputError
from netflow.physics.constants import Flags, Floats

CONFIDENCE = 0.95
_VELOCITIES = (0.01, 100.0)
BOUNDS = dict.fromkeys(DenseProperties._fields, _VELOCITIES) | {
    "wall_friction": (1e-4, 10),
    "friction_factor": (1e-6, 10),
}
_STARTS = (0.1, 0.35, 0.7)  # slips, as shares of the lowest gas velocity
_SMOOTHINGS = (1e-2, 1e-3, 1e-4)  # errors below this count as squares, which keeps the objective smooth
_NUDGE = 1e-5


class Constant(NamedTuple):
    """`low` and `high` bound its confidence interval. `rival` is the constant whose errors most offset its own."""

    name: str
    value: float
    low: float
    high: float
    rival: str | None
    correlation: float

    @property
    def uncertainty(self) -> float:
        return self.high / self.value - 1

    @property
    def at_bound(self) -> bool:
        return not 1.05 * BOUNDS[self.name][0] < self.value < BOUNDS[self.name][1] / 1.05


class Fit(NamedTuple):
    """`unphysical` marks the points at which the fitted law has a packed pipe or a sonic mixture."""

    duty: Duty
    data: Measurements
    constants: list[Constant]
    predicted: Floats
    unphysical: Flags

    @property
    def errors(self) -> Floats:
        return self.predicted / self.data.gradient - 1

    @property
    def mean_error(self) -> float:
        return float(np.abs(self.errors).mean())


def wall_friction(duty: Duty) -> float:
    """Where it is not fitted."""
    if isinstance(duty["wall_friction"], float):
        return duty["wall_friction"]
    return duty.material.dense.wall_friction if duty.material.dense else LATERITE_WALL_FRICTION


def _law(duty: Duty, data: Measurements, values: Mapping[str, float]) -> Callable[[Suspension], Gradient]:
    friction = duty.gas_friction(data.flow)
    if duty["phase"] == "dilute":
        return partial(dilute_gradient, friction_factor=friction, sine=data.sine, law=values["friction_factor"])
    properties = DenseProperties(0.0, 0.0, 0.0, wall_friction(duty))._replace(**values)
    return partial(dense_gradient, friction_factor=friction, sine=data.sine, properties=properties)


def predicted_gradient(duty: Duty, data: Measurements, values: Mapping[str, float]) -> Floats:
    """The mean between the taps. A local gradient is the mean over a millimetre."""
    length = np.where(data.length > 0, data.length, 1e-3)
    return march(data.flow, _law(duty, data, values), length, steps=8 if data.length.any() else 1).drop / length


def _starts(duty: Duty, data: Measurements) -> list[dict[str, float]]:
    """They hold only the constants that the data bear on."""
    if duty["phase"] == "dilute":
        return [{"friction_factor": 0.005}]
    level, rising = (data.sine < 1 - 1e-9).any(), (data.sine > 0).any()
    names = [name for name, seen in zip(DenseProperties._fields, (level, rising, level), strict=False) if seen]
    wall = {"wall_friction": LATERITE_WALL_FRICTION} if duty["wall_friction"] == FITTED else {}
    return [dict.fromkeys(names, share * data.flow.velocity.min()) | wall for share in _STARTS]


def _constants(names: list[str], logs: Floats, residual: Floats, slopes: Floats) -> list[Constant]:
    spare = len(residual) - len(logs)
    # Least absolute errors have π/2 times the variance of least squares. The ridge stands in for an infinite one.
    inverse = np.linalg.inv(slopes.T @ slopes + 1e-10 * np.eye(len(logs)))
    spread = np.sqrt(np.pi / 2 * max(float(residual @ residual) / spare, 1e-8) * np.diag(inverse))
    factor = np.exp(np.minimum(special.stdtrit(spare, (1 + CONFIDENCE) / 2) * spread, np.log(1e3)))
    correlation = inverse / np.sqrt(np.outer(np.diag(inverse), np.diag(inverse))) - np.eye(len(logs))
    constants = []
    for index, (name, value) in enumerate(zip(names, np.exp(logs), strict=True)):
        rival = int(np.abs(correlation[index]).argmax())
        tie = (names[rival], correlation[index, rival]) if abs(correlation[index, rival]) > 0.01 else (None, np.nan)
        constants.append(Constant(name, value, value / factor[index], value * factor[index], *tie))
    return constants


def identify(duty: Duty, data: Measurements) -> Fit:
    starts = _starts(duty, data)
    names = list(starts[0])
    if len(data.gradient) <= len(names):
        raise InputError(
            f"a fit of {', '.join(names)} needs at least {len(names) + 1} measurements, and there are "
            f"{len(data.gradient)}. Add more, over a wide range of velocities."
        )
    low, high = np.log([BOUNDS[name] for name in names]).T

    def errors(logs: Floats) -> Floats:
        return predicted_gradient(duty, data, dict(zip(names, np.exp(logs), strict=True))) / data.gradient - 1

    def slopes(logs: Floats) -> Floats:
        """[point, constant], from one march."""
        found = errors((logs[:, None] + _NUDGE * np.eye(len(logs), len(logs) + 1, k=1))[..., None])
        return (found[1:] - found[0]).T / _NUDGE

    def search(logs: Floats, smoothing: float) -> optimize.OptimizeResult:
        return optimize.least_squares(errors, logs, slopes, (low, high), loss="soft_l1", f_scale=smoothing, max_nfev=60)

    firsts = (search(np.clip(np.log([*start.values()]), low + 0.1, high - 0.1), 0.1) for start in starts)
    logs = min(firsts, key=lambda found: found.cost).x
    for smoothing in _SMOOTHINGS:
        logs = search(logs, smoothing).x
    values = dict(zip(names, np.exp(logs), strict=True))
    law = _law(duty, data, values)
    run = march(data.flow, law, data.length)
    unphysical = run.sonic | (law(data.flow.at(data.flow.pressure + run.drop)).voidage <= PACKED_VOIDAGE)
    constants = _constants(names, logs, errors(logs), slopes(logs))
    return Fit(duty, data, constants, predicted_gradient(duty, data, values), unphysical)
