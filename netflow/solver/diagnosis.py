"""Why a network has no steady state, in the engineer's terms."""

import math

import numpy as np

from netflow.errors import InputError, NoSteadyState, Problem, listed, quote
from netflow.report.display import Display
from netflow.solver.accuracy import Accuracy
from netflow.solver.equations import Equations
from netflow.solver.newton import Stuck
from netflow.topology import reachable


def check_demands_are_fed(equations: Equations) -> None:
    network = equations.network
    starved = np.flatnonzero(~equations.fed & (network.injection < 0)).tolist()
    if starved:
        border = np.flatnonzero(equations.fed[network.tail] != equations.fed[network.head])
        cure = (
            f"Open or turn round {listed([network.edge_ids[edge] for edge in border])}."
            if len(border)
            else "Connect it."
        )
        raise InputError(
            Problem(
                f"node {quote(network.nodes.ids[node])} has a demand, but is cut off from every source. {cure}",
                network.node_place(node),
            )
            for node in starved
        )


def check_physical(accuracy: Accuracy) -> None:
    """Refuse a state that meets the equations, but not the physics behind them."""
    equations, point = accuracy.equations, accuracy.point
    for reason in equations.transport.failures(point.carried) if equations.transport else ():
        raise Stuck(reason)
    for kind, ends in zip(equations.kinds, point.ends, strict=True):
        for row, reason in kind.element.failures(ends):
            edge = int(kind.element.edges.rows[row])
            if not equations.idle[edge]:
                raise Stuck(f"{equations.network.edge_label(edge)} {reason.rstrip('.')}.", edge)


def _cause(equations: Equations, stuck: Stuck) -> str:
    if stuck.reason:
        return stuck.reason
    place = "" if stuck.edge is None else f" The worst imbalance is at {equations.network.edge_label(stuck.edge)}."
    return f"the flows do not settle.{place} Check the sizes and set points there."


def failed(equations: Equations, stuck: Stuck) -> NoSteadyState:
    return NoSteadyState(f"No steady state: {_cause(equations, stuck)}")


def _percent(share: float) -> str:
    """Rounded down, so that the share named can be served."""
    if share <= 0:
        return "0 %"
    step = 10.0 ** (math.floor(math.log10(100 * share)) - 2)
    return f"{math.floor(100 * share / step) * step:.3g} %"


def overloaded_with_carried(equations: Equations, share: float, stuck: Stuck) -> NoSteadyState:
    possible = f" There is one up to about {_percent(share)} of the feed rate." if share > 1e-3 else ""
    return NoSteadyState(f"No steady state: {_cause(equations, stuck)}{possible}")


def overloaded(best: Accuracy, share: float, stuck: Stuck) -> NoSteadyState:
    """`best` is the steady state at the largest `share` of the load that has one."""
    equations, point = best.equations, best.point
    network, flow = equations.network, point.state.flow
    if stuck.reason and (stuck.edge is None or share == 0):
        return NoSteadyState(
            f"No steady state: {stuck.reason}" + f" About {_percent(share)} of the load can be served." * (share > 0)
        )
    edge, cause = stuck.edge, stuck.reason
    if not cause or edge is None:
        # The narrow place is where the pressure falls by the largest ratio, other than on purpose.
        edge = int((np.abs(point.drop) / point.low_pressure * (point.system.role == 0)).argmax())
        cause = f"{network.edge_label(edge)} runs out of pressure."
    start, end = np.where(flow >= 0, [network.tail, network.head], [network.head, network.tail])
    moving = np.abs(flow) > 1e-9 * best.flow_scale
    behind = reachable(np.arange(equations.nodes) == end[edge], start[moving], end[moving])
    before = reachable(np.arange(equations.nodes) == start[edge], end[moving], start[moving])
    demand, supply = -network.injection * behind, network.injection * before
    word, amount = ("demand behind", demand) if demand.max() > 0 else ("supply before", supply)
    nodes = np.flatnonzero(amount > 0)
    show = Display(network.setting)
    names = listed([network.nodes.ids[node] for node in nodes[np.argsort(-amount[nodes], kind="stable")]])
    load = f" The {word} it is {show.text(amount[nodes].sum(), 'flow')}, at {names}." if len(nodes) else ""
    return NoSteadyState(
        f"No steady state: {cause}{load} About {_percent(share)} of the load can be served, with "
        f"{show.text(abs(flow[edge]), 'flow')} through it. Lower the load, widen the way, or raise the pressure."
    )
