"""Small decks for the tests, and ways to look at what was read."""

from pathlib import Path

import pytest

import necpy

CARDS = Path(__file__).parent.parent / "data" / "cards"

WIRE = "GW 1 9 0 0 -0.24 0 0 0.24 0.001"
SECOND_WIRE = "GW 2 9 0.2 0 -0.25 0.2 0 0.25 0.002"
DRIVE = "EX 0 1 5 0 1 0 | FR 0 1 0 0 300"
CLEAN = f"CM A dipole\nCE\n{WIRE}\nGE 0\nEX 0 1 5 0 1 0\nFR 0 2 0 0 299.5 0.5\nXQ\nEN\n"


def text_of(cards):
    """A deck's text, from cards parted by bars."""
    return "\n".join(card.strip(" ") for card in cards.split("|")) + "\n"


def deck(cards, **options):
    return necpy.parse(text_of(cards), **options)


def runs(controls, **options):
    """Those of two wires with these control cards, the first of which is on line 4."""
    return deck(f"{WIRE} | {SECOND_WIRE} | GE 0 | {controls}", **options).jobs[0].runs


def structure(geometry, **options):
    return deck(f"{geometry} | GE 0", **options).jobs[0].structure


def meaning(parsed):
    """Every card's numbers, whatever its line and spelling."""
    (job,) = parsed.jobs
    cards = [step.card for step in job.transcript.geometry] + [card for run in job.runs for card in run.cards]
    return [(card.mnemonic, card.integers, pytest.approx(card.reals, rel=1e-12)) for card in cards]


def refusal(cards, **options):
    with pytest.raises(necpy.DeckError) as caught:
        deck(cards, **options)
    return caught.value
