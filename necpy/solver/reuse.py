"""Keep filled matrices for later jobs that differ only in their loads, networks or sources."""

from __future__ import annotations

import threading
from collections.abc import Hashable

from necpy.arrays import Complexes, Integers
from necpy.kernels.tiles import Currents
from necpy.solver.matrix import fill_matrix
from necpy.solver.medium import Medium
from necpy.solver.mesh import Mesh


class FillCache:
    """The unloaded matrices of the geometry last seen, up to `capacity` bytes. `fills` counts those made."""

    def __init__(self, capacity: int = 2**30) -> None:
        self.fills = 0
        self._capacity = capacity
        self._geometry: Hashable = None
        self._matrices: dict[Hashable, Complexes] = {}
        self._lock = threading.Lock()

    def fill(self, matrix: Complexes, mesh: Mesh, medium: Medium, basis: Currents, rows: Integers) -> None:
        """Do what `fill_matrix` does, from memory if it can be."""
        patches = mesh.patches
        parts = (
            mesh.table,
            mesh.structure.junction,
            mesh.next_end,
            patches.centre,
            patches.tangents,
            patches.normal,
            patches.area,
        )
        geometry = b"".join(part.tobytes() for part in parts), medium.ground, medium.approximations
        key = medium.wavelength.tobytes(), rows.tobytes()
        with self._lock:
            if geometry != self._geometry:
                self._geometry, self._matrices = geometry, {}
            matrices = self._matrices
        if key in matrices:
            matrix[:] = matrices[key]
            return
        fill_matrix(matrix, mesh, medium, basis, rows)
        with self._lock:
            self.fills += 1
            if matrix.nbytes + sum(kept.nbytes for kept in matrices.values()) <= self._capacity:
                matrices[key] = matrix.copy()
