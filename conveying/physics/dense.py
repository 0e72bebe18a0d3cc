"""Dense-phase flow by the equation of Torres Tamayo and Retirado, fitted to laterite ore."""

from typing import NamedTuple

import numpy as np

from conveying.physics.numerics import Values
from conveying.physics.suspension import Gradient, Suspension
from netflow.physics.constants import ATMOSPHERE, GRAVITY

LATERITE_WALL_FRICTION = 0.325


class DenseProperties(NamedTuple):
    """What a rig must measure. The velocities [m/s] are those at 101325 Pa."""

    slip_horizontal: Values
    slip_vertical: Values
    floating_velocity: Values
    wall_friction: Values = LATERITE_WALL_FRICTION


def dense_gradient(flow: Suspension, friction_factor: Values, sine: Values, properties: DenseProperties) -> Gradient:
    """The local gradient by cause, for level and rising pipes.

        R = f Gg Vg/(2D) + (Gg/Vg + G/Vs) g sin θ + (G/Vs) g (Vf/Vg) cos²θ + λ G Vs/(2D)
        dp/ds = −R/(1 − M),  M = [Gg Vg + G (Vg + Vs)/2]/p

    Vg = U/ε and Vs are true velocities. Their difference, the slip, and the floating velocity Vf go as
    p^-1/2. The last two terms of R are reported as solids friction. On a slope the two slips blend as cos²θ
    and sin²θ. The source has no downward flow: there the vertical slip changes sign.
    """
    thinning = np.sqrt(ATMOSPHERE / flow.pressure)
    level = 1 - sine**2
    slip = (properties.slip_horizontal * level + properties.slip_vertical * sine * np.abs(sine)) * thinning
    solids = flow.solids_velocity(slip)
    voidage = flow.voidage(solids)
    gas = flow.velocity / voidage
    gas_flux = flow.gas_flow / flow.area
    floating = (1 - voidage) * flow.particle_density * GRAVITY * properties.floating_velocity * thinning / gas
    wall = properties.wall_friction * flow.solids_flux * solids / (2 * flow.diameter)
    return Gradient(
        solids_velocity=solids,
        voidage=voidage,
        gas_friction=friction_factor * gas_flux * gas / (2 * flow.diameter),
        solids_friction=floating * level + wall,
        lift=flow.lift(voidage, sine),
        gas_weight=flow.gas_density * GRAVITY * sine,
        expansion=(gas_flux * gas + flow.solids_flux * (gas + solids) / 2) / flow.pressure,
    )
