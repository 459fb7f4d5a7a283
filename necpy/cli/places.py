"""Where commands put their files, without one landing on a deck or on another."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path

from necpy.errors import NecError, Origin


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        message = f"cannot make this folder ({error.strerror}); choose another place for it"
        raise NecError(message, Origin(str(folder))) from error


class Claims:
    """The files that one command reads, and those that it has set out to write."""

    def __init__(self, sources: Iterable[str | os.PathLike[str]]) -> None:
        self._taken = {os.path.realpath(source): "an input" for source in sources}

    def claim(self, files: Iterable[Path], source: str | os.PathLike[str]) -> None:
        """Reserve files for the outputs of a source, or raise if one is taken."""
        for file in files:
            place = os.path.realpath(file)
            if place in self._taken:
                raise NecError(
                    f"{file} is {self._taken[place]}, and would be overwritten; choose another name"
                )
            self._taken[place] = f"an output of {source}"
