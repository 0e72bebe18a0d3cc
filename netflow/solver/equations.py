"""The equations of a network, and their linearisation at a state.

Nodes give N·m = s, and each edge gives its law. Pressures are kept as offsets from a reference, because a
hundredth of a pascal can decide a manifold. Steps are taken in ψ = p²/2, in which pipes are nearly linear.
"""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from netflow.elements.base import Coupling, Element, Ends, Law, Role, circle_area
from netflow.network import Network
from netflow.physics.constants import GRAVITY, Flags, Floats, Indices
from netflow.topology import reachable

SHUT = -1
Modes = NDArray[np.int8]


class State(NamedTuple):
    """Mass flows, pressure offsets, and for each edge the index of its state, or SHUT."""

    flow: Floats
    offset: Floats
    mode: Modes


class Load(NamedTuple):
    """The shares of the supplies and demands, and of what is carried, that are switched on."""

    gas: float = 1.0
    carried: float = 1.0


@dataclass
class System:
    """The linear equations of one Newton step:

        N·δm = imbalance at free nodes;   residual + a·δψ_from + b·δψ_to − slope·δm + coupling·δm = 0

    Each law is scaled so that the larger of |a| and |b| is 1, unless it fixes a flow.
    """

    residual: Floats
    a: Floats
    b: Floats
    slope: Floats
    imbalance: Floats
    role: Modes
    coupling: Coupling | None = None


@dataclass
class Point:
    """All that is known at one state. `scale` is what each law was multiplied by."""

    state: State
    pressure: Floats
    system: System
    scale: Floats
    loss: Floats
    drop: Floats
    low_pressure: Floats
    ends: list[Ends]
    laws: list[list[Law]]
    carried: Any


class Kind(NamedTuple):
    element: Element
    rows: Any  # a slice where they are consecutive, which saves copying
    roles: Modes  # [state, edge]


