"""Damped Newton iterations, with the states of switching edges revised on the way."""

from dataclasses import replace
from typing import Protocol

import numpy as np

from netflow.elements.base import Role
from netflow.physics.constants import Flags, Floats
from netflow.solver.accuracy import TOLERANCE, Accuracy
from netflow.solver.equations import SHUT, Equations, Load, Modes, Point, State, System
from netflow.solver.matrices import Singular
from netflow.solver.states import Verdict
from netflow.solver.structure import Structure

MAX_ITERATIONS = 40  # in one set of states
MAX_SWITCHES = 60
_SETTLED = 1e-3  # near enough to judge the states by
_PATIENCE = 8  # iterations after which unsettled states are judged all the same
# One step may not take a node near vacuum, where density vanishes, nor far beyond any pressure in the file.
_LEAST_PRESSURE, _MOST_PRESSURE = 0.3, 5.0
_FAR = 0.1  # a law that misses by this share of its loss is linearised by a chord


class Stepper(Protocol):
    name: str

    def step(self, system: System, held: Flags, precision: float) -> tuple[Floats, Floats]: ...


class Stuck(Exception):
    """No steady state was reached. `reason` is set where the cause is known, and `edge` is the likeliest place."""

    def __init__(self, reason: str = "", edge: int | None = None) -> None:
        super().__init__(reason)
        self.reason, self.edge = reason, edge


class Newton:
    def __init__(self, equations: Equations, stepper: Stepper) -> None:
        self.equations, self.stepper = equations, stepper
        self.iterations = 0
        self._random: np.random.Generator | None = None

    def run(self, load: Load, start: State | None = None, mode: Modes | None = None) -> Accuracy:
        """Converge from a state, or from cold. The states of the result have been verified."""
        equations = self.equations
        if mode is None:
            mode = start.mode if start else np.where(equations.idle, SHUT, 0).astype(np.int8)
        seen: set[bytes] = set()
        for _ in range(MAX_SWITCHES):
            seen.add(mode.tobytes())
            accuracy, verdict = self._in_states(Structure(equations, mode), mode, load, start)
            if verdict is None:
                return accuracy
            mode = self._next_mode(verdict, seen)
            start = self._restart(accuracy, mode)
        raise Stuck(edge=int(verdict.changes.argmax()) if verdict else None)

    def _next_mode(self, verdict: Verdict, seen: set[bytes]) -> Modes:
        """Change every wrong state at once or, where that goes round in circles, one drawn by lot."""
        if verdict.wanted.tobytes() not in seen:
            return verdict.wanted
        self._random = self._random or np.random.default_rng(0)
        for edge in self._random.permutation(np.flatnonzero(verdict.changes))[:50]:
            mode = verdict.mode.copy()
            mode[edge] = verdict.wanted[edge]
            if mode.tobytes() not in seen:
                break
        return mode

    def _restart(self, accuracy: Accuracy, mode: Modes) -> State | None:
        if not accuracy.within(_SETTLED):
            return None
        flow, offset, before = accuracy.point.state
        opened = (before == SHUT) & (mode != SHUT)
        flow = np.where(
            opened, np.minimum(self.equations.typical, 0.1 * accuracy.flow_scale), flow * (mode != SHUT)
        )
        return State(flow, offset, mode)

    def _in_states(
        self, structure: Structure, mode: Modes, load: Load, start: State | None
    ) -> tuple[Accuracy, Verdict | None]:
        """Iterate until converged, or until the states need changing."""
        equations, judged = self.equations, self.equations.switches or structure.role.any()
        if start is None:
            start, system = equations.cold_start(mode, structure.role, load)
            start = self._moved(start, *self._step(structure.solvable(system, start.flow), structure, 1e-3))
        point = equations.evaluate(start, structure.role, load)
        for count in range(MAX_ITERATIONS):
            accuracy = Accuracy(equations, structure, point)
            converged = count > 0 and accuracy.within(TOLERANCE)
            if judged and (converged or count >= _PATIENCE or (count and accuracy.within(_SETTLED))):
                verdict = Verdict(accuracy)
                if verdict.changes.any() and (converged or not verdict.faults):
                    return accuracy, verdict
                if converged and verdict.faults:
                    raise Stuck(verdict.faults[0])
            if converged:
                return accuracy, None
            point = self._advance(accuracy, load, count)
        raise Stuck(edge=accuracy.worst_edge)

    def _step(self, system: System, structure: Structure, precision: float) -> tuple[Floats, Floats]:
        self.iterations += 1
        try:
            flow, potential = self.stepper.step(system, structure.held, precision)
        except Singular:
            raise Stuck from None
        if not np.isfinite(flow.sum() + potential.sum()):
            raise Stuck
        return flow, potential

    def _moved(self, state: State, flow: Floats, potential: Floats) -> State:
        pressure = state.offset + self.equations.reference
        least = _LEAST_PRESSURE * np.minimum(pressure, self.equations.reference)
        most = _MOST_PRESSURE * np.maximum(pressure, self.equations.highest)
        square = pressure * pressure
        change = np.minimum(np.maximum(2 * potential, least * least - square), most * most - square)
        offset = state.offset + change / (pressure + np.sqrt(np.maximum(square + change, least * least)))
        return State(state.flow + flow, np.maximum(offset, 1e-3 - self.equations.reference), state.mode)

    def _advance(self, accuracy: Accuracy, load: Load, count: int) -> Point:
        point, structure = accuracy.point, accuracy.structure
        system = _safeguarded(accuracy.system, point, chords=count > 0)
        flow, potential = self._step(system, structure, 1e-5)
        share = 1.0
        for _ in range(6):
            trial = self.equations.evaluate(
                self._moved(point.state, share * flow, share * potential), structure.role, load
            )
            if np.isfinite(trial.system.residual.sum() + trial.system.slope.sum()):
                if count < 3 or not _overshoots(system, point, trial, flow, share):
                    break
            share /= 2
        return trial


