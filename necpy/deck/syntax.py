"""From a deck's text to its statements, with all of its syntax errors in one go."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from necpy.deck import notation
from necpy.deck.cards import LAYOUTS, Layout, make_card
from necpy.deck.encoding import other_format
from necpy.deck.reading import DeckErrors, Reading
from necpy.deck.statements import Field, Formula, Section
from necpy.errors import DeckError
from necpy.model.limits import require_buildable

_MAX_ERRORS = 200

# Each look-alike becomes one character, so that columns stay where they were.
_LOOK_ALIKES = str.maketrans(
    dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u200b\u202f\u3000\ufeff", " ")
    | dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-")
    | dict.fromkeys("\u2018\u2019", "'")
    | dict.fromkeys("\u00b5\u03bc", "u")
)
_REMARK = re.compile(r"['!]|#(?![.\d])|^#")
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
_FILE_CARDS = ("GF", "GN", "PL", "WG")


class Line(NamedTuple):
    number: int
    mnemonic: str  # empty for a remark alone
    body: str  # between the mnemonic and any remark
    column: int  # where the body starts
    has_remark: bool = False


def parse_sections(text: str, reading: Reading) -> list[Section]:
    # A deck of a million wires is refused on sight, not after they have all been read.
    require_buildable(text.count("\nGW") // (text.count("\nNX") + 1), reading.origin(0))
    parser = _Parser(text, reading)
    errors: list[DeckError] = []
    for line in _lines(text):
        try:
            parser.take(line)
        except DeckError as error:
            errors.append(reading.located(error, line.number))
        if len(errors) == _MAX_ERRORS:
            errors.append(DeckError("too many errors to list; mend these first", reading.origin(line.number)))
            break
    if not errors and not parser.sections[0].statements:
        errors.append(DeckError("this deck is empty; give it some wires, GE and a source", reading.origin(0)))
    if errors and (complaint := other_format(text, reading.name)):
        raise DeckError(complaint, reading.origin(0))
    if errors:
        raise errors[0] if len(errors) == 1 else DeckErrors(errors)
    *earlier, last = parser.sections
    ends_with_nx = earlier and all(getattr(each, "mnemonic", "EN") == "EN" for each in last.statements)
    return earlier if ends_with_nx else parser.sections


def _lines(text: str) -> Iterator[Line]:
    """The lines that are not blank, up to EN or Ctrl-Z."""
    text = text.partition("\x1a")[0].rstrip("\0")
    for number, written in enumerate(text.replace("\r\n", "\n").replace("\r", "\n").split("\n"), 1):
        plain = written if written.isascii() else written.translate(_LOOK_ALIKES)
        card = plain.lstrip()
        mnemonic, column = card[:2].upper(), len(plain) - len(card) + 2
        if mnemonic in ("CM", "CE"):
            yield Line(
                number, mnemonic, written[column + plain.startswith((" ", "\t"), column) :].rstrip(), column
            )
        elif card.strip(",; \t"):
            remark = _REMARK.search(card)
            card = card[: remark.start()] if remark else card
            if card[2:3].isalpha() and mnemonic != "SY":
                mnemonic = "EN" if card.rstrip().upper() == "END" else card.split()[0]
            yield Line(number, mnemonic if card else "", card[2:], column, bool(remark))
            if mnemonic == "EN":
                return


class _Parser:
    """Gathers the statements of a deck, line by line."""

    def __init__(self, text: str, reading: Reading) -> None:
        self._reading = reading
        self.sections = [Section([], [], {})]
        self._symbols: set[str] = set()
        self._in_heading = True
        self._in_columns = False
        self._text = text
        self._decimal_commas: bool | None = None  # decided when a card first leaves it in doubt

    def take(self, line: Line) -> None:
        if line.has_remark:
            self._reading.extension("a comment that starts with ', ! or #")
        if line.mnemonic in LAYOUTS or line.mnemonic == "Z0":
            self._card(line._replace(mnemonic="ZO") if line.mnemonic == "Z0" else line)
        elif line.mnemonic in ("CM", "CE"):
            if self._in_heading:
                self.sections[-1].comments.append(line.body)
        elif line.mnemonic == "SY":
            self._definitions(line)
        elif line.mnemonic:
            self._foreign_card(line)

    def _card(self, line: Line) -> None:
        section, layout = self.sections[-1], LAYOUTS[line.mnemonic]
        self._in_heading = line.mnemonic == "NX"
        if line.mnemonic in _FILE_CARDS:
            line = self._without_file_name(line)
        fields = self._fields(line, layout) if layout.used else ()
        if len(fields) > layout.size:
            self._check_extra_fields(line, fields, layout)
        numbers = [field for field in fields if isinstance(field, float)]
        if len(numbers) == len(fields):
            section.statements.append(make_card(line.mnemonic, *numbers, line=line.number))
        else:
            section.statements.append(Formula(line.mnemonic, tuple(fields), line.number))
        if line.mnemonic == "NX":
            self.sections.append(Section([], [], {}))

    def _fields(self, line: Line, layout: Layout) -> Sequence[Field]:
        body = self._without_comma_doubts(line, layout) if "," in line.body or ";" in line.body else line.body
        free = notation.free_fields(body)
        if (free is None or "   " in body) and (fixed := notation.column_fields(body, layout)):
            # A field may be blank only once some card has shown that the columns are no accident.
            self._in_columns |= line.mnemonic == "GW" or ((body[2:3] + body[7:8]).isdigit() and len(body) > 7)
            if free is None or self._in_columns:
                return fixed
        if free is not None:
            return free
        from necpy.deck.grammar import parse_fields

        fields = parse_fields(body, layout, self._symbols)
        if "#" in body or not all(isinstance(field, float) for field in fields):
            self._reading.extension("an expression, unit, gauge or percentage in a field")
        return fields

    def _without_comma_doubts(self, line: Line, layout: Layout) -> str:
        if re.search(r"[,;] *[,;]", line.body.strip(",; \t")):
            message = (
                "an empty field is skipped, as in NEC-2, so the fields after it move left; write 0 in it"
            )
            self._reading.warn("empty field", line.number, message)
        if not notation.may_have_decimal_commas(line.body, layout):
            return line.body
        if self._has_decimal_commas():
            return notation.with_decimal_points(line.body)
        if "." not in line.body and re.search(r",\d*[1-9]", line.body):
            message = "a comma is read as the end of a field; if it is a decimal comma, write a point"
            self._reading.warn("decimal comma", line.number, message)
        return line.body

    def _has_decimal_commas(self) -> bool:
        if self._decimal_commas is None:
            cards = (
                (line.body, LAYOUTS[line.mnemonic]) for line in _lines(self._text) if line.mnemonic in LAYOUTS
            )
            self._decimal_commas = notation.prove_decimal_commas(cards)
        if self._decimal_commas:
            self._reading.extension("a decimal comma")
        return self._decimal_commas

    def _check_extra_fields(self, line: Line, fields: Sequence[Field], layout: Layout) -> None:
        size = max(layout.size, layout.used)
        if layout.used < size or not any(fields[size:]) or line.mnemonic in ("EX", "ZO"):
            return
        excess = f"{line.mnemonic} has {len(fields)} fields and takes {size}"
        if not all(isinstance(field, float) for field in fields):
            raise DeckError(f"{excess}; take the blanks out of its expressions, or put them in brackets")
        if re.search(r"(?<![.\d])\d+,\d", line.body) and ("." not in line.body or " " in line.body.strip()):
            raise DeckError(f"{excess}; if it has decimal commas, write them as points")
        self._reading.warn(
            "extra fields", line.number, f"{excess}, so the rest are ignored; check for a stray one"
        )

    def _without_file_name(self, line: Line) -> Line:
        """Take off the card the first word that is no number or symbol, with all that follows."""
        for word in re.finditer(r"[^\s,]+", line.body):
            text = word[0]
            if line.mnemonic == "GN":  # NEC-4's table of Sommerfeld integrals, which necpy works out anew
                is_name = re.search(r"\w\.[A-Za-z]{2,}\w*$", text) and not re.fullmatch(r"[-\d.]+\w\w", text)
            else:
                is_name = notation.free_fields(text) is None and text.lower() not in self._symbols
            if is_name:
                self._reading.extension(f"a file name on {line.mnemonic}")
                self.sections[-1].file_names[line.number] = line.body[word.start() :].strip(' \t,"')
                return line._replace(body=line.body[: word.start()])
        return line

    def _definitions(self, line: Line) -> None:
        from necpy.deck.grammar import parse_definitions

        try:
            self._reading.extension("SY")
            body = line.body.lstrip(",;").rjust(len(line.body))
            if re.search(r",\d", body) and self._has_decimal_commas():
                body = notation.with_decimal_points(body)
            self.sections[-1].statements.extend(
                parse_definitions(body, line.number, line.column, self._symbols)
            )
        except DeckError:
            # Or every use of these names would be an error too.
            self._symbols.update(re.findall(r"\b(\w+)\s*=", line.body.lower()))
            raise

    def _foreign_card(self, line: Line) -> None:
        if line.mnemonic not in _NEC4_CARDS:
            raise DeckError(
                f"{line.mnemonic[:20]!r} is not a NEC card; correct it, or start a comment with CM"
            )
        feature, remedy = _NEC4_CARDS[line.mnemonic]
        message = f"{line.mnemonic} ({feature}) belongs to NEC-4, not NEC-2; {remedy}"
        if line.mnemonic not in _HARMLESS_NEC4_CARDS:
            raise DeckError(message)
        self._reading.extension(line.mnemonic)
        self._reading.warn(line.mnemonic, line.number, message)