class Equations:
    def __init__(self, network: Network) -> None:
        self.network, self.tail, self.head = network, network.tail, network.head
        self.nodes, self.edges = len(network.nodes), len(network.edge_ids)
        self.kinds = [_kind(edges.element(edges, network)) for edges in network.kinds.values()]
        self.one_way, self.closed = (self._gathered(name) for name in ("one_way", "closed"))
        self.switches = bool(self.one_way.any()) or any(len(kind.roles) > 1 for kind in self.kinds)
        self.fed = self._fed()
        self.idle = self.closed | ~(self.fed[self.tail] & self.fed[self.head])
        self.held = network.fixed | ~self.fed
        levels = np.concatenate([network.nodes["pressure"][network.fixed], *_set_points(network)])
        self.reference, self.highest = float(levels.min()), float(levels.max())
        self.typical = np.empty(self.edges)
        for kind in self.kinds:
            self.typical[kind.rows] = kind.element.typical_flow()
        self.half_rise = GRAVITY / (2 * network.gas.rt) * network.rise if network.rise.any() else None
        makers = (plugin.transport for plugin in network.setting.extensions if plugin.transport)
        self.transport = next(filter(None, (make(network) for make in makers)), None)
        self.legs = None
        if any(network.nodes["junction"].tolist()):
            from netflow.solver.junctions import Legs

            self.legs = Legs(network)

    def _gathered(self, name: str) -> Flags:
        flags = np.empty(self.edges, dtype=bool)
        for kind in self.kinds:
            flags[kind.rows] = getattr(kind.element, name)
        return flags

    def _fed(self) -> Flags:
        """The nodes that gas can reach from a supply or a fixed pressure."""
        if not (self.one_way.any() or self.closed.any()):
            return self.network.anchored
        forward, backward = ~self.closed, ~self.closed & ~self.one_way
        start = np.concatenate([self.tail[forward], self.head[backward]])
        end = np.concatenate([self.head[forward], self.tail[backward]])
        return reachable(self.network.fixed | (self.network.injection > 0), start, end)

    def roles(self, mode: Modes) -> Modes:
        role = np.empty(self.edges, dtype=np.int8)
        for kind in self.kinds:
            role[kind.rows] = _by_mode(mode[kind.rows], kind.roles)
        if self.legs:
            role[self.legs.is_leg & (role == Role.TIES)] = Role.RESISTS
        role[mode == SHUT] = Role.FIXES_FLOW
        return role

    def outflow(self, flow: Floats) -> Floats:
        """N·m."""
        return np.bincount(self.tail, flow, self.nodes) - np.bincount(self.head, flow, self.nodes)

    def evaluate(self, state: State, role: Modes, load: Load, with_legs: bool = True) -> Point:
        flow, offset, mode = state
        pressure, injection = offset + self.reference, load.gas * self.network.injection
        node_from, node_to = pressure[self.tail], pressure[self.head]
        drop = offset[self.tail] - offset[self.head]
        ends = Ends(node_from, node_to, drop, flow)
        legs = self.legs.offsets(flow, pressure, injection) if self.legs and with_legs else None
        if legs:
            at_from, at_to = legs.value.reshape(2, -1)
            ends = Ends(node_from + at_from, node_to + at_to, drop + (at_from - at_to), flow)
        if self.half_rise is not None:
            ends, lift_slope = self._levelled(ends)
        carried = self.transport.carry(flow, pressure, load.carried) if self.transport else None
        each_ends = [
            Ends(*(part[kind.rows] if np.ndim(part) else part for part in ends[:6]), carried)
            for kind in self.kinds
        ]
        laws = [list(kind.element.laws(some)) for kind, some in zip(self.kinds, each_ends, strict=True)]
        residual, a, b, d_flow, loss, couplings = self._collected(laws, state)

        if self.half_rise is not None:
            # A set point holds at its node, whatever the column of gas beside it.
            by_z = lift_slope * (b * ends.p_to - a * ends.p_from) * (role <= Role.TIES)
            a, b = a * ends.level_from + by_z, b * ends.level_to + by_z
        if legs:
            by_end = np.concatenate([a, b])
            edge, value = legs.end % self.edges, by_end[legs.end] * legs.by_flow
            couplings.append((edge, legs.edge, value))
            a, b = (by_end * (1 + legs.by_pressure)).reshape(2, -1)
        a, b = a / node_from, b / node_to
        size = np.maximum(np.abs(a), np.abs(b))
        size[size == 0] = 1.0
        scale = 1 / size
        imbalance = injection - self.outflow(flow)
        system = System(residual * scale, a * scale, b * scale, -d_flow * scale, imbalance, role)
        if couplings:
            row, column, value = (np.concatenate(part) for part in zip(*couplings, strict=True))
            value, own = value * scale[row], row == column
            system.slope -= np.bincount(row[own], value[own], self.edges)
            other = ~own & (value != 0)
            system.coupling = row[other], column[other], value[other]
        low = np.minimum(node_from, node_to)
        return Point(state, pressure, system, scale, loss * scale, drop, low, each_ends, laws, carried)

    def _levelled(self, ends: Ends) -> tuple[Ends, Any]:
        """Both ends carried to mid-height through still gas, and that lift's slope in either pressure."""
        gas = self.network.gas
        z = gas.column_z(ends.p_from, ends.p_to)
        lift = self.half_rise / z
        up = np.expm1(lift)
        down = -up / (1 + up)
        lift_slope = lift * gas.z_slope((ends.p_from + ends.p_to) / 2) / (-2 * z)
        gain_from, gain_to = ends.p_from * down, ends.p_to * up
        drop = ends.drop + (gain_from - gain_to)
        return Ends(
            ends.p_from + gain_from, ends.p_to + gain_to, drop, ends.flow, 1 + down, 1 + up
        ), lift_slope

    def _collected(
        self, laws: list[list[Law]], state: State
    ) -> tuple[Floats, Floats, Floats, Floats, Floats, list[Coupling]]:
        """The parts of the law in force on each edge."""
        parts, couplings = np.empty((5, self.edges)), []
        shut = state.mode == SHUT
        for kind, options in zip(self.kinds, laws, strict=True):
            mode = state.mode[kind.rows]
            for index in range(5):
                parts[index, kind.rows] = _by_mode(
                    mode, [0.0 if law[index] is None else law[index] for law in options]
                )
            for index, law in enumerate(options):
                if law.coupling:
                    active = mode[law.coupling[0]] == index
                    row, column, value = (part[active] for part in law.coupling)
                    couplings.append((kind.element.edges.rows[row], column, value))
        if shut.any():
            parts[:, shut] = 0.0
            parts[0, shut], parts[3, shut] = -state.flow[shut], -1.0
        return parts[0], parts[1], parts[2], parts[3], parts[4], couplings

    def cold_start(self, mode: Modes, role: Modes, load: Load) -> tuple[State, System]:
        """Gas at rest, and a linear network in which each edge resists as it does at a typical flow.

        Its solution is the first guess. It does not depend on which way the edges point.
        """
        network, resists = self.network, role == Role.RESISTS
        known = np.where(network.fixed, network.nodes["pressure"], self.reference) - self.reference
        typical, level = self.typical, known.max()
        if (total := load.gas * np.abs(network.injection).sum()) and not (
            level or self._gathered("drives").any()
        ):
            typical = np.minimum(typical, total)
        trial = State(typical * resists, np.full(self.nodes, level), mode)
        point = self.evaluate(trial, role, load._replace(carried=0.0), with_legs=False)
        system, passive = point.system, point.loss != 0
        slope = np.where(passive, point.loss / typical, system.slope)
        residual = system.residual + slope * trial.flow
        if self.legs:
            head = network.gas.rt * typical / (2 * circle_area(network.bore) ** 2)
            slope = slope + np.nan_to_num(head) * (self.legs.is_leg & resists & (slope == 0))
        offset = np.where(network.fixed, known, level)
        if level:
            known_step = (offset - level) * (self.reference + (offset + level) / 2)
            residual += system.a * known_step[self.tail] + system.b * known_step[self.head]
        system = replace(
            system, residual=residual, slope=slope, imbalance=load.gas * network.injection, coupling=None
        )
        return State(np.zeros(self.edges), offset, mode), system


def _kind(element: Element) -> Kind:
    rows: Indices = element.edges.rows
    roles = np.array([np.broadcast_to(role, len(rows)) for role in element.roles()], dtype=np.int8)
    return Kind(element, slice(rows[0], rows[-1] + 1) if rows[-1] - rows[0] < len(rows) else rows, roles)


def _by_mode(mode: Modes, options: Any) -> Any:
    return options[0] if len(options) == 1 else np.choose(mode, options, mode="clip")


def _set_points(network: Network) -> list[Floats]:
    return [
        edges[field.name][edges.given(field.name)]
        for edges in network.kinds.values()
        for field in edges.element.fields
        if field.type.dimension == "pressure_level"
    ]
