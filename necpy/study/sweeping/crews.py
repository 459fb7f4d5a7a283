"""Who does the work: this process, a pool on this machine, a Dask cluster, or the caller's executor."""

from __future__ import annotations

import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import ExitStack, closing, contextmanager
from typing import Any, TypeAlias

from necpy.errors import NecError
from necpy.extras import require
from necpy.model import arguments
from necpy.solver.threads import available_cores, limit_threads
from necpy.study.sweeping.bench import Bench, Reading
from necpy.study.sweeping.points import Point

Chunk: TypeAlias = list[tuple[int, Point]]
Batch: TypeAlias = dict[int, Reading]

LARGE_MODEL = 1500
"""Unknowns from which one solve fills the cores, and a matrix for each core could fill the memory."""

_ALONE_SECONDS = 0.05  # a sweep that is over by then is not worth any processes
_PRESUMED_WORKERS = 32  # of an executor, which has no way to say


def read_chunk(bench: Bench, chunk: Chunk) -> tuple[Batch, float]:
    """What a worker does. Also returns the seconds that a point took."""
    started = time.perf_counter()
    with limit_threads(1):
        batch = {number: bench.read(point) for number, point in chunk}
    return batch, (time.perf_counter() - started) / max(1, len(chunk))


class Crew:
    """No workers at all: every point is read in this process."""

    size = 0
    seconds_per_point = 0.1  # a guess, until a chunk has been timed

    def __init__(self, bench: Bench) -> None:
        self.bench = bench

    def ready(self) -> bool:
        """Whether chunks can be submitted yet."""
        return False

    def submit(self, chunk: Chunk) -> Future[tuple[Batch, float]]:
        raise NotImplementedError

    def died(self, error: BaseException) -> bool:
        """Whether an error is the death of a worker, which the crew outlives."""
        return False


class HiredCrew(Crew):
    def __init__(self, bench: Bench, executor: Executor, size: int) -> None:
        super().__init__(bench)
        self.executor, self.size = executor, size

    def ready(self) -> bool:
        return True

    def submit(self, chunk: Chunk) -> Future[tuple[Batch, float]]:
        try:
            return self.executor.submit(read_chunk, self.bench, chunk)
        except Exception as error:
            raise trouble(error) from error

    def died(self, error: BaseException) -> bool:
        # Dask makes up for a lost worker by itself, until one chunk has been on several as they died.
        return type(error).__name__ == "KilledWorker"


class LocalCrew(Crew):
    """Processes that start while this one works. They never import the caller's script."""

    def __init__(self, bench: Bench, size: int) -> None:
        super().__init__(bench)
        self.size, self._born = size, time.perf_counter()
        self._pool: Any = None
        self._greeting: Future[Any] | None = None

    def ready(self) -> bool:
        if self._greeting is None and time.perf_counter() - self._born > _ALONE_SECONDS:
            self._greeting = self.submit([])
        # A function that cannot be pickled fails the greeting, and so stays in this process.
        return self._greeting is not None and self._greeting.done() and not self._greeting.exception()

    def submit(self, chunk: Chunk) -> Future[tuple[Batch, float]]:
        from loky import ProcessPoolExecutor

        if self._pool is None:
            one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
            self._pool = ProcessPoolExecutor(
                self.size, initializer=_obey, initargs=(os.getpid(),), env=one_thread
            )
        try:
            return self._pool.submit(read_chunk, self.bench, chunk)
        except BrokenExecutor:
            self.close()
            return self.submit(chunk)

    def died(self, error: BaseException) -> bool:
        return isinstance(error, BrokenExecutor)

    def close(self) -> None:
        if self._pool is not None:
            self._pool.shutdown(kill_workers=True)
            self._pool = None


@contextmanager
def crew_for(bench: Bench, sample: Point, workers: int | None, executor: Any) -> Iterator[Crew]:
    """`executor` is an Executor, a Dask client, a Dask scheduler's address, or None for this machine."""
    size = None if workers is None else arguments.count("workers", workers)
    with ExitStack() as stack:
        if isinstance(executor, str):
            executor = stack.enter_context(_connected(executor))
        if "distributed" in sys.modules and isinstance(executor, sys.modules["distributed"].Client):
            size = size or max(sum(executor.nthreads().values()), 4)
            executor = executor.get_executor(pure=False)
        if executor is not None and not isinstance(executor, Executor):
            raise arguments.refusal(
                "executor", "an Executor, a Dask client or a scheduler's address", executor
            )

        job = None if executor else bench.preview(sample)
        large = job and len(job.structure.segments) + 2 * len(job.structure.patches) >= LARGE_MODEL
        # One thread for each point wherever it is read, so that the last digits never depend on who did.
        stack.enter_context(limit_threads(size if large else 1))
        if executor:
            yield HiredCrew(bench, executor, size or max(available_cores(), _PRESUMED_WORKERS))
        elif large or (size or available_cores()) == 1:
            yield Crew(bench)
        else:
            yield stack.enter_context(closing(LocalCrew(bench, size or available_cores())))


def trouble(error: BaseException) -> NecError:
    return NecError(f"the workers failed ({type(error).__name__}: {error}); see that they run this necpy")


def _connected(address: str) -> Any:
    distributed = require("distributed", "dask")
    try:
        return distributed.Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise NecError(f"no Dask scheduler answers at {address}; start one with `dask scheduler`") from error


def _obey(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    if os.name == "posix":  # elsewhere a process's parent never changes
        threading.Thread(target=watch, daemon=True).start()
