"""Solve a deck once, and pass each outcome on to the listing, the summary and the exports."""

from __future__ import annotations

from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from necpy.cli.console import complain
from necpy.cli.options import STANDARD_STREAM
from necpy.cli.progress import Progress
from necpy.deck import Deck
from necpy.doubts import inspect
from necpy.files import replacing
from necpy.report.listing import listing_chunks
from necpy.solver.jobs import outcome_count, solve


class Outputs(NamedTuple):
    listing: str | None
    style: str | None
    exports: list[Path]
    summary: bool

    @property
    def files(self) -> list[Path]:
        return [*self.exports, *([] if self.listing in (None, STANDARD_STREAM) else [Path(self.listing)])]


def write_outputs(deck: Deck, outputs: Outputs) -> None:
    for doubt in (*deck.warnings, *(doubt for job in deck.jobs for doubt in inspect(job))):
        complain(doubt)
    with ExitStack() as stack:
        progress = stack.enter_context(Progress(deck.name, sum(map(outcome_count, deck.jobs))))
        write = (
            progress.print
            if outputs.listing == STANDARD_STREAM
            else stack.enter_context(replacing(outputs.listing)).write
        )
        for chunk in listing_chunks(((job, solve(job)) for job in deck.jobs), outputs.style):
            write(chunk)
