"""What every command says on standard error, and the statuses it exits with."""

from __future__ import annotations

import logging
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from necpy.errors import ModelWarning, NecError

FOUND_SOMETHING = 1
BAD_INPUT = 2


def complain(problem: NecError | ModelWarning) -> None:
    """Print `file:line: error: ...`, with the program's name where there is no file to name."""
    print(problem if problem.origin else f"necpy: {problem.severity}: {problem}", file=sys.stderr)


@contextmanager
def messages_on_stderr() -> Iterator[None]:
    """Show the library's ModelWarnings, and its notice that it is compiling, as one line each."""
    show_otherwise = warnings.showwarning

    def show(message: Warning | str, *details: Any, **more: Any) -> None:
        if isinstance(message, ModelWarning):
            complain(message)
        else:
            show_otherwise(message, *details, **more)

    logger, notice = logging.getLogger("necpy"), _FirstNotice()
    level = logger.level
    logger.addHandler(notice)
    logger.setLevel(logging.INFO)
    try:
        with warnings.catch_warnings(action="always", category=ModelWarning):
            warnings.showwarning = show
            yield
    finally:
        logger.removeHandler(notice)
        logger.setLevel(level)


class _FirstNotice(logging.Handler):
    """Each kernel reports that it is being compiled; once is enough for the user."""

    said = False

    def emit(self, record: logging.LogRecord) -> None:
        if not self.said:
            self.said = True
            print(f"necpy: {record.getMessage()}", file=sys.stderr, flush=True)
