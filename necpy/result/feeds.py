"""A result as seen from its feeds: impedance, match and port matrices."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from necpy.arrays import Complexes, Floats, Integers
from necpy.errors import NecError
from necpy.figures import bands, matching
from necpy.result import arguments
from necpy.result.quantities import Quantities

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class Feeds(Quantities):
    """A `reference` is in ohms, one for all the feeds or one for each. It defaults to the deck's."""

    @cached_property
    def feed_segments(self) -> Integers:
        """(solutions, feeds): segment numbers from 1, as in the listing; 0 is padding."""
        return self._stacked(lambda solution: solution.feeds.segments + 1)

    @cached_property
    def feed_voltage(self) -> Complexes:
        """(solutions, feeds)."""
        return self._stacked(lambda solution: solution.feeds.voltage)

    @cached_property
    def feed_current(self) -> Complexes:
        """(solutions, feeds), with what flows into lines and networks."""
        return self._stacked(lambda solution: solution.feeds.current)

    @cached_property
    def impedance(self) -> Complexes:
        """(solutions, feeds), with all the sources on."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return self.feed_voltage / self.feed_current

    @cached_property
    def y_matrix(self) -> Complexes:
        """(solutions, feeds, feeds): short-circuit admittances."""
        return self._stacked(lambda solution: solution.admittance)

    @cached_property
    def z_matrix(self) -> Complexes:
        """(solutions, feeds, feeds): open-circuit impedances."""
        return matching.inverse(self.y_matrix)

    def s_matrix(self, reference: ArrayLike | None = None) -> Complexes:
        """(solutions, feeds, feeds)."""
        return matching.scattering(self.y_matrix, self._reference(reference))

    def reflection(self, reference: ArrayLike | None = None) -> Complexes:
        """(solutions, feeds): Γ, with all the sources on."""
        return matching.reflection(self.impedance, self._reference(reference))

    def swr(self, reference: ArrayLike | None = None) -> Floats:
        """(solutions, feeds); infinite at a feed that takes in no power."""
        return matching.swr(self.impedance, self._reference(reference))

    def return_loss_db(self, reference: ArrayLike | None = None) -> Floats:
        """(solutions, feeds); larger is better."""
        return matching.return_loss_db(self.impedance, self._reference(reference))

    def resonances_mhz(self, *, feed: int = 0, setup: int | None = None) -> Floats:
        """(resonances,): where a feed's reactance passes through zero."""
        rows = self._sweep(setup)
        return bands.resonances(self.frequency_mhz[rows], self.impedance[rows, self._feed(rows, feed)])

    def swr_bands_mhz(
        self,
        limit: float = 2.0,
        *,
        reference: ArrayLike | None = None,
        feed: int = 0,
        setup: int | None = None,
    ) -> Floats:
        """(bands, 2): the edges of each band with SWR up to `limit`, cut off at the ends of the sweep."""
        if not 1 < limit < np.inf:
            raise NecError(f"an SWR limit of {limit} has no band; give one above 1")
        rows = self._sweep(setup)
        feed = self._feed(rows, feed)
        ohms = complex(self._reference(reference)[rows[0], feed])
        return bands.matched_bands(self.frequency_mhz[rows], self.impedance[rows, feed], ohms, limit)

    def _reference(self, reference: ArrayLike | None) -> Complexes:
        """(solutions, feeds)."""
        ohms = self.reference_impedance[:, None] if reference is None else reference
        return arguments.references(ohms, self.feed_voltage.shape)

    def _feed(self, rows: Integers, feed: int) -> int:
        return arguments.index(feed, int(np.count_nonzero(self.feed_segments[rows[0]])), "feed")

    def _sweep(self, setup: int | None) -> Integers:
        """The rows of one setup with feeds, a row for each frequency, rising."""
        fed = np.unique(self.setup[self.feed_segments.any(axis=1)]).tolist()
        (rows,) = (self.setup == arguments.setup(setup, fed)).nonzero()
        return rows[np.unique(self.frequency_mhz[rows], return_index=True)[1]]
