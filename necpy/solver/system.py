"""The loaded matrices of a structure at some frequencies, ready to be solved for any right-hand sides."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import nullcontext
from time import perf_counter
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from necpy.arrays import Complexes, Floats, Integers
from necpy.constants import LIGHT_SPEED
from necpy.errors import NecError, fault
from necpy.kernels.buffers import complex_zeros
from necpy.solver.medium import Medium
from necpy.solver.problem import Problem
from necpy.solver.solution import Timing
from necpy.solver.threads import one_core

if TYPE_CHECKING:
    from necpy.solver.refinement import Refiner

Refiners: TypeAlias = "dict[int, Refiner]"
"""For each mode, what a large system leaves to the one at the next frequency."""

_SLOWED_BY_THREADS = range(100, 500)  # unknowns for which OpenBLAS starts threads that gain it little


class System:
    """A problem at some of its frequencies. `refiners` are those that the frequencies before have left.

    Several problems can be stacked, if they differ only in their dimensions and loads. The axis called
    frequencies then runs through those of each problem in turn.
    """

    def __init__(self, problems: Sequence[Problem], frequency_mhz: Floats, refiners: Refiners) -> None:
        started = perf_counter()
        self.problems, self.problem, self.mesh = problems, problems[0], problems[0].mesh
        self._refiners = refiners
        for refiner in refiners.values():
            refiner.forget_matrix()
        run = self.problem.run
        self.medium = Medium(run.ground, run.approximations, LIGHT_SPEED / frequency_mhz)
        self.frequency_mhz = np.concatenate([frequency_mhz] * len(problems))
        self.wavelength = LIGHT_SPEED / self.frequency_mhz
        self._matrix = complex_zeros(len(self.wavelength), self.mesh.unknowns, len(self.problem.rows))
        parts = zip(problems, self._matrix.reshape(len(problems), -1, *self._matrix.shape[1:]), strict=True)
        bases, loads = zip(*(one.fill(part, self.medium, frequency_mhz) for one, part in parts), strict=True)
        self.basis = bases[0]._replace(shapes=np.concatenate([basis.shapes for basis in bases]))
        self.loads: Complexes = np.concatenate(loads)
        self._reduced: dict[int, Complexes] = {}
        self.timing = Timing((perf_counter() - started) / len(self.frequency_mhz), 0.0)

    def electrical_length(self, segments: Integers) -> Floats:
        """(frequencies, segments), in wavelengths."""
        metres = np.array([problem.mesh.segments.length for problem in self.problems]).take(segments, axis=1)
        return (metres[:, None] / self.medium.wavelength[:, None]).reshape(len(self.wavelength), -1)

    def solve(self, sides: Complexes) -> Complexes:
        """The amplitudes for (frequencies, cases, unknowns) right-hand sides, in the same shape."""
        started = perf_counter()
        if symmetry := self.problem.symmetry:
            amplitudes = np.zeros(sides.shape, dtype=complex)
            for mode in symmetry.excited(sides):
                if mode.number not in self._reduced:
                    self._reduced[mode.number] = mode.reduce(self._matrix)
                part = self._solve(mode.number, self._reduced[mode.number], mode.part_of(sides))
                mode.spread(amplitudes, part)
        else:
            amplitudes = self._solve(0, self._matrix, sides[..., self.problem.rows])
        self.timing = Timing(self.timing.fill, (perf_counter() - started) / len(sides))
        return amplitudes

    def require_open(self, segments: Integers) -> None:
        """A voltage cannot stand across a segment whose twin shorts it."""
        if len(pairs := self.problem.twins):
            unloaded = (self.loads[:, pairs] == 0).all(axis=(0, 2))
            shorted = pairs[unloaded & (np.ptp(self.mesh.segments.radius[pairs], axis=1) == 0)]
            if np.isin(segments, shorted).any():
                raise self._singular()

    def _solve(self, mode: int, matrix: Complexes, sides: Complexes) -> Complexes:
        try:
            if self.problem.large:
                if mode not in self._refiners:
                    self._refiners[mode] = self.problem.refiner(sides.shape[2])
                refiner = self._refiners[mode]
                amplitudes = np.stack([refiner.solve(a.T, b.T).T for a, b in zip(matrix, sides, strict=True)])
            else:
                with one_core() if sides.shape[2] in _SLOWED_BY_THREADS else nullcontext():
                    amplitudes = np.linalg.solve(matrix.mT, sides.mT).mT.astype(complex, copy=False)
        except np.linalg.LinAlgError:
            raise self._singular() from None
        if not np.isfinite(amplitudes).all():
            raise self._singular()
        return amplitudes

    def _singular(self) -> NecError:
        from necpy.doubts.singular import blame

        cause, origin = blame(self.mesh.structure)
        cause = cause or "check the units: segments must be short and thin against the wavelength"
        message = f"the matrix is singular near {self.frequency_mhz[0]:g} MHz: {cause}"
        return fault(message, origin or self.problem.run.origin)
