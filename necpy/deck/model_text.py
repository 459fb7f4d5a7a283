"""Write a scripted model as a deck that a person can read and NEC-2 can run."""

from __future__ import annotations

from collections.abc import Iterator
from textwrap import wrap
from typing import TYPE_CHECKING

from necpy.deck import parse
from necpy.deck.cards import card_text
from necpy.deck.model_control import control_cards
from necpy.deck.model_geometry import geometry_cards
from necpy.model.excitation import Sources
from necpy.model.job import Run
from necpy.model.lowering import tags

if TYPE_CHECKING:
    from necpy.model.antenna import Model

_COMMENT_WIDTH = 77  # what is left of a punched card


def deck_text(model: Model) -> str:
    (job,) = model.jobs
    cards = [*geometry_cards(model.wires, job.structure), *control_cards(job)]
    text = "\n".join(
        [*(f"CM {line}".rstrip() for line in _comments(model)), "CE", *map(card_text, cards), ""]
    )
    return parse(text).to_nec2() if _needs_dialect(job.runs[0]) else text


def _comments(model: Model) -> Iterator[str]:
    names = [f"{tag} {name}" for name, tag in tags(model.wires).items() if not name[0].isdecimal()]
    for comment in (*model.jobs[0].transcript.comments, *(["Tags: " + ", ".join(names)] if names else [])):
        printable = "".join(letter if letter.isprintable() else " " for letter in comment)
        yield from wrap(printable, _COMMENT_WIDTH) or [""]


def _needs_dialect(run: Run) -> bool:
    """NEC-2 has no card for a current source or for MININEC's ground."""
    feeds = run.excitation.feeds if isinstance(run.excitation, Sources) else ()
    return run.ground.kind == "mininec" or any(feed.kind == "current" for feed in feeds)
