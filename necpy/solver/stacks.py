"""Solve many small jobs, such as the points of a sweep, as stacks of like systems.

A small job alone spends more time in Python than on its matrix. In a stack that time is shared, and it then
pays to look for mirror planes. No digit of a job's answer depends on the jobs beside it.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import islice
from typing import TypeVar

import numpy as np

from necpy.model.excitation import Sources
from necpy.model.job import Job, Stage
from necpy.solver.drive import solutions
from necpy.solver.jobs import require_solvable, solve
from necpy.solver.mesh import Mesh
from necpy.solver.modes import Symmetry
from necpy.solver.observe import observe_all
from necpy.solver.outcome import Outcome
from necpy.solver.problem import Problem, is_small, sampled_loads
from necpy.solver.reuse import FillCache
from necpy.solver.symmetry import find_mirrors
from necpy.solver.system import System
from necpy.solver.twins import NO_TWINS, may_have_twins

Item = TypeVar("Item")

MIRROR_SEARCH = 60
"""Unknowns from which a mirror plane saves more than it costs."""


def solve_all(jobs: Sequence[Job], *, fills: FillCache | None = None) -> list[tuple[Outcome, ...]]:
    """What `solve` gives for each job, to round-off."""
    stacked: dict[int, tuple[Outcome, ...]] = {}
    for alike in _groups({n: job for n, job in enumerate(jobs) if _can_stack(job)}, _layout):
        for stack in _groups(dict(_posed(alike, fills)), _circuit):
            stacked.update(zip(stack, _outcomes(list(stack.values())), strict=True))
    return [stacked.get(n) or tuple(solve(job, fills=fills)) for n, job in enumerate(jobs)]


def _can_stack(job: Job) -> bool:
    """One small run, with sources across gaps: which modes those excite does not hang on round-off."""
    if len(job.runs) != 1:
        return False
    (run,) = job.runs
    return (
        is_small(job.structure, run)
        and isinstance(run.excitation, Sources)
        and all(feed.kind != "slope" for feed in run.feeds)
        and not run.coupling
    )


def _groups(items: dict[int, Item], key: Callable[[Item], Hashable]) -> Iterable[dict[int, Item]]:
    groups: dict[Hashable, dict[int, Item]] = {}
    for number, item in items.items():
        groups.setdefault(key(item), {})[number] = item
    return groups.values()


def _layout(job: Job) -> Hashable:
    """What jobs must share to be searched for mirrors together."""
    structure, (run,) = job.structure, job.runs
    joints = structure.junction.tobytes(), structure.grounded.tobytes(), structure.patch_contact.tobytes()
    has_band = len(set(run.frequency_mhz.tolist())) > 1  # its loads are then sampled more often
    return joints, structure.unknowns, run.ground.kind, run.ground.screen, has_band


def _circuit(problem: Problem) -> tuple[object, ...]:
    """What they must also share to be solved together."""
    run = problem.run
    setting = run.frequency_mhz.tobytes(), run.ground, run.approximations
    return problem.symmetry, setting, run.excitation, run.networks, run.asymmetry


def _posed(jobs: dict[int, Job], fills: FillCache | None) -> Iterator[tuple[int, Problem]]:
    """The problems of jobs with one layout, but for those that may have a wire twice."""
    structures, runs = [job.structure for job in jobs.values()], [job.runs[0] for job in jobs.values()]
    first, meshes = Mesh(structures[0]), []
    for structure, run in zip(structures, runs, strict=True):
        require_solvable(structure, run)
        meshes.append(first.resized(structure, run.approximations.extended_kernel))
    symmetries: Sequence[Symmetry | None] = [None] * len(jobs)
    if first.unknowns >= MIRROR_SEARCH:
        loads = np.array(list(map(sampled_loads, structures, runs)))
        symmetries = find_mirrors(meshes, runs[0].ground, loads)
    twinned = may_have_twins([mesh.segments for mesh in meshes])
    for n, (number, mesh, symmetry) in enumerate(zip(jobs, meshes, symmetries, strict=True)):
        if not twinned[n]:
            rows = symmetry.rows if symmetry else np.arange(mesh.unknowns)
            yield number, Problem(mesh, runs[n], NO_TWINS, symmetry, rows, fills)


def _outcomes(stack: list[Problem]) -> Iterator[tuple[Outcome, ...]]:
    band = stack[0].run.frequency_mhz
    found = iter(solutions(System(stack, band, {}), stack[0].run))
    for run in (problem.run for problem in stack):
        own = [solution._replace(run=run) for solution in islice(found, len(band))]
        observed = zip(own, observe_all(own, run.fields), strict=True)
        yield tuple(Outcome(run, Stage.FREQUENCY, solution, fields) for solution, fields in observed)
