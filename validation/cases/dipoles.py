"""Textbook figures for dipoles."""

from __future__ import annotations

from collections.abc import Iterator
from math import log

import numpy as np

import necpy
from necpy import antennas, theory
from validation.cases import equivalent_radii
from validation.record import Kind, Row, Section, Table, bounded, with_reasons, within, within_percent
from validation.running import FORWARD, ONE_METRE, solve, straight_wire

_FEED_WIDTH = (
    "At the even resonances the impedance is high, and the capacitance across the feed moves both the "
    "frequency and the resistance. The rule takes no account of the feed. Hallén's spirals, above, show "
    "how far methods differ there."
)
_KNOWN = {
    "resonance 2: length, λ": (_FEED_WIDTH, 10),
    "resonance 2: resistance": (_FEED_WIDTH, 8),
    "resonance 4: length, λ": (_FEED_WIDTH, 4),
    "resonance 4: resistance": (_FEED_WIDTH, 24),
}


def section() -> Section:
    return Section("Dipoles", [_ideal(), _as_a_line(), _resonances(), equivalent_radii.table(), _relatives()])


def _ideal() -> Table:
    short = theory.ShortDipole(length=0.04, radius=4e-7, frequency_mhz=ONE_METRE)
    half_wave = theory.HalfWaveDipole(frequency_mhz=ONE_METRE)
    return Table(
        "Short and half-wave dipoles",
        "the closed forms for a triangular and for a cosine current, in `necpy.theory`",
        Kind.THEORY,
        "Wires of 0.04 and 0.5 wavelength, each 100,000 radii long. The assumed currents are out by about "
        "1/Ω, with Ω = 2 ln(2h/a) = 23. Twice that, 8.7 %, is allowed, and 0.05 dB on the gain.",
        [*_against("short", short), *_against("half wave", half_wave)],
    )


def _against(name: str, ideal: theory.ShortDipole | theory.HalfWaveDipole) -> Iterator[Row]:
    percent = 100 / log(1e5)
    result = solve(straight_wire(ideal.length, ideal.length / 1e5, ONE_METRE, 31).feed())
    impedance, current = result.impedance[0, 0], np.abs(result.currents[0] / result.feed_current[0, 0])
    theta_deg = np.arange(0, 91, 5)
    field = np.abs(result.pattern(theta_deg, 0).e_theta[:, 0])
    current_error = np.abs(current - ideal.current(result.segment_centres[0, :, 2])).max()
    pattern_error = np.abs(field / field[-1] - ideal.pattern(theta_deg)).max()
    height = abs(result.effective_height(*FORWARD)[0, 0])
    yield within_percent(f"{name}: resistance", ideal.impedance.real, impedance.real, percent, places=3)
    yield within_percent(f"{name}: reactance", ideal.impedance.imag, impedance.imag, percent, places=1)
    yield within_percent(f"{name}: effective height, λ", ideal.effective_height, height, percent, places=4)
    yield within(f"{name}: gain, dBi", ideal.directivity_dbi, result.gain_dbi(*FORWARD)[0], 0.05)
    yield bounded(
        f"{name}: largest difference in current, %", "0", 100 * current_error, high=percent, places=1
    )
    yield bounded(
        f"{name}: largest difference in pattern, %", "0", 100 * pattern_error, high=percent, places=1
    )


def _as_a_line() -> Table:
    lengths, radius = np.array([0.3, 0.4, 0.5, 0.6]), 1 / 200
    found = solve(straight_wire(1, radius, ONE_METRE * lengths, 21, thick=True).feed()).impedance[:, 0]
    return Table(
        "A thick dipole as a line",
        "S. A. Schelkunoff's line of mean impedance 120(ln(L/a) − 1), in `theory.thick_dipole_impedance`",
        Kind.THEORY,
        "L/2a = 100. The theory is of first order in 60 Ω over that impedance, 12 % here, and twice that "
        "is allowed.",
        [
            within_percent(
                f"L = {length} λ",
                theory.thick_dipole_impedance(length=1, radius=radius, frequency_mhz=ONE_METRE * length),
                impedance,
                23,
                places=1,
            )
            for length, impedance in zip(lengths, found, strict=True)
        ],
    )


def _resonances() -> Table:
    radius = 1 / 200
    result = solve(straight_wire(1, radius, ONE_METRE * np.arange(0.4, 2, 0.005), 41, thick=True).feed())
    rows = []
    published = theory.dipole_resonances(length=1, radius=radius)
    for order, (rule, mhz) in enumerate(zip(published, result.resonances_mhz(), strict=True), start=1):
        resistance = np.interp(mhz, result.frequency_mhz, result.impedance[:, 0].real)
        rows.append(
            within_percent(f"resonance {order}: length, λ", rule.wavelengths, mhz / ONE_METRE, 5, places=3)
        )
        rows.append(
            within_percent(f"resonance {order}: resistance", rule.resistance, resistance, 20, places=0)
        )
    return Table(
        "Resonances",
        "C. A. Balanis, *Antenna Theory*, Table 9.1",
        Kind.EMPIRICAL,
        "L/2a = 100. The rule states no accuracy; as a rule of thumb it is allowed 5 % in length and 20 % in "
        "resistance.",
        with_reasons(rows, _KNOWN),
    )


def _relatives() -> Table:
    def resonant_resistance(result: necpy.Result) -> float:
        return float(np.interp(result.resonances_mhz()[0], result.frequency_mhz, result.impedance[:, 0].real))

    def bandwidth(result: necpy.Result) -> float:
        return float(np.ptp(result.swr_bands_mhz(reference=72)))

    mhz = np.linspace(240, 360, 61)
    thin, thick = (solve(antennas.dipole(frequency_mhz=mhz, radius=radius)) for radius in (1e-4, 5e-3))
    folded = solve(antennas.folded_dipole(frequency_mhz=mhz))
    turnstile = solve(antennas.turnstile(frequency_mhz=ONE_METRE, length=0.5, radius=1e-5))
    return Table(
        "Thick, folded and crossed dipoles",
        "the textbook figures",
        Kind.THEORY,
        "The folded dipole's ratio is given as about four, and is allowed 10 %. The turnstile's gain is a "
        "half-wave dipole's less 3.01 dB, and is allowed the same 0.05 dB.",
        [
            bounded(
                "2:1 band at a radius of λ/200, over that at λ/10,000",
                "wider",
                bandwidth(thick) / bandwidth(thin),
                low=1,
            ),
            within_percent(
                "folded over plain, resistance at resonance",
                4,
                resonant_resistance(folded) / resonant_resistance(thin),
                10,
            ),
            within("turnstile: gain along an arm, dBi", -0.86, turnstile.gain_dbi(*FORWARD)[0], 0.05),
        ],
    )
