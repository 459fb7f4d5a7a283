"""Find the mirror planes and rotations that carry a model onto itself, declared or not.

Only exact symmetry counts, to round-off. Of a group that does not commute, the commuting part that leaves
the fewest unknowns is used. Sources and networks are outside the matrix, so they need not be symmetric.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import pi
from typing import NamedTuple

import numpy as np

from necpy.arrays import Complexes, Floats, Integers
from necpy.model.ground import Ground
from necpy.model.structure import NONE
from necpy.solver.directions import OBLIQUE
from necpy.solver.mesh import Mesh
from necpy.solver.modes import Generator, Symmetry, representatives

_WORTHWHILE = 0.75  # of the unknowns may remain; more would also take more memory than the whole matrix
_TOLERANCE = 1e-10  # of the shortest segment
_SORT_DIRECTION = np.sqrt([0.2, 0.3, 0.5])


class _Unknowns(NamedTuple):
    """What a symmetry must preserve of each unknown."""

    position: Floats  # from the centroid
    direction: Floats  # up to its sign
    normal: Floats  # of a patch
    size: Floats
    traits: Complexes  # (unknowns, any): numbers that must be equal
    tolerance: float


def find_symmetry(mesh: Mesh, ground: Ground, loads: Complexes) -> Symmetry | None:
    """`loads` is (any, segments): impedances that tell differently loaded segments apart."""
    unknowns = _describe(mesh, ground, loads)

    def generators(*operations: tuple[Floats, int]) -> list[Generator]:
        found = (
            _generator(mesh, unknowns, matrix, order)
            for matrix, order in operations
            if _allows(ground, mesh, matrix)
        )
        return [generator for generator in found if generator]

    options = []
    for frame in _frames(unknowns):
        mirrors = [generators((np.eye(3) - 2 * np.outer(axis, axis), 2)) for axis in frame]
        options.append([generator for found in mirrors for generator in found])
        for axis, mirror in zip(frame, mirrors, strict=True):
            turns = (generators((_rotation(axis, order), order)) for order in _orders(unknowns, axis))
            options.append(next(filter(None, turns), []) + mirror)
    # The first unknown of each orbit along one direction stands for it, so that those chosen lie together.
    rank = (unknowns.position @ OBLIQUE).argsort().argsort()
    choices = ((option, representatives(option, rank)) for option in options if option)
    best, rows = min(choices, key=lambda choice: len(choice[1]), default=([], rank))
    return Symmetry(best, mesh.in_compact_order(rows)) if len(rows) <= _WORTHWHILE * mesh.unknowns else None


def _describe(mesh: Mesh, ground: Ground, loads: Complexes) -> _Unknowns:
    segments, patches = mesh.segments, mesh.patches
    position = mesh.positions
    direction = np.concatenate([segments.direction, patches.tangents.reshape(-1, 3)])
    normal = np.concatenate([np.zeros((len(segments), 3)), patches.normal.repeat(2, axis=0)])
    size = np.concatenate([segments.length, np.sqrt(patches.area).repeat(2)])
    traits = np.zeros((mesh.unknowns, 1 + len(loads)), dtype=complex)
    traits[: len(segments)] = np.column_stack([segments.radius, loads.T])
    tolerance = _TOLERANCE * size.min() + 1e-14 * np.abs(position).max()
    # A radial screen is centred on the origin, wherever the structure stands.
    centroid = position.mean(axis=0) * ([0, 0, 1] if ground.screen else 1)
    return _Unknowns(position - centroid, direction, normal, size, traits, tolerance)


def _frames(unknowns: _Unknowns) -> Iterator[Floats]:
    """A mirror's normal or a rotation's axis is a principal axis. As those can be any, try x, y, z too."""
    yield np.eye(3)
    extent = unknowns.direction * unknowns.size[:, None]
    moments = unknowns.position.T @ unknowns.position + extent.T @ extent
    if np.abs(moments - np.diag(moments.diagonal())).max() > 1e-9 * moments.trace():
        yield np.linalg.eigh(moments)[1].T


def _orders(unknowns: _Unknowns, axis: Floats) -> list[int]:
    """The orders that a rotation could have, highest first: they divide the count in the outermost ring."""
    height = unknowns.position @ axis
    reach = np.linalg.norm(unknowns.position - np.outer(height, axis), axis=1)
    outermost = reach.argmax()
    count = np.count_nonzero(
        np.abs(reach - reach[outermost]) + np.abs(height - height[outermost]) < 8 * unknowns.tolerance
    )
    return [order for order in range(count, 1, -1) if count % order == 0]


def _rotation(axis: Floats, order: int) -> Floats:
    angle, along = 2 * pi / order, np.outer(axis, axis)
    return along + np.cos(angle) * (np.eye(3) - along) + np.sin(angle) * np.cross(np.eye(3), axis)


def _allows(ground: Ground, mesh: Mesh, matrix: Floats) -> bool:
    if not ground.present:
        return True
    upright = abs(matrix[2, 2] - 1) < 1e-14
    if ground.kind != "sommerfeld" or not upright:
        return upright
    # NEC-2 reads the Sommerfeld field on one side of a wire. Which side is of no account if all the wires
    # are level and parallel; otherwise only a rotation keeps the choice.
    return _level_and_parallel(mesh) or np.linalg.det(matrix) > 0


def _level_and_parallel(mesh: Mesh) -> bool:
    direction = mesh.segments.direction
    return (
        not len(direction)
        or max(np.abs(np.cross(direction, direction[0])).max(), abs(direction[0, 2])) < 1e-12
    )


def _generator(mesh: Mesh, unknowns: _Unknowns, matrix: Floats, order: int) -> Generator | None:
    """Where an operation takes each unknown; None unless it moves the model onto itself."""
    position, direction = unknowns.position @ matrix.T, unknowns.direction @ matrix.T

    def sorting_key(position: Floats, direction: Floats) -> Floats:
        return position @ OBLIQUE + unknowns.size * (direction @ _SORT_DIRECTION) ** 2

    before, after = sorting_key(unknowns.position, unknowns.direction), sorting_key(position, direction)
    image = np.empty(len(position), dtype=np.int64)
    image[after.argsort()] = before.argsort()
    if np.abs(position - unknowns.position[image]).max() > unknowns.tolerance:
        return None
    sign = np.sign((direction * unknowns.direction[image]).sum(axis=1))
    size = unknowns.size[:, None]
    misfits = (
        direction * size - (unknowns.direction * size)[image] * sign[:, None],
        (unknowns.normal @ matrix.T - unknowns.normal[image]) * size,
    )
    alike = (
        all(np.abs(misfit).max() <= 2 * unknowns.tolerance for misfit in misfits)
        and (np.abs(unknowns.traits - unknowns.traits[image]) <= _TOLERANCE * np.abs(unknowns.traits)).all()
        # Unknowns that coincide could be paired either way.
        and np.diff(np.sort(before)).min(initial=np.inf) > unknowns.tolerance
        and _keeps_joints(mesh, image, sign)
    )
    return Generator(image, sign, order) if alike and (image != np.arange(len(image))).any() else None


def _keeps_joints(mesh: Mesh, image: Integers, sign: Floats) -> bool:
    count = len(mesh.segments)
    end_image = (2 * image[:count, None] + np.where(sign[:count, None] > 0, [0, 1], [1, 0])).ravel()
    junction = mesh.structure.junction.ravel()
    joined = junction != NONE
    kinds = np.minimum(mesh.next_end, 0)
    return np.array_equal(kinds[end_image], kinds) and np.array_equal(
        junction[end_image[joined]], junction[end_image[junction[joined]]]
    )
