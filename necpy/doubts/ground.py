"""Wires that meet the ground in the wrong way, or come too near it for the way it is solved."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from necpy.constants import LIGHT_SPEED
from necpy.doubts.segments import SLACK
from necpy.doubts.wording import among, wire
from necpy.errors import ModelWarning, Origin
from necpy.model.ground import Ground, complex_permittivity
from necpy.model.job import Job
from necpy.model.joints import JOIN_TOLERANCE
from necpy.model.structure import Structure

LOWEST_OVER_FRESNEL = 0.1
"""Wavelengths, for a level wire. There a dipole's impedance is 15 % from its Sommerfeld value."""

LOWEST_OVER_SEA = 0.03
"""Wavelengths, for a level wire: within the first few steps of the Sommerfeld table."""

SEA_PERMITTIVITY = 500
"""A ground with a larger |ε| has detail that those steps miss."""


def ground_doubts(job: Job) -> Iterator[ModelWarning]:
    yield from _missing_ground(job)
    lowest_mhz: dict[Ground, float] = {}
    for run in job.runs:
        if run.ground.present:
            lowest_mhz[run.ground] = run.frequency_mhz.min(initial=lowest_mhz.get(run.ground, np.inf))
    if not lowest_mhz:
        return
    if buried := list(_buried(job.structure)):
        yield from buried  # nothing else about such a model's ground is worth saying
        return
    yield from _unjoined(job.structure)
    for check in _joined_to_real_ground, _low_over_fresnel, _low_over_sea:
        found = chain.from_iterable(check(job.structure, *case) for case in lowest_mhz.items())
        yield from islice(found, 1)


def _missing_ground(job: Job) -> Iterator[ModelWarning]:
    structure = job.structure
    if all(run.ground.present for run in job.runs):
        return
    end_card = job.transcript.geometry[-1].card if job.transcript.geometry else None
    origin = Origin(structure.file, end_card.line) if structure.file and end_card else None
    if count := np.count_nonzero(structure.grounded):
        yield ModelWarning(
            f"GE 1 joins {wire(structure, int(structure.grounded.argmax()) // 2)} to a ground, but there is "
            f"none{among(count, 'ends')}; add a GN card before the run, or write GE 0 for free space",
            origin,
        )
    elif end_card and end_card.integers[0] > 0 and not _ground_was_chosen(job):
        yield ModelWarning(
            "GE 1 makes no ground by itself, so this model is in free space; "
            "add a GN card before the run, or write GE 0",
            origin,
        )


def _ground_was_chosen(job: Job) -> bool:
    return any(run.ground.present or any(card.mnemonic == "GN" for card in run.cards) for run in job.runs)


def _buried(structure: Structure) -> Iterator[ModelWarning]:
    height, reach = structure.segments.ends[:, :, 2], JOIN_TOLERANCE * structure.segments.length
    buried = (height.min(axis=1) < -reach) | (height.max(axis=1) <= reach)
    if count := np.count_nonzero(buried):
        first = int(buried.argmax())
        yield ModelWarning(
            f"{wire(structure, first)} has a segment in or under the ground, where NEC-2's fields do not "
            f"hold{among(count, 'segments')}; raise it above z = 0 (buried wires need NEC-4)",
            structure.origin(first),
        )


def _unjoined(structure: Structure) -> Iterator[ModelWarning]:
    segments = structure.segments
    touching = (segments.ends[:, :, 2] <= JOIN_TOLERANCE * segments.length[:, None]) & ~structure.grounded
    if count := np.count_nonzero(touching):
        first = int(touching.argmax()) // 2
        yield ModelWarning(
            f"{wire(structure, first)} ends at z = 0 but is not joined to the ground"
            f"{among(count, 'ends')}; write GE 1 to join it, or raise it",
            structure.origin(first),
        )


def _joined_to_real_ground(structure: Structure, ground: Ground, _: float) -> Iterator[ModelWarning]:
    count = np.count_nonzero(structure.grounded)
    if count and ground.absorbs and not ground.screen:
        first = int(structure.grounded.argmax()) // 2
        yield ModelWarning(
            f"{wire(structure, first)} is joined to real ground, which makes the impedance meaningless"
            f"{among(count, 'ends')}; use perfect or MININEC ground (GN 1, GN 3), or raise it on radials",
            structure.origin(first),
        )


def _low_over_fresnel(structure: Structure, ground: Ground, frequency_mhz: float) -> Iterator[ModelWarning]:
    if ground.kind == "fresnel" and not structure.grounded.any():
        fault = "too low for the reflection-coefficient ground (GN 0)"
        yield from _low(structure, frequency_mhz, LOWEST_OVER_FRESNEL, fault, "Sommerfeld ground (GN 2)")


def _low_over_sea(structure: Structure, ground: Ground, frequency_mhz: float) -> Iterator[ModelWarning]:
    permittivity = abs(complex_permittivity(ground, LIGHT_SPEED / frequency_mhz))
    if ground.kind == "sommerfeld" and permittivity > SEA_PERMITTIVITY and not structure.grounded.any():
        fault = "too low for the Sommerfeld table (GN 2) over a ground that conducts like sea water"
        yield from _low(
            structure, frequency_mhz, LOWEST_OVER_SEA, fault, "perfect or MININEC ground (GN 1, GN 3)"
        )


def _low(
    structure: Structure, frequency_mhz: float, limit: float, fault: str, better_ground: str
) -> Iterator[ModelWarning]:
    segments = structure.segments
    height = segments.centre[:, 2] * (frequency_mhz / LIGHT_SPEED)
    # An upright wire is far less sensitive, and may come four times as low.
    clearance = height / np.maximum(np.hypot(*segments.direction.T[:2]), 0.25)
    if count := np.count_nonzero(clearance < limit / SLACK):
        worst = int(clearance.argmin())
        yield ModelWarning(
            f"{wire(structure, worst)} has a segment {height[worst]:.3g} wavelength above the ground at "
            f"{frequency_mhz:g} MHz, {fault}{among(count, 'segments')}; "
            f"use {better_ground}, or keep it above {limit} wavelength",
            structure.origin(worst),
        )
