"""From one written-out case to a checked Network, with every mistake reported in one run."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from netflow import catalogue, extensions
from netflow.errors import InputError, Place, Problem, choose_from, did_you_mean, listed, quote
from netflow.fields import UNREADABLE, Field, Reader, by_name
from netflow.formats.elevations import elevations
from netflow.formats.gas_section import GAS
from netflow.formats.sections import (
    EDGE_ENDS,
    EDGE_FIELDS,
    NODE_FIELDS,
    SECTIONS,
    STANDARD,
    STRUCTURE,
    check_node,
)
from netflow.gas import Reference
from netflow.network import Column, EdgeTable, Network, Setting, Table
from netflow.text import name_form, place_of
from netflow.values import Gauge, Pressure

Tree = Mapping[str, Any]

_MAX_SUGGESTIONS = 20  # each one searches every name


def build_setting(case: Tree, problems: Iterable[Problem] = ()) -> Setting:
    """The sections alone, for a file that holds a duty and no network."""
    reader = Reader(problems=list(problems))
    setting = _read_setting(case, reader, extensions.installed_extensions())
    if setting is None or reader.problems:
        raise InputError(reader.problems)
    return _finished(setting, reader)


def build_network(case: Tree, problems: Iterable[Problem] = (), whole: Place | None = None) -> Network:
    """`case` has its repeats, variant and defaults applied. `whole` is the place of the file."""
    reader = Reader(problems=list(problems))
    nodes, edges = case.get("nodes") or {}, case.get("edges") or {}
    kind_of = _kinds(edges, reader)
    plugins = extensions.installed_extensions() if _needs_extensions(case, kind_of.values()) else ()
    setting = _read_setting(case, reader, plugins)
    node_fields = by_name([*NODE_FIELDS, *(field for plugin in plugins for field in plugin.node_fields)])
    node_columns = _read_rows(node_fields, "node", nodes.items(), reader, check_node)
    origins, tail, head = _link(nodes, edges, reader)
    edge_ids = [str(name) for name in edges]
    tables = _read_edges(edges, kind_of, plugins, reader)
    whole = place_of(next((key for key in case if key == "nodes"), None)) or whole
    if not origins:
        reader.problems.append(
            Problem("there is no network here. Add nodes and edges: see `netflow example`.", whole)
        )
    elif not any(isinstance(node, Mapping) and node.get("pressure") is not None for node in nodes.values()):
        cure = "Give one node a pressure, such as {pressure: atmosphere} where the gas leaves."
        reader.problems.append(Problem(f"no node has a fixed pressure. {cure}", whole))
    if setting is None or reader.problems:
        raise InputError(reader.problems)

    for column in node_columns.values():
        column += [None] * (len(origins) - len(nodes))
    gauges: list[tuple[str, str, Column]] = []
    node_table = Table([str(name) for name in origins], _arrays("", node_fields, node_columns, gauges))
    kinds = {}
    for kind, (element, fields, rows, columns) in tables.items():
        kinds[kind] = EdgeTable(
            [edge_ids[row] for row in rows], _arrays(kind, fields, columns, gauges), element, rows
        )
    flat = np.zeros(len(origins))
    network = Network(
        _finished(setting, reader),
        node_table,
        flat,
        edge_ids,
        tail,
        head,
        kinds,
        _groups(kinds),
        origins,
        list(edges),
    )
    network = _absolute(replace(network, elevation=elevations(network)), gauges)
    _check_whole(network)
    return network


def _needs_extensions(case: Tree, kinds: Iterable[str]) -> bool:
    node_keys = {
        key for node in (case.get("nodes") or {}).values() if isinstance(node, Mapping) for key in node
    }
    return bool(
        case.keys() - STRUCTURE.keys() - by_name(SECTIONS).keys()
        or node_keys - by_name(NODE_FIELDS).keys()
        or not all(map(extensions.is_core, set(kinds)))
    )


def _read_setting(case: Tree, reader: Reader, plugins: tuple[extensions.Extension, ...]) -> Setting | None:
    # The gas and its standard state come first, since flows elsewhere are read with them.
    gas, standard = (reader.value(f.type, case.get(f.name) or f.default, f.name) for f in (GAS, STANDARD))
    reader.gas = None if gas is UNREADABLE else gas
    reader.standard = Reference() if standard is UNREADABLE else Reference(**standard)
    fields = [*SECTIONS, *(field for plugin in plugins for field in plugin.sections)]
    rest = by_name(field for field in fields if field not in (GAS, STANDARD))
    sections = reader.record(rest, case, "the file", also=[*STRUCTURE, GAS.name, STANDARD.name])
    if sections is None or reader.gas is None:
        return None
    written = {key: value for key, value in case.items() if key not in STRUCTURE}
    return Setting(
        sections["name"], reader.gas, reader.standard, sections["atmosphere"], sections, written, plugins
    )


def _finished(setting: Setting, reader: Reader) -> Setting:
    warnings = list(dict.fromkeys(reader.warnings))
    if reader.nominal_bores:
        text, inches = next(iter(reader.nominal_bores.items()))
        size = min(catalogue.NOMINAL_INCHES.values(), key=lambda nominal: abs(nominal - inches))
        warnings.append(
            f"A diameter of {listed(list(reader.nominal_bores))} is taken as the true bore. If {quote(text)} is a "
            f'nominal pipe size, write "{size:g} in sch40".'
        )
    units = {role: seen.most_common(1)[0][0] for role, seen in reader.units_seen.items()}
    return replace(setting, units=units, warnings=tuple(warnings))


def _kinds(edges: Tree, reader: Reader) -> dict[int, str]:
    kind_of, spelled = {}, {}
    for row, (name, edge) in enumerate(edges.items()):
        raw = edge.get("kind") if isinstance(edge, Mapping) else None
        if not isinstance(raw, str):
            reader.complain(
                f"edge {quote(name)} needs a kind, as in {{kind: pipe, from: a, to: b}}.", name, once="kind"
            )
            continue
        if raw not in spelled:
            spelled[raw] = name_form(raw)
        if extensions.element_of(kind := spelled[raw]):
            kind_of[row] = kind
        else:
            cure = choose_from(kind, extensions.kinds())
            reader.complain(
                f"edge {quote(name)} has an unknown kind {quote(raw)}.{cure}", raw, name, once="kind"
            )
    return kind_of


def _read_rows(
    fields: Mapping[str, Field], what: str, entries: Iterable[tuple[str, Any]], reader: Reader, *more: Any
) -> dict[str, list[Any]]:
    columns: dict[str, list[Any]] = {key: [] for key in fields}
    for name, raw in entries:
        if values := reader.record(fields, {} if raw is None else raw, f"{what} {quote(name)}", name, *more):
            for key, value in values.items():
                columns[key].append(value)
    return columns


def _read_edges(
    edges: Tree, kind_of: dict[int, str], plugins: Sequence[extensions.Extension], reader: Reader
) -> dict[str, tuple[Any, ...]]:
    rows_of: dict[str, list[int]] = {}
    for row, kind in kind_of.items():
        rows_of.setdefault(kind, []).append(row)
    common = [*EDGE_FIELDS, *(field for plugin in plugins for field in plugin.edge_fields)]
    entries, tables = list(edges.items()), {}
    for kind, rows in rows_of.items():
        element = extensions.element_of(kind)
        assert element is not None
        fields = by_name([*common, *element.fields])
        columns = _read_rows(fields, kind, (entries[row] for row in rows), reader, element.check, EDGE_ENDS)
        tables[kind] = element, fields, np.array(rows), columns
    return tables


def _link(nodes: Tree, edges: Tree, reader: Reader) -> tuple[list[str], Column, Column]:
    """Every node id as first written, and the nodes at the ends of each edge."""
    index = {name: position for position, name in enumerate(nodes)}
    ends: dict[str, list[int]] = {"from": [], "to": []}
    first_edge = {}
    for name, edge in edges.items():
        if not isinstance(edge, Mapping):
            continue
        for end, found in ends.items():
            node = edge.get(end)
            if not isinstance(node, str) or not node:
                reader.complain(f"edge {quote(name)} needs {end}: the id of a node.", name, once=end)
                continue
            if node not in index:
                index[node], first_edge[node] = len(index), name
            found.append(index[node])
        if isinstance(node, str) and node == edge.get("from"):
            reader.complain(
                f"edge {quote(name)} starts and ends at {quote(node)}. Join two nodes.", node, name
            )
    touches = Counter(ends["from"] + ends["to"])
    strays = [node for node in first_edge if touches[index[node]] == 1]
    for count, node in enumerate(strays):
        others = (other for other in index if other != node)
        hint = did_you_mean(node, others) if count < _MAX_SUGGESTIONS and len(index) < 20_000 else ""
        reader.complain(
            f"edge {quote(first_edge[node])} ends at {quote(node)}, which is not declared and which no other edge "
            f'touches.{hint} If it is a real dead end, add "{node[:60]}: {{}}" under nodes.',
            node,
            first_edge[node],
        )
    return list(index), np.array(ends["from"], dtype=np.intp), np.array(ends["to"], dtype=np.intp)


def _arrays(
    kind: str,
    fields: Mapping[str, Field],
    columns: dict[str, list[Any]],
    gauges: list[tuple[str, str, Column]],
) -> dict[str, Column]:
    """Columns as arrays. Where pressures are gauge is noted in `gauges`, to be made absolute later."""
    arrays = {}
    for key, values in columns.items():
        if isinstance(fields[key].type, Pressure):
            gauges.append((kind, key, np.array([isinstance(value, Gauge) for value in values])))
            values = [value.value if isinstance(value, Gauge) else value for value in values]
        arrays[key] = np.fromiter(values, object, len(values))
        if fields[key].type.numeric:
            arrays[key] = arrays[key].astype(float)
    return arrays


def _absolute(network: Network, gauges: list[tuple[str, str, Column]]) -> Network:
    ambient, problems = network.ambient, []
    for kind, key, gauge in gauges:
        if kind:
            edges = network.kinds[kind]
            at = getattr(by_name(edges.element.fields)[key].type, "at", "to")
            pressure = (
                edges[key] + gauge * ambient[(network.head if at == "to" else network.tail)[edges.rows]]
            )
            places = [network.edge_place(row) for row in edges.rows[pressure <= 0]]
            network = network.with_edges(kind, **{key: pressure})
        else:
            pressure = network.nodes[key] + gauge * ambient
            places = [network.node_place(row) for row in np.flatnonzero(pressure <= 0).tolist()]
            network = network.with_nodes(**{key: pressure})
        problems += [Problem(f"the {key} is below a full vacuum. Raise it.", place) for place in places]
    if problems:
        raise InputError(problems)
    return network


def _groups(kinds: Mapping[str, EdgeTable]) -> dict[str, Column]:
    members = sorted(
        (row, name)
        for edges in kinds.values()
        for row, name in zip(edges.rows.tolist(), edges["group"], strict=True)
        if name is not None
    )
    groups: dict[str, list[int]] = {}
    for row, name in members:
        groups.setdefault(name, []).append(row)
    return {name: np.array(rows) for name, rows in groups.items()}


def _check_whole(network: Network) -> None:
    problems = [
        Problem(
            f"node {quote(network.nodes.ids[node])} has a {'supply' if network.injection[node] > 0 else 'demand'}, "
            "but is cut off from every fixed pressure. Connect it, or give its part of the network a pressure.",
            network.node_place(node),
        )
        for node in np.flatnonzero(~network.anchored & (network.injection != 0)).tolist()
    ]
    if network.nodes.given("junction").any():
        from netflow.solver.legs import lay_out

        problems += lay_out(network).problems
    for plugin in network.setting.extensions:
        problems += plugin.check(network) if plugin.check else ()
    if problems:
        raise InputError(problems)
