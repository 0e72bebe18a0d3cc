"""What `size-line` has to say."""

import math
from collections.abc import Iterator
from functools import partial
from operator import itemgetter
from typing import Any, NamedTuple

from conveying.sizing.line import charts
from conveying.sizing.line.choice import FLAT, Line, LineChoice
from conveying.sizing.line.hydraulics import LINE_TERMS, flow_at
from conveying.sizing.line.quick import VELOCITY_BAND, CrossCheck, Estimate
from conveying.sizing.line.sweep import TERMS, fan_power
from conveying.sizing.listing import Item, record, table
from netflow.display import Display
from netflow.report.answer import Answer, Chart, Equation, Table
from netflow.solver.solution import Solution

AGREEMENT = 0.01
_MOST_SHOWN = 21
_SIZING = Equation(
    "size-line",
    "For each bore, the least gas that gives the hood its pick-up velocity and keeps the margin over saltation and "
    "choking at the local pressure (after Senande). Power is isentropic work over the fan's efficiency.",
)
_QUICK = Equation(
    "quick method",
    "Δp = (1 + Z)·ρ·[g·Lv + (V²/2)·(f1 + f2·L/D + f3·N)] at the density of the outside, in the first bore whose V is "
    "within 40 % of √ρp (Hernandez).",
)


def _result(key: str, label: str, quantity: str = "", digits: int = 4) -> Item:
    return Item(key, label, quantity, lambda line: line.value(key), digits)


def _cyclones(line: Line) -> int | None:
    return None if math.isnan(count := line.value("cyclone_count")) else int(count)


_BRIEF = (
    Item("bore", "pipe", "", lambda line: line.name),
    _result("diameter_m", "bore", "diameter"),
    _result("fan_flow_m3_s", "fan flow", "volume_flow"),
    Item("governed_by", "set by", "", lambda line: line.governed_by),
    _result("feed_velocity_m_s", "at feed", "velocity", 3),
    _result("max_velocity_m_s", "fastest", "velocity", 3),
    _result("loading", "loading", "", 3),
    Item("cyclone_count", "cyclones", "", _cyclones),
    _result("pressure_drop_Pa", "fan pressure", "pressure"),
    _result("power_W", "power", "power"),
    Item("", "breaks", "", lambda line: ", ".join(line.breaks) or None),
)
_EVERY = (
    *_BRIEF,
    Item("feasible", "", "", lambda line: line.feasible),
    Item("breaks", "", "", lambda line: line.breaks),
    _result("energy_J_kg", "energy", "specific_energy"),
    _result("mass_flow_kg_s", "gas", "mass_flow"),
    _result("saltation_velocity_m_s", "saltation at feed", "velocity"),
    _result("gas_friction_factor", "gas friction factor"),
    *(
        _result(f"{where}_{key}", f"{where} {key.removesuffix('_m_s').replace('_', ' ')}", quantity)
        for where in ("level", "riser")
        for key, quantity in charts.LOCAL.items()
    ),
    *(_result(f"{term}_Pa", f"{term.replace('_', ' ')} drop", "pressure") for term in TERMS),
    _result("cyclone_diameter_m", "cyclone diameter", "diameter"),
    _result("cut_size_m", "cut size", "particle_size"),
    _result("efficiency", "cyclone efficiency", "percent"),
)


class Section(NamedTuple):
    """The part of a line that has one bore."""

    bore: str
    diameter: float
    start: float
    end: float
    slowest: float
    fastest: float


def sections(line: Line) -> Iterator[Section]:
    sweep, at = line
    for rung in line.rungs:
        size, own = line.size(rung), [each for each in line.passed if each.stretch.rung[at] == rung]
        pressures = [pressure[at] for each in own for pressure in (each.inlet, each.outlet)]
        speeds = [float(flow_at(sweep.duty, size.bore, sweep.gas[at], each).velocity) for each in pressures]
        start, end = own[0].stretch.start[at], own[-1].stretch.start[at] + own[-1].stretch.length[at]
        yield Section(size.text, size.bore, start, end, min(speeds), max(speeds))


