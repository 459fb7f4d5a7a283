"""Take a system into one of its symmetry modes, and its solution out again."""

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


@kernel
def project(out: Complexes, sides: Complexes, orbit: Integers, weight: Complexes) -> None:
    """Add weight[n] × sides[case, n] into out[case, orbit[n]]."""
    for case in range(len(sides)):
        for n in range(len(orbit)):
            out[case, orbit[n]] += weight[n] * sides[case, n]


@kernel
def unfold(out: Complexes, amplitudes: Complexes, orbit: Integers, phase: Complexes) -> None:
    """Add phase[n] × amplitudes[case, orbit[n]] into out[case, n]."""
    for case in range(len(out)):
        for n in range(len(orbit)):
            out[case, n] += phase[n] * amplitudes[case, orbit[n]]
