"""Bulk solids, and the ones that ship with netflow."""

from typing import NamedTuple

from conveying.physics.dense import DenseProperties
from conveying.physics.sizes import SizeClasses, listed_sizes, log_normal, one_size


class Material(NamedTuple):
    """`density` is that of a particle, not of the bulk. The optional values come from measurement."""

    density: float
    sizes: SizeClasses
    dense: DenseProperties | None = None
    terminal_velocity: float | None = None
    friction_factor: float | None = None  # λz in dilute flow


# Torres Tamayo and Retirado give neither the density nor the make-up of their mixture: both are assumed.
_LATERITE_DENSITY = 3400.0
_LATERITE_MIXTURE = listed_sizes([107.5e-6, 187.5e-6, 250e-6], [1, 1, 1])

MATERIALS = {
    "laterite-250": Material(_LATERITE_DENSITY, one_size(250e-6), DenseProperties(4.27, 2.32, 5.21)),
    "laterite-188": Material(_LATERITE_DENSITY, one_size(187.5e-6), DenseProperties(3.60, 1.97, 4.74)),
    "laterite-108": Material(_LATERITE_DENSITY, one_size(107.5e-6), DenseProperties(3.39, 1.51, 3.83)),
    "laterite-mixture": Material(_LATERITE_DENSITY, _LATERITE_MIXTURE, DenseProperties(5.18, 2.74, 5.21)),
    # Round figures typical of each product, for a first estimate.
    "sand": Material(2650.0, log_normal(300e-6, 1.5)),
    "cement": Material(3150.0, log_normal(15e-6, 2.8)),
    "fly-ash": Material(2200.0, log_normal(20e-6, 3.0)),
    "alumina": Material(3500.0, log_normal(80e-6, 1.6)),
    "flour": Material(1450.0, log_normal(70e-6, 2.0)),
    "sugar": Material(1590.0, log_normal(500e-6, 1.4)),
    "wheat": Material(1350.0, one_size(4e-3)),
    "polyethylene-pellets": Material(920.0, one_size(3.5e-3)),
}