_SECTION = (
    Item("bore", "pipe", "", lambda section: section.bore),
    Item("diameter_m", "bore", "diameter", lambda section: section.diameter),
    Item("start_m", "from", "length", lambda section: section.start),
    Item("end_m", "to", "length", lambda section: section.end),
    Item("min_velocity_m_s", "slowest", "velocity", lambda section: section.slowest, 3),
    Item("max_velocity_m_s", "fastest", "velocity", lambda section: section.fastest, 3),
)


def _unstepped(choice: LineChoice) -> Line | None:
    """What steps are compared with: the best single bore, even if none keeps the limits."""
    working = [line for line in choice.straight if line.sweep.works[line.at]]
    return choice.best_straight or min(working, key=lambda line: line.value("power_W"), default=None)


def _steps_remark(choice: LineChoice, show: Display) -> str:
    if len(choice.chosen.rungs) == 1:
        return "No step gains anything: the gas does not expand enough for the next bore to keep the margin."
    if not (single := _unstepped(choice)):
        return "No single bore carries the solids."
    power = single.value("power_W")
    saved = power - choice.chosen.value("power_W")
    amount = f"{show.text(abs(saved), 'power', 3)} ({show.text(abs(saved) / power, 'percent', 2)})"
    fault = f", which breaks {' and '.join(single.breaks)}" if single.breaks else ""
    return f"The steps {'save' if saved >= 0 else 'cost'} {amount} against one bore, {single.name}{fault}."


def _summary(choice: LineChoice, solved_drop: float, show: Display) -> Iterator[str]:
    duty, line = choice.duty, choice.chosen

    def text(key: str, quantity: str, digits: int = 4) -> str:
        return show.text(line.value(key), quantity, digits)

    aim = "the smallest bore within the limits" if duty["objective"] == "smallest-bore" else "the least power"
    yield f"Use {line.name}: {aim} for this {duty['system']} line."
    yield (
        f"The fan takes in {text('fan_flow_m3_s', 'volume_flow')} and raises it by "
        f"{text('pressure_drop_Pa', 'pressure')}: {text('power_W', 'power')} "
        f"{'of air power' if duty['textbook'] else 'at the shaft'}, or {text('energy_J_kg', 'specific_energy', 3)}."
    )
    if duty["cyclones"]:
        yield (
            f"Cyclones: {_cyclones(line)} × {text('cyclone_diameter_m', 'diameter')} ({line.sweep.offer.name}), with a "
            f"cut size of {text('cut_size_m', 'particle_size')} and {text('efficiency', 'percent', 5)} caught."
        )
    if duty["steps"]:
        yield _steps_remark(choice, show)
    if duty["objective"] == "least-power":
        if len(line.rungs) == 1 and (flat := choice.flat_range):
            within = show.text(FLAT, "percent", 1)
            yield f"The optimum is flat: {flat[0].name} to {flat[1].name} are within {within} of the least power."
        if len(choice.straight) > 1 and line.size() in (duty["bores"][0], duty["bores"][-1]):
            yield f"{line.size().text} is at an end of the bores on offer, so one beyond them may take less."
    yield f"Solved as a network, the fan's pressure is {show.text(solved_drop, 'pressure')}."


def _terms_table(line: Line) -> Table:
    total = line.value("pressure_drop_Pa")
    drops = [(term.replace("_", " "), line.value(f"{term}_Pa")) for term in TERMS]
    items = (
        Item("", "term", "", lambda row: row[0]),
        Item("", "drop", "pressure", lambda row: row[1]),
        Item("", "share", "percent", lambda row: row[1] / total, 3),
    )
    rows = [*(row for row in drops if abs(row[1]) > 1e-9 * abs(total)), ("fan", total)]
    return table("terms", "Where the pressure goes", items, rows)


def _brief_rows(choice: LineChoice) -> list[Line]:
    """Of a fine sweep, some bores that span it, and the best."""
    stride = math.ceil(len(choice.straight) / _MOST_SHOWN)
    return [line for line in choice.straight if line.at % stride == 0 or line == choice.best_straight]


