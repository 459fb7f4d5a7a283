"""Solve a deck once, and pass each outcome on to the listing, the summary, plot files and exports."""

from __future__ import annotations

import os
import sys
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, contextmanager
from itertools import count
from math import inf
from pathlib import Path
from typing import NamedTuple

from necpy.cli.console import complain
from necpy.cli.process import drop_stdout
from necpy.cli.progress import Progress
from necpy.deck import Deck
from necpy.doubts import inspect_all, power_doubts
from necpy.errors import ModelWarning
from necpy.files import replacing
from necpy.model.job import Job, Run
from necpy.report.listing import listing_chunks
from necpy.solver.jobs import outcome_count, solve
from necpy.solver.outcome import Outcome

Listener = Callable[[Job, Outcome], None]

_UNASKED_SUMMARY_ROWS = 100  # a row costs more than solving a small model does


class Outputs(NamedTuple):
    """What is wanted of one deck."""

    listing_file: Path | None
    print_listing: bool
    style: str | None
    summary: bool
    exports: list[Path]
    plot_files: Mapping[str | None, Path]  # by the name on the PL card

    @property
    def files(self) -> list[Path]:
        return [*filter(None, [self.listing_file]), *self.exports, *set(self.plot_files.values())]


def write_outputs(deck: Deck, outputs: Outputs) -> None:
    """Files take their names only once the whole deck is solved."""
    doubts = (*deck.warnings, *inspect_all(deck.jobs))
    for doubt in doubts:
        complain(doubt)
    progress = Progress(deck.name, sum(map(outcome_count, deck.jobs)))

    def outcomes(job: Job) -> Iterator[Outcome]:
        for outcome in solve(job):
            progress.done += 1
            for listener in listeners:
                listener(job, outcome)
            yield outcome

    listing = listing_chunks(((job, outcomes(job)) for job in deck.jobs), outputs.style)
    with ExitStack() as stack:
        listeners = [
            stack.enter_context(listener) for listener in _listeners(deck, doubts, outputs, progress)
        ]
        stack.enter_context(progress)
        if outputs.listing_file:
            native = (chunk.replace("\n", os.linesep) for chunk in listing)  # Windows front ends need CRLF
            stack.enter_context(replacing(outputs.listing_file)).writelines(native)
        elif outputs.print_listing:
            for chunk in listing:
                progress.print(chunk)
        else:
            deque((outcome for job in deck.jobs for outcome in outcomes(job)), maxlen=0)
    if deck.stored_files():
        from necpy.deck.stored import write_stored

        write_stored(deck)


def _listeners(
    deck: Deck, doubts: tuple[ModelWarning, ...], outputs: Outputs, progress: Progress
) -> Iterator[AbstractContextManager[Listener]]:
    if outputs.exports:
        yield _exports(deck, doubts, outputs.exports)
    if outputs.plot_files:
        yield _plot_files(outputs.plot_files)
    yield _power_check()
    if outputs.summary:
        yield _summary(sys.stderr.write if outputs.print_listing else progress.print, inf)
    elif not outputs.print_listing and sys.stdout.isatty():
        yield _summary(progress.print, _UNASKED_SUMMARY_ROWS)


@contextmanager
def _exports(deck: Deck, doubts: tuple[ModelWarning, ...], files: list[Path]) -> Iterator[Listener]:
    from necpy.result import Result

    kept: dict[int, list[Outcome]] = {id(job): [] for job in deck.jobs}
    yield lambda job, outcome: kept[id(job)].append(outcome)
    result = Result(deck.jobs, tuple(tuple(kept[id(job)]) for job in deck.jobs), doubts)
    for file in files:
        result.export(file)


@contextmanager
def _plot_files(files: Mapping[str | None, Path]) -> Iterator[Listener]:
    from necpy.report.listing.plot_files import plot_lines, require_replaceable

    def listen(_: Job, outcome: Outcome) -> None:
        if plot_file := outcome.run.printing.plot_file:
            streams[files[plot_file.name]].writelines(plot_lines(outcome, plot_file.options))

    for file in files.values():
        require_replaceable(file)
    with ExitStack() as stack:
        streams = {file: stack.enter_context(replacing(file)) for file in set(files.values())}
        yield listen


@contextmanager
def _power_check() -> Iterator[Listener]:
    negative: list[tuple[Run, float, float]] = []

    def listen(_: Job, outcome: Outcome) -> None:
        if outcome.solution.power.input < 0:
            negative.append(outcome.solution.intake)

    yield listen
    for doubt in power_doubts(negative):
        complain(doubt)


@contextmanager
def _summary(write: Callable[[str], object], most_rows: float) -> Iterator[Listener]:
    from necpy.report.summary import Summary

    table, rows = Summary(), count()

    def listen(job: Job, outcome: Outcome) -> None:
        try:
            if next(rows) < most_rows:
                write(table.add(job, outcome))
        except BrokenPipeError:
            drop_stdout()  # and go on, for the sake of the files

    yield listen
    if (total := next(rows)) > most_rows:
        write(f"... and {total - most_rows} more; --summary shows them all\n")
    write(table.finish())
    sys.stdout.flush()
    for doubt in table.warnings:
        complain(doubt)
