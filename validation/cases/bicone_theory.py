"""Schelkunoff's theory of the bicone."""

from __future__ import annotations

from math import pi, radians, tan

import numpy as np

import necpy
from necpy import antennas, theory
from necpy.arrays import Floats
from validation.record import Kind, Table, with_reasons, within, within_percent
from validation.running import ONE_METRE, solve

_SOURCE = "S. A. Schelkunoff's theory of the biconical antenna"
_THIN_DEG = 0.1


def parts() -> list[Table]:
    return [_closed_forms(), _thin_cones()]


def _closed_forms() -> Table:
    band = [200, 600, 1000]
    whole = solve(antennas.bicone(frequency_mhz=band, gap=0.03)).impedance[:, 0]
    half = solve(antennas.conical_monopole(frequency_mhz=band, gap=0.015)).impedance[:, 0]
    quarter_wave = theory.radiation_impedance(slant_length=0.25, frequency_mhz=ONE_METRE)
    return Table(
        "Closed forms, and the cone over a plane",
        _SOURCE,
        Kind.THEORY,
        "The first two rows are `necpy.theory`, held to the printed places. The others are the engine, with "
        "half its own bicone as the source's figure. The two feeds are divided differently, and each is good "
        "to about 3 %, so 5 % is allowed.",
        [
            within(
                "infinite bicone of 45°", 105.76, theory.infinite_bicone_impedance(half_angle_deg=45), 0.01
            ),
            within("Z_m at kL = π/2", 73.130 + 153.661j, quarter_wave, 0.001, places=3),
            *(
                within_percent(f"conical monopole, {mhz} MHz", bicone / 2, monopole, 5, places=1)
                for mhz, bicone, monopole in zip(band, whole, half, strict=True)
            ),
        ],
    )


def _thin_cones() -> Table:
    electrical_lengths = np.array([1.0, 1.3, pi / 2, 2.0])
    result = solve(_tapered_wire(ONE_METRE * electrical_lengths / (2 * pi)))
    rows = []
    for x, mhz, found in zip(electrical_lengths, result.frequency_mhz, result.impedance[:, 0], strict=True):
        cones = theory.finite_bicone_impedance(half_angle_deg=_THIN_DEG, slant_length=1, frequency_mhz=mhz)
        rows.append(within_percent(f"kL = {x:.2f}", cones, found, 14, places=1))
    reason = (
        "The engine is at fault, as NEC-2 is: its method is known to be poor on a wire whose radius steps. "
        f"This model fails the average-gain test, at {result.average_gain.mean():.2f}. For a thin cone, "
        "trust the formula."
    )
    return Table(
        "Thin cones of finite length",
        _SOURCE,
        Kind.THEORY,
        f"Cones of half-angle {_THIN_DEG}°, as a wire whose radius grows by steps, against "
        "`theory.finite_bicone_impedance`. The theory is of first order in 60 Ω over the cones' impedance, "
        "which is 7 % here, and twice that is allowed.",
        with_reasons(rows, {"kL = 1.00": (reason, 25), "kL = 1.30": (reason, 70), "kL = 1.57": (reason, 18)}),
    )


def _tapered_wire(frequency_mhz: Floats) -> necpy.Model:
    """Two cones 1 m long. The three segments at the feed are of one radius."""
    z = np.linspace(-1, 1, 82)
    radius = np.maximum(np.abs(z[1:] + z[:-1]) / 2, z[1] - z[0]) * tan(radians(_THIN_DEG))
    return necpy.Model(frequency_mhz).polyline([(0, 0, each) for each in z], radius=radius).feed()
