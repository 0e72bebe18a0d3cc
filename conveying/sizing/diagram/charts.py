"""The state diagram as a figure: a row for each phase, and a column for each slope."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from conveying.sizing.diagram.curves import LIMITS, SLOPES, Curve, Diagram, State
from netflow.display import Display

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_QUANTITIES = {"gradient": "gradient", "energy": "specific_energy"}


def _draw_panel(diagram: Diagram, show: Display, key: str, curves: list[Curve], axes: Any) -> None:
    from matplotlib.ticker import LogLocator

    def plot(states: list[State], style: str, **options: Any) -> None:
        x, y = (np.hstack([getattr(state, name) for state in states]) for name in ("velocity", key))
        if np.isfinite(y).any():
            axes.plot(show.value(x, "velocity"), show.value(y, _QUANTITIES[key]), style, **options)

    first, velocities = curves[0], diagram.velocities
    for index, curve in enumerate(curves):
        # The dilute laws are for suspended flow, so they are only dotted in below its limit.
        start = float(np.clip(curve.limit * (curve.phase == "dilute"), velocities[0], velocities[-1]))
        plot(
            [curve.at(start), curve.at(velocities[velocities > start])],
            f"C{index}",
            label=show.text(curve.rate, "mass_flow", 3),
        )
        plot([curve.at(velocities[velocities < start]), curve.at(start)], f"C{index}:")
    if first.phase == "dilute":
        axes.plot([], [], "k:", label="not suspended")
        plot([replace(first, rate=0.0).at(velocities)], "-", color="0.6", label="gas alone")
    plot([curve.minimum for curve in curves], "kv", label="least gradient", markerfacecolor="w")
    marker = "x" if first.slope == "level" else "+"
    plot([curve.at(curve.limit) for curve in curves], f"k{marker}--", label=LIMITS[first.slope], linewidth=0.8)
    here = [curve for curve in diagram.operating if (curve.phase, curve.slope) == (first.phase, first.slope)]
    for curve in here:
        plot([curve.at(diagram.operating_velocity)], "k*", label="operating point", markersize=13)
    axes.set(xscale="log", yscale="log", title=f"{first.phase}, {first.slope}")
    axes.set_xlim(show.value(velocities[[0, -1]], "velocity"))
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter("")


def draw_diagram(diagram: Diagram, show: Display, key: str, figure: "Figure") -> None:
    """`key` is gradient or energy."""
    phases = list(dict.fromkeys(curve.phase for curve in diagram.curves))
    figure.set_size_inches(11, 1 + 3.8 * len(phases))
    grid = figure.subplots(len(phases), len(SLOPES), squeeze=False, sharey="row")
    entries: dict[str, Any] = {}
    label = (
        "pressure gradient" if key == "gradient" else f"energy over {show.text(diagram.duty['length'], 'length', 3)}"
    )
    for phase, row in zip(phases, grid, strict=True):
        for slope, axes in zip(SLOPES, row, strict=True):
            curves = [curve for curve in diagram.curves if (curve.phase, curve.slope) == (phase, slope)]
            _draw_panel(diagram, show, key, curves, axes)
            axes.set_xlabel(show.label("superficial gas velocity", "velocity"))
            handles, labels = axes.get_legend_handles_labels()
            entries |= dict(zip(labels, handles, strict=True))
        row[0].set_ylabel(show.label(label, _QUANTITIES[key]))
    figure.legend(list(entries.values()), list(entries), loc="outside right center")
