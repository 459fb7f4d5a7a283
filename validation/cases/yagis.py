"""The Yagis that the US National Bureau of Standards measured."""

from __future__ import annotations

from necpy import antennas, theory
from validation.record import Kind, Section, Table, within
from validation.running import FORWARD, solve

_MEASURED_AT_MHZ = 400
_GAIN_DBD = {0.8: 9.2, 1.2: 10.2, 2.2: 12.25, 3.2: 13.4, 4.2: 14.2}  # by the boom, in wavelengths


def section() -> Section:
    dipole_dbi = theory.HalfWaveDipole(frequency_mhz=_MEASURED_AT_MHZ).directivity_dbi
    rows = []
    for boom, gain in _GAIN_DBD.items():
        model = antennas.nbs_yagi(frequency_mhz=_MEASURED_AT_MHZ, boom_wavelengths=boom)
        found = solve(model).gain_dbi(*FORWARD)[0] - dipole_dbi
        rows.append(within(f"{boom} λ boom, {len(model.wires)} elements: gain, dBd", gain, found, 0.5))
    table = Table(
        "Measured gain",
        "P. P. Viezbicke, *Yagi Antenna Design*, NBS Technical Note 688",
        Kind.MEASURED,
        "`antennas.nbs_yagi`. The tolerance is the stated accuracy of the measurements.",
        rows,
        second_hand=True,
    )
    return Section("Yagis", [table])
