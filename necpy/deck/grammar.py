"""Parse the fields of a card, or the definitions of an SY line, with the grammar in grammar.lark."""

from __future__ import annotations

import math
from collections.abc import Container, Iterable, Iterator
from functools import cache
from pathlib import Path

from lark import Lark, Token, Tree
from lark.exceptions import UnexpectedToken

from necpy.deck.cards import Layout
from necpy.deck.expressions import CONSTANTS, FUNCTIONS, UNITS, Expression, Operation, Step, gauge_radius
from necpy.deck.statements import Definition, Field
from necpy.errors import DeckError

MAX_NESTING = 100

_OPERANDS = {"NUMBER", "GAUGE", "NAME"}
_OPERAND_STARTS = _OPERANDS | {"_OPEN", "OTHER"}
_OPERAND_ENDS = _OPERANDS | {"_CLOSE", "_PERCENT"}
_SIGNS = {"_PLUS", "_MINUS"}


def parse_fields(text: str, layout: Layout, symbols: Container[str]) -> tuple[Field, ...]:
    """`symbols` are the names defined so far, in lower case."""
    tokens = _without_remark(_with_gaps(text, layout, symbols), layout, symbols)
    fields = (_postfix(field, symbols) for field in _parse(tokens, "fields").children)
    return tuple(steps[0] if len(steps) == 1 and isinstance(steps[0], float) else steps for steps in fields)


def parse_definitions(text: str, line: int, column: int, symbols: set[str]) -> Iterator[Definition]:
    """Each definition adds its name to `symbols`. `column` is where the text starts on its line."""
    tokens = [token for token, _ in _lex(text)]
    ends = {equals.start_pos: end for equals, end in _value_ends(tokens)}
    for definition in _parse(tokens, "definitions").children:
        name, equals, value = definition.children
        expression = _postfix(value, symbols)
        symbols.add(name.lower())
        start = len(text) - len(text[equals.end_pos :].lstrip())
        yield Definition(str(name), expression, line, (column + start, column + ends[equals.start_pos]))


@cache
def _parser() -> Lark:
    grammar = Path(__file__).with_suffix(".lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", lexer="basic", start=["fields", "definitions"], postlex=_KeepBlanks())


class _KeepBlanks:
    """Makes Lark keep the terminals that no rule names."""

    always_accept = ("BLANK", "OTHER")

    def process(self, stream: Iterator[Token]) -> Iterator[Token]:
        return stream


def _lex(text: str) -> Iterator[tuple[Token, str]]:
    """Each token with the blanks before it. A comma outside brackets becomes a _GAP."""
    blanks, depth = "", 0
    for token in _parser().lex(text):
        if token.type == "BLANK":
            blanks = token
            continue
        depth += (token.type == "_OPEN") - (token.type == "_CLOSE")
        if depth > MAX_NESTING:
            raise DeckError(f"brackets are nested over {MAX_NESTING} deep; move a part into a symbol")
        yield token, blanks
        blanks = ""


def _with_gaps(text: str, layout: Layout, symbols: Container[str]) -> Iterator[Token]:
    """Put a _GAP between fields, wherever commas or blanks part them."""
    previous, field, depth, comma = "", 0, 0, False
    for token, blanks in _lex(text):
        if token.type == "_COMMA" and not depth:
            comma = True
            continue
        parted = comma
        if blanks and not depth and not comma and previous in _OPERAND_ENDS:
            parted = _starts_field(token, blanks, text, symbols, after_integer=field < layout.integers)
        if parted and previous:
            field += 1
            yield Token("_GAP", " ")
        yield token
        previous, comma = token.type, False
        depth += (token.type == "_OPEN") - (token.type == "_CLOSE")


def _starts_field(
    token: Token, blanks: str, text: str, symbols: Container[str], *, after_integer: bool
) -> bool:
    """Whether a token that follows a complete value and some blanks is the start of the next field."""
    following = (
        text[token.end_pos :][:1] if token.end_pos is None else text[token.end_pos : token.end_pos + 1]
    )
    name = token.lower()
    if "\t" in blanks:
        return token.type in _OPERAND_STARTS | _SIGNS
    if token.type in _SIGNS:
        return not following.isspace()
    if name in UNITS:
        return after_integer or (name in symbols and "\t" not in text)
    if name == "mod":
        return name in symbols or following == "("
    return token.type in _OPERAND_STARTS


