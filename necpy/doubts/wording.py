"""The form that every warning about a wire takes."""

from __future__ import annotations

from necpy.errors import ModelWarning
from necpy.model.structure import Structure


def doubt(structure: Structure, segment: int, fault: str, remedy: str) -> ModelWarning:
    message = f"wire {structure.segments.tag[segment]} {fault}; {remedy}"
    return ModelWarning(message, structure.origin(segment))
