"""From a deck's text to its statements, with all of its syntax errors in one go."""

from __future__ import annotations

from necpy.deck.cards import LAYOUTS
from necpy.deck.encoding import other_format
from necpy.deck.fields import FieldReader
from necpy.deck.lines import Line, lines
from necpy.deck.reading import DeckErrors, Reading
from necpy.deck.statements import Section
from necpy.errors import DeckError, NecError
from necpy.model.limits import require_memory

_MAX_ERRORS = 200
_MAX_UNSOLVABLE_WIRES = 110_000

_FILE_CARDS = ("GF", "GN", "PL", "WG")
_NEC4_CARDS = {
    "CW": ("a catenary wire", "model it with straight GW wires"),
    "IS": ("an insulating sheath", "use LD 7 for insulation"),
    "JN": ("the junction charge option", "remove the card"),
    "LE": ("the near electric field along a line", "use NE"),
    "LH": ("the near magnetic field along a line", "use NH"),
    "UM": ("an upper medium other than air", "remove the card"),
    "PS": ("the table of electrical segment lengths", "it is ignored"),
    "VC": ("end caps on sources and loads", "it is ignored"),
}
_HARMLESS_NEC4_CARDS = ("PS", "VC")


def parse_sections(text: str, reading: Reading) -> list[Section]:
    _refuse_on_sight(text, reading)
    sections, fields = [Section([], [], {})], FieldReader(text, reading)
    errors: list[DeckError] = []
    in_heading = True
    for line in lines(text):
        try:
            if line.mnemonic not in ("CM", "CE"):
                _add(line, sections[-1], fields, reading)
            elif in_heading:
                sections[-1].comments.append(line.body)
        except DeckError as error:
            errors.append(reading.located(error, line.number))
        if line.mnemonic in LAYOUTS and (in_heading := line.mnemonic == "NX"):
            sections.append(Section([], [], {}))
        if len(errors) == _MAX_ERRORS:
            errors.append(DeckError("too many errors to list; mend these first", reading.origin(line.number)))
            break
    if errors or not sections[0].statements:
        raise _refusal(errors, text, reading)
    *earlier, last = sections
    ends_with_nx = earlier and all(getattr(each, "mnemonic", "EN") == "EN" for each in last.statements)
    return earlier if ends_with_nx else sections


def _refuse_on_sight(text: str, reading: Reading) -> None:
    """Only to read so many wires would take seconds, so they are counted first."""
    wires = (text.count("\nGW") + text.count("\ngw")) // (text.count("\nNX") + 1)
    if wires > _MAX_UNSOLVABLE_WIRES:
        try:
            require_memory(wires)
        except NecError as error:
            raise DeckError(f"at least {error.message}", reading.origin(0)) from None


def _add(line: Line, section: Section, fields: FieldReader, reading: Reading) -> None:
    if line.has_remark:
        reading.extension("a comment that starts with ', ! or #")
    if line.mnemonic in _FILE_CARDS and (start := fields.file_name_start(line)) is not None:
        reading.extension(f"a file name on {line.mnemonic}")
        if line.mnemonic != "GN":  # whose file is NEC-4's table of integrals, which necpy works out anew
            section.file_names[line.number] = line.body[start:].strip(' \t,"')
        line = line._replace(body=line.body[:start])
    if line.mnemonic in LAYOUTS:
        section.statements.append(fields.card(line))
    elif line.mnemonic == "SY":
        section.statements.extend(fields.definitions(line))
    elif line.mnemonic in _NEC4_CARDS:
        _nec4_card(line, reading)
    elif line.mnemonic:
        raise DeckError(f"{line.mnemonic[:20]!r} is not a NEC card; correct it, or start a comment with CM")


def _nec4_card(line: Line, reading: Reading) -> None:
    feature, remedy = _NEC4_CARDS[line.mnemonic]
    message = f"{line.mnemonic} ({feature}) belongs to NEC-4, not NEC-2; {remedy}"
    if line.mnemonic not in _HARMLESS_NEC4_CARDS:
        raise DeckError(message)
    reading.extension(line.mnemonic)
    reading.warn(line.mnemonic, line.number, message)


def _refusal(errors: list[DeckError], text: str, reading: Reading) -> DeckError:
    if complaint := other_format(text, reading.name):
        return DeckError(complaint, reading.origin(0))
    if not errors:
        return DeckError("this deck is empty; give it some wires, GE and a source", reading.origin(0))
    return errors[0] if len(errors) == 1 else DeckErrors(errors)
