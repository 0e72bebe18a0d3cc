"""A solution for those who work in Python: as HTML, as a graph and as rows."""

from typing import TYPE_CHECKING, Any

from netflow.solver.solution import Solution

if TYPE_CHECKING:
    import networkx as nx


def as_html(solution: Solution) -> str:
    from netflow.display import Display
    from netflow.report.page import as_fragment
    from netflow.report.solved import solution_answer

    return as_fragment(solution_answer(solution, Display(solution.network.setting)))


def as_graph(solution: Solution) -> "nx.MultiDiGraph":
    graph, results = solution.network.graph, solution.to_dict()
    for name, values in results["nodes"].items():
        graph.nodes[name].update(values)
    for name, values in results["edges"].items():
        graph.edges[values.pop("from"), values.pop("to"), name].update(values)
    return graph


def as_tables(solution: Solution) -> dict[str, list[dict[str, Any]]]:
    results, tables = solution.to_dict(), {}
    for name in ("nodes", "edges", "groups"):
        blank = dict.fromkeys(key for values in results[name].values() for key in values)
        tables[name] = [{"id": key, **blank, **values} for key, values in results[name].items()]
    return tables
