"""Reasons to doubt a model's answer: the slips that NEC-2 accepts in silence."""

from __future__ import annotations

from necpy.constants import LIGHT_SPEED
from necpy.doubts.power import power_doubts
from necpy.doubts.wording import doubt
from necpy.errors import ModelWarning
from necpy.model.job import Job

__all__ = ["inspect", "power_doubts"]


def inspect(job: Job) -> tuple[ModelWarning, ...]:
    """What can be seen to be wrong with a job before it is solved, one warning for each kind."""
    if not job.runs or not len(job.structure.segments):
        return ()
    wavelength = LIGHT_SPEED / max(run.frequency_mhz.max() for run in job.runs)
    length = job.structure.segments.length / wavelength
    if length.max() <= 0.1:
        return ()
    fault = f"has segments {length.max():.3g} wavelength long"
    return (doubt(job.structure, int(length.argmax()), fault, "use more segments"),)
