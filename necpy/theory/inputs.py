"""Checks on the arguments of a formula or a design, with errors that name the argument."""

from __future__ import annotations

from math import inf
from numbers import Real

from necpy.errors import ModelError


def require_between(name: str, value: float, low: float, high: float, *, inclusive: bool = False) -> None:
    if isinstance(value, Real) and (low <= value <= high if inclusive else low < value < high):
        return
    if high == inf:
        wanted = f"above {low:g}"
    else:
        wanted = f"from {low:g} to {high:g}" if inclusive else f"above {low:g} and below {high:g}"
    raise ModelError(f"{name} is {value!r}; give a number {wanted}")


def require_positive(**values: float) -> None:
    for name, value in values.items():
        require_between(name, value, 0, inf)


def whole_number(name: str, value: float, least: int, most: int) -> int:
    """`value` as an int. A sweep may hand over 8.0 for 8."""
    if isinstance(value, Real) and least <= value <= most and value == int(value):
        return int(value)
    raise ModelError(f"{name} is {value!r}; give a whole number from {least} to {most}")
