"""Wall friction in round pipes. Factors are Darcy's.

Each function returns its value together with a derivative by ln Re, which Newton's method needs.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from netflow.physics.constants import Floats

LAMINAR_LIMIT = 2300.0
TURBULENT_LIMIT = 4000.0
_SHAH = 0.00021
_HALF_LN_10 = math.log(10) / 2


def colebrook(reynolds: Any, relative_roughness: Any) -> tuple[Floats, Floats]:
    """Colebrook's f for Re >= 1000, to rounding, and d ln f / d ln Re.

    With y = ln(10)/(2·√f) the equation reads y + ln(a + y) = b, which two Halley steps solve.

    >>> round(float(colebrook(1e5, 1e-4)[0]), 5)  # Moody's chart
    0.01851
    """
    scaled = reynolds * (_HALF_LN_10 / 2.51)
    a, b = scaled * relative_roughness / 3.7, np.log(scaled)
    y = b - np.log(a + b)
    for _ in range(2):
        w = a + y
        miss, above = y + np.log(w) - b, w + 1
        y = y - miss * w / (above + 0.5 * miss / above)
    return (_HALF_LN_10 / y) ** 2, -2 / (a + y + 1)


def developed(reynolds: Any, relative_roughness: Any) -> tuple[Floats, Floats]:
    """f·Re of developed flow in every regime, and d ln(f·Re) / d ln Re.

    Churchill's (1977) blend of 64/Re and a transition term, with Colebrook's factor as its turbulent branch.

    >>> float(developed(0.0, 0.0)[0])
    64.0
    """
    reynolds = np.maximum(reynolds, 1.0)  # f·Re is 64 to rounding long before this
    rough, rough_slope = colebrook(np.maximum(reynolds, 1000.0), relative_roughness)
    transition = 1 + _eighth(rough * (37530**2 / 8) / (reynolds * reynolds))
    turbulent = rough * reynolds / (64 * np.sqrt(np.sqrt(np.sqrt(transition))))
    turbulent_slope = 3 + (rough_slope * (reynolds > 1000) - 2) / transition
    blend = 1 + _twelfth(turbulent)
    return 64 * np.exp(np.log(blend) / 12), turbulent_slope * (1 - 1 / blend)


def darcy_factor(reynolds: Any, relative_roughness: Any) -> Floats:
    """f of developed flow in every regime, for Re > 0."""
    return developed(reynolds, relative_roughness)[0] / reynolds


def entrance_excess(x_plus: Any) -> tuple[Floats, Floats]:
    """Velocity heads lost beyond 64/Re up to x⁺ = x/(D·Re), and the derivative by ln Re.

    Shah's (1978) fit for laminar flow that starts with a flat profile. It rises from 0 to 1.25.

    >>> round(float(entrance_excess(1e3)[0]), 3)
    1.25
    """
    root, square = np.sqrt(x_plus), x_plus * x_plus
    excess = (1.25 * square + _SHAH * (13.76 * root - 64 * x_plus)) / (square + _SHAH)
    return excess, ((2 * excess - 2.5) * square - _SHAH * (6.88 * root - 64 * x_plus)) / (square + _SHAH)


def entrance_fade(reynolds: Any) -> tuple[Floats, Floats]:
    """The share of the entrance excess that is kept, and its d ln / d ln Re.

    It fades out above Re 3000 so slowly that the drop always rises with the flow.
    """
    blend = 1 + _twelfth(reynolds / 3000)
    return np.exp(np.log(blend) / -12), 1 / blend - 1


def nikuradse_rough(relative_roughness: Floats) -> Floats:
    """f of fully rough flow, (2·log10(D/ε) + 1.14)⁻²; zero for a smooth wall."""
    with np.errstate(divide="ignore"):
        return (1.14 - 2 * np.log10(relative_roughness)) ** -2.0


def _eighth(x: Any) -> Any:
    x = x * x
    x = x * x
    return x * x


def _twelfth(x: Any) -> Any:
    x = x * x
    x = x * x
    return x * x * x


class PipelineEquation(NamedTuple):
    """Q = constant·s^a·(Π/G^b)^c·D^d/μ^e in SI, where Π = (p₁² − p₂²)/(L·T·Z), G is the relative density,
    and Q is a volume at the state s = T/p of 15 degC and 101325 Pa."""

    constant: float
    a: float
    b: float
    c: float
    d: float
    e: float = 0.0

    def conductance(self, diameter: Floats, relative_density: float, viscosity: float) -> Floats:
        """Q/Π^c."""
        state = 288.15 / 101325
        return (
            self.constant
            * state**self.a
            * diameter**self.d
            / (relative_density ** (self.b * self.c) * viscosity**self.e)
        )


PIPELINE_EQUATIONS = {
    "weymouth": PipelineEquation(137.33, 1, 1, 0.5, 2.667),
    "panhandle-a": PipelineEquation(158.02, 1.0788, 0.8539, 0.5394, 2.6182),
    "panhandle-b": PipelineEquation(152.88, 1.02, 0.961, 0.51, 2.53),
    "igt": PipelineEquation(24.624, 1, 0.8, 5 / 9, 8 / 3, 1 / 9),
    "mueller": PipelineEquation(15.774, 1, 0.425 / 0.575, 0.575, 2.725, 0.15),
    "fritzsche": PipelineEquation(93.5, 1, 0.8587, 0.538, 2.69),
    "spitzglass": PipelineEquation(125.106, 1, 1, 0.5, 2.5),
    # Renouard's p₁² − p₂² = 4810·G·L·Q^1.82/D^4.82 knows neither T nor Z.
    "renouard": PipelineEquation(4810 ** (-1 / 1.82), 0, 1, 1 / 1.82, 4.82 / 1.82),
}


def spitzglass_size_factor(diameter: Floats) -> Floats:
    """What divides Π in Spitzglass's equation."""
    return 1 + 0.09144 / diameter + 1.1811 * diameter
