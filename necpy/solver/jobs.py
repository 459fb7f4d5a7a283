"""Carry out a job's runs."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from necpy.arrays import Floats
from necpy.constants import LIGHT_SPEED
from necpy.errors import fault
from necpy.model.excitation import Sources
from necpy.model.job import Job, Run, Stage
from necpy.model.limits import require_memory
from necpy.model.structure import Structure
from necpy.solver.coupling import CouplingMeter
from necpy.solver.drive import solutions
from necpy.solver.observe import observe_all
from necpy.solver.outcome import Outcome
from necpy.solver.portions import sweep_shares, wave_count, waves_at_once
from necpy.solver.problem import Problem, pose
from necpy.solver.solution import Solution
from necpy.solver.system import Refiners, System
from necpy.solver.threads import in_parallel, thread_count

if TYPE_CHECKING:
    from necpy.solver.reuse import FillCache

_LONGEST_SEGMENT = 100  # wavelengths; the work of integrating along one grows with its length
_SHARES_AHEAD = 8  # for each core


def solve(job: Job, *, fills: FillCache | None = None) -> Iterator[Outcome]:
    """The job's outcomes in the order of its listing, computed a few batches ahead of their use."""
    if job.runs:
        require_memory(job.structure.unknowns, job.runs[0].origin)
    for run in job.runs:
        require_solvable(job.structure, run)
    runner, meter = _Runner(job, fills), CouplingMeter()
    for run in job.runs:
        for outcome in runner.outcomes(run):
            yield outcome._replace(couplings=meter.read(outcome)) if run.coupling else outcome


def outcome_count(job: Job) -> int:
    return sum(
        1 if run.start == Stage.FIELDS else len(run.frequency_mhz) * wave_count(run) for run in job.runs
    )


def require_solvable(structure: Structure, run: Run) -> None:
    if isinstance(run.excitation, Sources) and not run.excitation.feeds:
        raise fault("nothing drives the structure; add a source (an EX card) before this run", run.origin)
    length, top = structure.segments.length, run.frequency_mhz.max()
    if (longest := length.max(initial=0) * top / LIGHT_SPEED) > _LONGEST_SEGMENT:
        message = f"a segment is {longest:.3g} wavelengths long at {top:g} MHz; give lengths in metres"
        raise fault(message, structure.origin(int(length.argmax())))


class _Runner:
    """Holds the last system and solution, which the next run may start from."""

    def __init__(self, job: Job, fills: FillCache | None) -> None:
        self._structure, self._fills = job.structure, fills
        self._system: System | None = None
        self._solution: Solution | None = None

    def outcomes(self, run: Run) -> Iterator[Outcome]:
        if run.start == Stage.FIELDS and self._solution:
            # A second medium for the far field may have been given since.
            (fields,) = observe_all([self._solution._replace(run=run)], run.fields)
            yield Outcome(run, Stage.FIELDS, self._solution, fields)
            return
        start = run.start
        for outcome in self._solve(run):
            self._solution = outcome.solution
            yield outcome if start is Stage.FREQUENCY else outcome._replace(start=max(start, outcome.start))

    def _solve(self, run: Run) -> Iterator[Outcome]:
        if run.start == Stage.EXCITATION and self._system and len(self._system.frequency_mhz) == 1:
            yield from _each_wave(self._system, run)
            return
        self._system = None
        problem = pose(self._structure, run, self._fills)
        if shares := sweep_shares(problem, run):
            yield from _side_by_side(problem, run, shares)
            return
        refiners: Refiners = {}
        for frequency_mhz in run.frequency_mhz[:, None]:
            self._system = None
            self._system = System([problem], frequency_mhz, refiners)
            yield from _each_wave(self._system, run)


def _side_by_side(problem: Problem, run: Run, shares: list[Floats]) -> Iterator[Outcome]:
    """A core does more with frequencies of its own than as a second pair of hands in LAPACK."""

    def task(share: Floats) -> list[Outcome]:
        refiners: Refiners = {}
        batches = share[:, None] if problem.large else [share]
        return [
            outcome
            for batch in batches
            for outcome in _outcomes(System([problem], batch, refiners), run, slice(0, None))
        ]

    ahead = thread_count() * (1 if problem.large else _SHARES_AHEAD)
    for first in range(0, len(shares), ahead):
        for outcomes in in_parallel(task, shares[first : first + ahead], hold_blas=True):
            yield from outcomes


def _each_wave(system: System, run: Run) -> Iterator[Outcome]:
    step = waves_at_once(system.problem, run)
    for first in range(0, wave_count(run), step):
        yield from _outcomes(system, run, slice(first, first + step))


def _outcomes(system: System, run: Run, waves: slice) -> list[Outcome]:
    found = solutions(system, run, waves)
    cases = len(found) // len(system.frequency_mhz)
    return [
        Outcome(run, Stage.EXCITATION if waves.start or n % cases else Stage.FREQUENCY, solution, fields)
        for n, (solution, fields) in enumerate(zip(found, observe_all(found, run.fields), strict=True))
    ]
