"""A structure laid out for the kernels: its unknowns, where each is matched, and its basis functions.

The unknowns are one for each segment, in amperes, then two for each patch, in amperes per metre times the
wavelength. Fields are likewise multiplied by the wavelength, so that no length in metres is left.
"""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from necpy.arrays import Booleans, Complexes, Floats, Integers
from necpy.constants import FREE_SPACE_IMPEDANCE
from necpy.kernels.basis import CAPPED, MIRRORED, Scratch, expand, set_basis
from necpy.kernels.tiles import LANES, PROBE_ROWS, Currents
from necpy.model.structure import NONE, Structure
from necpy.solver.ordering import compact_order

_WORTH_ORDERING = 300

POINT_SIZE = 1e-5
"""A probe that is not on a wire still needs a radius to divide by: this share of the finest detail."""


class Probes(NamedTuple):
    """Points at which one component of a field is read, packed for the kernels."""

    tiles: Floats
    span: range  # of the tiles that hold any

    @classmethod
    def at(cls, points: Floats, directions: Floats, radius: Floats | float, first: int = 0) -> Probes:
        """Probes numbered from `first`. Those that fill out the tiles have no direction, and read nothing."""
        last = first + len(points)
        rows = np.zeros((-(-last // LANES) * LANES, PROBE_ROWS))
        if len(points):
            rows[:, :3], rows[:, 6] = points[-1], 1.0
            rows[first:last, :3], rows[first:last, 3:6], rows[first:last, 6] = points, directions, radius
        tiles = rows.reshape(-1, LANES, PROBE_ROWS).transpose(0, 2, 1).reshape(-1, PROBE_ROWS * LANES)
        return cls(np.ascontiguousarray(tiles), range(first // LANES, len(tiles) if len(points) else 0))


class Mesh:
    def __init__(self, structure: Structure, extended_kernel: bool = False) -> None:
        self.structure = structure
        self.segments, self.patches = structure.segments, structure.patches
        self.unknowns = structure.unknowns
        self.table = np.zeros((len(self.segments), 10))
        self.table[:, :3], self.table[:, 3:6] = self.segments.centre, self.segments.direction
        self.table[:, 6], self.table[:, 7] = self.segments.length / 2, self.segments.radius
        if extended_kernel:
            self.table[:, 8:] = self._tube_ends()

    def resized(self, structure: Structure, extended_kernel: bool) -> Mesh:
        """The mesh of a structure with the same joints, which need not be worked through again."""
        mesh = Mesh(structure, extended_kernel)
        mesh.next_end, mesh.first_term = self.next_end, self.first_term
        return mesh

    @cached_property
    def positions(self) -> Floats:
        """(unknowns, 3)."""
        return np.concatenate([self.segments.centre, self.patches.centre.repeat(2, axis=0)])

    @cached_property
    def order(self) -> Integers:
        return self.in_compact_order(np.arange(self.unknowns))

    def in_compact_order(self, unknowns: Integers) -> Integers:
        """Some unknowns as the rows of a matrix: segments first, and neighbours together."""
        if len(unknowns) < _WORTH_ORDERING:
            return unknowns
        on_wire = unknowns < len(self.segments)
        return np.concatenate([compact_order(self.positions, unknowns[kind]) for kind in (on_wire, ~on_wire)])

    @cached_property
    def next_end(self) -> Integers:
        """For each end, 2 × segment + end, the next one at its junction, or CAPPED or MIRRORED."""
        structure = self.structure
        mirrored = structure.grounded | (structure.patch_contact != NONE)
        return np.where(
            structure.next_end != NONE, structure.next_end, np.where(mirrored, MIRRORED, CAPPED)
        ).ravel()

    @cached_property
    def first_term(self) -> Integers:
        """A segment has a term of its own function, and one of each function that ends on it."""
        junction = self.structure.junction + 1  # free ends share number 0
        neighbours = np.bincount(junction.ravel(), minlength=1) - 1
        neighbours[0] = 0
        first = np.zeros(len(junction) + 1, dtype=np.int64)
        first[1:] = (neighbours[junction].sum(axis=1) + 1).cumsum()
        return first

    def basis(self, wavelength: Floats, next_end: Integers | None = None) -> Currents:
        """The wires' basis functions. Terms that a changed `next_end` leaves out are zero."""
        count, terms = len(self.segments), int(self.first_term[-1])
        shapes = np.zeros((len(wavelength), terms, 3))
        function = np.zeros(terms, dtype=np.int64)
        basis = Currents(self.table, self.order[:count], self.first_term, function, shapes, wavelength)
        scratch = Scratch(np.empty(count), np.empty(count), np.empty(count), np.empty(2 * count))
        set_basis(basis, self.next_end if next_end is None else next_end, scratch)
        return basis

    def patch_dipoles(self, wavelength: Floats) -> Currents:
        """A point dipole along each tangent of each patch, with the patch's area for its moment."""
        patches = self.patches
        return dipoles(
            patches.centre.repeat(2, axis=0),
            patches.tangents.reshape(-1, 3),
            patches.area.repeat(2),
            wavelength,
        )._replace(function=np.arange(len(self.segments), self.unknowns))

    def on_wires(self, rows: Integers) -> Integers:
        """Those of the rows that are segments. They come first."""
        return rows[: rows.searchsorted(len(self.segments))]

    def wire_probes(self, rows: Integers, on_axis: bool = False) -> Probes:
        """Where E is matched, on the surface or axis, for those of the `rows` that are segments."""
        table = self.table.take(self.on_wires(rows), axis=0)
        return Probes.at(table[:, :3], table[:, 3:6], table[:, 7] * (POINT_SIZE if on_axis else 1))

    def patch_probes(self, rows: Integers) -> Probes:
        """Where H is matched, for the rest of `rows`."""
        first = len(self.on_wires(rows))
        unknown = rows[first:] - len(self.segments)
        radius = POINT_SIZE * np.sqrt(self.patches.area[unknown // 2])
        return Probes.at(self.patches.centre[unknown // 2], self.patch_readings[unknown], radius, first)

    @cached_property
    def patch_readings(self) -> Floats:
        """(2 × patches, 3): η t × n, as t·(n × H) = H·(t × n). η makes it the size of E."""
        return FREE_SPACE_IMPEDANCE * np.cross(self.patches.tangents, self.patches.normal[:, None]).reshape(
            -1, 3
        )

    def _tube_ends(self) -> Booleans:
        """The extended kernel holds at free ends, and where the wire goes straight on at the same radius."""
        direction, radius = self.segments.direction, self.segments.radius
        next_end = self.structure.next_end
        neighbour = next_end // 2
        pair = (next_end != NONE) & (next_end.ravel()[next_end] == np.arange(next_end.size).reshape(-1, 2))
        straight = np.abs((direction[neighbour] * direction[:, None]).sum(axis=2)) >= 0.999999
        even = np.abs(radius[neighbour] / radius[:, None] - 1) <= 1e-6
        upright = (direction[:, :2] ** 2).sum(axis=1, keepdims=True) <= 1e-8
        return self.structure.free | (self.structure.grounded & upright) | (pair & straight & even)


def dipoles(points: Floats, directions: Floats, area: Floats, wavelength: Floats) -> Currents:
    """One function for each small piece of a surface current: a segment too short to tell from a point."""
    count, half = len(points), 1e-4 * np.sqrt(area)
    table = np.column_stack([points, directions, half, half, np.zeros((count, 2))])
    shapes = np.zeros((len(wavelength), count, 3))
    shapes[:, :, 0] = area / (2 * half * wavelength[:, None])
    return Currents(table, np.arange(count), np.arange(count + 1), np.arange(count), shapes, wavelength)


def shapes_of(basis: Currents, amplitudes: Complexes, segments: Integers) -> Complexes:
    """(frequencies, cases, segments, 3): the current that (frequencies, cases, unknowns) amplitudes make."""
    shapes = np.empty((*amplitudes.shape[:2], len(segments), 3), dtype=complex)
    expand(shapes, basis, np.ascontiguousarray(amplitudes), segments)
    return shapes


def as_functions(table: Floats, shapes: Complexes, wavelength: Floats) -> Currents:
    """Known (frequencies, segments, 3) currents as two real functions: their real and imaginary parts."""
    live = shapes.any(axis=(0, 2))
    parts = np.stack([shapes.real[:, live], shapes.imag[:, live]], axis=2).reshape(len(wavelength), -1, 3)
    first_term = np.concatenate([[0], 2 * live.cumsum()])
    function = np.arange(parts.shape[1]) % 2
    return Currents(
        table, np.flatnonzero(live), first_term, function, np.ascontiguousarray(parts), wavelength
    )
