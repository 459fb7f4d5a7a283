"""Keep filled matrices for later jobs that differ only in their loads, networks or sources."""

from __future__ import annotations

import threading
from collections.abc import Callable, Hashable

from necpy.arrays import Complexes, Integers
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

    def matrix(self, mesh: Mesh, medium: Medium, rows: Integers, fill: Callable[[], Complexes]) -> Complexes:
        """What `fill` would return, as an array that the caller may change."""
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
            return matrices[key].copy()
        matrix = fill()
        with self._lock:
            self.fills += 1
            if matrix.nbytes + sum(kept.nbytes for kept in matrices.values()) <= self._capacity:
                matrices[key] = matrix.copy()
        return matrix
