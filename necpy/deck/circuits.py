"""The loads and networks of LD, TL and NT."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from math import dist, log, pi

from necpy.deck.geometry import Geometry
from necpy.deck.reading import Reading
from necpy.deck.tags import Tags
from necpy.errors import DeckError, Origin
from necpy.model.circuits import (
    RLC,
    FixedImpedance,
    Load,
    Network,
    TransmissionLine,
    TwoPort,
    WireConductivity,
)
from necpy.model.transcript import Card

TRAP, INSULATION = 6, 7


def load(card: Card, tags: Tags, origin: Origin, first_new: int = 0) -> Load:
    """A load of one of NEC-2's own types. "Every segment" leaves out stored ones, before `first_new`."""
    kind, tag, first, last = card.integers
    segments = _loaded_segments(card, tags) if tag or first else tags.all(0)[first_new:]
    return Load(
        _element(kind, *card.reals[:3]),
        segments,
        origin,
        card._replace(integers=(kind, tag, first, last or first)),
    )


def trap_card(card: Card, first_frequency_mhz: float) -> Card:
    """LD 6 as the parallel circuit that equals the lossy coil and its capacitor at one frequency."""
    quality, inductance, capacitance, frequency_mhz = card.reals[:4]
    quality = quality or 100.0
    if min(quality, inductance) < 1e-30 or frequency_mhz < 0:
        raise DeckError("a trap needs a positive Q and inductance; give LD 6 tag first last Q henries farads")
    resistance = 2e6 * pi * (frequency_mhz or first_frequency_mhz) * inductance * (quality + 1 / quality)
    reals = (resistance, inductance * (1 + quality**-2), capacitance, 0.0, 0.0, 0.0)
    return Card("LD", (1, *card.integers[1:]), reals, card.line)


def insulation_cards(card: Card, geometry: Geometry) -> Iterator[Card]:
    """LD 7 as an inductance per metre, with a card for each stretch of wire of one radius."""
    permittivity, outer = card.reals[:2]
    if permittivity < 1:
        raise DeckError(f"insulation cannot have a permittivity of {permittivity:g}; give 1 or more")
    tag, first = card.integers[1:3]
    radii = geometry.structure.segments.radius[list(_loaded_segments(card, geometry.tags))].tolist()
    stretches = [(radius, len(list(equal))) for radius, equal in groupby(radii)]
    start = first or 1
    for radius, count in stretches:
        inductance = 2e-7 * (permittivity * outer / radius) ** (1 / 12) if outer >= radius else None
        if inductance is None:
            raise DeckError(
                f"insulation of radius {outer:g} m is inside a wire of radius {radius:g} m; "
                "give its outer radius in metres"
            )
        inductance *= (1 - 1 / permittivity) * log(outer / radius)
        where = card.integers[1:] if len(stretches) == 1 else (tag, start, start + count - 1)
        yield Card("LD", (2, *where), (0.0, inductance, 0.0, 0.0, 0.0, 0.0), card.line)
        start += count


def under_symmetry(loads: Sequence[Load], geometry: Geometry, reading: Reading) -> tuple[Load, ...]:
    """NEC-2 repeats the first cell's loads in every cell of a GX or GR symmetry, and drops the others."""
    if geometry.symmetry is None or not loads:
        return tuple(loads)
    count = len(geometry.structure.segments)
    cell = count // geometry.symmetry.cells
    repeated = tuple(
        load._replace(segments=tuple(start + s for start in range(0, count, cell) for s in in_first_cell))
        for load in loads
        for in_first_cell in [[segment for segment in load.segments if segment < cell]]
    )
    written, applied = _placings(loads), _placings(repeated)
    if written == applied:
        return tuple(loads)
    remedy = "load every cell alike, or copy the wires with GM"
    for given, taken in zip(loads, repeated, strict=True):
        line = given.origin.line if given.origin else 0
        if any(written[given.element, s] > applied[given.element, s] for s in given.segments):
            reading.warn(
                "dropped load",
                line,
                f"this load is dropped outside the first cell of the GX or GR symmetry; {remedy}",
            )
        if any(written[given.element, s] < applied[given.element, s] for s in taken.segments):
            reading.warn(
                "repeated load",
                line,
                f"this load is repeated in every cell of the GX or GR symmetry; {remedy}",
            )
    return repeated


def network(card: Card, geometry: Geometry, origin: Origin) -> Network:
    ports = (geometry.tags.one(*card.integers[:2]), geometry.tags.one(*card.integers[2:]))
    first, second, third = (complex(*card.reals[index : index + 2]) for index in (0, 2, 4))
    if card.mnemonic == "NT":
        return TwoPort(ports, first, second, third, origin)
    impedance, length = card.reals[:2]
    if impedance == 0:
        raise DeckError("this line has no characteristic impedance; give it in ohms as the fifth field")
    if length <= 0:
        length = dist(*(geometry.structure.segments.centre[port] for port in ports))
    if length == 0:
        raise DeckError("this line has no length, and both its ends are in one place; give it a length")
    return TransmissionLine(ports, abs(impedance), length, impedance < 0, (second, third), origin)


def _element(kind: int, first: float, second: float, third: float) -> RLC | FixedImpedance | WireConductivity:
    if kind in range(4):
        if kind % 2 and not (first or second or third):
            raise DeckError("a parallel load with no elements is an open circuit; give it R, L or C")
        return RLC(first, second, third, parallel=kind % 2 == 1, per_metre=kind >= 2)
    if kind == 4:
        return FixedImpedance(complex(first, second))
    if kind != 5:
        raise DeckError(f"there is no load of type {kind}; use -1 to 7")
    if first <= 0:
        raise DeckError(
            f"a wire cannot have a conductivity of {first:g}; give it in S/m, such as 5.8e7 for copper"
        )
    return WireConductivity(first)


def _loaded_segments(card: Card, tags: Tags) -> Sequence[int]:
    _, tag, first, last = card.integers
    if not first:
        return tags.all(tag)
    tags.one(tag, first)
    if last and last < first:
        raise DeckError(f"this load ends at segment {last}, before it starts at {first}; swap the two")
    if not tag:
        tags.one(tag, last or first)
    return tags.all(tag)[first - 1 : last or first]


def _placings(loads: Sequence[Load]) -> Counter[tuple[object, int]]:
    return Counter((load.element, segment) for load in loads for segment in load.segments)
