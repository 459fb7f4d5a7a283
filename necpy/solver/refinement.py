"""Solve a large system to full accuracy from a single-precision LU, perhaps that of an earlier frequency.

The factors only suggest directions. The answer is the combination of them, and of earlier solutions, with
the least residual against the true matrix (block GCR). It is accepted on that residual alone, and
otherwise the matrix is factored in double precision.

SciPy and NumPy each bring a BLAS with threads of its own, which would fight for the cores, so every
product here goes through SciPy's.
"""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from scipy import linalg
from scipy.linalg import blas, lapack

from necpy.arrays import Complexes
from necpy.solver.threads import interruptibly, limit_new_libraries

TOLERANCE = 1e-10
"""On the residual and on the estimated error, relative to the right-hand side and the solution."""

_FRESH_STEPS = 8  # a new LU that needs more has met a matrix too ill-conditioned for it
_UNKNOWNS_PER_STEP = 80  # factoring costs about as much as one step for this many unknowns
_UNKNOWNS_PER_SIDE = 12  # with more right-hand sides, refining them costs more than double precision does
_REMEMBERED = 24


class Refiner:
    """Solves one system after another, reusing what it can. All arrays are in LAPACK's column order."""

    def __init__(self) -> None:
        self._factors: tuple[Any, Any] | None = None
        self._exact: tuple[Any, Any] | None = None
        self._history: Complexes | None = None
        self._cost = self._uses = 0.0
        self._worn = False

    def solve(self, matrix: Complexes, sides: Complexes) -> Complexes:
        """The matrix may be overwritten by its factors; it can still be passed in again."""
        with limit_new_libraries():
            if self._exact is None or not np.may_share_memory(self._exact[0], matrix):
                self._exact = None
                if sides.shape[1] * _UNKNOWNS_PER_SIDE <= len(matrix):
                    solution = self._refine(matrix, sides)
                    if solution is not None:
                        return solution
                self._factors = None
                self._exact = _factor(lapack.zgetrf, matrix)
                if self._exact is None:
                    raise np.linalg.LinAlgError("singular matrix")
            return interruptibly(partial(lapack.zgetrs, *self._exact, sides))[0]

    def forget_matrix(self) -> None:
        """Let go of the last matrix, to make room for the next."""
        self._exact = None

    def _refine(self, matrix: Complexes, sides: Complexes) -> Complexes | None:
        factoring = len(matrix) / (_UNKNOWNS_PER_STEP * np.sqrt(sides.shape[1]))
        solution = None
        if self._factors and not self._worn:
            solution = self._iterate(matrix, sides, self._history, int(factoring))
        if solution is None:
            self._factors = None
            self._factors = _factor(lapack.cgetrf, matrix.astype(np.complex64, order="F"))
            self._cost, self._uses = factoring, 0
            solution = self._iterate(matrix, sides, None, _FRESH_STEPS) if self._factors else None
        if solution is not None:
            earlier = [] if self._history is None else [self._history]
            self._history = np.concatenate([solution, *earlier], axis=1)[:, :_REMEMBERED]
        return solution

    def _iterate(
        self, matrix: Complexes, sides: Complexes, guesses: Complexes | None, steps: int
    ) -> Complexes | None:
        search = _Search(matrix, sides)
        if guesses is not None:
            search.extend(guesses)
        for step in range(steps):
            correction = self._approximate(search.residual)
            if _negligible(correction, search.solution) and _negligible(search.residual, sides):
                # New factors pay once a solve costs more than the mean since the last ones.
                self._cost, self._uses = self._cost + step, self._uses + 1
                self._worn = step > self._cost / self._uses
                true_residual = sides - _product(matrix, search.solution)
                return search.solution if _negligible(true_residual, 2 * sides) else None
            if not np.isfinite(correction).all():
                break
            search.extend(correction)
        return None

    def _approximate(self, residual: Complexes) -> Complexes:
        size = _lengths(residual)  # single precision has little range
        return lapack.cgetrs(*self._factors, (residual / size).astype(np.complex64))[0] * size  # type: ignore[misc]


class _Search:
    """The least-residual solution over a growing set of directions, whose images are kept orthonormal."""

    def __init__(self, matrix: Complexes, sides: Complexes) -> None:
        self._matrix = matrix
        self._blocks: list[tuple[Complexes, Complexes]] = []
        self.solution, self.residual = np.zeros_like(sides), sides

    def extend(self, directions: Complexes) -> None:
        directions = _orthonormal(directions / _lengths(directions))[0]
        images = _product(self._matrix, directions)
        for known_directions, known_images in self._blocks:
            overlap = _product(known_images, images, adjoint=True)
            directions, images = (
                directions - _product(known_directions, overlap),
                images - _product(known_images, overlap),
            )
        images, mixing = _orthonormal(images)
        if images.size:
            directions = _product(directions, mixing)
            self._blocks.append((directions, images))
            share = _product(images, self.residual, adjoint=True)
            self.solution = self.solution + _product(directions, share)
            self.residual = self.residual - _product(images, share)


def _factor(routine: Any, matrix: Any) -> tuple[Any, Any] | None:
    factors, pivots, singular = interruptibly(lambda: routine(matrix, overwrite_a=True))
    return None if singular else (factors, pivots)


def _product(a: Complexes, b: Complexes, adjoint: bool = False) -> Complexes:
    if b.shape[1] == 1:
        return blas.zgemv(1.0, a, b[:, 0], trans=2 * adjoint)[:, None]
    return blas.zgemm(1.0, a, b, trans_a=2 * adjoint)


def _orthonormal(columns: Complexes) -> tuple[Complexes, Complexes]:
    """A basis of the columns' span, less what is round-off, and the mixing that makes it from them."""
    left, values, right = linalg.svd(columns, full_matrices=False, check_finite=False)
    real = values > 1e-12 * values[0]
    return left[:, real], right[real].conj().T / values[real]


def _lengths(columns: Complexes) -> Any:
    return np.sqrt((columns.real**2 + columns.imag**2).sum(axis=0)) + 1e-300


def _negligible(small: Complexes, large: Complexes) -> bool:
    return bool((_lengths(small) <= TOLERANCE * _lengths(large) + 1e-300).all())
