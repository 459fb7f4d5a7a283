"""The loop that all field kernels share: one source segment at a time, against a tile of probes.

A probe is a point, a direction and a radius; it reads one component of a field. Each quantity of a tile is
a row of LANES numbers at a fixed offset in one flat array. That is what lets LLVM see that rows do not
overlap, and turn each short loop over the lanes into vector code.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from necpy.arrays import Complexes, Floats, Integers
from necpy.kernels.dispatch import Kernel, inlined
from necpy.kernels.elementary import K, delay

LANES = 32

Vector = tuple[float, float, float]

# Rows of a tile of probes.
POINT, DIRECTION, RADIUS = 0, 3, 6
PROBE_ROWS = 7

# Rows of the work array: the complex fields of the three shapes of current, then a kernel's own.
CONSTANT, SINE, COSINE, SPARE = 0, 2, 4, 6
WORK_ROWS = 41
_IN_USE = WORK_ROWS - 1


class Currents(NamedTuple):
    """Some functions of current on segments. A term is the part of one function on one segment."""

    segments: (
        Floats  # (segments, 10): centre, direction, half-length, radius, and 1 for each end that is a tube
    )
    order: Integers  # of the segments with terms: neighbours together keep their columns in the cache
    first_term: Integers  # (segments + 1,)
    function: Integers  # (terms,)
    shapes: Floats  # (frequencies, terms, 3): the weights of 1, sin ks and cos ks − 1
    wavelength: Floats  # (frequencies,), metres


class Source(NamedTuple):
    """One segment at one frequency. The centre is in metres, and other lengths are in wavelengths."""

    centre: Vector
    direction: Vector
    half: float
    radius: float
    tube_ends: tuple[bool, bool]
    per_metre: float  # wavelengths
    sine: float  # sin kh
    versine: float  # 1 − cos kh


TileField = Callable[[Floats, Floats, Source, Any, int], bool]


def field_kernel(tile_field: TileField) -> Kernel[[Complexes, Floats, int, int, Currents, Any, Floats]]:
    """Make a kernel from `tile_field(work, tile, source, setting, frequency)`, which sets the field rows.

    If all the tile sees the source as a point dipole, that function need only set CONSTANT to the field of
    a unit moment, and return True.

    The kernel adds the field of each function, at the probes of tiles `first` to `last`, into
    out[frequency, function, probe].
    """
    inlined(tile_field)

    def add_fields(
        out: Complexes, tiles: Floats, first: int, last: int, currents: Currents, setting: Any, work: Floats
    ) -> None:
        for f in range(len(currents.wavelength)):
            for segment in currents.order:
                source = _source(currents.segments[segment], 1 / currents.wavelength[f])
                for tile in range(first, last):
                    use_lanes(work, out.shape[2] - tile * LANES)
                    lumped = tile_field(work, tiles[tile], source, setting, f)
                    for term in range(currents.first_term[segment], currents.first_term[segment + 1]):
                        column = out[f, currents.function[term], tile * LANES : (tile + 1) * LANES]
                        if lumped:
                            _add_dipole(column, work, currents.shapes[f, term], source)
                        else:
                            _add_term(column, work, currents.shapes[f, term])

    add_fields.__name__, add_fields.__module__ = tile_field.__name__, tile_field.__module__
    add_fields.__doc__ = tile_field.__doc__
    return Kernel(add_fields)


@inlined
def _source(row: Floats, per_metre: float) -> Source:
    half = row[6] * per_metre
    turn = delay(-half / 2)
    centre, direction = (row[0], row[1], row[2]), (row[3], row[4], row[5])
    tube_ends = row[8] > 0, row[9] > 0
    sine, versine = 2 * turn.real * turn.imag, 2 * turn.imag * turn.imag
    return Source(centre, direction, half, row[7] * per_metre, tube_ends, per_metre, sine, versine)


@inlined
def _add_term(column: Complexes, work: Floats, shape: Floats) -> None:
    constant, sine, cosine = shape[0], shape[1], shape[2]
    for lane in range(len(column)):
        column[lane] += (
            constant * get(work, CONSTANT, lane)
            + sine * get(work, SINE, lane)
            + cosine * get(work, COSINE, lane)
        )


@inlined
def _add_dipole(column: Complexes, work: Floats, shape: Floats, source: Source) -> None:
    constant, cosine = lumped_moments(source)
    moment = constant * shape[0] + cosine * shape[2]
    for lane in range(len(column)):
        column[lane] += moment * get(work, CONSTANT, lane)


@inlined
def lumped_moments(source: Source) -> tuple[float, float]:
    """The dipole moments of the currents 1 and cos ks − 1."""
    return 2 * source.half, source.sine * (2 / K) - 2 * source.half


@inlined
def cell(row: int, lane: int) -> np.uint64:
    """Unsigned, or Numba would allow for a negative index and load the lanes one by one."""
    return np.uint64(row * LANES + lane)


@inlined
def use_lanes(work: Floats, probes: int) -> None:
    """The last tile may have few probes, and in a small model that is much of the work."""
    work[cell(_IN_USE, 0)] = probes


@inlined
def lanes(work: Floats) -> int:
    """How many to loop over: whole vectors of 8, so that none is left to scalar code."""
    return min((int(work[cell(_IN_USE, 0)]) + 7) & -8, LANES)


@inlined
def get(rows: Floats, row: int, lane: int) -> complex:
    return complex(rows[cell(row, lane)], rows[cell(row + 1, lane)])


@inlined
def put(rows: Floats, row: int, lane: int, value: complex) -> None:
    rows[cell(row, lane)] = value.real
    rows[cell(row + 1, lane)] = value.imag


@inlined
def add(rows: Floats, row: int, lane: int, value: complex) -> None:
    put(rows, row, lane, get(rows, row, lane) + value)


@inlined
def vector(rows: Floats, row: int, lane: int) -> Vector:
    return rows[cell(row, lane)], rows[cell(row + 1, lane)], rows[cell(row + 2, lane)]


@inlined
def offset(tile: Floats, lane: int, source: Source) -> Vector:
    """From the source's centre to the probe, in wavelengths."""
    return scaled(source.per_metre, plus(vector(tile, POINT, lane), -1.0, source.centre))


@inlined
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inlined
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inlined
def scaled(factor: float, a: Vector) -> Vector:
    return factor * a[0], factor * a[1], factor * a[2]


@inlined
def plus(a: Vector, factor: float, b: Vector) -> Vector:
    """a + factor·b."""
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]
