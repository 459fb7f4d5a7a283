"""Reduce a matrix to one of its symmetry modes."""

from necpy.arrays import Complexes, Integers
from necpy.kernels.dispatch import kernel


@kernel
def fold(out: Complexes, matrix: Complexes, orbit: Integers, phase: Complexes, rows: Integers) -> None:
    """Add phase[n] × matrix[frequency, n, rows] into out[frequency, orbit[n]], where the phase is not 0."""
    for f in range(len(out)):
        for function in range(len(orbit)):
            weight = phase[function]
            if weight != 0:
                target, column = out[f, orbit[function]], matrix[f, function]
                if len(rows) == len(column):
                    for n in range(len(column)):
                        target[n] += weight * column[n]
                else:
                    for n in range(len(rows)):
                        target[n] += weight * column[rows[n]]
