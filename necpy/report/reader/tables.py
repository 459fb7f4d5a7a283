"""The tables of a listing, as the numbers that were printed."""

from __future__ import annotations

from array import array
from dataclasses import dataclass, field
from functools import cached_property
from math import nan
from typing import NamedTuple

import numpy as np

from necpy.arrays import Complexes, Floats
from necpy.report.reader.rows import RowFormat


class Kind(NamedTuple):
    """A kind of table: its name, the form of its rows, and its place among a solution's own tables."""

    name: str
    form: str
    place: int | None = None  # None for one that may come any number of times


KINDS = {
    "SEGMENTATION DATA": Kind("segments", "segments row"),
    "SURFACE PATCH DATA": Kind("patches", "patches row"),
    "STRUCTURE EXCITATION DATA AT NETWORK CONNECTION POINTS": Kind("network ports", "port", 3),
    "ANTENNA INPUT PARAMETERS": Kind("feeds", "port", 4),
    "CURRENTS AND LOCATION": Kind("currents", "segment value", 5),
    "RECEIVING PATTERN PARAMETERS": Kind("receiving pattern", "receiving row", 5),
    "CHARGE DENSITIES": Kind("charges", "segment value", 6),
    "SURFACE PATCH CURRENTS": Kind("patch currents", "patch currents row", 7),
    "POWER BUDGET": Kind("power", "power", 8),
    "NORMALIZED RECEIVING PATTERN": Kind("normalized receiving pattern", "normalized receiving row", 9),
    "ISOLATION DATA": Kind("coupling", "coupling"),
    "RADIATION PATTERNS": Kind("pattern", "pattern row"),
    "NORMALIZED GAIN": Kind("normalized gain", "normalized gain 1"),
    "RADIATED FIELDS NEAR GROUND": Kind("ground wave", "ground wave row"),
    "NEAR ELECTRIC FIELDS": Kind("near electric field", "near field row"),
    "NEAR MAGNETIC FIELDS": Kind("near magnetic field", "near field row"),
    "INPUT IMPEDANCE DATA": Kind("impedance table", "impedances row"),
}
AVERAGE_GAIN = Kind("average gain", "average gain")


@dataclass(eq=False)
class Table:
    """A table's numbers, in the columns of the listing."""

    kind: str
    line: int
    format: RowFormat
    numbers: array[float] = field(default_factory=lambda: array("d"))
    propagation: tuple[float, float] | None = None  # exp(−jkR)/R as magnitude and degrees, for a set range

    @cached_property
    def rows(self) -> Floats:
        """(rows, columns); NaN where the listing has stars."""
        whole = len(self.numbers) - len(self.numbers) % self.format.count
        return np.array(self.numbers[:whole]).reshape(-1, self.format.count)

    @cached_property
    def rounding(self) -> Floats:
        return self.format.rounding(self.rows)

    def cartesian(self, *columns: int) -> Complexes:
        """(rows, values), from the real parts in these columns and the imaginary parts in the next."""
        at = np.array(columns)
        return self.rows[:, at] + 1j * self.rows[:, at + 1]

    def polar(self, *columns: int) -> Complexes:
        """(rows, values), from the magnitudes in these columns and the phases in the next, less any range."""
        at, (spread, delay) = np.array(columns), self.propagation or (1.0, 0.0)
        turn: Complexes = np.exp(1j * np.radians(self.rows[:, at + 1] - delay))
        return turn * self.rows[:, at] / spread


@dataclass(eq=False)
class Part:
    """The tables of a structure, or of one of its solutions."""

    structure: int  # counted from 0
    frequency_mhz: float = nan
    ground: str = "FREE SPACE"  # as the listing words it
    plane_wave: bool = False
    tables: list[Table] = field(default_factory=list)

    @property
    def sommerfeld(self) -> bool:
        return "SOMMERFELD" in self.ground

    def find(self, kind: str) -> list[Table]:
        return [table for table in self.tables if table.kind == kind and len(table.rows)]
