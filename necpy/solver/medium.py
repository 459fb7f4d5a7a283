"""Carry the field of currents to probes: directly, and by way of the ground."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from necpy.arrays import Complexes, Floats
from necpy.kernels.buffers import work_rows
from necpy.kernels.electric import add_extended_field, add_thin_wire_field
from necpy.kernels.frame import Path
from necpy.kernels.tiles import LANES, Currents
from necpy.model.ground import FREE_SPACE, Cliff, Ground, RadialScreen, complex_permittivity
from necpy.model.job import Approximations
from necpy.solver.mesh import Probes
from necpy.solver.threads import in_parallel, thread_count

MIRROR = np.array([1.0, 1.0, -1.0])

_MIRROR_TABLE = np.array([*MIRROR, *MIRROR, 1, 1, 1, 1])
_POINT_DIPOLES = Approximations(lumped_range=0.0)
_NO_SCREEN = RadialScreen(0, 0.0, 0.0)
_PAIRS_WORTH_A_THREAD = 100_000
_TILES_IN_A_TASK = 48  # long runs of each column, but still a moment's work, for the sake of Ctrl-C


def surface_impedance(medium: Ground | Cliff, wavelength: Floats) -> Complexes:
    """1/√ε at each wavelength: the medium's wave impedance over that of free space."""
    return np.array([complex_permittivity(medium, length) ** -0.5 for length in wavelength.tolist()])


class Medium:
    """The space round a structure. Fields are added into out[frequency, function, probe]."""

    def __init__(self, ground: Ground, approximations: Approximations, wavelength: Floats) -> None:
        self.ground, self.approximations, self.wavelength = ground, approximations, wavelength

    def add_electric(self, out: Complexes, probes: Probes, currents: Currents) -> None:
        kernel = add_extended_field if self.approximations.extended_kernel else add_thin_wire_field
        _apply(kernel, out, probes, currents, self._path(1))
        if self.ground.kind == "sommerfeld":
            from necpy.kernels.sommerfeld import add_sommerfeld_field

            _apply(kernel, out, probes, _image(currents), self._path(-self._half_space.image_weight))
            _apply(add_sommerfeld_field, out, probes, _image(currents), self._half_space)
        elif self.ground.present:
            _apply(kernel, out, probes, _image(currents), self._reflection)

    def add_magnetic(self, out: Complexes, probes: Probes, currents: Currents) -> None:
        """Any real ground is taken by its reflection coefficients here."""
        from necpy.kernels.magnetic import add_magnetic_field

        _apply(add_magnetic_field, out, probes, currents, self._path(1))
        if self.ground.present:
            _apply(add_magnetic_field, out, probes, _image(currents), self._reflection)

    @property
    def for_patches(self) -> Medium:
        """Patches are point dipoles at any range, and see neither a screen nor the Sommerfeld field."""
        kind = "fresnel" if self.ground.kind == "sommerfeld" else self.ground.kind
        return Medium(replace(self.ground, kind=kind, screen=None), _POINT_DIPOLES, self.wavelength)

    @property
    def carries_dipoles(self) -> bool:
        return self.approximations is _POINT_DIPOLES

    @property
    def direct(self) -> Medium:
        """Without the ground."""
        return Medium(FREE_SPACE, self.approximations, self.wavelength)

    @cached_property
    def impedance(self) -> Complexes:
        """The ground's 1/√ε as the currents feel it."""
        if self.ground.absorbs:
            return surface_impedance(self.ground, self.wavelength)
        return np.zeros(len(self.wavelength), dtype=complex)

    @property
    def _reflection(self) -> Path:
        return self._path(-1, fresnel=self.ground.absorbs)

    @cached_property
    def _half_space(self) -> Any:
        from necpy.solver.sommerfeld import half_space

        return half_space(np.array([complex_permittivity(self.ground, length) for length in self.wavelength]))

    def _path(self, weight: Complexes | int, fresnel: bool = False) -> Path:
        weights = np.empty(len(self.wavelength), dtype=complex)
        weights[:] = weight
        radials, length, wire_radius = self.ground.screen or _NO_SCREEN
        lumped_range = float(self.approximations.lumped_range)
        return Path(
            weights, lumped_range, fresnel, self.impedance, radials, float(length), float(wire_radius)
        )


def _image(currents: Currents) -> Currents:
    return currents._replace(segments=currents.segments * _MIRROR_TABLE)


def _apply(kernel: Any, out: Complexes, probes: Probes, currents: Currents, setting: Any) -> None:
    """Threads take separate tiles of probes, so that no two write to one entry."""

    def task(first: int) -> None:
        last = min(first + step, span.stop)
        kernel(out, probes.tiles, first, last, currents, setting, work_rows())

    span, step = probes.span, _TILES_IN_A_TASK
    if len(span) * LANES * len(currents.segments) * len(out) < _PAIRS_WORTH_A_THREAD:
        for first in span[::step]:
            task(first)
    else:
        rounds = -(-len(span) // (step * thread_count()))
        step = -(-len(span) // (rounds * thread_count()))
        in_parallel(task, span[::step])
