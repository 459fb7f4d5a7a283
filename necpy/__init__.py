"""A NEC-2-compatible wire-antenna engine."""

from __future__ import annotations

from importlib import import_module
from typing import Any

from necpy.errors import DeckError, ModelError, ModelWarning, NecError
from necpy.version import __version__

__all__ = ["DeckError", "ModelError", "ModelWarning", "NecError", "__version__"]

# Public names are imported on first use, so that running a deck pays for nothing else.
_HOMES: dict[str, str] = {}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'necpy' has no attribute {name!r}")
    module = import_module(_HOMES[name])
    globals()[name] = module if module.__name__ == f"necpy.{name}" else getattr(module, name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
