"""What the colour of an edge may show, and the scale that goes with it."""

from typing import NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import ListedColormap, to_hex
from matplotlib.ticker import MaxNLocator

from netflow.physics.constants import Floats, Indices
from netflow.report.display import Display, number_text
from netflow.solution import Solution

# Viridis reads alike with any common colour blindness and in grey. Its yellow end would vanish on white.
PALETTE = [to_hex(colour) for colour in colormaps["viridis"](np.linspace(0, 0.88, 48))]
COLOUR_MAP = ListedColormap(PALETTE)
UNKNOWN = "#b0b0b0"

_MOST_DECADES = 5
_WIDE_RANGE = 30  # largest over smallest, above which flows get a logarithmic scale


class Colouring(NamedTuple):
    """`shade` indexes PALETTE for each edge, or is -1. A tick has its place on the scale, 0 to 1, and its text."""

    label: str
    shade: Indices
    ticks: list[tuple[float, str]]

    def colours(self) -> list[str]:
        colours = [*PALETTE, UNKNOWN]
        return [colours[shade] for shade in self.shade.tolist()]


def colouring(solution: Solution, display: Display, by: str) -> Colouring:
    """`by` is pressure, flow or velocity."""
    if by == "pressure":
        values, quantity = _edge_pressure(solution), "gauge_pressure"
    else:
        values, quantity = np.abs(solution.flow if by == "flow" else solution.velocity), by
    values = display.value(values, quantity)
    known = np.isfinite(values)
    low, high = (values[known].min(), values[known].max()) if known.any() else (0.0, 0.0)
    least = max(values[values > 0].min(initial=np.inf), high / 10**_MOST_DECADES)
    if high - low <= 1e-10 * abs(high):
        share, ticks = np.full(len(values), 0.5), [(0.5, number_text(high))] * bool(known.any())
    elif by == "flow" and high > _WIDE_RANGE * least:
        low, high = np.log10([least, high])
        share = (np.log10(np.maximum(values, least)) - low) / (high - low)
        steps = np.array([1, 2, 5] if high - low < 2.5 else [1])
        marks = np.outer(10 ** np.arange(np.floor(low), high), steps).ravel()
        ticks = [((np.log10(mark) - low) / (high - low), f"{mark:g}") for mark in marks]
    else:
        share = (values - low) / (high - low)
        marks = np.asarray(MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(0, high - low))
        step = marks[1] - marks[0]
        decimals = max(0, -int(np.floor(np.log10(step) + 1e-9)))
        marks = step * np.arange(np.ceil(low / step), high / step + 1e-9) + 0.0
        ticks = [((mark - low) / (high - low), f"{mark:.{decimals}f}") for mark in marks]
    shade = np.clip(np.nan_to_num(share) * len(PALETTE), 0, len(PALETTE) - 1).astype(int)
    ticks = [(float(place), text) for place, text in ticks if -1e-9 <= place <= 1 + 1e-9]
    return Colouring(display.label(by, quantity), np.where(known, shade, -1), ticks)


def _edge_pressure(solution: Solution) -> Floats:
    """The mean of both ends. An outlet takes that of its inner end, or its large drop would hide the header's."""
    network = solution.network
    outside = network.fixed & ((solution.inflow <= 0) | (np.abs(solution.gauge) < 1e-6))
    one, other = solution.gauge[network.tail], solution.gauge[network.head]
    inner = np.where(outside[network.tail], other, one)
    return np.where(outside[network.tail] == outside[network.head], (one + other) / 2, inner)
