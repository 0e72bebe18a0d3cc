"""A network as a networkx graph, and back."""

import copy
from typing import Any

import networkx as nx

from netflow.errors import InputError, quote
from netflow.formats.build import build_network
from netflow.formats.defaults import apply_defaults
from netflow.network import Network


def to_graph(network: Network) -> nx.MultiDiGraph:
    """A new graph each time, so that editing its attributes cannot reach the network."""
    graph = nx.MultiDiGraph(**copy.deepcopy(dict(network.setting.written)))
    ids = network.nodes.ids
    graph.add_nodes_from(zip(ids, network.nodes.records(), strict=True))
    attributes = {
        row: {"kind": kind, **record}
        for kind, edges in network.kinds.items()
        for row, record in zip(edges.rows.tolist(), edges.records(), strict=True)
    }
    graph.add_edges_from(
        (ids[network.tail[row]], ids[network.head[row]], name, attributes[row])
        for row, name in enumerate(network.edge_ids)
    )
    return nx.freeze(graph)


def from_graph(graph: nx.Graph) -> Network:
    """An edge's id is its key where that is text, and otherwise FROM-TO."""
    if not isinstance(graph, nx.Graph):
        raise InputError("from_graph needs a networkx graph, such as a MultiDiGraph.")
    nodes = {str(node): dict(attributes) for node, attributes in graph.nodes(data=True)}
    if len(nodes) < len(graph):
        raise InputError('Two nodes have the same id as text, such as 3 and "3". Rename one.')
    links = graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True)
    edges: dict[str, Any] = {}
    for tail, head, *keys, attributes in links:
        key = keys[0] if keys else 0
        name = key if isinstance(key, str) else f"{tail}-{head}" + (f"-{key}" if key else "")
        if name in edges:
            raise InputError(f"duplicate edge id {quote(name)}. Give each edge a key of its own.")
        edges[name] = {**attributes, "from": str(tail), "to": str(head)}
    problems: list[Any] = []
    case = {**graph.graph, "nodes": nodes, "edges": edges}
    apply_defaults(case, problems)
    return build_network(case, problems)
