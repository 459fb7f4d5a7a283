"""What the solver found, as arrays with a row for each solution."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from necpy.arrays import Complexes, Floats, Integers
from necpy.errors import ModelWarning
from necpy.model.job import Job, Stage
from necpy.result.rows import setups, stack
from necpy.solver.fields import GroundWave, NearField, Pattern
from necpy.solver.outcome import Outcome
from necpy.solver.solution import Solution

_Field = TypeVar("_Field", Pattern, NearField, GroundWave)


class Power(NamedTuple):
    """Where the power goes, (solutions,) watts."""

    input: Floats
    radiated: Floats
    structure_loss: Floats
    network_loss: Floats


class Couplings(NamedTuple):
    """What CP cards asked for, with a row for each pair of ports at each frequency."""

    frequency_mhz: Floats
    segments: Integers  # (pairs, 2), numbered from 1
    gain_db: Floats  # the most that a passive load on the second port can take from the first
    load_impedance: Complexes  # that load
    input_impedance: Complexes  # of the first port, with that load on the second


class Quantities:
    """The part of a Result that needs no more than gathering."""

    def __init__(
        self,
        jobs: tuple[Job, ...],
        outcomes: tuple[tuple[Outcome, ...], ...],
        warnings: tuple[ModelWarning, ...] = (),
    ) -> None:
        self.jobs = jobs
        self.outcomes = outcomes
        self.warnings = warnings
        rows = [(job, step.solution) for job, step in self._steps() if step.start != Stage.FIELDS]
        self._solutions = [solution for _, solution in rows]
        self.reference_impedance: Floats = np.array([job.reference_impedance for job, _ in rows], dtype=float)

    def __len__(self) -> int:
        return len(self._solutions)

    @cached_property
    def frequency_mhz(self) -> Floats:
        """(solutions,)."""
        return self._each(lambda solution: solution.frequency_mhz)

    @cached_property
    def incidence_deg(self) -> Floats:
        """(solutions, 2): θ and φ that a plane wave comes from, or NaN."""
        return self._each(lambda solution: solution.incidence_deg or (np.nan, np.nan))

    @cached_property
    def setup(self) -> Integers:
        """(solutions,): a number from 0 that rows share if only frequency and incidence set them apart."""
        return setups(self._solutions)

    @cached_property
    def segment_centres(self) -> Floats:
        """(solutions, segments, 3)."""
        return self._stacked(lambda solution: solution.structure.segments.centre)

    @cached_property
    def currents(self) -> Complexes:
        """(solutions, segments): amperes at the centres, positive from end 1 to end 2."""
        return self._stacked(lambda solution: solution.currents)

    @cached_property
    def charges(self) -> Complexes:
        """(solutions, segments): coulombs per metre at the centres."""
        return self._stacked(lambda solution: solution.charges)

    @cached_property
    def patch_currents(self) -> Complexes:
        """(solutions, patches, 3): amperes per metre along x, y and z."""
        return self._stacked(lambda solution: solution.surface_currents)

    @cached_property
    def power(self) -> Power:
        budgets = [solution.power for solution in self._solutions]
        return Power(*(np.array([getattr(budget, part) for budget in budgets]) for part in Power._fields))

    @cached_property
    def efficiency(self) -> Floats:
        """(solutions,): radiated over input power. As in NEC-2, what a ground absorbs counts as radiated."""
        return self._each(lambda solution: solution.power.efficiency)

    @cached_property
    def couplings(self) -> Couplings:
        found = [(step.solution.frequency_mhz, *pair) for _, step in self._steps() for pair in step.couplings]
        frequency, segments, *rest = (np.array([row[part] for row in found]) for part in range(5))
        return Couplings(frequency, segments.reshape(-1, 2).astype(np.int64) + 1, *rest)

    @cached_property
    def patterns(self) -> tuple[Pattern, ...]:
        return self._fields(Pattern)

    @cached_property
    def near_fields(self) -> tuple[NearField, ...]:
        return self._fields(NearField)

    @cached_property
    def ground_waves(self) -> tuple[GroundWave, ...]:
        return self._fields(GroundWave)

    def _steps(self) -> Iterator[tuple[Job, Outcome]]:
        return ((job, step) for job, steps in zip(self.jobs, self.outcomes, strict=True) for step in steps)

    def _each(self, figure: Callable[[Solution], Any]) -> Floats:
        return np.array([figure(solution) for solution in self._solutions], dtype=float)

    def _stacked(self, part: Callable[[Solution], Any]) -> Any:
        return stack([part(solution) for solution in self._solutions])

    def _fields(self, kind: type[_Field]) -> tuple[_Field, ...]:
        return tuple(field for _, step in self._steps() for field in step.fields if isinstance(field, kind))
