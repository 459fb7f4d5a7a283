"""Keep filled matrices for later jobs that differ only in their loads, networks or sources."""

from __future__ import annotations

import threading
from collections.abc import Hashable

from necpy.arrays import Complexes, Integers
from necpy.kernels.tiles import Currents
from necpy.solver.matrix import fill_matrix
from necpy.solver.medium import Medium
from necpy.solver.mesh import Mesh
from necpy.solver.portions import STACK_SIZE

# Small models are solved in stacks, out of turn, so the geometries before the last are kept too.
_MOST_GEOMETRIES = STACK_SIZE
_BYTES_FOR_EARLIER = 2**26


class FillCache:
    """The unloaded matrices of the latest geometries, up to `capacity` bytes. `fills` counts those made."""

    def __init__(self, capacity: int = 2**30) -> None:
        self.fills = 0
        self._capacity = capacity
        self._kept: dict[Hashable, dict[Hashable, Complexes]] = {}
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
            while geometry not in self._kept and (
                len(self._kept) >= _MOST_GEOMETRIES or self._bytes() > _BYTES_FOR_EARLIER
            ):
                del self._kept[next(iter(self._kept))]
            matrices = self._kept.setdefault(geometry, {})
        if key in matrices:
            matrix[:] = matrices[key]
            return
        fill_matrix(matrix, mesh, medium, basis, rows)
        with self._lock:
            self.fills += 1
            if matrix.nbytes + self._bytes() <= self._capacity:
                matrices[key] = matrix.copy()

    def _bytes(self) -> int:
        return sum(matrix.nbytes for matrices in self._kept.values() for matrix in matrices.values())
