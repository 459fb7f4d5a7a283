"""The loaded matrix of a structure at some frequencies, ready to be solved for any right-hand sides."""

from __future__ import annotations

from contextlib import nullcontext
from functools import partial
from time import perf_counter
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from necpy.arrays import Complexes, Floats, Integers
from necpy.constants import LIGHT_SPEED
from necpy.errors import NecError, fault
from necpy.kernels.basis import subtract_load_drops
from necpy.model.job import Run
from necpy.model.structure import Structure
from necpy.solver.loads import load_impedance
from necpy.solver.matrix import interaction_matrix
from necpy.solver.medium import Medium
from necpy.solver.mesh import Mesh
from necpy.solver.solution import Timing
from necpy.solver.threads import one_core
from necpy.solver.twins import as_nec2_matches, tell_apart, twins

if TYPE_CHECKING:
    from necpy.solver.modes import Symmetry
    from necpy.solver.refinement import Refiner
    from necpy.solver.reuse import FillCache

Refiners: TypeAlias = "dict[int, Refiner]"
"""For each mode, what a large system leaves to the one at the next frequency."""

LARGE = 700
"""Unknowns from which a system is factored in single precision and refined, with all the cores."""

SYMMETRY_SEARCH = 100_000
"""Matrix entries in a run, below which filling them all is quicker than looking for symmetry."""

_SLOWED_BY_THREADS = range(100, 500)  # unknowns for which OpenBLAS starts threads that gain it little


class Problem:
    """What all the frequencies of a run share."""

    def __init__(self, structure: Structure, run: Run, fills: FillCache | None = None) -> None:
        self.run, self.fills = run, fills
        self.mesh = Mesh(structure, run.approximations.extended_kernel)
        self.twins = twins(structure.segments)
        self.symmetry = self._symmetry()
        self.rows = self.symmetry.rows if self.symmetry else self.mesh.order
        self.large = len(self.rows) >= LARGE

    def refiner(self, size: int) -> Refiner:
        from necpy.solver.refinement import Refiner

        # A current round a mesh has no charge, and so a field only (kh)² as strong as the diagonal.
        lengths = np.concatenate([self.mesh.segments.length, np.sqrt(self.mesh.patches.area)])
        kh = np.pi * np.median(lengths) * self.run.frequency_mhz.min() / LIGHT_SPEED
        columns = np.arange(size) if self.symmetry else self.rows
        return Refiner(columns, accuracy=np.clip(0.1 * kh**2, 1e-5, 1e-2))

    def _symmetry(self) -> Symmetry | None:
        frequency_mhz = self.run.frequency_mhz
        if self.mesh.unknowns**2 * len(frequency_mhz) < SYMMETRY_SEARCH or len(self.twins):
            return None
        from necpy.solver.symmetry import find_symmetry

        # Loads that agree at the band's ends, and at odd places in and out of it, are the same circuit.
        low, high = frequency_mhz.min(), frequency_mhz.max()
        samples = np.array([low, high, 0.618 * low + 0.382 * high, 1.37 * high] if high > low else [low])
        return find_symmetry(
            self.mesh, self.run.ground, load_impedance(self.run.loads, self.mesh.segments, samples)
        )


class System:
    """A problem at some of its frequencies. `refiners` are those that the frequencies before have left."""

    def __init__(self, problem: Problem, frequency_mhz: Floats, refiners: Refiners) -> None:
        started = perf_counter()
        self.problem, self.mesh, self.frequency_mhz = problem, problem.mesh, frequency_mhz
        mesh, run, rows = problem.mesh, problem.run, problem.rows
        self._refiners = refiners
        for refiner in refiners.values():
            refiner.forget_matrix()
        self.medium = Medium(run.ground, run.approximations, LIGHT_SPEED / frequency_mhz)
        self.basis = mesh.basis(self.medium.wavelength)
        self.loads = load_impedance(run.loads, mesh.segments, frequency_mhz)
        matched = as_nec2_matches(self.basis, problem.twins) if len(problem.twins) else self.basis
        fill = partial(interaction_matrix, mesh, self.medium, matched, rows)
        self._matrix = problem.fills.matrix(mesh, self.medium, rows, fill) if problem.fills else fill()
        wire_rows = rows[: rows.searchsorted(len(mesh.segments))]
        if len(problem.twins):
            tell_apart(self._matrix, matched, problem.twins, wire_rows)
        if run.loads:
            subtract_load_drops(self._matrix, matched, self.loads, wire_rows)
        self._reduced: dict[int, Complexes] = {}
        self.timing = Timing((perf_counter() - started) / len(frequency_mhz), 0.0)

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
