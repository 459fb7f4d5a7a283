"""Segments too long, too short or too fat for the thin-wire equation and its three-term current."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from necpy.arrays import Floats
from necpy.constants import LIGHT_SPEED
from necpy.doubts.wording import among, wire
from necpy.errors import ModelWarning
from necpy.model.job import Approximations, Job
from necpy.model.structure import NONE, Structure

LONGEST = 0.1
"""Wavelengths."""

SHORTEST = 0.001
"""Wavelengths."""

THICKEST = 0.02
"""The radius, in wavelengths: the circumference must be well under one."""

SLACK = 1.005
"""A model that was cut to a limit is not faulted for its rounding."""


def fewest_radii(approximations: Approximations) -> float:
    """The length of the shortest segment that the kernel is good for, in radii."""
    return 0.5 if approximations.extended_kernel else 2.0


def network_ports(job: Job) -> set[int]:
    return {segment for run in job.runs for network in run.networks for segment in network.segments}


def line_terminals(job: Job) -> list[int]:
    """Segments that are there only to end a line or a network, so that their size does not matter.

    They are ports that are joined to nothing but other ports.
    """
    ports = list(network_ports(job))
    if not ports:
        return []
    structure = job.structure
    plain_wire = np.zeros(structure.junction.size + 1, dtype=bool)  # at each junction; the last is for NONE
    plain_wire[np.delete(structure.junction, ports, axis=0)] = True
    junction = structure.junction[ports]
    alone = np.where(junction == NONE, structure.free[ports], ~plain_wire[junction]).all(axis=1)
    return np.compress(alone, ports).tolist()


def segment_doubts(job: Job, terminals: list[int]) -> Iterator[ModelWarning]:
    structure = job.structure
    length, radius = structure.segments.length, structure.segments.radius
    if terminals:
        length, radius = length.copy(), radius.copy()
        length[terminals] = radius[terminals] = np.nan
    frequency_mhz = np.concatenate([run.frequency_mhz for run in job.runs])
    lowest_mhz, highest_mhz = float(frequency_mhz.min()), float(frequency_mhz.max())
    yield from _long(structure, length, highest_mhz)
    yield from _short(structure, length, lowest_mhz)
    yield from _stubby(structure, length / radius, max(fewest_radii(run.approximations) for run in job.runs))
    yield from _thick(structure, radius, highest_mhz)


def _long(structure: Structure, length: Floats, frequency_mhz: float) -> Iterator[ModelWarning]:
    wavelength = LIGHT_SPEED / frequency_mhz
    if count := np.count_nonzero(length > SLACK * LONGEST * wavelength):
        worst = int(np.nanargmax(length))
        yield ModelWarning(
            f"{wire(structure, worst)} has a segment {length[worst] / wavelength:.3g} wavelength long at "
            f"{frequency_mhz:g} MHz, too long to follow the current{among(count, 'segments')}; "
            f"use more segments, of at most {LONGEST} wavelength ({LONGEST * wavelength:.3g} m)",
            structure.origin(worst),
        )


def _short(structure: Structure, length: Floats, frequency_mhz: float) -> Iterator[ModelWarning]:
    wavelength = LIGHT_SPEED / frequency_mhz
    if count := np.count_nonzero(length < SHORTEST * wavelength / SLACK):
        worst = int(np.nanargmin(length))
        yield ModelWarning(
            f"{wire(structure, worst)} has a segment only {length[worst] / wavelength:.3g} wavelength long "
            f"at {frequency_mhz:g} MHz, too short to be accurate{among(count, 'segments')}; "
            f"use fewer segments, of at least {SHORTEST} wavelength ({SHORTEST * wavelength:.3g} m)",
            structure.origin(worst),
        )


def _stubby(structure: Structure, radii: Floats, fewest: float) -> Iterator[ModelWarning]:
    if count := np.count_nonzero(radii < fewest / SLACK):
        worst = int(np.nanargmin(radii))
        extended_will_do = radii[worst] >= fewest_radii(Approximations(extended_kernel=True))
        yield ModelWarning(
            f"{wire(structure, worst)} has a segment only {radii[worst]:.3g} radii long, under the "
            f"{fewest:g} that the kernel needs{among(count, 'segments')}; use fewer segments or "
            + ("the extended kernel (EK)" if extended_will_do else "a thinner wire"),
            structure.origin(worst),
        )


def _thick(structure: Structure, radius: Floats, frequency_mhz: float) -> Iterator[ModelWarning]:
    wavelength = LIGHT_SPEED / frequency_mhz
    if count := np.count_nonzero(radius > SLACK * THICKEST * wavelength):
        worst = int(np.nanargmax(radius))
        yield ModelWarning(
            f"{wire(structure, worst)} has a radius of {radius[worst] / wavelength:.3g} wavelength at "
            f"{frequency_mhz:g} MHz, too thick for a wire model{among(count, 'segments')}; "
            f"check that its radius is {radius[worst]:.3g} m, and if so model it as a cage of thin wires",
            structure.origin(worst),
        )
