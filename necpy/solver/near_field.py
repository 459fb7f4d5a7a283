"""E and H at points near the structure."""

from __future__ import annotations

from math import pi

import numpy as np

from necpy.arrays import Complexes, Floats
from necpy.constants import FREE_SPACE_IMPEDANCE
from necpy.kernels.tiles import Currents
from necpy.model.requests import NearFieldRequest
from necpy.model.structure import Segments
from necpy.solver.fields import NearField
from necpy.solver.medium import Medium
from necpy.solver.mesh import POINT_SIZE, Mesh, Probes, as_functions
from necpy.solver.solution import Solution

_POINTS_AT_ONCE = 2**14
_CURL_STEP = 1e-3  # wavelengths


def near_field(solution: Solution, request: NearFieldRequest) -> NearField:
    sources, points = _Sources(solution), request.points.reshape(-1, 3)
    field_at = sources.electric if request.kind == "electric" else sources.magnetic
    field = np.empty(points.shape, dtype=complex)
    for first in range(0, len(points), _POINTS_AT_ONCE):
        field[first : first + _POINTS_AT_ONCE] = field_at(points[first : first + _POINTS_AT_ONCE])
    return NearField(
        solution.frequency_mhz, request.kind, request.points, field.reshape(request.points.shape)
    )


class _Sources:
    """A solution's currents, on wires and on patches, with the medium that each radiates in."""

    def __init__(self, solution: Solution) -> None:
        run, wavelength = solution.run, np.array([solution.wavelength])
        mesh = Mesh(solution.structure, run.approximations.extended_kernel)
        self._segments, self._wavelength = mesh.segments, solution.wavelength
        self._point_radius = (
            POINT_SIZE * np.concatenate([mesh.segments.radius, np.sqrt(mesh.patches.area)]).min()
        )
        self._medium = Medium(run.ground, run.approximations, wavelength)
        self._parts: list[tuple[Medium, Currents]] = [
            (self._medium, as_functions(mesh.table, solution.shapes[None], wavelength))
        ]
        if len(mesh.patches):
            dipoles = mesh.patch_dipoles(wavelength)
            shapes = dipoles.shapes * solution.patch_currents.reshape(-1, 1) * solution.wavelength
            self._parts.append((self._medium.for_patches, as_functions(dipoles.segments, shapes, wavelength)))

    def electric(self, points: Floats) -> Complexes:
        out, probes = self._probes(points)
        for medium, currents in self._parts:
            medium.add_electric(out, probes, currents)
        return self._field(out)

    def magnetic(self, points: Floats) -> Complexes:
        if self._medium.ground.kind == "sommerfeld":
            return self._curl(points) * 1j / (2 * pi * FREE_SPACE_IMPEDANCE)
        out, probes = self._probes(points)
        for medium, currents in self._parts:
            medium.add_magnetic(out, probes, currents)
        return self._field(out)

    def _curl(self, points: Floats) -> Complexes:
        """Of E, per wavelength, by central differences: the table holds no magnetic field."""
        steps = _CURL_STEP * self._wavelength * np.eye(3)
        differences = (
            np.cross(axis, self.electric(points + step) - self.electric(points - step))
            for axis, step in zip(np.eye(3), steps, strict=True)
        )
        return np.sum(list(differences), axis=0) / (2 * _CURL_STEP)

    def _probes(self, points: Floats) -> tuple[Complexes, Probes]:
        radius = np.maximum(_enclosing_radius(self._segments, points), self._point_radius)
        probes = Probes.at(points.repeat(3, axis=0), np.tile(np.eye(3), (len(points), 1)), radius.repeat(3))
        return np.zeros((1, 2, points.size), dtype=complex), probes

    def _field(self, parts: Complexes) -> Complexes:
        return (parts[0, 0] + 1j * parts[0, 1]).reshape(-1, 3) / self._wavelength


def _enclosing_radius(segments: Segments, points: Floats) -> Floats:
    """For a point inside a wire, that wire's radius, so that the field is the one on its surface; else 0."""
    found = np.zeros(len(points))
    # Only the points in a segment's own slab, across the axis of their widest spread, can be inside it.
    axis = int(np.ptp(points, axis=0).argmax())
    order = points[:, axis].argsort()
    margin = segments.radius + 1e-4 * segments.length
    low = points[order, axis].searchsorted(segments.ends[:, :, axis].min(axis=1) - margin)
    high = points[order, axis].searchsorted(segments.ends[:, :, axis].max(axis=1) + margin)
    for segment in np.flatnonzero(high > low)[::-1]:
        near = order[low[segment] : high[segment]]
        ray = points[near] - segments.centre[segment]
        along = ray @ segments.direction[segment]
        across_squared = (ray * ray).sum(axis=1) - along * along
        radius = segments.radius[segment]
        found[
            near[(np.abs(along) <= 0.5001 * segments.length[segment]) & (across_squared <= 0.9 * radius**2)]
        ] = radius
    return found
