"""The worked examples of NEC-2's own manual."""

from __future__ import annotations

from collections.abc import Iterator

import necpy
from validation.record import Kind, Row, Section, Table, within, within_percent
from validation.running import DECKS, solve

_DIPOLE = "GW 1 7 0 0 -.25 0 0 .25 .001\nGE\nEX 0 1 4 0 1\nFR 0 1 0 0 299.8\n"
_THIN = "GW 1 8 0 0 -.25 0 0 .25 .00001\nGE\nEX 5 1 5 0 1\n"
_VERTICAL = "GW 1 9 0 0 2 0 0 7 .3\nGE 1\nEK\nEX 0 1 5 0 1\nFR 0 1 0 0 30\n"

# A name, the cards, and the printed impedance and efficiency.
_EXAMPLES: tuple[tuple[str, str, complex, float | None], ...] = (
    ("1, dipole", _DIPOLE, 82.6979 + 46.3060j, None),
    ("1, with a series RLC", _DIPOLE + "LD 0 1 4 4 10 3E-9 53E-12\n", 92.6979 + 41.9407j, 89.21),
    ("2, slope source, 200 MHz", _THIN + "FR 0 1 0 0 200\n", 26.5762 - 632.060j, None),
    ("2, 250 MHz", _THIN + "FR 0 1 0 0 250\n", 47.1431 - 272.372j, None),
    ("2, 300 MHz", _THIN + "FR 0 1 0 0 300\n", 80.5511 + 45.7144j, None),
    ("2, aluminium", _THIN + "FR 0 1 0 0 300\nLD 5 0 0 0 3.72E7\n", 112.430 + 65.4276j, 73.45),
    ("3, thick vertical, perfect ground", _VERTICAL + "GN 1\n", 106.437 + 9.90578j, None),
    ("3, real ground", _VERTICAL + "GN 0 0 0 0 6 .001\n", 111.117 + 11.0075j, None),
)
_LPDA_GAINS_DB = {90: 9.75, 60: 7.79, 30: 2.10, 0: -19.63, -30: -13.96, -60: -17.99, -90: -18.35}


def section() -> Section:
    table = Table(
        "Examples 1, 2, 3 and 5",
        "G. J. Burke and A. J. Poggio, *Numerical Electromagnetics Code (NEC): Method of Moments*, "
        "Part III: User's Guide, 1981",
        Kind.COMPUTED,
        "necpy uses the same method, and NEC-2 takes its integrals to 1 part in 10,000. Impedance is allowed "
        "0.1 %, and gain and efficiency two units of the last printed place. Example 5 is "
        "`decks/lpda_nec2_guide.nec`.",
        [*_small_examples(), *_log_periodic()],
    )
    return Section("The NEC-2 User's Guide", [table])


def _small_examples() -> Iterator[Row]:
    for name, cards, impedance, efficiency in _EXAMPLES:
        result = solve(necpy.parse(cards + "XQ\nEN\n"))
        yield within_percent(f"{name}: impedance", impedance, result.impedance[0, 0], 0.1, places=3)
        if efficiency:
            yield within(f"{name}: efficiency, %", efficiency, 100 * result.efficiency[0], 0.02)


def _log_periodic() -> Iterator[Row]:
    result = solve(DECKS / "lpda_nec2_guide.nec")
    yield within_percent("5, LPDA: impedance", 42.3249 - 0.448542j, result.impedance[0, 0], 0.1, places=3)
    yield within("5, LPDA: efficiency, %", 91.11, 100 * result.efficiency[0], 0.02)
    (pattern,) = result.patterns
    found = dict(zip(pattern.theta_deg.tolist(), pattern.gain_dbi[:, 0], strict=True))
    for theta_deg, gain in _LPDA_GAINS_DB.items():
        name = f"5, LPDA: directive gain at θ = {theta_deg}°, dB".replace("-", "−")
        yield within(name, gain, found[theta_deg], 0.02)
