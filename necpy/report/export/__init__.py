"""Write a result for other programs, with every digit that it has."""

from __future__ import annotations

import os
import re
from pathlib import Path

from necpy.errors import NecError, Origin


def check_format(path: str | os.PathLike[str]) -> str:
    """The format that a file's suffix names: "csv", "json", "npz" or "touchstone"."""
    suffix = Path(path).suffix.lower()
    if suffix in (".csv", ".json", ".npz"):
        return suffix[1:]
    if re.fullmatch(r"\.s\d+p", suffix):
        return "touchstone"
    message = "this name gives no format; end it in .csv, .json, .npz, or .s1p, .s2p, ... for Touchstone"
    raise NecError(message, Origin(str(path)))
