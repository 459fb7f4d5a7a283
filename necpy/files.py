"""Write a file whole or not at all."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from necpy.errors import NecError, Origin

_drafts: set[Path] = set()


@contextmanager
def replacing(path: str | os.PathLike[str], *, binary: bool = False) -> Iterator[IO[Any]]:
    """Open a file that takes the place of `path` once the block ends without an error."""
    # A device or a pipe, such as /dev/null, must be written to and never replaced.
    direct = Path(path).exists() and not Path(path).is_file()
    target = Path(path) if direct else Path(path).resolve()
    draft = target if direct else target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.part")
    if not direct:
        _drafts.add(draft)
    try:
        with draft.open("wb") if binary else draft.open("w", encoding="utf-8", newline="") as stream:
            yield stream
        if not direct:
            draft.replace(target)
    except OSError as error:
        message = f"cannot write this file ({error.strerror or error}); choose another place for it"
        raise NecError(message, Origin(str(path))) from error
    finally:
        if not direct:
            _discard(draft)


def discard_drafts() -> None:
    """Remove every unfinished file, for a process that is about to end without unwinding."""
    for draft in list(_drafts):
        _discard(draft)


def _discard(draft: Path) -> None:
    _drafts.discard(draft)
    with suppress(OSError):
        draft.unlink()
