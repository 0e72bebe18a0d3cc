"""A network as a networkx graph, and one built in Python with no file."""

import math
import pickle

import networkx as nx
import pytest
from pytest import approx
from sample_files import RIG, contents, edited

import netflow
from netflow import InputError, Network


def line(graph_type=nx.MultiDiGraph, **pipe):
    graph = graph_type(gas={"relative_density": 1, "viscosity": 1.8e-5}, defaults={"pipe": {"friction": 0.02}})
    graph.add_node(1, supply="36 kg/h")
    graph.add_node(2, pressure=1e5)
    graph.add_edge(1, 2, **{"kind": "pipe", "length": 10, "diameter": "50 mm"} | pipe)
    return graph


def test_the_graph_is_frozen_and_its_attributes_cannot_reach_the_network(load):
    network = load(edited(RIG, "kind: filter, from: a", "kind: custom, law: c*m, constants: {c: 1}, from: a"))
    before, graph = contents(network), network.graph
    assert isinstance(graph, nx.MultiDiGraph) and nx.is_frozen(graph)
    graph.edges["a", "b", "span"]["length"] = 99
    graph.edges["a", "tank", "near"]["constants"]["c"] = 99
    assert contents(network) == before


def test_an_edited_copy_equals_the_same_edit_of_the_file(load):
    graph = load(RIG).graph.copy()
    graph.edges["a", "b", "span"]["diameter"] = "4 cm"
    assert contents(Network.from_graph(graph)) == contents(load(RIG, overrides={"edges.span.diameter": "40 mm"}))


@pytest.mark.parametrize("graph_type", [nx.MultiDiGraph, nx.DiGraph, nx.Graph])
def test_a_network_from_python_solves_to_darcy_weisbach(graph_type):
    density, flux = 1e5 * 0.0289647 / (8.314462618 * 288.15), 0.01 / (math.pi / 4 * 0.05**2)
    edges = netflow.solve(Network.from_graph(line(graph_type))).to_dict()["edges"]
    assert edges["1-2"]["pressure_drop_Pa"] == approx(0.02 * 10 / 0.05 * flux**2 / (2 * density), rel=1e-3)


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (line(lenght=3), 'Did you mean "length"?'),
        (line(length=math.nan), "not a finite number"),
        (line(length=True), "needs length with a unit"),
        (line(nx.Graph, rise=1), "Use a MultiDiGraph"),
        (nx.MultiDiGraph(variants={}), "they belong to a file"),
        (nx.MultiDiGraph([(3, "3")]), "the same id as text"),
        ({}, "needs a networkx graph"),
    ],
)
def test_a_graph_is_checked_like_a_file(graph, message):
    with pytest.raises(InputError, match=message):
        Network.from_graph(graph)


def test_a_network_pickles_with_its_lines(load):
    network = pickle.loads(pickle.dumps(load(RIG)))
    assert [str(network.edge_place(1)), str(network.node_place(3))] == ["net.yaml:12", "net.yaml:12"]
