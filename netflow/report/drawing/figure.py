"""The drawing in a matplotlib figure."""

from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.collections import EllipseCollection, LineCollection, PolyCollection
from matplotlib.figure import Figure

from netflow.display import Display
from netflow.report.drawing.colouring import COLOUR_MAP, colouring
from netflow.report.drawing.sketch import FONT_SIZE, INK, WIDTH, Sketch
from netflow.solver.solution import Solution

_INCHES = 10.0
_POINTS = 72 * _INCHES / WIDTH  # to one unit of the sketch
_TITLE_HEIGHT, _KEY_HEIGHT = 30.0, 70.0
_MOST_VECTORS = 10_000


def _xy(points: Any) -> Any:
    points = np.asarray(points)
    return np.stack([points.real, points.imag], axis=-1)


def draw_network(solution: Solution, display: Display, by: str, figure: Figure) -> None:
    sketch, scale = Sketch(solution), colouring(solution, display, by)
    colours, height = scale.colours(), _TITLE_HEIGHT + sketch.height + _KEY_HEIGHT
    figure.set_layout_engine("none")
    figure.set_size_inches(_INCHES, _INCHES * height / WIDTH)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, WIDTH), ylim=(height - _TITLE_HEIGHT, -_TITLE_HEIGHT))
    axes.set_axis_off()
    order = np.argsort(sketch.widths, kind="stable").tolist()
    routes = list(_xy(np.column_stack([sketch.start, sketch.end])))
    for edge in sketch.bends:
        routes[edge] = _xy(sketch.route(edge))
    lines = LineCollection(
        [routes[edge] for edge in order],
        colors=[colours[edge] for edge in order],
        linewidths=sketch.widths[order] * _POINTS,
        capstyle="round",
        joinstyle="round",
    )
    size = 2 * sketch.radii
    dots = EllipseCollection(
        size, size, 0, units="x", offsets=_xy(sketch.points[sketch.dots]), offset_transform=axes.transData
    )
    dots.set(facecolor=INK)
    layers: list[Any] = [lines, dots]
    for shapes, fill, outline, width in (
        (sketch.arrows, [colours[edge] for edge, _ in sketch.arrows], "white", 0.4),
        (sketch.symbols, [INK if sketch.shut[edge] else "white" for edge, _ in sketch.symbols], INK, 0.8),
        (sketch.terminals, INK, "white", 0.8),
    ):
        corners = [_xy(shape.corners) for shape in shapes]
        layers.append(PolyCollection(corners, facecolors=fill, edgecolors=outline, linewidths=width))
    for depth, layer in enumerate(layers):
        layer.set(zorder=1 + depth / 10, rasterized=len(order) > _MOST_VECTORS)
        axes.add_collection(layer, autolim=False)
    joints = sketch.points[sketch.joints]
    axes.plot(joints.real, joints.imag, "o", color=INK, markerfacecolor="white", markersize=4, markeredgewidth=0.8)
    backing = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.5}
    for text, at, is_edge in sketch.labels:
        axes.text(at.real, at.imag, text, size=FONT_SIZE * _POINTS, ha="center", va="center").set(
            color=INK, style="italic" if is_edge else "normal", bbox=backing
        )
    if scale.ticks:
        key = figure.add_axes((0.25, (_KEY_HEIGHT - 15) / height, 0.5, 10 / height))
        bar = figure.colorbar(ScalarMappable(cmap=COLOUR_MAP), key, orientation="horizontal", label=scale.label)
        bar.set_ticks([place for place, _ in scale.ticks], labels=[text for _, text in scale.ticks], size=9)
        bar.ax.spines["outline"].set_visible(False)
