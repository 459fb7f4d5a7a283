"""Read NEC decks: bytes → text → statements → cards → jobs. Card mnemonics end here."""

from necpy.deck.document import Deck, parse, read

__all__ = ["Deck", "parse", "read"]
