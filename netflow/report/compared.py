"""What `compare` says about ranked cases."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from netflow.errors import listed, quote
from netflow.report.answer import Answer, Chart, Column, Table
from netflow.report.charts import name_outlets, network_charts, short
from netflow.report.display import Display
from netflow.report.solved import SPREAD_COLUMNS, spread_cells
from netflow.solution import Solution
from netflow.studies.compare import Case

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NEGLIGIBLE_CV = 1e-3
_MOST_DRAWN = 16
_MOST_MARKERS = 300


def comparison_answer(cases: Sequence[Case], group: str | None, display: Display) -> Answer:
    def data() -> dict[str, Any]:
        return {"group": group, "cases": [_record(case) for case in cases]}

    answer = Answer(cases[0].network.name or "Comparison", display, data, solution=cases[0].solution)
    answer.case = cases[0].name
    answer.blocks.append(_ranking(cases, group, display))
    if group is not None:
        answer.charts.append(Chart("outlets", "Flow by outlet", partial(_draw_outlets, cases, group, display)))
        if len(cases) > 1 and max(case.cv(group) for case in cases) < _NEGLIGIBLE_CV:
            answer.blocks.append(
                "The layout hardly matters: every case is even to 0.1 %. Differences between the outlets themselves, "
                "or in their depth, will outweigh it. `netflow tolerance` shows by how much."
            )
    if answer.solution:
        answer.charts += network_charts(answer.solution, answer.case_display, f" ({short(answer.case)})")
    remarks: dict[str, list[str]] = {}
    for case in cases:
        for remark in case.solution.warnings if case.solution else [case.error]:
            remarks.setdefault(remark, []).append(case.name)
    answer.warnings += [
        text if len(names) == len(cases) else f"{listed(names)}: {text}" for text, names in remarks.items()
    ]
    return answer


def _record(case: Case) -> dict[str, Any]:
    if case.solution is None:
        return {"name": case.name, "groups": {}, "error": case.error}
    return {"name": case.name, "groups": case.solution.group_records(), "warnings": case.solution.warnings}


def _supply_pressure(solution: Solution) -> float:
    return float(solution.gauge[solution.inflow.argmax()])


def _ranking(cases: Sequence[Case], group: str | None, display: Display) -> Table:
    columns = [
        Column("case"),
        *(() if group is None else (*SPREAD_COLUMNS, Column("best fed"), Column("worst fed"))),
    ]
    columns.append(Column("supply", "gauge_pressure", 6))
    if has_demands := any((case.network.injection < 0).any() for case in cases):
        columns += [Column("lowest demand", "gauge_pressure"), Column("at")]
    rows = []
    for name, network, solution, _ in cases:
        row: list[Any] = [name if solution else f"{name} (no steady state)"]
        if solution and group in solution.groups:
            spread, members = solution.groups[group], network.groups[group]
            cells = spread_cells(solution, group)
            own = display.flow_factor(network.setting)
            row += [cells[0], cells[1] * own, cells[2] * own, *cells[3:]]
            row += [network.edge_ids[members[spread.best]], network.edge_ids[members[spread.worst]]]
        if solution:
            row += [None] * (len(columns) - len(row) - 1 - 2 * has_demands) + [_supply_pressure(solution)]
            if (node := solution.lowest_demand) is not None:
                row += [solution.gauge[node], network.nodes.ids[node]]
        rows.append(row + [None] * (len(columns) - len(row)))
    title = "Cases" if group is None else f"Cases by the spread of flow in {quote(group)}, most even first"
    return Table("cases", title, columns, rows)


def _draw_outlets(cases: Sequence[Case], group: str, display: Display, figure: "Figure") -> None:
    from netflow.report.figures import MARKERS

    axes = figure.subplots()
    solved = [(case, case.solution) for case in cases if case.solution and group in case.network.groups]
    drawn = solved[:_MOST_DRAWN]
    names = {case.name: [case.network.edge_ids[row] for row in case.network.groups[group]] for case, _ in drawn}
    outlets = list(dict.fromkeys(name for own in sorted(names.values(), key=len, reverse=True) for name in own))
    position, lines, labels = {name: index for index, name in enumerate(outlets)}, [], []
    for index, (case, solution) in enumerate(drawn):
        flows = np.full(len(outlets), np.nan)
        flows[[position[name] for name in names[case.name]]] = solution.flow[case.network.groups[group]]
        flows *= display.flow_factor(case.network.setting)
        lines += axes.plot(
            display.value(flows, "flow"),
            marker=MARKERS[index % len(MARKERS)],
            markersize=3.5 * (len(outlets) <= _MOST_MARKERS),
            linewidth=1,
        )
        labels.append(f"{short(case.name, 32)} (CV {display.text(solution.groups[group].cv, 'percent', 3)})")
    name_outlets(axes, outlets)
    title = f"Flow by outlet: {short(group)}" + f", in the {len(drawn)} most even cases" * (len(drawn) < len(solved))
    axes.set(ylabel=display.label("flow", "flow"), title=title)
    figure.legend(lines, labels, loc="outside right upper")