def _without_remark(tokens: Iterable[Token], layout: Layout, symbols: Container[str]) -> Iterator[Token]:
    """Stop at any words that follow the fields which the card uses."""
    field: list[Token] = []
    index = 0
    for token in [*tokens, Token("_GAP", "")]:
        if token.type != "_GAP":
            field.append(token)
            continue
        if index >= min(layout.used, layout.integers + layout.reals) and _is_remark(field, symbols):
            return
        yield from [token, *field] if index else field
        field, index = [], index + 1


def _is_remark(field: list[Token], symbols: Container[str]) -> bool:
    kinds = {token.type for token in field}
    words = (token.lower() for token in field if token.type == "NAME")
    known = (word in symbols or word in FUNCTIONS for word in words)
    return not all(known) or not kinds & {"NUMBER", "NAME"} or bool(kinds & {"OTHER", "EQUALS"})


def _parse(tokens: Iterable[Token], start: str) -> Tree[Token]:
    parser = _parser().parse_interactive(start=start)
    previous = Token("_GAP", "")
    try:
        for token in tokens:
            if token.type == "NAME" and previous.type in _OPERAND_ENDS:
                if token.lower() == "mod":
                    token.type = "_MOD"
                elif token.lower() in UNITS:
                    parser.feed_token(Token("_TIMES", "*"))
            parser.feed_token(token)
            previous = token
        return parser.feed_eof()
    except UnexpectedToken as error:
        raise DeckError(_explain(error.token, previous, start)) from None


def _explain(token: Token, previous: Token, start: str) -> str:
    found, before = f"{token[:40]!r}", f" after {previous[:40]!r}" if previous.strip() else ""
    if start == "definitions" and previous.type == "_COMMA" and token.type == "NUMBER":
        return f"{found} follows a comma; write a decimal point in place of a decimal comma"
    if token.type in ("$END", "_GAP"):
        return f"the expression stops short{before}; complete it, and close its brackets"
    if token.type == "NAME" and previous.type == "NUMBER":
        return f"{found}{before} is not a unit; use mm, cm, in, ft, pF, nF, uF, nH or uH, or write * between them"
    remedy = (
        "write SY name=value, name=value" if start == "definitions" else "write a number or an expression"
    )
    return f"unexpected {found}{before}; {remedy}"


def _value_ends(tokens: list[Token]) -> Iterator[tuple[Token, int]]:
    """Each `=` of an SY line, with the column where the value after it ends."""
    end = 0
    for index in reversed(range(len(tokens))):
        token = tokens[index]
        if token.type == "EQUALS":
            yield token, end
            end = 0
        elif (
            not end and token.type != "_COMMA" and not (index + 1 < len(tokens) and tokens[index + 1] == "=")
        ):
            end = token.end_pos or 0


def _postfix(root: Tree[Token] | Token, symbols: Container[str]) -> Expression:
    steps: list[Step] = []
    pending = [root]
    while pending:
        node = pending.pop()
        if isinstance(node, Token):
            steps.append(_operand(node, symbols))
        elif node.data == "call":
            name, *arguments = node.children
            steps.append(_function(str(name), len(arguments)))
            pending += arguments
        else:
            steps.append(Operation(str(node.data), len(node.children)))
            pending += node.children
    if len(steps) == 2 and steps[0] == ("negate", 1) and isinstance(steps[1], float):
        return (-steps[1],)
    return tuple(reversed(steps))


def _operand(token: Token, symbols: Container[str]) -> Step:
    text = token.lower()
    if token.type == "GAUGE":
        return gauge_radius(text[1:])
    if token.type == "NUMBER" and math.isfinite(number := float(text.replace("d", "e"))):
        return number
    if text in symbols or text in CONSTANTS:
        return text
    if token.type == "NUMBER" or text in ("nan", "inf", "infinity"):
        raise DeckError(f"{token[:40]!r} is not a finite number; give a finite value")
    raise DeckError(
        f"{token[:40]!r} is neither a number nor a symbol; write a number, or define it first with SY"
    )


def _function(name: str, arguments: int) -> Operation:
    if name.lower() not in FUNCTIONS:
        raise DeckError(f"{name[:40]!r} is not a function; use one of {', '.join(FUNCTIONS)}")
    if arguments != (needed := 2 if name.lower() == "mod" else 1):
        raise DeckError(f"{name} is given {arguments} arguments; give it {needed}")
    return Operation(name.lower(), arguments)
