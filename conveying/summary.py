"""What `solve` shows of the solids."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from conveying.charts import draw_margins, grade_charts
from conveying.citations import citations
from conveying.physics.limits import LIGHT_LOADING
from conveying.plant import Plant
from netflow.display import Display
from netflow.errors import quote
from netflow.report.answer import Answer, Chart, Column, Table
from netflow.solver.solution import Solution

_MOST_ROWS = 20
_LINE_KINDS = ("dilute", "dense", "solids-bend")

_LINES = {
    "solids_flow_kg_s": Column("solids", "mass_flow"),
    "loading": Column("loading", digits=3),
    "inlet_velocity_m_s": Column("gas in", "velocity", 3),
    "outlet_velocity_m_s": Column("gas out", "velocity", 3),
    "solids_velocity_m_s": Column("solids out", "velocity", 3),
    "voidage": Column("voidage", digits=5),
    "pressure_drop_Pa": Column("drop", "pressure"),
    "saltation_margin": Column("over saltation", digits=3),
    "choking_margin": Column("over choking", digits=3),
}
_CAUSES = {
    f"{name.replace(' ', '_')}_Pa": Column(name, "pressure")
    for name in ("gas friction", "solids friction", "lift", "gas weight", "acceleration", "junction")
} | {"pressure_drop_Pa": Column("drop", "pressure")}
_LIMITS = {
    "median_size_m": Column("median", "particle_size", 3),
    **{f"{name}_velocity_m_s": Column(name, "velocity", 3) for name in ("terminal", "saltation", "choking")},
    "inlet_velocity_m_s": Column("gas in", "velocity", 3),
}
_SEPARATORS = {
    "solids_flow_kg_s": Column("solids in", "mass_flow"),
    "inlet_median_size_m": Column("median", "particle_size", 3),
    "cut_size_m": Column("cut size", "particle_size", 3),
    "efficiency": Column("efficiency", "percent", 5),
    "collected_kg_s": Column("catch", "mass_flow"),
    "escaped_kg_s": Column("escapes", "mass_flow"),
    "inlet_velocity_m_s": Column("inlet", "velocity", 3),
    "pressure_drop_Pa": Column("drop", "pressure"),
}

Records = dict[str, dict[str, Any]]


def _records(solution: Solution, kinds: tuple[str, ...]) -> Records:
    """The results of the edges of some kinds, in the order of the file."""
    network, common, own = solution.network, solution.edge_columns(), solution.kind_columns()
    found = {
        edge: {key: column[edge] for key, column in common.items()}
        | {key: column[row] for key, column in own[kind].items()}
        for kind in own.keys() & kinds
        for row, edge in enumerate(network.kinds[kind].rows.tolist())
    }
    return {network.edge_ids[edge]: found[edge] for edge in sorted(found)}


def _table(name: str, title: str, columns: dict[str, Column], records: Records, detail: bool = False) -> Table:
    rows = [[edge, *map(record.get, columns)] for edge, record in records.items()]
    return Table(name, title, [Column("edge"), *columns.values()], rows, detail=detail, most_rows=_MOST_ROWS)


def _verdict(plant: dict[str, Any], lines: Records, show: Display) -> Iterator[str]:
    fates = [
        f"{show.text(plant[f'{fate}_kg_s'], 'mass_flow')} {fate}"
        for fate in ("collected", "delivered", "emitted")
        if plant[f"{fate}_kg_s"]
    ]
    yield (
        f"Solids: {show.text(plant['fed_kg_s'], 'mass_flow')} fed" + f"; {', '.join(fates)}."
        if fates
        else "No solids are fed."
    )
    if np.isfinite(plant["emission_kg_m3"]) and fates:
        yield f"Emission: {show.text(plant['emission_kg_m3'], 'concentration')} of standard gas."
    if plant["power_W"] and fates:
        ideal = plant["boundary_power_W"] > 1e-3 * plant["power_W"]
        yield (
            f"Power: {show.text(plant['power_W'], 'power')}, or {show.text(plant['energy_J_kg'], 'specific_energy')}."
            + " Gas that the file supplies or draws off is counted at an efficiency of 100 %." * ideal
        )
    margins = [
        (record[f"{limit}_margin"], limit, edge)
        for edge, record in lines.items()
        for limit in ("saltation", "choking")
        if record["kind"] == "dilute" and np.isfinite(record[f"{limit}_margin"])
    ]
    if margins:
        margin, limit, edge = min(margins)
        advice = "1.5 is usual"
        if limit == "saltation" and lines[edge]["loading"] < LIGHT_LOADING and margin >= 1:
            advice = "with so little dust, go by the velocity itself"
        yield f"Least margin: the gas in {quote(edge)} is at {margin:.3g} times its {limit} velocity; {advice}."


def _outlets(plant: dict[str, Any]) -> Table:
    columns = [Column("node"), Column("by edge"), Column("solids are"), Column("gas", "flow")]
    columns += [Column("solids", "mass_flow"), Column("in standard gas", "concentration")]
    rows = [
        [
            *(outlet["node"], outlet["edge"], "emitted" if outlet["stack"] else "delivered"),
            *(outlet["mass_flow_kg_s"], outlet["solids_flow_kg_s"], outlet["concentration_kg_m3"]),
        ]
        for outlet in plant["outlets"]
    ]
    return Table(
        "solids-outlets", "Solids that leave with the gas", columns, rows, detail=len(rows) < 2, most_rows=_MOST_ROWS
    )


def _classes(plant: dict[str, Any]) -> Table:
    fates = ("fed", "collected", "delivered", "emitted")
    columns = [Column("solids"), Column("size", "particle_size"), *(Column(fate, "mass_flow") for fate in fates)]
    rows = [
        [name, *row]
        for name, classes in plant["classes"].items()
        for row in zip(classes["size_m"], *(classes[f"{fate}_kg_s"] for fate in fates), strict=True)
    ]
    return Table("size-classes", "Solids balance by size class", columns, rows, detail=True)


def describe(solution: Solution, answer: Answer) -> None:
    plant, show = Plant(solution).record(), answer.display
    lines, separators = _records(solution, _LINE_KINDS), _records(solution, ("cyclone", "bag-filter"))
    answer.blocks += _verdict(plant, lines, show)
    if lines:
        answer.blocks.append(_table("conveying", "Runs and bends", _LINES, lines))
        answer.blocks.append(_table("drops", "Drop by cause", _CAUSES, lines, detail=True))
    if runs := {edge: run for edge, run in lines.items() if run["kind"] != "solids-bend" and run["solids_flow_kg_s"]}:
        answer.blocks.append(_table("least-velocities", "Particles and least velocities", _LIMITS, runs, detail=True))
    if separators:
        answer.blocks.append(_table("separators", "Separators", _SEPARATORS, separators))
    answer.blocks += [_outlets(plant), _classes(plant)]
    answer.equations += citations(solution)
    if loaded := {edge: run for edge, run in runs.items() if run["kind"] == "dilute"}:
        answer.charts.append(Chart("margins", "Gas velocity and its limits", partial(draw_margins, loaded, show)))
    answer.charts += grade_charts(solution, show)
