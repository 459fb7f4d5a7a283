"""Cut a run into portions that keep the cores busy and the memory bounded."""

from __future__ import annotations

from math import ceil

import numpy as np

from necpy.arrays import Floats
from necpy.model.excitation import PlaneWaves
from necpy.model.job import Run
from necpy.solver.observe import point_count
from necpy.solver.problem import Problem
from necpy.solver.threads import thread_count

STACK_SIZE = 32
"""The most small jobs that are solved together."""

# Sizes are counts of complex numbers.
_BATCH = 400_000  # small systems are taken together up to this, to spread the cost of Python
_HEAVY = 1_000_000  # the most that is computed in one go, where there is a choice
_SPARE = 5_000_000  # may go to further large matrices, so that each core has one
_SMALLEST_SOLUTION = 200  # for the Python objects

_CHAIN = 12  # frequencies that one core takes of a large sweep: about as many as one factoring serves


def sweep_shares(problem: Problem, run: Run) -> list[Floats]:
    """The sweep cut up for the cores to take in turn; nothing if they should share each frequency."""
    count = len(run.frequency_mhz)
    if count == 1:
        return []
    cores, entries = thread_count(), len(problem.rows) * problem.mesh.unknowns
    output = wave_count(run) * _solution_size(problem, run)
    if not problem.large and entries + output <= _HEAVY:
        return np.array_split(run.frequency_mhz, ceil(count / max(1, _BATCH // (entries + output))))
    if problem.large and count >= cores and (cores - 1) * entries + _CHAIN * output <= _SPARE:
        return np.array_split(run.frequency_mhz, cores * ceil(count / (_CHAIN * cores)))
    return []


def waves_at_once(problem: Problem, run: Run) -> int:
    return max(1, _HEAVY // _solution_size(problem, run))


def wave_count(run: Run) -> int:
    """The solutions at each frequency."""
    waves = run.excitation
    return len(waves.theta_deg) * len(waves.phi_deg) if isinstance(waves, PlaneWaves) else 1


def _solution_size(problem: Problem, run: Run) -> int:
    return _SMALLEST_SOLUTION + 8 * (problem.mesh.unknowns + sum(map(point_count, run.fields)))
