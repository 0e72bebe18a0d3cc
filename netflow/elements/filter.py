"""A filter or diffuser: 0 = Δp − ρ_liquid·g·submergence − opening_pressure − drop·(ṁ/ṁ_rated)^exponent."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import numpy as np

from netflow.elements.base import Element, Ends, Law, power_law
from netflow.elements.curves import Curves, check_rising_flow
from netflow.fields import Field, one_of
from netflow.network import EdgeTable, Network
from netflow.physics.constants import GRAVITY, Flags, Floats
from netflow.values import PRESSURE_DIFFERENCE, Flow, ListOf, Number, Quantity, Row

_CORE_SHARE = 1e-6  # of the rated flow


class Filter(Element):
    """A filter, diffuser or other outlet known by one rated point or by its maker's curve. With an opening
    pressure or a submergence it is shut below that threshold, and passes nothing backwards."""

    kind = "filter"
    equation = "Δp = ρ_liquid·g·submergence + opening_pressure + drop·(ṁ/ṁ_rated)^exponent, or the maker's curve."
    states = ("open",)
    fields = (
        Field("drop", Quantity("pressure", above=0), "the drop at the rated flow, without the thresholds", None),
        Field("flow", Flow(above=0), "the rated flow", None),
        Field("exponent", Number(least=0.2, most=4), "1 is linear, 2 is like an orifice", "1"),
        Field(
            "curve",
            ListOf(Row("[flow, drop]", Flow(least=0), PRESSURE_DIFFERENCE), least=2),
            "the maker's table, in place of a rated point; a drop at zero flow is an opening pressure",
            None,
        ),
        Field("opening_pressure", PRESSURE_DIFFERENCE, "the bubble point, or what lifts a membrane", "0 Pa"),
        Field("submergence", Quantity("length", "submergence", least=0), "depth under the liquid", "0 m"),
        Field("liquid_density", Quantity("density", above=0), "density of that liquid", "998.2 kg/m3"),
    )

    @classmethod
    def check(cls, values: dict[str, Any]) -> Iterable[tuple[str, str]]:
        yield from one_of(values, "drop", "curve")
        if (values["drop"] is None) != (values["flow"] is None):
            yield "flow", "needs drop and flow together: they are its rated point."
        yield from check_rising_flow(curve := values["curve"])
        if curve and any(after[1] <= before[1] for before, after in pairwise(_from_zero(curve))):
            yield "curve", "has a curve whose drop does not rise with the flow. Check the points."

    def __init__(self, edges: EdgeTable, network: Network) -> None:
        super().__init__(edges, network)
        self.threshold = edges["liquid_density"] * GRAVITY * edges["submergence"] + edges["opening_pressure"]
        self.drop, self.rated, self.curves = edges["drop"], edges["flow"], None
        if (tabled := np.isnan(self.drop)).any():
            tables = [points and _from_zero(points) for points in edges["curve"]]
            self.curves = Curves(tables, trend=1.0)
            self.at_rest = self.curves(np.zeros(len(edges)))[0]
            self.threshold = self.threshold + self.at_rest
            self.drop, self.rated = (
                np.nan_to_num(self.drop),
                np.where(tabled, self.curves.last / 2, self.rated),
            )
        self.one_way = self.threshold > 0
        self.exponent: Any = 1.0 if (edges["exponent"] == 1).all() else edges["exponent"]

    def law(self, ends: Ends) -> Law:
        share, slope = power_law(ends.flow / self.rated, self.exponent, _CORE_SHARE)
        loss, slope = self.drop * share, self.drop / self.rated * slope
        if self.curves:
            tabled, tabled_slope = self.curves(np.abs(ends.flow))
            loss, slope = loss + np.sign(ends.flow) * (tabled - self.at_rest), slope + tabled_slope
        return Law(ends.drop - self.threshold - loss, 1.0, -1.0, -slope, loss)

    def typical_flow(self) -> Floats:
        return self.rated

    def warnings(self, ends: Ends) -> Iterable[tuple[Flags, str]]:
        shut = self.one_way & (ends.flow == 0) & (ends.drop < self.threshold * (1 - 1e-9))
        yield shut, "shut: the pressure does not reach the opening pressure and the depth of liquid."
        if self.curves:
            lowest = np.array([points[0][0] if points else 0.0 for points in self.edges["curve"]])
            size = np.abs(ends.flow)
            yield (
                self.curves.outside(size) | ((size > 0) & (size < lowest)),
                "the flow is off the maker's curve.",
            )


def _from_zero(points: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    return points if points[0][0] == 0 else ((0.0, 0.0), *points)
