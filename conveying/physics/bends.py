"""The drop [Pa] across a 90° bend that carries solids, with their re-acceleration after it.

Both laws take the flow at the bend's outlet.
"""

import numpy as np

from conveying.physics.dilute import dilute_gradient
from conveying.physics.numerics import Values
from conveying.physics.suspension import Suspension

TIGHTEST_RADIUS_RATIO = 2.0
BLIND_TEE_LENGTH = 7.5  # m of riser


def bend_coefficient(radius_ratio: Values) -> Values:
    """B = 1.5, 0.75 and 0.5 at a centre-line radius of 2, 4, and 6 or more bores, and linear between.

    >>> float(bend_coefficient(3.0))
    1.125
    """
    return np.interp(radius_ratio, (TIGHTEST_RADIUS_RATIO, 4.0, 6.0), (1.5, 0.75, 0.5))


def radius_bend_drop(flow: Suspension, radius: Values) -> Values:
    """B (1 + Z) ρ U²/2 (Chambers and Marcus, 1986). With no solids it exceeds the usual loss of a bend."""
    return bend_coefficient(radius / flow.diameter) * (1 + flow.loading) * flow.dynamic_pressure


def blind_tee_drop(flow: Suspension, friction_factor: Values, textbook: Values = False) -> Values:
    """The drop of 7.5 m of riser, whatever the bore (Rhodes).

    The book counts the weight of 7.5 m of gas too. That is left out unless `textbook` is set, since a bend
    would then hold a pressure with nothing flowing.
    """
    riser = dilute_gradient(flow, friction_factor, 1.0, "konno-saito")
    return BLIND_TEE_LENGTH * (riser.gas_friction + riser.solids_friction + riser.lift + textbook * riser.gas_weight)
