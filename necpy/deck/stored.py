"""The file that WG writes and GF reads: a structure with its loads, ground and frequency, as JSON.

No matrix is stored. GF solves the whole model, which gives the same answer.
"""

from __future__ import annotations

import json
from math import isfinite
from typing import TYPE_CHECKING, Any, get_args

import numpy as np

from necpy.deck.conductors import PATCH, SEGMENT, Rows
from necpy.deck.encoding import read_text
from necpy.deck.execution import DEFAULTS
from necpy.deck.geometry import Conductors
from necpy.deck.reading import Reading
from necpy.errors import DeckError, Origin
from necpy.files import replacing
from necpy.model.circuits import RLC, FixedImpedance, Load, WireConductivity
from necpy.model.ground import Cliff, Ground, GroundKind, RadialScreen
from necpy.model.job import Approximations, Run

if TYPE_CHECKING:
    from necpy.deck.document import Deck

FORMAT, VERSION = "necpy structure", 1
DEFAULT_NAME = "necpy.ngf"
_OPENING = f'{{"format": "{FORMAT}"'


def keep(name: str | None, conductors: Conductors, run: Run, reading: Reading) -> None:
    """Note what a WG stores. Nothing is written until the deck is run."""
    ground = run.ground
    content = {
        "format": FORMAT,
        "version": VERSION,
        "frequency_mhz": float(run.frequency_mhz[0]),
        "approximations": run.approximations._asdict(),
        "ground": {
            "kind": ground.kind,
            "permittivity": ground.permittivity,
            "conductivity": ground.conductivity,
            "screen": ground.screen and ground.screen._asdict(),
            "cliff": ground.cliff and ground.cliff._asdict(),
        },
        "join_ground": conductors.join_ground,
        "loads": [_load_record(load) for load in run.loads],
        "segments": _columns(conductors.segments),
        "patches": _columns(conductors.patches),
    }
    reading.stored_files[name or DEFAULT_NAME] = json.dumps(content) + "\n"


def write_stored(deck: Deck) -> None:
    """Write the files of a deck's WG cards beside it. Only a file that WG wrote is ever replaced."""
    for name, text in deck.stored_files().items():
        path = deck.folder / name
        if path.is_symlink() or (path.exists() and not read_text(path, str(path)).startswith(_OPENING)):
            message = f"WG would replace {name}, which necpy did not store; remove that file, or give WG another name"
            raise DeckError(message, Origin(deck.name))
        with replacing(path) as stream:
            stream.write(text)


def recall(name: str | None, line: int, reading: Reading) -> tuple[Conductors, Run]:
    """What a GF reads: from a WG earlier in the deck, or else from the deck's folder."""
    name, origin = name or DEFAULT_NAME, reading.origin(line)
    remake = "run the deck that has its WG card through necpy"
    text = reading.stored_files.get(name)
    if text is None:
        path = reading.folder / name
        if not path.is_file() or path.is_symlink():
            raise DeckError(
                f"the stored structure {name} is not in this deck's folder; first {remake}", origin
            )
        text = read_text(path, str(path))
    if not text.lstrip().startswith("{"):
        raise DeckError(
            f"{name} is not a structure stored by necpy, and a Fortran NGF file cannot be read; {remake}",
            origin,
        )
    try:
        content = json.loads(text, parse_float=_real, parse_constant=_real)
        if content["format"] != FORMAT:
            raise ValueError(content["format"])
        if content["version"] > VERSION:
            raise DeckError(f"{name} was stored by a later necpy; upgrade, or {remake} again", origin)
        return _conductors(content), _settings(content, origin)
    except (ValueError, TypeError, LookupError, OverflowError, RecursionError):
        raise DeckError(f"the stored structure {name} is damaged; {remake} again", origin) from None


def _columns(rows: Rows) -> dict[str, Any]:
    return {name: rows[name].tolist() for name in rows.dtype.names or () if name != "line"}


def _rows(columns: dict[str, Any], kind: np.dtype[np.void]) -> Rows:
    names = [name for name in kind.names or () if name != "line"]
    rows = np.zeros(len(columns[names[0]]), kind)
    for name in names:
        rows[name] = np.reshape(columns[name], rows[name].shape) * 1
    return rows


def _conductors(content: dict[str, Any]) -> Conductors:
    return Conductors(
        _rows(content["segments"], SEGMENT), _rows(content["patches"], PATCH), bool(content["join_ground"])
    )


def _settings(content: dict[str, Any], origin: Origin) -> Run:
    ground, frequency = content["ground"], _real(content["frequency_mhz"])
    loads = tuple(_load(record, origin) for record in content["loads"])
    segments = range(len(content["segments"]["tag"]))
    if ground["kind"] not in get_args(GroundKind) or frequency <= 0:
        raise ValueError(ground["kind"], frequency)
    if not all(segment in segments for load in loads for segment in load.segments):
        raise ValueError("a load is on no segment")
    screen, cliff = (
        kind(**_numbers(ground[key])) if ground[key] else None
        for kind, key in ((RadialScreen, "screen"), (Cliff, "cliff"))
    )
    return DEFAULTS._replace(
        frequency_mhz=np.array([frequency]),
        approximations=Approximations(**_numbers(content["approximations"])),
        ground=Ground(
            ground["kind"],
            _real(ground["permittivity"]),
            _real(ground["conductivity"]),
            screen,
            cliff,
            origin,
        ),  # type: ignore[arg-type]
        loads=loads,
    )


def _load_record(load: Load) -> dict[str, Any]:
    element = load.element
    if isinstance(element, FixedImpedance):
        return {
            "segments": list(load.segments),
            "ohms": {"real": element.ohms.real, "imag": element.ohms.imag},
        }
    kind = "circuit" if isinstance(element, RLC) else "wire"
    return {"segments": list(load.segments), kind: element._asdict()}


def _load(record: dict[str, Any], origin: Origin) -> Load:
    segments = tuple(map(int, record["segments"]))
    if "ohms" in record:
        return Load(FixedImpedance(complex(**record["ohms"])), segments, origin)
    if "wire" in record:
        return Load(WireConductivity(**_numbers(record["wire"])), segments, origin)
    return Load(RLC(**_numbers(record["circuit"])), segments, origin)


def _numbers(record: dict[str, Any]) -> dict[str, Any]:
    if not all(isinstance(value, int | float) for value in dict(record).values()):
        raise TypeError(record)
    return record


def _real(text: str | float) -> float:
    if not isfinite(number := float(text)):
        raise ValueError(text)
    return number
