"""The geometry of a reverse-flow cyclone, and the standard families."""

from typing import NamedTuple

import numpy as np

from conveying.physics.numerics import Values

SHEPHERD_LAPPLE = 16.0  # for a tangential inlet without a vane
STOKES_EULER_TREND = 12.0  # Stk50 Eu² of well-designed cyclones (Svarovsky)


class Shape(NamedTuple):
    """Dimensions as ratios to the body diameter. `height` is that of cylinder and cone together."""

    inlet_height: Values
    inlet_width: Values
    outlet_diameter: Values
    outlet_depth: Values
    cylinder_height: Values
    height: Values
    dust_outlet_diameter: Values

    @property
    def inlet_area(self) -> Values:
        return self.inlet_height * self.inlet_width

    @property
    def turns(self) -> Values:
        """Ne = (h + (H − h)/2)/a, the turns that the gas makes in Lapple's model."""
        return (self.cylinder_height + self.height) / (2 * self.inlet_height)

    def shepherd_lapple_euler(self, constant: Values = SHEPHERD_LAPPLE) -> Values:
        """Δp = K (a b/De²) ρ vi²/2, as an Euler number on the body velocity."""
        return constant * (np.pi / 4) ** 2 / (self.inlet_area * self.outlet_diameter**2)

    @property
    def lapple_stokes50(self) -> Values:
        """Lapple's cut size as a Stokes number on the body velocity."""
        return self.inlet_width * self.inlet_area / (np.pi**2 * self.turns)


class Family(NamedTuple):
    """Geometrically similar cyclones. `estimated` says that Eu and Stk50 come from the shape alone."""

    shape: Shape
    euler: Values
    stokes50: Values
    estimated: Values = False
    scroll_inlet: Values = False


_STAIRMAND = Family(Shape(0.5, 0.2, 0.5, 0.5, 1.5, 4.0, 0.375), 320.0, 1.4e-4)


def family_of(shape: Shape, scroll_inlet: bool = False) -> Family:
    """Estimate Eu by Shepherd and Lapple, and Stk50 as the coarser of two guesses.

    One is the trend Stk50 Eu² = 12. The other scales Stairmand's tested value by Lapple's model; without it
    a shape would seem to separate better merely because its drop is overestimated.
    """
    euler = shape.shepherd_lapple_euler()
    scaled = _STAIRMAND.stokes50 * shape.lapple_stokes50 / _STAIRMAND.shape.lapple_stokes50
    return Family(shape, euler, np.maximum(STOKES_EULER_TREND / euler**2, scaled), True, scroll_inlet)


FAMILIES = {
    "stairmand-he": _STAIRMAND,
    "stairmand-hr": Family(Shape(0.75, 0.375, 0.75, 0.875, 1.5, 4.0, 0.375), 46.0, 6e-3, scroll_inlet=True),
    "swift-he": family_of(Shape(0.44, 0.21, 0.4, 0.5, 1.4, 3.9, 0.4)),
    "swift-gp": family_of(Shape(0.5, 0.25, 0.5, 0.6, 1.75, 3.75, 0.4)),
    "swift-hr": family_of(Shape(0.8, 0.35, 0.75, 0.85, 1.7, 3.7, 0.4), scroll_inlet=True),
    "lapple": family_of(Shape(0.5, 0.25, 0.5, 0.625, 2.0, 4.0, 0.25)),
    "peterson-whitby": family_of(Shape(0.583, 0.208, 0.5, 0.583, 1.333, 3.17, 0.5)),
}
