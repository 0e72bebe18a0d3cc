"""Pressure along the ways that gas takes to the best and the worst served places."""

from typing import TYPE_CHECKING

import numpy as np

from netflow.report.charts import short
from netflow.report.display import Display
from netflow.solution import Solution

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DWARFS = 10  # an outlet whose drop is this many times the rest is left off, and its drop is stated
_MOST_NAMES = 14


class Streams:
    """The edges turned along their flow, with the busiest way into and out of each node."""

    def __init__(self, solution: Solution) -> None:
        network, flow = solution.network, solution.flow
        self.fixed = network.fixed
        self.source = np.where(flow < 0, network.head, network.tail)
        self.target = np.where(flow < 0, network.tail, network.head)
        rising = np.argsort(np.abs(flow), kind="stable")
        rising = rising[np.abs(flow[rising]) > 1e-9 * np.abs(flow).max()]
        self.busiest = int(rising[-1])
        self.into = dict(zip(self.target[rising].tolist(), rising.tolist(), strict=True))
        self.out_of = dict(zip(self.source[rising].tolist(), rising.tolist(), strict=True))

    def through(self, edge: int, onward: bool = True) -> list[int]:
        """The edges from where the gas enters, through this one, to where it leaves."""
        path, seen = [edge], {edge}
        for ends, way in ((self.source, self.into), (self.target, self.out_of))[: 1 + onward]:
            while not self.fixed[node := ends[path[-1]]] and way.get(node, edge) not in seen:
                path.append(way[node])
                seen.add(way[node])
            if way is self.into:
                path.reverse()
        return path


def paths(solution: Solution, streams: Streams) -> dict[str, list[int]]:
    """The paths worth showing, by their legends."""
    network = solution.network
    for group, spread in solution.groups.items():
        worst, best = network.groups[group][[spread.worst, spread.best]].tolist()
        return {
            f"through {short(network.edge_ids[edge])} ({word} fed)": streams.through(edge)
            for edge, word in ({worst: "worst"} | {best: "best"}).items()
        }
    if (node := solution.lowest_demand) in streams.into:
        legend = f"to {short(network.nodes.ids[node])}, the demand at the lowest pressure"
        return {legend: streams.through(streams.into[node], onward=False)}
    return {"along the greatest flow": streams.through(streams.busiest)}


def draw_path(solution: Solution, display: Display, figure: "Figure") -> None:
    network, axes, streams = solution.network, figure.subplots(), Streams(solution)
    length, found = np.nan_to_num(network.edge_column("length")), paths(solution, streams)
    has_length = all(length[path].any() for path in found.values())
    for index, (legend, path) in enumerate(found.items()):
        drops = np.abs(solution.drop[path])
        if has_length and not length[path[-1]] and drops[-1] > _DWARFS * drops[:-1].sum():
            *path, outlet = path
            drop = display.text(drops[-1], "pressure")
            legend += f"; the last {drop}, across {short(network.edge_ids[outlet])}, is not drawn"
        nodes = np.append(streams.source[path[0]], streams.target[path])
        x = np.arange(len(nodes), dtype=float)
        if has_length:
            x = display.value(np.append(0, np.cumsum(length[path])), "length")
        y = display.value(solution.gauge[nodes], "gauge_pressure")
        style = {"marker": "os"[index] * (len(nodes) < 100), "linestyle": ("-", "--")[index]}
        axes.plot(x, y, markersize=4, label=legend, zorder=3 - index, **style)
        if not index:
            named = [network.nodes.ids[node] for node in nodes], x, y
    names, x, y = named
    places = np.nan_to_num(x / (np.ptp(x) or 1) + 0.6j * y / (np.ptp(axes.get_ylim())))
    shown = [len(names) - 1]
    for index in range(len(names) - 1):
        if np.abs(places[shown] - places[index]).min() > 1 / _MOST_NAMES:
            shown.append(index)
    for index in shown:
        axes.annotate(short(names[index]), (x[index], y[index]), (4, 5), textcoords="offset points", size=8)
    axes.margins(0.06)
    if not has_length:
        axes.locator_params(axis="x", integer=True)
    axes.set_xlabel(display.label("distance along the path", "length") if has_length else "edges passed")
    axes.set_ylabel(display.label("pressure", "gauge_pressure"))
    figure.legend(loc="outside lower center")
