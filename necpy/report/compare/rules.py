"""For each kind of table: the columns that say which row is which, and what is compared."""

from __future__ import annotations

from typing import NamedTuple

from necpy.report.compare.measures import (
    Measure,
    cartesian,
    far_field,
    gain,
    ground_wave,
    of_each,
    of_peak,
    polar,
    real,
)


class Rule(NamedTuple):
    keys: tuple[int, ...]
    place: str  # a form for the keys
    measures: tuple[Measure, ...]


def _rule(keys: tuple[int, ...], place: str, *measures: Measure) -> Rule:
    return Rule(keys, place, measures)


_DIRECTION = (0, 1), "theta {:g}, phi {:g}"
_POINT = (0, 1, 2), "x {:g}, y {:g}, z {:g}"
_SEGMENT = (0,), "segment {:g}"
_PATCH = (0,), "patch {:g}"
_PORT = (1,), "segment {:g}"

# The floors are where a whole table is round-off.
RULES = {
    "segments": _rule(
        *_SEGMENT,
        Measure("geometry", "m", of_peak(real(1, 2, 3, 4))),
        Measure("geometry", "m", of_each(real(4, 7))),
    ),
    "patches": _rule(
        *_PATCH,
        Measure("geometry", "m", of_peak(real(1, 2, 3))),
        Measure("geometry", "m^2", of_each(real(7))),
    ),
    "feeds": _rule(
        *_PORT,
        Measure("impedance", "ohm", of_each(cartesian(6))),
        Measure("voltage", "V", of_peak(cartesian(2))),
        Measure("current", "A", of_peak(cartesian(4))),
    ),
    "network ports": _rule(
        *_PORT,
        Measure("network voltage", "V", of_peak(cartesian(2), 1e-12)),
        Measure("network current", "A", of_peak(cartesian(4), 1e-12)),
    ),
    "currents": _rule(
        *_SEGMENT,
        Measure("current", "A", of_peak(cartesian(6), 1e-12)),
        Measure("current", "A", of_peak(polar(8), 1e-12)),
    ),
    "charges": _rule(*_SEGMENT, Measure("charge", "C/m", of_peak(cartesian(6), 1e-21))),
    "patch currents": _rule(*_PATCH, Measure("patch current", "A/m", of_peak(polar(4, 6), 1e-12))),
    "power": _rule(
        (),
        "",
        Measure("power", "W", of_peak(real(0, 1, 2, 3))),
        Measure("efficiency", "%", of_each(real(4), 100)),
    ),
    "coupling": _rule(
        (2, 5),
        "segments {:g} and {:g}",
        Measure("coupling", "dB", gain(6)),
        Measure("coupling", "ohm", of_each(cartesian(7, 9))),
    ),
    "pattern": _rule(*_DIRECTION, Measure("gain", "dB", gain(2, 3, 4)), Measure("far field", "V", far_field)),
    "average gain": _rule((), "", Measure("average gain", "", of_each(real(0), 1e-10))),
    "normalized gain": _rule(*_DIRECTION, Measure("normalized gain", "dB", gain(2))),
    "ground wave": _rule((0, 1, 2), "rho {:g}, phi {:g}, z {:g}", Measure("ground wave", "V/m", ground_wave)),
    "near electric field": _rule(
        *_POINT, Measure("near electric field", "V/m", of_peak(polar(3, 5, 7), 1e-9))
    ),
    "near magnetic field": _rule(
        *_POINT, Measure("near magnetic field", "A/m", of_peak(polar(3, 5, 7), 1e-12))
    ),
    "receiving pattern": _rule(
        (0, 1, 4),
        "theta {:g}, phi {:g}, segment {:g}",
        Measure("received current", "A", of_peak(polar(2), 1e-12)),
    ),
    "normalized receiving pattern": _rule(*_DIRECTION, Measure("received current", "", of_peak(real(3)))),
    "impedance table": _rule(
        (0,), "the row for {:g} MHz", Measure("impedance", "ohm", of_each(cartesian(1)))
    ),
}
