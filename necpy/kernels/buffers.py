"""Arrays for kernels to write in."""

from math import prod

import numpy as np

from necpy.arrays import Complexes, Floats
from necpy.kernels.tiles import LANES, WORK_ROWS

_CACHE_LINE = 64  # bytes; a vector that straddles two lines takes twice as long to load


def work_rows() -> Floats:
    return _aligned_zeros(WORK_ROWS * LANES)


def complex_zeros(*shape: int) -> Complexes:
    return _aligned_zeros(2 * prod(shape)).view(np.complex128).reshape(shape)


def _aligned_zeros(count: int) -> Floats:
    room = np.zeros(count + _CACHE_LINE // 8)
    start = -room.ctypes.data % _CACHE_LINE // 8
    return room[start : start + count]
