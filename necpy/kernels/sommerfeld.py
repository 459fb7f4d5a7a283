"""What a lossy half-space adds to the field of a segment, beyond the image weighted by (ε − 1)/(ε + 1).

Within about a wavelength of the image this remainder is read from a table and integrated along the
segment. Farther away the segment is a point dipole, and Norton's formulas take over.
"""

from __future__ import annotations

from math import asinh, cosh, radians, sinh
from typing import NamedTuple

import numpy as np

from necpy.arrays import Complexes, Floats
from necpy.kernels.dispatch import inlined
from necpy.kernels.electric import FIELD_SCALE, dipole_field, lumped_moments
from necpy.kernels.elementary import K, delay, elevation
from necpy.kernels.norton import reflected_field
from necpy.kernels.tiles import (
    CONSTANT,
    COSINE,
    DIRECTION,
    LANES,
    RADIUS,
    SINE,
    SPARE,
    Source,
    Vector,
    add,
    cell,
    cross,
    dot,
    field_kernel,
    get,
    offset,
    plus,
    put,
    scaled,
    vector,
)

# NEC-2's three grids: first distance, step and count, then the same for the elevation. Its answers depend on them.
GRIDS = np.array(
    [
        [0.0, 0.02, 11, 0.0, radians(10), 10],
        [0.2, 0.05, 17, 0.0, radians(5), 5],
        [0.2, 0.1, 9, radians(20), radians(10), 8],
    ]
)
_GRID_START = np.cumsum([0, *(GRIDS[:, 2] * GRIDS[:, 5])]).astype(np.int64)
_TABLE_RANGE_SQUARED = 0.95

_MOST_NODES = 24
_GAUSS = np.zeros((_MOST_NODES + 1, 2, _MOST_NODES))
for _order in range(1, _MOST_NODES + 1):
    _GAUSS[_order, :, :_order] = np.polynomial.legendre.leggauss(_order)

# Rows of the work array.
_RAY, _PROBE, _SHARES, _VALUE = SPARE, SPARE + 3, SPARE + 6, SPARE + 10
_ORDER, _POSITION, _WEIGHT, _DISTANCE, _ELEVATION, _BLOCK = range(SPARE + 12, SPARE + 18)


class HalfSpace(NamedTuple):
    table: Floats  # (frequencies, nodes × 8): R·exp(jkR) times the four complex components, elevation fastest
    surface_impedance: Complexes  # (frequencies,): 1/√ε
    image_weight: Complexes  # (frequencies,)


@field_kernel
def add_sommerfeld_field(work: Floats, tile: Floats, image: Source, ground: HalfSpace, f: int) -> None:
    """The remainder, for a source given as its mirror image."""
    _plan(work, tile, image)
    fewest, most = _MOST_NODES, 0
    for lane in range(LANES):
        order = int(work[cell(_ORDER, lane)])
        fewest, most = min(fewest, order), max(most, order)
    if fewest == 0:
        _set_norton(work, tile, image, ground.surface_impedance[f], ground.image_weight[f])
    for node in range(most):
        _place_node(work, image, node)
        _aim(work, image)
        _look_up(work, ground.table[f])
        _accumulate(work)


@inlined
def component_shares(ray: Vector, image: Vector, probe: Vector) -> tuple[float, float, float, float, float]:
    """How much of each of the four components a probe reads, and the horizontal distance."""
    # Straight overhead the bearing is across the source. It matters a little: Norton's formulas are not exact.
    x, y = ray[0] - 1e-12 * image[1] + 1e-20, ray[1] + 1e-12 * image[0]
    rho = np.sqrt(x * x + y * y) + 1e-40
    x, y = x * (1 / rho), y * (1 / rho)
    up, outward, sideways = -image[2], image[0] * x + image[1] * y, image[0] * y - image[1] * x
    radial, azimuthal = probe[0] * x + probe[1] * y, probe[1] * x - probe[0] * y
    return up * radial - outward * probe[2], up * probe[2], outward * radial, sideways * azimuthal, rho


@inlined
def _plan(work: Floats, tile: Floats, image: Source) -> None:
    """Move each probe to its wire's surface, and choose its number of Gauss nodes: 0 beyond the table."""
    axis, level = image.direction, np.sqrt(image.direction[0] ** 2 + image.direction[1] ** 2)
    beside = (1.0, 0.0, 0.0) if level < 1e-6 else (-axis[1] / level, axis[0] / level, 0.0)
    phase = K * image.half
    for lane in range(LANES):
        ray, radius = offset(tile, lane, image), tile[cell(RADIUS, lane)] * image.per_metre
        normal = cross(axis, ray)
        off_axis = dot(normal, normal)
        step = (-radius if normal[2] < -1e-12 else radius) / np.sqrt(off_axis + 1e-40)
        moved = plus(ray, step, normal) if off_axis > 1e-10 else plus(ray, radius, beside)

        # Close to the image's axis the field across it changes sign around the wire, and partly cancels.
        rho_squared = off_axis + radius * radius
        share = np.sqrt(rho_squared / (rho_squared + radius * radius))
        share = 1.0 if share > 0.95 else share
        probe = vector(tile, DIRECTION, lane)
        probe = plus(scaled(share, probe), (1 - share) * dot(probe, axis), axis)

        past_end = max(abs(dot(ray, axis)) - image.half, 0.0)
        closeness = image.half / np.sqrt(rho_squared + past_end * past_end)
        order = 2.0 if closeness + phase / 8 < 0.023 else np.floor(3 + 3.1 * phase + 4.1 * closeness)
        order = min(order, _MOST_NODES) if closeness < 1.03 else _MOST_NODES
        work[cell(_ORDER, lane)] = order if dot(ray, ray) <= _TABLE_RANGE_SQUARED else 0.0
        for axis_index in range(3):
            work[cell(_RAY + axis_index, lane)] = moved[axis_index]
            work[cell(_PROBE + axis_index, lane)] = probe[axis_index]
            put(work, CONSTANT + 2 * axis_index, lane, 0j)


