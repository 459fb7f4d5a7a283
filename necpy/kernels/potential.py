"""∫G dζ along a segment, the one term of its electric field that has no closed form."""

from __future__ import annotations

import numpy as np

from necpy.arrays import Floats
from necpy.kernels.dispatch import inlined
from necpy.kernels.elementary import K, delay, logarithm
from necpy.kernels.frame import ALONG, RHO, Z, lanes_within
from necpy.kernels.tiles import CONSTANT, COSINE, LANES, add, cell, get

# Within these the rule is good to 2e-7. They are not round numbers, so that no regular model sits on them.
_CLOSE = 10.7  # half-lengths
_LONGEST_PANEL = 0.0557  # half-length, in wavelengths


@inlined
def green(zeta: float, rho: float) -> tuple[complex, complex]:
    """G and ∂G/∂ζ."""
    distance = np.sqrt(zeta * zeta + rho * rho)
    inverse = 1 / distance
    potential = delay(distance) * inverse
    return potential, -(inverse + 1j * K) * potential * (inverse * zeta)


@inlined
def hermite_rule(
    half: float, low: complex, low_slope: complex, middle: complex, high: complex, high_slope: complex
) -> complex:
    """A sixth-order rule that needs, beyond the middle, only the end values that the other terms use."""
    return (7 * (low + high) + 16 * middle + half * (low_slope - high_slope)) * (half / 15)


@inlined
def panel_count(half: float) -> int:
    return 1 + int(half / _LONGEST_PANEL)


@inlined
def inverse_distance_integral(z: float, rho: float, half: float) -> float:
    """∫dζ/R over a panel whose middle is z away, with no difference of near-equal numbers."""
    near, far = abs(z) - half, abs(z) + half
    near_sum = np.sqrt(near * near + rho * rho) + abs(near)
    far_sum = np.sqrt(far * far + rho * rho) + far
    return logarithm(far_sum / near_sum if near > 0 else far_sum * near_sum / (rho * rho))


@inlined
def mend_potential(work: Floats, half: float, tube_radius: float) -> None:
    """Correct the field rows where the rule falls short: on long segments, and at close probes."""
    panels = panel_count(half)
    step = half / panels
    # Panel −1 is the whole segment, taken away again.
    for panel in range(-1, panels if panels > 1 else -1):
        middle = 0.0 if panel < 0 else (2 * panel + 1) * step - half
        width, sign = (half, -1.0) if panel < 0 else (step, 1.0)
        for lane in range(LANES):
            z, rho = work[cell(Z, lane)] - middle, max(work[cell(RHO, lane)], tube_radius)
            (low, low_slope), (high, high_slope) = green(-width - z, rho), green(width - z, rho)
            integral = hermite_rule(width, low, low_slope, green(-z, rho)[0], high, high_slope)
            _add_integral(work, lane, sign * integral, tube_radius)
    if lanes_within(work, _CLOSE * step + half - step):
        for panel in range(panels):
            middle = (2 * panel + 1) * step - half
            for lane in range(LANES):
                z, rho = work[cell(Z, lane)] - middle, max(work[cell(RHO, lane)], tube_radius)
                error = _singular_error(z, rho, step)
                _add_integral(
                    work, lane, error if z * z + rho * rho < (_CLOSE * step) ** 2 else 0j, tube_radius
                )


@inlined
def _add_integral(work: Floats, lane: int, integral: complex, tube_radius: float) -> None:
    thickness = (K * min(work[cell(RHO, lane)], tube_radius)) ** 2 / 4
    field = get(work, ALONG, lane) * integral * (K * K * (1 - thickness))
    add(work, CONSTANT, lane, field)
    add(work, COSINE, lane, -field)


@inlined
def _singular_error(z: float, rho: float, half: float) -> complex:
    """What the rule misses of 1/R − k²R/2 + k⁴R³/24, the first terms of G that are not smooth on the axis."""
    start, stop = -half - z, half - z
    (low, low_slope, r1), (high, high_slope, r2) = _singular(start, rho), _singular(stop, rho)
    of_inverse = inverse_distance_integral(z, rho, half)
    of_distance = (stop * r2 - start * r1 + rho * rho * of_inverse) / 2
    of_cube = (stop * r2 * r2 * r2 - start * r1 * r1 * r1 + 3 * rho * rho * of_distance) / 4
    exact = of_inverse - K**2 / 2 * of_distance + K**4 / 24 * of_cube
    return complex(exact - hermite_rule(half, low, low_slope, _singular(-z, rho)[0], high, high_slope))


@inlined
def _singular(zeta: float, rho: float) -> tuple[float, float, float]:
    """The terms that are not smooth, their slope, and R."""
    distance = np.sqrt(zeta * zeta + rho * rho)
    inverse, square = 1 / distance, K * K * distance * distance
    slope = zeta * inverse * inverse * inverse * ((square / 8 - 0.5) * square - 1)
    return inverse * (1 + square * (square * (1 / 24) - 0.5)), slope, distance
