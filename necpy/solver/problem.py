"""What all the frequencies of a run share: its mesh, and which of the matrix's rows have to be filled."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from necpy.arrays import Complexes, Floats, Integers
from necpy.constants import LIGHT_SPEED
from necpy.kernels.basis import subtract_load_drops
from necpy.kernels.tiles import Currents
from necpy.model.job import Run
from necpy.model.structure import Structure
from necpy.solver.loads import load_impedance
from necpy.solver.matrix import fill_matrix
from necpy.solver.medium import Medium
from necpy.solver.mesh import Mesh
from necpy.solver.twins import as_nec2_matches, tell_apart, twins

if TYPE_CHECKING:
    from necpy.solver.modes import Symmetry
    from necpy.solver.refinement import Refiner
    from necpy.solver.reuse import FillCache

LARGE = 700
"""Unknowns from which a system is factored in single precision and refined, with all the cores."""

SYMMETRY_SEARCH = 100_000
"""Matrix entries in a run, below which filling them all is quicker than looking for symmetry."""


class Problem(NamedTuple):
    mesh: Mesh
    run: Run
    twins: Integers
    symmetry: Symmetry | None
    rows: Integers
    fills: FillCache | None

    @property
    def large(self) -> bool:
        return len(self.rows) >= LARGE

    def fill(self, matrix: Complexes, medium: Medium, frequency_mhz: Floats) -> tuple[Currents, Complexes]:
        """Fill a matrix of zeros, loads and all. Returns the basis, and the (frequencies, segments) loads."""
        mesh, rows = self.mesh, self.rows
        basis = mesh.basis(medium.wavelength)
        loads = load_impedance(self.run.loads, mesh.segments, frequency_mhz)
        matched = as_nec2_matches(basis, self.twins) if len(self.twins) else basis
        (self.fills.fill if self.fills else fill_matrix)(matrix, mesh, medium, matched, rows)
        if len(self.twins):
            tell_apart(matrix, matched, self.twins, mesh.on_wires(rows))
        if self.run.loads:
            subtract_load_drops(matrix, matched, loads, mesh.on_wires(rows))
        return basis, loads

    def refiner(self, size: int) -> Refiner:
        from necpy.solver.refinement import Refiner

        # A current round a mesh has no charge, and so a field only (kh)² as strong as the diagonal.
        lengths = np.concatenate([self.mesh.segments.length, np.sqrt(self.mesh.patches.area)])
        kh = np.pi * np.median(lengths) * self.run.frequency_mhz.min() / LIGHT_SPEED
        columns = np.arange(size) if self.symmetry else self.rows
        return Refiner(columns, accuracy=np.clip(0.1 * kh**2, 1e-5, 1e-2))


def pose(structure: Structure, run: Run, fills: FillCache | None = None) -> Problem:
    mesh = Mesh(structure, run.approximations.extended_kernel)
    pairs, symmetry = twins(structure.segments), None
    if not is_small(structure, run) and not len(pairs):
        from necpy.solver.symmetry import find_symmetry

        symmetry = find_symmetry(mesh, run.ground, sampled_loads(structure, run))
    return Problem(mesh, run, pairs, symmetry, symmetry.rows if symmetry else mesh.order, fills)


def is_small(structure: Structure, run: Run) -> bool:
    return structure.unknowns**2 * len(run.frequency_mhz) < SYMMETRY_SEARCH


def sampled_loads(structure: Structure, run: Run) -> Complexes:
    """Loads that agree at the band's ends, and at odd places in and out of it, are the same circuit."""
    low, high = min(band := run.frequency_mhz.tolist()), max(band)
    samples = [low, high, 0.618 * low + 0.382 * high, 1.37 * high] if high > low else [low]
    return load_impedance(run.loads, structure.segments, np.array(samples))
