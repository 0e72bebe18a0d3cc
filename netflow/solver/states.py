"""Which switching edges are in the wrong state.

A one-way edge has m >= 0, and is shut only while its laws ask for no gas. An edge with several laws follows
the strictest (or, for a compressor, the freest). Both are read off the signs of the exact residuals.
"""

import numpy as np

from netflow.elements.base import Role
from netflow.errors import listed, quote
from netflow.physics.constants import Flags, Floats, Indices
from netflow.solver.accuracy import TOLERANCE, Accuracy
from netflow.solver.equations import SHUT, Kind, Modes

_MARGIN = 10 * TOLERANCE


class Verdict:
    """The states that the edges ask for, and what is wrong that no change of state can mend."""

    def __init__(self, accuracy: Accuracy) -> None:
        self.accuracy, self.point = accuracy, accuracy.point
        self.equations, self.structure = accuracy.equations, accuracy.structure
        self.mode = self.point.state.mode
        self.wanted: Modes = self.mode.copy()
        self.faults: list[str] = []
        self.flow_margin = _MARGIN * accuracy.flow_scale
        self.pressure_margin = _MARGIN * np.abs(self.point.drop) + 4e-15 * (
            self.point.low_pressure + np.abs(self.point.drop)
        )
        self.opens_to = np.zeros_like(self.mode)
        self.opening = np.zeros(len(self.mode))
        self.has_choice = np.zeros(len(self.mode), dtype=bool)
        self.takes_most = self.has_choice.copy()
        for index, kind in enumerate(self.equations.kinds):
            if len(kind.roles) > 1 or np.any(kind.element.one_way):
                self._judge(kind, index)
        self.wanted[self.equations.idle] = SHUT
        # While the equations are patched, the flows are not the network's own, so mend that first.
        by_laws, self.wanted = self.wanted, self.mode.copy()
        self._resolve_contradictions()
        self._resolve_floating(by_laws)
        if not self.changes.any():
            self.wanted = by_laws

    @property
    def changes(self) -> Flags:
        return self.wanted != self.mode

    def _judge(self, kind: Kind, index: int) -> None:
        rows, flow = kind.rows, self.point.state.flow[kind.rows]
        asks = np.empty(kind.roles.shape)
        for state, law in enumerate(self.point.laws[index]):
            # How much more pressure than it needs the law has [Pa]. A set flow is either reached or not.
            response = np.maximum(np.maximum(np.abs(law.d_from), np.abs(law.d_to)), 1e-300)
            is_flow = kind.roles[state] == Role.FIXES_FLOW
            reached = np.where(
                np.abs(law.residual) > self.flow_margin, np.copysign(np.inf, law.residual), 0.0
            )
            asks[state] = np.where(is_flow, reached, law.residual / np.where(is_flow, 1.0, response))
        sense = 1.0 if kind.element.takes_most else -1.0
        mode, margin, column = self.mode[rows], self.pressure_margin[rows], np.arange(len(flow))
        ruling = (sense * asks).argmax(axis=0)
        ask = asks[ruling, column]
        others = np.where(np.arange(len(asks))[:, None] == mode, -np.inf, sense * asks)
        wanted = np.where(others.max(axis=0) > margin, others.argmax(axis=0), mode)
        wanted = np.where(self.equations.one_way[rows] & (flow < -self.flow_margin), SHUT, wanted)
        self.wanted[rows] = np.where(mode == SHUT, np.where(ask > margin, ruling, SHUT), wanted)
        self.opens_to[rows], self.opening[rows] = ruling, ask
        self.has_choice[rows], self.takes_most[rows] = len(asks) > 1, kind.element.takes_most

    def _resolve_contradictions(self) -> None:
        """Round a loop of no resistance whose laws disagree, gas would race until something gives way."""
        structure, equations = self.structure, self.equations
        miss = self.point.system.residual[structure.redundant] / self.point.low_pressure[structure.redundant]
        broken = np.abs(miss) > self.pressure_margin[structure.redundant] + 1e-13 * equations.highest
        for row in np.flatnonzero(broken).tolist():
            assert structure.loops is not None
            loop = structure.loops[row]
            edges, along = loop.indices, loop.data * miss[row] > 0
            against = edges[~along & equations.one_way[edges]]
            yielding = edges[along & self._can_yield(edges)]
            if len(against):
                self.wanted[against[self.point.state.flow[against].argmin()]] = SHUT
            elif len(yielding):
                self.wanted[yielding] = 1
            else:
                self.faults.append(self._contradiction(edges))

    def _can_yield(self, edges: Indices) -> Flags:
        """Whether an edge throttles to a set point that it can give up, by opening wide."""
        return self.has_choice[edges] & ~self.takes_most[edges] & (self.mode[edges] == 0)

    def _contradiction(self, edges: Indices) -> str:
        network = self.equations.network
        nodes = np.unique([network.tail[edges], network.head[edges]])
        setters = edges[self.equations.one_way[edges]]
        named = [network.edge_label(edge) for edge in (setters if len(setters) else edges)[:4]]
        named += [
            f"the fixed pressure at {quote(network.nodes.ids[node])}" for node in nodes[network.fixed[nodes]]
        ]
        links = np.setdiff1d(edges, setters) if len(setters) else []
        through = f" (through {listed([network.edge_ids[edge] for edge in links])})" if len(links) else ""
        return (
            f"{' and '.join(named)} contradict each other: they set different pressures with no resistance "
            f"between them{through}. Change one, or put a pipe between them."
        )

    def _resolve_floating(self, by_laws: Modes) -> None:
        """A part with no pressure of its own fills or drains until an edge on its border changes state."""
        structure, equations = self.structure, self.equations
        if (ring := structure.overpinned).any():
            self.wanted[ring.argmax()] = SHUT
            return
        for anchor in structure.anchors.tolist():
            surplus = self.point.system.imbalance[anchor]
            inside = structure.floating & (structure.part == structure.part[anchor])
            moving = inside & ~structure.pinned
            if abs(surplus) <= self.flow_margin:
                continue
            at_from, at_to = moving[equations.tail], moving[equations.head]
            more, less = (
                (at_from & ~at_to, at_to & ~at_from) if surplus > 0 else (at_to & ~at_from, at_from & ~at_to)
            )
            self._give_way(more & ~equations.idle, less & ~equations.idle, surplus, inside, by_laws)

    def _give_way(self, more: Flags, less: Flags, surplus: float, inside: Flags, by_laws: Modes) -> None:
        """The moving pressure drives the edges `more` harder, and the edges `less` more weakly."""
        equations, role, shut = self.equations, self.structure.role, self.mode == SHUT
        holding = ~shut & (role != Role.RESISTS) & (role != Role.TIES)
        opens = more & shut
        gives_up = (less & holding & ~self.takes_most) | (more & holding & self.takes_most)
        if (gives_up | opens).any():
            self.wanted[gives_up], self.wanted[opens] = 1, self.opens_to[opens]
            return
        touching = (inside[equations.tail] | inside[equations.head]) & ~shut & (role >= Role.FIXES_FROM)
        if touching.any():
            self.wanted[touching] = SHUT
        elif (by_laws == self.mode).all():
            self.faults.append(self._stranded(inside, surplus))

    def _stranded(self, inside: Flags, surplus: float) -> str:
        network = self.equations.network
        injection: Floats = network.injection * inside * np.sign(surplus)
        nodes = listed(
            [network.nodes.ids[node] for node in np.flatnonzero(injection > 0 if injection.any() else inside)]
        )
        border = listed(
            [network.edge_ids[edge] for edge in np.flatnonzero(inside[network.tail] != inside[network.head])]
        )
        if surplus > 0:
            return (
                f"the gas supplied at {nodes} cannot leave past {border}. Give it a way to a fixed pressure."
            )
        return f"the demand at {nodes} cannot be met through {border}. Open a way for it, or lower it."
