"""Resonances and matched bands, found between the samples of a rising frequency sweep."""

from __future__ import annotations

import numpy as np

from necpy.arrays import Complexes, Floats


def resonances(frequency: Floats, impedance: Complexes) -> Floats:
    """Where the reactance passes through zero, rising or falling."""
    inductive = impedance.imag >= 0
    before = np.flatnonzero(inductive[:-1] != inductive[1:])
    ends = np.array([impedance[before], impedance[before + 1]])
    # Reactance is nearly straight through a series resonance, and susceptance through a parallel one.
    first, second = np.where(inductive[before], 1 / ends, ends).imag
    return frequency[before] + np.diff(frequency)[before] * first / (first - second)


def matched_bands(frequency: Floats, impedance: Complexes, reference: complex, limit: float) -> Floats:
    """(bands, 2): where the SWR is at most `limit`, with the impedance taken as straight between samples."""
    # An SWR limit is a circle in the impedance plane: find where each step enters and leaves it.
    centre = reference.real * (limit + 1 / limit) / 2 - 1j * reference.imag
    radius = reference.real * (limit - 1 / limit) / 2
    inside, step = np.abs(impedance - centre) <= radius, np.diff(impedance)
    with np.errstate(divide="ignore", invalid="ignore"):
        nearest = (centre - impedance[:-1]) / step
        half_chord = np.sqrt((radius / np.abs(step)) ** 2 - nearest.imag**2)
    # Where the reactance falls, a step that jumps the circle has gone round it, by a parallel resonance.
    dips = (
        ~inside[:-1] & ~inside[1:] & (step.imag > 0) & (np.abs(nearest.real - 0.5) < 0.5) & (half_chord > 0)
    )
    entries, exits = (frequency[:-1] + np.diff(frequency) * (nearest.real + s * half_chord) for s in (-1, 1))
    lower = np.concatenate([frequency[:1][inside[:1]], entries[dips | (~inside[:-1] & inside[1:])]])
    upper = np.concatenate([exits[dips | (inside[:-1] & ~inside[1:])], frequency[-1:][inside[-1:]]])
    return np.stack([lower, upper], axis=1)
