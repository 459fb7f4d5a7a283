"""Carry out a job's runs, in batches that suit their size."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from necpy.arrays import Floats
from necpy.constants import LIGHT_SPEED
from necpy.errors import fault
from necpy.model.excitation import PlaneWaves, Sources
from necpy.model.job import Job, Run, Stage
from necpy.model.limits import require_memory
from necpy.model.structure import Structure
from necpy.solver.coupling import CouplingMeter
from necpy.solver.drive import solutions
from necpy.solver.observe import observe_all, point_count
from necpy.solver.outcome import Outcome
from necpy.solver.solution import Solution
from necpy.solver.system import Problem, Refiners, System
from necpy.solver.threads import in_parallel, thread_count

if TYPE_CHECKING:
    from necpy.solver.reuse import FillCache

_LONGEST_SEGMENT = 100  # wavelengths; the work of integrating along one grows with its length

# Sizes are counts of complex numbers.
_BATCH = 400_000  # frequencies are taken together up to this, to spread the cost of Python
_HEAVY = 1_000_000  # above this the cores share one frequency, so that memory holds only one
_SPARE = 5_000_000  # may go to further large matrices, so that each core has one
_CHAIN = 12  # frequencies that one core takes of a large sweep: about as many as one factoring serves
_BATCHES_AHEAD = 8  # for each core
_SMALLEST_SOLUTION = 200  # for the Python objects


def solve(job: Job, *, fills: FillCache | None = None) -> Iterator[Outcome]:
    """The job's outcomes in the order of its listing, computed a few batches ahead of their use."""
    if job.runs:
        require_memory(job.structure.unknowns, job.runs[0].origin)
    for run in job.runs:
        _require_solvable(job.structure, run)
    runner, meter = _Runner(job, fills), CouplingMeter()
    for run in job.runs:
        for outcome in runner.outcomes(run):
            yield outcome._replace(couplings=meter.read(outcome)) if run.coupling else outcome


def outcome_count(job: Job) -> int:
    return sum(
        1 if run.start == Stage.FIELDS else len(run.frequency_mhz) * _wave_count(run) for run in job.runs
    )


def _require_solvable(structure: Structure, run: Run) -> None:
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
        problem = Problem(self._structure, run, self._fills)
        if shares := _shares(problem, run):
            yield from _side_by_side(problem, run, shares)
            return
        refiners: Refiners = {}
        for frequency_mhz in run.frequency_mhz[:, None]:
            self._system = None
            self._system = System(problem, frequency_mhz, refiners)
            yield from _each_wave(self._system, run)


def _shares(problem: Problem, run: Run) -> list[Floats]:
    """The sweep cut up for the cores to take in turn; nothing if they should share each frequency."""
    count = len(run.frequency_mhz)
    if count == 1:
        return []
    entries, output = len(problem.rows) * problem.mesh.unknowns, _wave_count(run) * _case_size(problem, run)
    if not problem.large:
        pieces = -(-count // max(1, _BATCH // (entries + output))) if entries + output <= _HEAVY else 0
    elif count >= thread_count() and (thread_count() - 1) * entries + _CHAIN * output <= _SPARE:
        pieces = thread_count() * -(-count // (_CHAIN * thread_count()))
    else:
        pieces = 0
    return np.array_split(run.frequency_mhz, pieces) if pieces else []


def _side_by_side(problem: Problem, run: Run, shares: list[Floats]) -> Iterator[Outcome]:
    """A core does more with frequencies of its own than as a second pair of hands in LAPACK."""

    def task(share: Floats) -> list[Outcome]:
        refiners: Refiners = {}
        batches = share[:, None] if problem.large else [share]
        return [
            outcome
            for batch in batches
            for outcome in _outcomes(System(problem, batch, refiners), run, slice(0, None))
        ]

    ahead = thread_count() * (1 if problem.large else _BATCHES_AHEAD)
    for first in range(0, len(shares), ahead):
        for outcomes in in_parallel(task, shares[first : first + ahead], hold_blas=True):
            yield from outcomes


def _each_wave(system: System, run: Run) -> Iterator[Outcome]:
    step = max(1, _HEAVY // _case_size(system.problem, run))
    for first in range(0, _wave_count(run), step):
        yield from _outcomes(system, run, slice(first, first + step))


def _outcomes(system: System, run: Run, waves: slice) -> list[Outcome]:
    found = solutions(system, run, waves)
    cases = len(found) // len(system.frequency_mhz)
    return [
        Outcome(run, Stage.EXCITATION if waves.start or n % cases else Stage.FREQUENCY, solution, fields)
        for n, (solution, fields) in enumerate(zip(found, observe_all(found, run.fields), strict=True))
    ]


def _wave_count(run: Run) -> int:
    waves = run.excitation
    return len(waves.theta_deg) * len(waves.phi_deg) if isinstance(waves, PlaneWaves) else 1


def _case_size(problem: Problem, run: Run) -> int:
    return _SMALLEST_SOLUTION + 8 * problem.mesh.unknowns + 8 * sum(map(point_count, run.fields))
