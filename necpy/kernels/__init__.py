"""Numba kernels: arrays in, arrays out. Nothing else in necpy knows of Numba."""
