"""Approximate factors of a matrix, in single precision. All arrays are in LAPACK's column order.

SciPy and NumPy each bring a BLAS with threads of its own, which would fight for the cores, so the work on
large matrices all goes through SciPy's.
"""

from __future__ import annotations

from typing import Any, Protocol, TypeAlias

import numpy as np

from necpy.arrays import Complexes, Integers
from necpy.solver.ordering import halfway
from necpy.solver.threads import briefly_spinning_blas

with briefly_spinning_blas():
    from scipy import linalg
    from scipy.linalg import blas, lapack

Singles: TypeAlias = np.ndarray[Any, np.dtype[np.complex64]]

SMALLEST_SPLIT = 2400
"""Unknowns from which compressing the coupling between two halves is quicker than factoring them together."""

_RANK_STEP = 64
_HIGHEST_RANK = 0.2  # of a half's size; above it compression does not pay


class Factors(Protocol):
    def solve(self, sides: Singles) -> Singles: ...


class LU:
    """In the precision of the matrix, which it overwrites."""

    def __init__(self, matrix: Any) -> None:
        factor, self._substitute = lapack.get_lapack_funcs(("getrf", "getrs"), (matrix,))
        self._factors, self._pivots, singular = factor(matrix, overwrite_a=True)
        if singular:
            raise np.linalg.LinAlgError("singular matrix")

    def solve(self, sides: Any) -> Any:
        if sides.shape[1] > 1:
            return self._substitute(self._factors, self._pivots, sides)[0]
        # For one side OpenBLAS's getrs would spend most of its time repacking the factors.
        (triangular,), (swap,) = (
            blas.get_blas_funcs(("trsv",), (sides,)),
            lapack.get_lapack_funcs(("laswp",), (sides,)),
        )
        halfway_solved = triangular(self._factors, swap(sides, self._pivots)[:, 0], lower=True, diag=True)
        return triangular(self._factors, halfway_solved)[:, None]


class Compressed:
    """Split the unknowns in halves, and those again, and keep the coupling between halves at low rank.

    The rows are in compact order, and `columns[n]` is the unknown that row n is matched on. What is left
    out of a coupling is below `accuracy`, relative to the diagonal.
    """

    def __init__(self, matrix: Complexes, columns: Integers, accuracy: float) -> None:
        self._matrix, self._columns, self._accuracy = matrix, columns, accuracy
        # With a unit diagonal, one tolerance suits segments of every size.
        self._scale = (np.abs(matrix[np.arange(len(matrix)), columns]) ** -0.5).astype(np.float32)[:, None]
        self._factors = self._factor(slice(0, len(matrix)))
        del self._matrix

    def solve(self, sides: Singles) -> Singles:
        solution = np.empty_like(sides)
        solution[self._columns] = self._scale * self._factors.solve(self._scale * sides)
        return solution

    def _factor(self, span: slice) -> Factors:
        if span.stop - span.start >= SMALLEST_SPLIT:
            middle = span.start + halfway(span.stop - span.start)
            first, second = slice(span.start, middle), slice(middle, span.stop)
            upper = _low_rank(self._block(first, second), self._accuracy)
            if upper and (lower := _low_rank(self._block(second, first), self._accuracy)):
                return _Coupled(self._factor(first), self._factor(second), upper, lower)
        return LU(self._block(span, span))

    def _block(self, rows: slice, span: slice) -> Singles:
        block = np.empty((rows.stop - rows.start, span.stop - span.start), dtype=np.complex64, order="F")
        row_scale = self._scale[rows, 0].repeat(2)
        for column, source, scale in zip(block.T, self._columns[span], self._scale[span, 0], strict=True):
            column[:] = self._matrix[rows, source]
            column.view(np.float32)[:] *= scale * row_scale
        return block


class _Coupled:
    """[[A, U₁V₁], [U₂V₂, B]], by Woodbury's identity from the factors of A and B."""

    def __init__(
        self, first: Factors, second: Factors, upper: tuple[Singles, Singles], lower: tuple[Singles, Singles]
    ) -> None:
        self._halves = first, second
        self._responses = first.solve(upper[0]), second.solve(lower[0])
        self._readings = upper[1], lower[1]
        coupling = np.block(
            [
                [np.eye(len(upper[1]), dtype=np.complex64), product(upper[1], self._responses[1])],
                [product(lower[1], self._responses[0]), np.eye(len(lower[1]), dtype=np.complex64)],
            ]
        )
        self._coupling = LU(np.asfortranarray(coupling))

    def solve(self, sides: Singles) -> Singles:
        size, rank = self._responses[0].shape
        first, second = self._halves[0].solve(sides[:size]), self._halves[1].solve(sides[size:])
        read = np.concatenate([product(self._readings[0], second), product(self._readings[1], first)])
        exchanged = self._coupling.solve(read)
        first -= product(self._responses[0], exchanged[:rank])
        second -= product(self._responses[1], exchanged[rank:])
        return np.concatenate([first, second])


def product(a: Any, b: Any, adjoint: bool = False) -> Any:
    """a @ b, or aᴴ @ b."""
    by_vector, by_matrix = blas.get_blas_funcs(("gemv", "gemm"), (a,))
    if b.shape[1] == 1:
        return by_vector(1.0, a, b[:, 0], trans=2 * adjoint)[:, None]
    return by_matrix(1.0, a, b, trans_a=2 * adjoint)


def orthonormal(columns: Complexes) -> tuple[Complexes, Complexes]:
    """A basis of the columns' span, less what is round-off, and the mixing that makes it from them."""
    left, values, right = linalg.svd(columns, full_matrices=False, check_finite=False)
    real = values > 1e-12 * values[0]
    return left[:, real], right[real].conj().T / values[real]


def _low_rank(block: Singles, accuracy: float) -> tuple[Singles, Singles] | None:
    """U and V with UV close to the block, by seeded random samples of its range; None if the rank is high."""
    random = np.random.default_rng(0)
    basis = np.empty((len(block), 0), dtype=np.complex64, order="F")
    while basis.shape[1] < _HIGHEST_RANK * len(block):
        signs = random.choice(np.array([1, -1, 1j, -1j], dtype=np.complex64), (_RANK_STEP, block.shape[1])).T
        samples = product(block, signs)
        if basis.size:
            samples -= product(basis, product(basis, samples, adjoint=True))
        fresh, triangle = linalg.qr(samples, mode="economic", overwrite_a=True, check_finite=False)
        if basis.size and linalg.svdvals(triangle, check_finite=False)[0] < accuracy * _RANK_STEP**0.5:
            return basis, product(basis, block, adjoint=True)
        if basis.size:  # again, as in single precision what is left of the samples is partly round-off
            fresh -= product(basis, product(basis, fresh, adjoint=True))
            fresh = linalg.qr(fresh, mode="economic", overwrite_a=True, check_finite=False)[0]
        basis = np.concatenate([basis.T, fresh.T]).T
    return None