@inlined
def _place_node(work: Floats, image: Source, node: int) -> None:
    for lane in range(LANES):
        order = int(work[cell(_ORDER, lane)])
        x, weight = _GAUSS[order, 0, node], _GAUSS[order, 1, node]
        position, weight = x * image.half, weight * image.half
        if order == _MOST_NODES:
            # s = z + ρ sinh u crowds the nodes under a probe that is close to the image.
            ray = vector(work, _RAY, lane)
            z, normal = dot(ray, image.direction), cross(ray, image.direction)
            rho = np.sqrt(dot(normal, normal)) + 1e-6 * image.half
            low, high = asinh((-image.half - z) / rho), asinh((image.half - z) / rho)
            u = (low + high + x * (high - low)) / 2
            position, weight = z + rho * sinh(u), _GAUSS[order, 1, node] * (high - low) / 2 * rho * cosh(u)
        work[cell(_POSITION, lane)], work[cell(_WEIGHT, lane)] = position, weight


@inlined
def _aim(work: Floats, image: Source) -> None:
    for lane in range(LANES):
        ray = plus(vector(work, _RAY, lane), -work[cell(_POSITION, lane)], image.direction)
        shares = component_shares(ray, image.direction, vector(work, _PROBE, lane))
        rho, height = shares[4], abs(ray[2])
        distance = np.sqrt(rho * rho + height * height)
        work[cell(_DISTANCE, lane)] = distance
        work[cell(_ELEVATION, lane)] = elevation(rho, height, distance)
        for component in range(4):
            work[cell(_SHARES + component, lane)] = shares[component]


@inlined
def _look_up(work: Floats, table: Floats) -> None:
    """Interpolate with cubics over a 4 × 4 block. A block's row of 4 nodes × 8 numbers is one run of lanes."""
    for lane in range(LANES):
        if work[cell(_WEIGHT, lane)] == 0:
            put(work, _VALUE, lane, 0j)
            continue
        distance, angle = work[cell(_DISTANCE, lane)], work[cell(_ELEVATION, lane)]
        which = 0 if distance <= GRIDS[1, 0] else 1 if angle <= GRIDS[2, 3] else 2
        row, (w0, w1, w2, w3) = _cubic((distance - GRIDS[which, 0]) / GRIDS[which, 1], int(GRIDS[which, 2]))
        column, angle_weights = _cubic((angle - GRIDS[which, 3]) / GRIDS[which, 4], int(GRIDS[which, 5]))
        stride = 8 * int(GRIDS[which, 5])
        start = 8 * (_GRID_START[which] + column) + row * stride
        r0, r1, r2, r3 = (
            table[start:],
            table[start + stride :],
            table[start + 2 * stride :],
            table[start + 3 * stride :],
        )
        for n in range(32):
            work[cell(_BLOCK, n)] = w0 * r0[n] + w1 * r1[n] + w2 * r2[n] + w3 * r3[n]
        value = 0j
        for component in range(4):
            part = 0j
            for n in range(4):
                at = _BLOCK * LANES + 8 * n + 2 * component
                part += angle_weights[n] * complex(work[at], work[at + 1])
            value += work[cell(_SHARES + component, lane)] * part
        put(work, _VALUE, lane, value)


@inlined
def _cubic(position: float, count: int) -> tuple[int, tuple[float, float, float, float]]:
    """The first of four nodes, in blocks that share their edges, and the Lagrange weights."""
    first = max(min(int(position * (1 / 3)) * 3, count - 4), 0)
    a = position - first
    b, c, d = a - 1, a - 2, a - 3
    return first, (b * c * d * (-1 / 6), a * c * d * 0.5, a * b * d * -0.5, a * b * c * (1 / 6))


@inlined
def _accumulate(work: Floats) -> None:
    for lane in range(LANES):
        distance = work[cell(_DISTANCE, lane)]
        field = get(work, _VALUE, lane) * delay(distance) * (work[cell(_WEIGHT, lane)] / distance)
        turn = delay(-work[cell(_POSITION, lane)] / 2)
        add(work, CONSTANT, lane, field)
        add(work, SINE, lane, field * (2 * turn.real * turn.imag))
        add(work, COSINE, lane, field * (-2 * turn.imag * turn.imag))


@inlined
def _set_norton(work: Floats, tile: Floats, image: Source, impedance: complex, image_weight: complex) -> None:
    constant, cosine = lumped_moments(image)
    for lane in range(LANES):
        ray, probe = offset(tile, lane, image), vector(tile, DIRECTION, lane)
        shares = component_shares(ray, image.direction, probe)
        parts = reflected_field(impedance, shares[4], ray[2])
        field = shares[0] * parts[0] + shares[1] * parts[1] + shares[2] * parts[2] + shares[3] * parts[3]
        # Norton gives the whole reflection, so the image that is counted elsewhere comes off.
        parallel, outward = dipole_field(np.sqrt(dot(ray, ray)))
        dipole = parallel * dot(image.direction, probe) + outward * (
            dot(ray, image.direction) * dot(ray, probe)
        )
        field = field + image_weight * FIELD_SCALE * dipole if work[cell(_ORDER, lane)] == 0 else 0j
        put(work, CONSTANT, lane, constant * field)
        put(work, COSINE, lane, cosine * field)
