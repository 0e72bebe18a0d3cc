"""The line that is proposed for a duty, and why there may be none."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from conveying.sizing.cyclones.bank import fewest
from conveying.sizing.cyclones.choice import Option, shortfall
from conveying.sizing.duty import Duty
from conveying.sizing.line.duty import Size, route_of, sizes_of, swept_sizes
from conveying.sizing.line.hydraulics import Lines, Passed, least_gas
from conveying.sizing.line.steps import stepped_sweeps
from conveying.sizing.line.sweep import Sweep
from netflow.display import Display
from netflow.errors import NoSteadyState

FLAT = 0.05  # bores that take no more than this much extra power are as good as the best
_FLAT_SPAN = 1.2  # of the widest of them to the narrowest, for the optimum to be called flat


class Line(NamedTuple):
    """One line of a sweep."""

    sweep: Sweep
    at: int

    def value(self, key: str) -> Any:
        return float(self.sweep.results[key][self.at])

    @property
    def feasible(self) -> bool:
        return bool(self.sweep.feasible[self.at])

    @property
    def breaks(self) -> list[str]:
        """The limits of the duty that it does not keep."""
        if not self.sweep.works[self.at]:
            return ["sonic"]
        return [limit for limit, excess in self.sweep.excess.items() if excess[self.at] > 1]

    @property
    def governed_by(self) -> str | None:
        """The limit that sets its flow of gas."""
        needs = self.sweep.trace.needs
        return max(needs, key=lambda name: needs[name][self.at]) if self.sweep.works[self.at] else None

    @property
    def passed(self) -> list[Passed]:
        return [each for each in self.sweep.trace.passed if each.stretch.length[self.at] or not each.stretch.leg.length]

    def size(self, rung: int = 0) -> Size:
        return sizes_of(self.sweep.duty.values)[self.sweep.lines.ladder[rung, self.at]]

    @property
    def rungs(self) -> list[int]:
        return sorted({int(each.stretch.rung[self.at]) for each in self.passed})

    @property
    def name(self) -> str:
        return " → ".join(self.size(rung).text for rung in self.rungs)


class LineChoice(NamedTuple):
    """`straight` has a line for every bore, and `best_straight` is the choice among those, if any will do."""

    duty: Duty
    chosen: Line
    straight: list[Line]
    best_straight: Line | None

    @property
    def flat_range(self) -> tuple[Line, Line] | None:
        """The narrowest and widest bores that take nearly the least power, if they are far apart."""
        able = [line for line in self.straight if line.feasible]
        least = min((line.value("power_W") for line in able), default=0.0)
        near = [line for line in able if line.value("power_W") <= (1 + FLAT) * least]
        is_flat = near and near[-1].value("diameter_m") >= _FLAT_SPAN * near[0].value("diameter_m")
        return (near[0], near[-1]) if is_flat else None


def _lines(sweeps: Iterable[Sweep]) -> list[Line]:
    return [Line(sweep, at) for sweep in sweeps for at in range(len(sweep.gas))]


def _best(duty: Duty, lines: Iterable[Line]) -> Line | None:
    keys = ("diameter_m", "power_W") if duty["objective"] == "smallest-bore" else ("power_W",)
    able = (line for line in lines if line.feasible)
    return min(able, key=lambda line: [float(f"{line.value(key):.7g}") for key in keys], default=None)


def _check(duty: Duty, bore: float) -> None:
    sines = {leg.sine for leg in route_of(duty.values) if leg.length}
    if not least_gas(duty, np.array([bore]), np.array([duty.setting.atmosphere]), sines).all():
        raise duty.mistake("route", "it only falls, so nothing sets the flow of gas. Add a min_velocity.")
    if min(map(abs, sines)) < 1:
        duty.check_hinkle()


def choose_line(duty: Duty, show: Display) -> LineChoice:
    """Raises NoSteadyState, in the units of `show`, if no line meets the duty."""
    duty = duty.having(bores=sizes_of(duty.values))
    bores = np.array([size.bore for size in duty["bores"]])
    _check(duty, bores[0])
    straight = _lines([Sweep(duty, Lines.straight(bores))])
    stepped = _lines(stepped_sweeps(duty, bores)) if duty["steps"] else []
    if not (chosen := _best(duty, [*straight, *stepped])):
        raise NoSteadyState("No feasible design: " + " ".join(_why_not(duty, [*straight, *stepped], show)))
    return LineChoice(duty, chosen, straight, _best(duty, straight))


def _why_not(duty: Duty, lines: list[Line], show: Display) -> Iterator[str]:
    working = [line for line in lines if line.sweep.works[line.at]]
    if not working:
        yield from _why_none_works(duty, show)
        return
    # Blame only the limits that no line keeps, as long as some line keeps all the others.
    hopeless = set.intersection(*(set(line.breaks) for line in working))
    nearest = min(
        [line for line in working if set(line.breaks) == hopeless] or working,
        key=lambda line: sorted((each[line.at] for each in line.sweep.excess.values()), reverse=True),
    )
    limits = {"max_pressure_drop": ("pressure_drop_Pa", "pressure"), "max_velocity": ("max_velocity_m_s", "velocity")}
    broken = {limit: limits[limit] for limit in nearest.breaks if limit in limits}
    if broken:
        binding = " and ".join(f"{limit} ({show.text(duty[limit], unit)})" for limit, (_, unit) in broken.items())
        reached = " and ".join(show.text(nearest.value(key), unit) for key, unit in broken.values())
        others = [f"{limit} keeps out other bores." for limit in limits if _only(working, limit, nearest)]
        yield f"no line keeps within {binding}. The nearest is {nearest.name}, with {reached}."
        yield from others
        separators = nearest.value("cyclones_Pa") + nearest.value("filter_Pa")
        if "max_pressure_drop" in broken and separators >= duty["max_pressure_drop"]:
            yield f"The separators alone take {show.text(separators, 'pressure')}, so no bore will do."
        elif nearest.size() == duty["bores"][-1]:
            yield "That is the largest bore on offer: add larger ones under bores."
        if "max_velocity" in broken and not duty["steps"] and not duty["textbook"]:
            yield "A stepped bore may do: add steps: 3."
    if "cyclones" in nearest.breaks:
        sweep, at = nearest
        inflow = sweep.inflow._replace(gas_flow=sweep.inflow.gas_flow[at], gas_density=sweep.inflow.gas_density[at])
        bank = Option(sweep.offer, fewest(sweep.offer, sweep.wanted, inflow))
        reason = shortfall(bank, sweep.wanted, inflow, show)
        yield f"{'For' if broken else 'for'} the cyclones after {nearest.name}, {reason}"


def _only(lines: list[Line], limit: str, nearest: Line) -> bool:
    """Whether a limit that the nearest line keeps is all that stands in the way of another."""
    return limit not in nearest.breaks and any(line.breaks == [limit] for line in lines)


def _why_none_works(duty: Duty, show: Display) -> Iterator[str]:
    largest = duty["bores"][-1]
    reason = "a vacuum of 90 % is not enough, or " * (duty["system"] == "suction")
    yield f"in every bore up to {largest.text}, {reason}the gas would have to pass the speed of sound of the mixture."
    wider = swept_sizes(largest.bore, 5.0, 100)
    sweep = Sweep(duty.having(bores=wider), Lines.straight(np.array([size.bore for size in wider])))
    if sweep.works.any():
        line = Line(sweep, int(sweep.works.argmax()))
        bore, drop = (
            show.text(line.value("diameter_m"), "diameter", 3),
            show.text(line.value("pressure_drop_Pa"), "pressure"),
        )
        yield f"The nearest that carries the solids is a bore of about {bore}, with {drop}."
    else:
        yield "No bore up to 5 m carries the solids. Lower the rate, or divide the route."
