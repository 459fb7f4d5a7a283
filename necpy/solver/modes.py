"""Split a symmetric system into independent modes, one for each character of its commuting group.

In a mode, the currents on all the images of an unknown are that unknown's current times fixed phases. So only
one unknown of each orbit needs its row filled, and each mode is a small system of its own.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import pi
from typing import NamedTuple

import numpy as np

from necpy.arrays import Complexes, Floats, Integers
from necpy.kernels.folding import fold

_ROUND_OFF = 1e-14


class Generator(NamedTuple):
    """An operation that takes unknown n to sign[n] × unknown image[n], and is undone by `order` repeats."""

    image: Integers
    sign: Floats
    order: int


class Mode(NamedTuple):
    number: int
    kept: Integers  # those of the symmetry's rows that can carry current in this mode
    orbit: Integers  # (unknowns,): the mode's own unknown that each one follows
    phase: Complexes  # (unknowns,): and by what factor; 0 if it carries no current

    def reduce(self, matrix: Complexes) -> Complexes:
        """From (frequencies, unknowns, rows) to (frequencies, kept, kept)."""
        reduced = np.zeros((len(matrix), len(self.kept), len(self.kept)), dtype=complex)
        fold(reduced, matrix, self.orbit, self.phase, self.kept)
        return reduced

    def spread(self, amplitudes: Complexes) -> Complexes:
        """From (..., kept) to (..., unknowns)."""
        return amplitudes[..., self.orbit] * self.phase


def representatives(generators: list[Generator], rank: Integers) -> Integers:
    """The unknown of lowest rank in each orbit."""
    lowest = rank
    for image, _, order in generators:
        for _ in range(order - 1):
            lowest = np.minimum(lowest, lowest[image])
    return np.flatnonzero(lowest == rank)


class Symmetry:
    """The group that some commuting generators make. `rows` has one unknown of each orbit."""

    def __init__(self, generators: list[Generator], rows: Integers) -> None:
        self.rows = rows
        self._orders = tuple(generator.order for generator in generators)
        self._unknowns = len(generators[0].image)
        # Where each element of the group takes each row: an axis for each generator's powers, then rows.
        self._images, self._signs = self.rows, np.ones(len(self.rows))
        for image, sign, order in reversed(generators):
            images, signs = [self._images], [self._signs]
            for _ in range(order - 1):
                signs.append(signs[-1] * sign[images[-1]])
                images.append(image[images[-1]])
            self._images, self._signs = np.stack(images), np.stack(signs)
        self._modes: dict[int, Mode] = {}

    def excited(self, sides: Complexes) -> Iterator[tuple[Mode, Complexes]]:
        """Each mode that (frequencies, cases, unknowns) right-hand sides have a part in, and that part."""
        parts = sides[..., self._images] * self._signs
        for axis, order in enumerate(self._orders, start=2):
            parts = _harmonics(parts, axis, order)
        parts = parts.reshape(*sides.shape[:2], -1, len(self.rows))
        strength = np.abs(np.ascontiguousarray(parts).view(float)).max(axis=3)
        present = (strength > _ROUND_OFF * strength.max(axis=2, keepdims=True)).any(axis=(0, 1))
        for number in np.flatnonzero(present).tolist():
            if number not in self._modes:
                self._modes[number] = self._mode(number)
            mode = self._modes[number]
            if len(mode.kept):
                yield mode, parts[:, :, number, mode.kept]

    def _mode(self, number: int) -> Mode:
        harmonics, powers = np.unravel_index(number, self._orders), np.indices(self._orders)
        turns = sum(
            h * power % order / order for h, power, order in zip(harmonics, powers, self._orders, strict=True)
        )
        images = self._images.reshape(-1, len(self.rows))
        phases = np.exp(2j * pi * np.ravel(turns))[:, None] * self._signs.reshape(images.shape)
        # An unknown that some element leaves in place must also be left in phase by it.
        kept = np.flatnonzero(((images != self.rows) | (np.abs(phases - 1) < 1e-9)).all(axis=0))
        orbit, phase = np.zeros(self._unknowns, dtype=np.int64), np.zeros(self._unknowns, dtype=complex)
        orbit[images[:, kept]], phase[images[:, kept]] = np.arange(len(kept)), phases[:, kept]
        return Mode(number, kept, orbit, phase)


def _harmonics(values: Complexes, axis: int, order: int) -> Complexes:
    """The discrete Fourier coefficients along an axis."""
    if order > 2:
        return np.fft.fft(values, axis=axis, norm="forward")
    first, second = np.moveaxis(values, axis, 0)
    return np.stack([first + second, first - second], axis=axis) * 0.5
