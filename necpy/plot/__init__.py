"""Pictures of antennas, their fields and their sweeps. They need matplotlib, the `plot` extra.

A `source` is a Result, a Deck, a Model, a Listing, or the path of a deck or a listing. Each function draws
on the `ax` given, or on new axes, and returns them. One that shows a single solution takes the `row` given,
or else the one nearest `frequency_mhz`, or else the best matched.
"""

from necpy.extras import require as _require

_require("matplotlib", "plot")

from necpy.plot.frequency import front_to_back, gain, impedance, smith, swr  # noqa: E402
from necpy.plot.geometry import wires  # noqa: E402
from necpy.plot.maps import near_field  # noqa: E402
from necpy.plot.patterns import pattern_3d, polar  # noqa: E402
from necpy.plot.sheets import overview  # noqa: E402
from necpy.plot.sweeps import curves, heat_map  # noqa: E402

__all__ = [
    "curves",
    "front_to_back",
    "gain",
    "heat_map",
    "impedance",
    "near_field",
    "overview",
    "pattern_3d",
    "polar",
    "smith",
    "swr",
    "wires",
]
