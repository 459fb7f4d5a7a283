"""Import a library that only one of necpy's extras installs."""

from importlib import import_module
from types import ModuleType

from necpy.errors import NecError


def require(module: str, extra: str) -> ModuleType:
    try:
        return import_module(module)
    except ImportError as error:
        library = module.partition(".")[0]
        raise NecError(f"this needs {library}; install necpy with its `{extra}` extra") from error
