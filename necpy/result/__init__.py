"""The answer to a deck or a model."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from necpy.result.radiation import Radiation

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from necpy.report.export.touchstone import Ports


class Result(Radiation):
    """What `necpy.run` returns.

    A solution is one frequency with one excitation. Arrays have a row for each, in the order solved, and
    are padded with NaN where solutions differ in their number of feeds or segments. The arrays and
    figures are worked out when first asked for; see `Quantities`, `Feeds` and `Radiation`.
    """

    def __repr__(self) -> str:
        from necpy.report.summary import headline

        return f"<Result: {headline(self._solutions, len(self.warnings))}>"

    def _repr_html_(self) -> str:
        from necpy.report.summary import summary_html

        return summary_html(self._solutions, self.reference_impedance, self.warnings)

    def listing(self, style: Literal["nec2", "nec2c"] | None = None) -> str:
        """The text that NEC-2 prints."""
        from necpy.report.listing import listing_chunks

        return "".join(listing_chunks(zip(self.jobs, self.outcomes, strict=True), style))

    def summary(self) -> str:
        """The table that `--summary` prints."""
        from necpy.report.summary import Summary

        table = Summary()
        return "".join(table.add(job, step) for job, step in self._steps()) + table.finish()

    def export(
        self,
        path: str | os.PathLike[str],
        *,
        table: str | None = None,
        reference: ArrayLike | None = None,
        setup: int | None = None,
    ) -> None:
        """Write .json, .npz, one `table` as .csv, or one `setup` as Touchstone (.s1p, .s2p, ...)."""
        from necpy.report.export import archive, check_format, tables, touchstone

        match check_format(path, table=table, reference=reference, setup=setup):
            case "touchstone":
                touchstone.write_touchstone(path, self._ports(reference, setup))
            case "csv":
                tables.write_csv(path, self, table or "feeds", reference)
            case "json":
                archive.write_json(path, self)
            case "npz":
                archive.write_npz(path, self)

    def to_network(self, *, reference: ArrayLike | None = None, setup: int | None = None) -> Any:
        """The feeds as a scikit-rf Network."""
        from necpy.report.export.touchstone import to_network

        return to_network(self._ports(reference, setup))

    def _ports(self, reference: ArrayLike | None, setup: int | None) -> Ports:
        from necpy.report.export.touchstone import Ports

        rows = self._sweep(setup)
        (feeds,) = self.feed_segments[rows[0]].nonzero()
        s_matrix = self.s_matrix(reference)[np.ix_(rows, feeds, feeds)]
        first = rows[0], feeds
        return Ports(
            self.frequency_mhz[rows], s_matrix, self._reference(reference)[first], self.feed_segments[first]
        )
