"""Physical constants, and the array types that the formulas take."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]

GRAVITY = 9.80665  # m/s2
GAS_CONSTANT = 8.314462618  # J/(mol K)
ATMOSPHERE = 101325.0  # Pa
AIR_MOLAR_MASS = 0.0289647  # kg/mol
