from pathlib import Path

import pytest

import necpy

DECKS = sorted((Path(__file__).parents[2] / "decks").glob("*.nec"))


@pytest.mark.parametrize("path", DECKS, ids=lambda path: path.stem)
def test_a_deck_passes_the_check_or_says_why_not(path):
    deck = necpy.read(path)
    owns_up = "fails necpy check" in " ".join(deck.jobs[0].transcript.comments)
    report = necpy.check(deck)
    assert report.passed != owns_up, report.warnings


def test_the_reference_bicones_are_there():
    assert {f"bicone_{rods:02}" for rods in (4, 8, 16, 20, 30)} <= {path.stem for path in DECKS}
