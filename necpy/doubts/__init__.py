"""Reasons to doubt a model's answer: the slips that NEC-2 accepts in silence."""

from __future__ import annotations

from collections.abc import Sequence

from necpy.doubts.ground import ground_doubts
from necpy.doubts.joints import joint_doubts
from necpy.doubts.power import power_doubts
from necpy.doubts.segments import line_terminals, segment_doubts
from necpy.doubts.wires import wire_doubts
from necpy.errors import ModelWarning, Origin
from necpy.model.job import Job
from necpy.model.limits import require_memory

__all__ = ["inspect", "inspect_all", "power_doubts"]


def inspect_all(jobs: Sequence[Job]) -> tuple[ModelWarning, ...]:
    """The doubts about jobs that are about to be solved. One too large for that is refused first."""
    for structure in (job.structure for job in jobs):
        require_memory(structure.unknowns, Origin(structure.file) if structure.file else None)
    return tuple(doubt for job in jobs for doubt in inspect(job))


def inspect(job: Job) -> tuple[ModelWarning, ...]:
    """What can be seen to be wrong with a job before it is solved, one warning for each kind."""
    if not len(job.structure.segments):
        return ()
    if not job.runs:
        return tuple(wire_doubts(job.structure))
    terminals = line_terminals(job)
    return (
        *wire_doubts(job.structure),
        *ground_doubts(job),
        *joint_doubts(job, terminals),
        *segment_doubts(job, terminals),
    )
