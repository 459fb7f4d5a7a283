"""The answer to a deck or a model, as arrays with a row for each solution."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from necpy.arrays import Complexes, Floats
from necpy.errors import ModelWarning
from necpy.model.job import Job, Stage
from necpy.solver.fields import Pattern
from necpy.solver.outcome import Outcome
from necpy.solver.solution import Solution


class Result:
    """What `necpy.run` returns."""

    def __init__(
        self,
        jobs: tuple[Job, ...],
        outcomes: tuple[tuple[Outcome, ...], ...],
        warnings: tuple[ModelWarning, ...] = (),
    ) -> None:
        self.jobs = jobs
        self.outcomes = outcomes
        self.warnings = warnings

    @cached_property
    def _solutions(self) -> list[Solution]:
        return [step.solution for steps in self.outcomes for step in steps if step.start != Stage.FIELDS]

    @cached_property
    def frequency_mhz(self) -> Floats:
        return np.array([solution.frequency_mhz for solution in self._solutions])

    @cached_property
    def impedance(self) -> Complexes:
        feeds = [solution.feeds for solution in self._solutions]
        with np.errstate(divide="ignore", invalid="ignore"):
            return _stack([feed.voltage for feed in feeds]) / _stack([feed.current for feed in feeds])

    @cached_property
    def currents(self) -> Complexes:
        return _stack([solution.currents for solution in self._solutions])

    @cached_property
    def patterns(self) -> tuple[Pattern, ...]:
        fields = (field for steps in self.outcomes for step in steps for field in step.fields)
        return tuple(field for field in fields if isinstance(field, Pattern))

    def listing(self, style: str | None = None) -> str:
        from necpy.report.listing import listing_chunks

        return "".join(listing_chunks(zip(self.jobs, self.outcomes, strict=True), style))


def _stack(rows: Sequence[np.ndarray[Any, Any]]) -> Complexes:
    shapes = {row.shape for row in rows}
    if len(shapes) == 1:
        return np.array(rows)
    stacked = np.full((len(rows), *map(max, zip(*shapes, strict=True))), complex(np.nan, np.nan))
    for target, row in zip(stacked, rows, strict=True):
        target[tuple(map(slice, row.shape))] = row
    return stacked
