"""What the solver returns for one frequency and one excitation."""

from __future__ import annotations

from math import pi
from typing import NamedTuple

import numpy as np

from necpy.arrays import Complexes, Integers
from necpy.constants import LIGHT_SPEED
from necpy.model.job import Run
from necpy.model.structure import Structure


class Terminals(NamedTuple):
    """Voltage and current at some segments (counted from 0)."""

    segments: Integers
    voltage: Complexes
    current: Complexes


class PowerBudget(NamedTuple):
    """Watts. Without sources on the structure the input is 0, or what a current element radiates alone."""

    input: float
    structure_loss: float
    network_loss: float

    @property
    def radiated(self) -> float:
        return self.input - self.structure_loss - self.network_loss

    @property
    def efficiency(self) -> float:
        """Radiated over input power; NaN where nothing is fed in."""
        return self.radiated / self.input if self.input else float("nan")


class Asymmetry(NamedTuple):
    """How far the structure's port admittances are from Y_ij = Y_ji, relative to their size."""

    worst: float
    segments: tuple[int, int]
    rms: float


class Coupling(NamedTuple):
    """Two ports with the load that passes the most power from the first to the second."""

    segments: tuple[int, int]
    gain_db: float  # NaN where the two-port is not passive
    load_impedance: complex
    input_impedance: complex


class Timing(NamedTuple):
    """Seconds spent on the matrix."""

    fill: float
    factor: float


class Solution(NamedTuple):
    """The currents on a structure, and what follows from them at its terminals."""

    structure: Structure
    run: Run
    frequency_mhz: float
    incidence_deg: tuple[float, float] | None  # (θ, φ) of the plane wave
    shapes: Complexes  # (segments, 3), amperes: the weights of 1, sin ks and cos ks − 1, s from the centre
    patch_currents: Complexes  # (patches, 2), amperes per metre along each tangent
    feeds: Terminals  # one for each source; the current includes what flows into networks
    network_ports: Terminals  # where networks join, those without a source first; the wire's current alone
    admittance: Complexes  # (feeds, feeds), siemens, networks included
    power: PowerBudget
    asymmetry: Asymmetry | None
    timing: Timing

    @property
    def wavelength(self) -> float:
        return LIGHT_SPEED / self.frequency_mhz

    @property
    def intake(self) -> tuple[Run, float, float]:
        """The run, the frequency and the input power, without the currents' memory."""
        return self.run, self.frequency_mhz, self.power.input

    @property
    def currents(self) -> Complexes:
        """(segments,), amperes at the centres."""
        return self.shapes[:, 0]

    @property
    def surface_currents(self) -> Complexes:
        """(patches, 3), amperes per metre along x, y and z."""
        return (self.patch_currents[:, :, None] * self.structure.patches.tangents).sum(axis=1)

    @property
    def charges(self) -> Complexes:
        """(segments,), coulombs per metre at the centres: jI′/ω."""
        return self.shapes[:, 1] * (2j * pi / self.wavelength) / (2e6 * pi * self.frequency_mhz)

    @property
    def impedance(self) -> Complexes:
        """(feeds,), ohms with all the sources on."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return self.feeds.voltage / self.feeds.current