def _safeguarded(system: System, point: Point, chords: bool) -> System:
    """Far from its solution a tangent misleads. Near it, the derivatives are left exact.

    A law that is far off takes the chord to where a power law says that it would be met, which halves the
    iterations on a mesh. A choked law is made to feel its downstream pressure, in step with its residual.
    """
    residual, loss = system.residual, point.loss
    far = np.flatnonzero((np.abs(residual) > _FAR * np.abs(loss)) & (loss != 0)) if chords else ()
    if len(far):
        slope, ratio = system.slope[far], 1 + residual[far] / loss[far]
        exponent = np.clip(slope * point.state.flow[far] / loss[far], 1.0, 3.0)
        system = replace(system, slope=system.slope.copy())
        system.slope[far] = (
            slope / exponent * (1 - ratio) / (1 - np.sign(ratio) * np.abs(ratio) ** (1 / exponent))
        )
    choked = (system.a * system.b == 0) & (system.role == Role.RESISTS)
    if choked.any():
        feel = np.clip(np.abs(residual) / (np.abs(residual) + np.abs(loss) + 1e-300), 1e-9, 0.3)
        a, b = (
            np.where(choked & (system.a == 0), feel, system.a),
            np.where(choked & (system.b == 0), -feel, system.b),
        )
        system = replace(system, a=a, b=b)
    return system


def _overshoots(system: System, point: Point, trial: Point, flow: Floats, share: float) -> bool:
    """Whether the laws push back along the step harder than they drove it.

    In a passive network Σ δm·r is the slope of a convex energy along the step, so this is a line search on it.
    """
    flow = flow * (system.role == Role.RESISTS)
    drive = float(flow * flow @ np.abs(system.slope))
    surprise = trial.system.residual * (point.scale / trial.scale) - (1 - share) * system.residual
    return float(flow @ surprise) < -(1.7 - share) * drive and drive > 1e-12 * float(
        np.abs(point.loss * point.state.flow).sum()
    )
