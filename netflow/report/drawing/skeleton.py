"""The graph that is drawn, in which a tank or a room is repeated at the end of each line that reaches it."""

from collections import Counter
from typing import NamedTuple

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from netflow.physics.constants import Flags, Floats, Indices
from netflow.solver.solution import Solution
from netflow.topology import components

_MOST_LINES_FROM_A_SOURCE = 4
_MOST_LINES_AT_A_JUNCTION = 8


class Skeleton(NamedTuple):
    """A connected graph of points. `node` is the network's node at each point.

    The network's edges come first, and then unseen links that join its separate parts to `root`, the point
    where most gas enters or leaves. `inflow` is the gas that enters at each point.
    """

    node: Indices
    tail: Indices
    head: Indices
    inflow: Floats
    root: int


def skeleton(solution: Solution, placed: Flags) -> Skeleton:
    """A node that the file has `placed` is never repeated."""
    node, ends = _repeated(solution, placed)
    tail, head = np.split(ends, 2)
    size, flow = len(node), solution.flow
    inflow = np.bincount(tail, flow, size) - np.bincount(head, flow, size)
    # Where as much leaves at one point as enters at another, the source wins.
    claim = np.abs(inflow) * np.where(inflow > 0, 1.01, 1.0)
    order = np.lexsort((~solution.network.fixed[node], -claim))
    roots = order[np.sort(np.unique(components(size, tail, head)[order], return_index=True)[1])]
    tail, head = np.append(tail, np.full(len(roots) - 1, roots[0])), np.append(head, roots[1:])
    return Skeleton(node, tail, head, inflow.astype(float), int(roots[0]))


def _repeated(solution: Solution, placed: Flags) -> tuple[Indices, Indices]:
    """The node at each point, and the point at each edge's `from` and then at each one's `to`."""
    network = solution.network
    size, edges = len(network.nodes), len(network.edge_ids)
    ends = np.concatenate([network.tail, network.head])
    degree = np.bincount(ends, minlength=size)
    open_air = np.abs(solution.gauge) < 1e-6
    vessel = network.fixed & (open_air | (solution.inflow < 0) | (degree > _MOST_LINES_FROM_A_SOURCE))
    shared = ((vessel & (degree > 1)) | (degree > _MOST_LINES_AT_A_JUNCTION)) & ~placed

    # Cut every line from the shared nodes, then join again those that close no loop.
    cut = np.flatnonzero(shared[ends])
    loose = ends.copy()
    loose[cut] = size + np.arange(len(cut))
    part = components(size + len(cut), loose[:edges], loose[edges:])
    parts, node = DisjointSet(np.unique(part).tolist()), list(range(size))
    lines: dict[int, list[int]] = {}
    for end in cut.tolist():
        lines.setdefault(int(ends[end]), []).append(end)
    for hub in sorted(lines, key=lambda hub: (open_air[hub], -solution.inflow[hub])):
        reached = {end: parts[part[loose[end]]] for end in lines[hub]}
        count = Counter(reached.values())
        kept = {end for end in reached if count[reached[end]] == 1} or {lines[hub][0]}
        for end, other in reached.items():
            if end in kept:
                parts.merge(part[hub], other)
            else:
                ends[end] = len(node)
                node.append(hub)
    return np.array(node), ends
