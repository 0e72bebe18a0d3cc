"""The pressure tiers that regulators make. On one scale, the highest would hide all that happens in the lowest."""

import numpy as np

from netflow.physics.constants import Floats
from netflow.solver.solution import Solution

_STEP = 2.5  # the least ratio of gauge pressures that parts two tiers
_MOST_TIERS = 3


def tiers(solution: Solution, pressures: Floats) -> list[tuple[float, float]]:
    """The lowest and highest of some gauge pressures in each tier, from the bottom up."""
    levels = np.unique(pressures[np.isfinite(pressures)])
    if not len(levels):
        return []
    cuts = np.zeros(0, dtype=int)
    if np.isfinite(solution.network.edge_column("outlet_pressure")).any():
        steps = levels[1:] / np.where(levels[:-1] > 0, levels[:-1], np.inf)
        cuts = np.argsort(-steps)[: _MOST_TIERS - 1]
        cuts = np.sort(cuts[steps[cuts] > _STEP]) + 1
    return [(float(tier[0]), float(tier[-1])) for tier in np.split(levels, cuts)]