def _quick_rows(line: Line, quick: CrossCheck) -> list[dict[str, Any]]:
    duty = line.sweep.duty
    outside = duty.setting.atmosphere

    def row(method: str, name: str, bore: float, loading: float, velocity: float, drop: float) -> dict[str, Any]:
        ends = (outside - drop, outside) if line.sweep.suction else (outside, outside + drop)
        power = fan_power(duty, duty["rate"] / loading, *ends) if ends[0] > 0 else None
        keys = ("method", "bore", "diameter_m", "loading", "velocity_m_s", "pressure_drop_Pa", "power_W")
        return dict(zip(keys, (method, name, bore, loading, velocity, drop, power), strict=True))

    def by_hand(found: Estimate) -> tuple[float, float, float]:
        return found.loading, found.velocity, found.pressure_drop

    in_pipe = sum(line.value(f"{term}_Pa") for term in LINE_TERMS)
    return [
        row("quick", quick.size.text, quick.size.bore, *by_hand(quick.own)),
        row("quick, in the full design", line.size().text, line.size().bore, *by_hand(quick.same_line)),
        row("full", line.name, line.size().bore, line.value("loading"), quick.same_line.velocity, in_pipe),
    ]


def _add_quick(answer: Answer, line: Line, quick: CrossCheck) -> dict[str, Any]:
    show, rows = answer.display, _quick_rows(line, quick)
    columns = [("method", ""), ("pipe", ""), ("bore", "diameter"), ("loading", ""), ("velocity", "velocity")]
    columns += [("drop", "pressure"), ("power", "power")]
    items = [Item(key, *column, itemgetter(key)) for key, column in zip(rows[0], columns, strict=True)]
    target = show.text(quick.own.target_velocity, "velocity", 3)
    title = f"Hernandez's quick method, which aims at {target}: the pipe alone, with velocities at outside pressure"
    answer.blocks.append(table("quick", title, items, rows))
    answer.equations.append(_QUICK)
    if not quick.own.fits:
        band = show.text(VELOCITY_BAND, "percent", 2)
        answer.warnings.append(
            f"quick method: no bore gives a velocity within {band} of {target}, so the nearest is shown. "
            "Add bores, or change the loading under quick."
        )
    own = {"fits": quick.own.fits, "target_velocity_m_s": quick.own.target_velocity, "flow_m3_s": quick.own.volume_flow}
    return rows[0] | own | {"factors": quick.factors._asdict(), "same_line": rows[1], "full": rows[2]}


def line_answer(choice: LineChoice, solution: Solution, quick: CrossCheck | None, show: Display) -> Answer:
    line = choice.chosen
    more: dict[str, Any] = {}
    solved_drop = -float(solution.drop[solution.network.edge_index["fan"]])

    def data() -> dict[str, Any]:
        flat, single = choice.flat_range, _unstepped(choice) if choice.duty["steps"] else None
        return record(_EVERY, line) | {
            "solved_pressure_drop_Pa": solved_drop,
            "flat_range_m": flat and [each.value("diameter_m") for each in flat],
            "power_saved_W": single and single.value("power_W") - line.value("power_W"),
            "warnings": answer.warnings,
            "sections": [record(_SECTION, section) for section in sections(line)],
            **more,
            "bores": [record(_EVERY, each) for each in choice.straight],
        }

    answer = Answer("", show, data, solution=solution, main_table="sweep", equations=[_SIZING])
    answer.warnings += solution.warnings
    if abs(solved_drop - line.value("pressure_drop_Pa")) > AGREEMENT * abs(solved_drop):
        answer.warnings.insert(0, "solved as a network, the design differs from the proposal. Rely on the network.")
    if line.sweep.suction and not (choice.duty["cyclones"] or choice.duty["filter"]):
        answer.warnings.append("the solids pass through the fan. Add cyclones or a filter to the duty.")
    answer.blocks += _summary(choice, solved_drop, show)
    if len(line.rungs) > 1:
        answer.blocks.append(table("sections", "Where to step up", _SECTION, list(sections(line))))
    answer.blocks.append(_terms_table(line))
    if quick:
        more["quick"] = _add_quick(answer, line, quick)
    answer.blocks += [
        table("bores", "One bore all the way", _BRIEF, _brief_rows(choice)),
        table("sweep", "Every result for every bore", _EVERY, choice.straight, detail=True),
    ]
    answer.charts = [
        Chart("sweep", "The line against its bore", partial(charts.draw_sweep, choice, show)),
        Chart("power", "Power against bore", partial(charts.draw_power, choice, show)),
        Chart("profile", "Gas velocity along the line", partial(charts.draw_profile, line, _unstepped(choice), show)),
    ]
    if len(line.rungs) > 1:
        answer.charts.insert(0, answer.charts.pop())
    return answer
