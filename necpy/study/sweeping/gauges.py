"""The figures that are read from the result at each point."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from necpy.arrays import Floats
from necpy.errors import NecError
from necpy.model import arguments
from necpy.result import Result

Gauge: TypeAlias = Callable[[Result], Any]
"""Gives one real number for each solution, or one for them all."""


def gauges(
    figures: Iterable[str] | None,
    measure: Mapping[str, Gauge] | None,
    toward: tuple[float, float] | None,
    reference: complex | None,
    feed: int,
) -> dict[str, Gauge]:
    """The standard `figures`, all of them for None, and then the caller's own."""
    standard = _standard(toward, reference, feed)
    names = standard if figures is None else [figures] if isinstance(figures, str) else figures
    chosen = {name: standard[arguments.choice("a figure", name, standard)] for name in names}
    for name, gauge in (measure or {}).items():
        if name in chosen or not callable(gauge):
            raise NecError(
                f"cannot measure {name!r}; give a name not yet taken, and a function of the result"
            )
        chosen[name] = gauge
    return chosen


def _standard(toward: tuple[float, float] | None, reference: complex | None, feed: int) -> dict[str, Gauge]:
    if reference is not None:
        arguments.positive("the reference's resistance", arguments.phasor("reference", reference).real)
    feed = arguments.index("feed", feed)
    angles = [] if toward is None else arguments.numbers("toward", toward).tolist()
    if len(angles) not in (0, 2):
        raise arguments.refusal("toward", "a direction, (theta_deg, phi_deg)", toward)

    def at_feed(values: Floats) -> Floats | float:
        if 0 < values.shape[1] <= feed:
            raise NecError(f"the model has only {values.shape[1]} feed(s); choose one of them")
        return values[:, feed] if values.shape[1] else np.nan

    peak: dict[str, Gauge] = {
        "peak_theta_deg": lambda result: result.peak.theta_deg,
        "peak_phi_deg": lambda result: result.peak.phi_deg,
    }
    return {
        "r_ohm": lambda result: at_feed(result.impedance.real),
        "x_ohm": lambda result: at_feed(result.impedance.imag),
        "swr": lambda result: at_feed(result.swr(reference)),
        "gain_dbi": lambda result: result.gain_dbi(*angles),
        **({} if angles else peak),
        "realized_gain_dbi": lambda result: result.realized_gain_dbi(*angles, reference=reference),
        "front_to_back_db": lambda result: result.front_to_back_db(*angles),
        "efficiency": lambda result: result.efficiency,
    }
