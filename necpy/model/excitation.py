"""What drives the structure: sources on its segments, plane waves, or a current element nearby."""

from __future__ import annotations

from typing import Literal, NamedTuple

from necpy.arrays import Floats
from necpy.errors import Origin


class Source(NamedTuple):
    """A generator on a segment (counted from 0).

    "voltage" applies a field along the segment, "slope" a kink in the current at its end 1, and
    "current" whatever voltage makes `amplitude` amperes flow.
    """

    segment: int
    amplitude: complex = 1.0
    kind: Literal["voltage", "slope", "current"] = "voltage"
    origin: Origin | None = None


class Sources(NamedTuple):
    """Generators that act together, in the order that their results are listed."""

    feeds: tuple[Source, ...]


class PlaneWaves(NamedTuple):
    """Waves of 1 V/m, solved one at a time, from each (θ, φ) with θ varying fastest."""

    theta_deg: Floats
    phi_deg: Floats
    polarization_deg: float = 0.0  # of the major axis, from θ̂ toward φ̂
    sense: Literal["linear", "right", "left"] = "linear"
    axial_ratio: float = 0.0  # minor over major


class CurrentElement(NamedTuple):
    """A point dipole that lights the structure with its free-space field."""

    position: tuple[float, float, float]
    elevation_deg: float
    azimuth_deg: float
    moment: float  # ampere metres


Excitation = Sources | PlaneWaves | CurrentElement
