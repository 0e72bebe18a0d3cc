"""Laws that several kinds of edge share: losses in velocity heads, and flow from an upstream pressure."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from netflow.elements.base import CORE_MASS_FLUX, Ends, Law, power_law
from netflow.gas import Gas
from netflow.physics.constants import Floats
from netflow.physics.nozzles import Shape

CHOKED = "choked: a lower pressure behind it draws no more gas."


def mean_z(gas: Gas, ends: Ends) -> tuple[Any, Any, Any]:
    """Z at the mean pressure of a run in which p² falls evenly, and its derivatives by both ends."""
    if len(gas.z_coefficients) == 1:
        return gas.z_coefficients[0], 0.0, 0.0
    total = ends.p_from + ends.p_to
    share_from = ends.p_from / total
    share_to = 1 - share_from
    mean = 2 / 3 * (total - share_from * ends.p_to)
    slope = 2 / 3 * gas.z_slope(mean)
    return gas.z(mean), slope * (1 - share_to * share_to), slope * (1 - share_from * share_from)


def squares_law(gas: Gas, ends: Ends, term: Floats, slope: Floats) -> Law:
    """0 = p_from² − p_to² − Z·R·T·term, given the term's slope in the mass flow."""
    z, z_from, z_to = mean_z(gas, ends)
    by_z = gas.rt * term
    d_from, d_to = 2 * ends.p_from - by_z * z_from, -2 * ends.p_to - by_z * z_to
    return Law(ends.squares - z * by_z, d_from, d_to, -z * gas.rt * slope, z * by_z)


def heads_law(gas: Gas, ends: Ends, heads: Any, area: Floats) -> Law:
    """A loss of so many velocity heads, at the mean density."""
    square, slope = power_law(ends.flow / area, 2.0, CORE_MASS_FLUX)
    return squares_law(gas, ends, heads * square, heads * slope / area)


def upstream_law(gas: Gas, ends: Ends, area: Floats, shape: Callable[[Floats], Shape]) -> Law:
    """0 = ±p₁²·Ψ(Δp/p₁) − Z₁·R·T·G·|G|, where p₁ is the higher pressure; see `physics.nozzles`."""
    upstream, forward = ends.upstream, ends.drop >= 0
    sign, x = np.where(forward, 1.0, -1.0), np.abs(ends.drop) / upstream
    psi, psi_slope = shape(x)
    square, slope = power_law(ends.flow / area, 2.0, CORE_MASS_FLUX)
    zrt = gas.z(upstream) * gas.rt
    d_up = sign * upstream * (2 * psi + psi_slope * (1 - x)) - gas.z_slope(upstream) * gas.rt * square
    d_down = -sign * upstream * psi_slope
    d_from, d_to = np.where(forward, d_up, d_down), np.where(forward, d_down, d_up)
    return Law(sign * upstream**2 * psi - zrt * square, d_from, d_to, -zrt * slope / area, zrt * square)


def choked(gas: Gas, ends: Ends, area: Floats) -> Iterable[tuple[int, str]]:
    """The edges in which isothermal gas would have to pass the speed of sound, the worst first."""
    excess = np.abs(ends.flow) / area * np.sqrt(mean_z(gas, ends)[0] * gas.rt) / ends.downstream
    rows = np.flatnonzero(excess > 1)
    for row in rows[np.argsort(-excess[rows])][:3].tolist():
        yield row, "chokes: the gas would have to leave it faster than sound"
