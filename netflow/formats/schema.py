"""The JSON Schema of the network file, made from the declarations of its keys."""

import inspect
from typing import Any

from netflow import extensions
from netflow.formats.sections import EDGE_ENDS, EDGE_FIELDS, FORMAT_VERSION, NODE_FIELDS, SECTIONS, STRUCTURE
from netflow.formats.table_section import TABLES
from netflow.values import mapping_schema

Schema = dict[str, Any]


def _reference(name: str) -> Schema:
    return {"$ref": f"#/definitions/{name}"}


def _lenient(schema: Schema) -> Schema:
    """Any key may be null, which removes it in a variant, or be filled in from a parameter."""
    filled = {"type": "string", "pattern": r"\$\("}
    properties = {
        key: {"description": value.get("description", ""), "anyOf": [value, {"type": "null"}, filled]}
        for key, value in schema["properties"].items()
    }
    return schema | {"properties": properties}


def _entries(name: str) -> Schema:
    repeat = {
        "type": "object",
        "properties": {
            "for": {"type": "object", "description": "counters, each a range such as 1..7 or a list"},
            "each": _reference(f"{name}s"),
        },
        "additionalProperties": False,
    }
    return {"type": "object", "additionalProperties": {"anyOf": [_reference(name), repeat, {"type": "null"}]}}


def json_schema() -> Schema:
    plugins = extensions.installed_extensions()
    common = [*EDGE_FIELDS, *(field for plugin in plugins for field in plugin.edge_fields)]
    ends = {key: {"type": ["string", "number"], "description": doc} for key, doc in EDGE_ENDS.items()}
    ends["kind"] = {"enum": extensions.kinds(), "description": EDGE_ENDS["kind"]}
    kinds = {}
    for kind in extensions.kinds():
        element = extensions.element_of(kind)
        assert element is not None
        keys = _lenient(mapping_schema([*common, *element.fields]))
        summary = " ".join((inspect.getdoc(element) or "").split())
        kinds[kind] = keys | {"description": summary, "properties": ends | keys["properties"]}
    edge = {
        "type": "object",
        "properties": ends,
        "not": {"anyOf": [{"required": ["for"]}, {"required": ["each"]}]},
        "allOf": [
            {"if": {"properties": {"kind": {"const": kind}}, "required": ["kind"]}, "then": _reference(kind)}
            for kind in kinds
        ],
    }
    file = mapping_schema([*SECTIONS, *(field for plugin in plugins for field in plugin.sections)])
    structure = {
        "netflow": {"const": FORMAT_VERSION},
        "parameters": {"type": "object"},
        "defaults": {
            "type": "object",
            "properties": {kind: _reference(kind) for kind in kinds},
            "additionalProperties": False,
        },
        "nodes": _reference("nodes"),
        "edges": _reference("edges"),
        "tables": TABLES.type.schema(),
        "variants": {"type": "object", "additionalProperties": _reference("variant")},
    }
    file["properties"] = {key: structure[key] | {"description": doc} for key, doc in STRUCTURE.items()} | file[
        "properties"
    ]
    # A patch may hold part of a section, or null anywhere, so only its nodes and edges are described in depth.
    patched = {
        key: structure[key] if key in ("nodes", "edges") else {} for key in file["properties"] if key != "variants"
    }
    node = mapping_schema([*NODE_FIELDS, *(field for plugin in plugins for field in plugin.node_fields)])
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "netflow network file",
        **file,
        "definitions": {
            **kinds,
            "node": _lenient(node),
            "edge": edge,
            "nodes": _entries("node"),
            "edges": _entries("edge"),
            "variant": {"type": ["object", "null"], "properties": patched, "additionalProperties": False},
        },
    }
