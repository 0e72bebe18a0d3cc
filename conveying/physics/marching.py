"""A gradient integrated along a straight run, with the gas density following the pressure."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from conveying.physics.numerics import Values
from conveying.physics.suspension import Gradient, Suspension

SONIC_EXPANSION = 0.9  # the mixture chokes at 1, where the gradient has a pole
LEAST_PRESSURE_RATIO = 0.02  # keeps the density positive in a run that the inlet pressure cannot drive
_RUNGE_KUTTA = ((0.0, 1 / 6), (0.5, 1 / 3), (0.5, 1 / 3), (1.0, 1 / 6))


class Run(NamedTuple):
    """The drop [Pa] from inlet to outlet, and its causes. Where `sonic` is set the numbers mean nothing."""

    drop: Values
    gas_friction: Values
    solids_friction: Values
    lift: Values
    gas_weight: Values
    sonic: Values

    @property
    def acceleration(self) -> Values:
        """What gas and solids take to speed up as the gas expands."""
        return self.drop - self.gas_friction - self.solids_friction - self.lift - self.gas_weight


def march(
    flow: Suspension,
    gradient: Callable[[Suspension], Gradient],
    length: Values,
    *,
    from_outlet: bool = True,
    steps: int = 4,
) -> Run:
    """Integrate from the end at which `flow` is given to the other one, by the classical Runge-Kutta rule.

    The variable is p², in which gas friction is linear and Hinkle's friction quadratic, so few steps do.
    """
    start, direction = flow.pressure, 1.0 if from_outlet else -1.0
    least = (LEAST_PRESSURE_RATIO**2 - 1) * start**2
    step = length / steps
    gained: Values = 0.0  # p² − start²
    causes: list[Values] = [0.0] * 4
    sonic: Values = False
    for _ in range(steps):
        slope: Values = 0.0
        reached = gained
        for advance, weight in _RUNGE_KUTTA:
            pressure = np.sqrt(start**2 + np.maximum(reached + advance * step * slope, least))
            local = gradient(flow.at(pressure))
            sonic = sonic | (local.expansion > SONIC_EXPANSION)
            slope = 2 * direction * pressure * local.resistance / np.maximum(1 - local.expansion, 1 - SONIC_EXPANSION)
            gained = gained + weight * step * slope
            parts = local.gas_friction, local.solids_friction, local.lift, local.gas_weight
            causes = [total + weight * step * part for total, part in zip(causes, parts, strict=True)]
    sonic = sonic | (gained <= least)
    gained = np.maximum(gained, least)
    drop = direction * gained / (start + np.sqrt(start**2 + gained))
    return Run(drop, causes[0], causes[1], causes[2], causes[3], sonic)
