"""Every small deck against the listing that NEC-2D printed for it, and some against nec2c's."""

import pytest

import necpy
from tests.report.listings import CARDS, DECKS, NEC2C_RIGHT, nec2c, nec2d, read, skeleton

pytestmark = pytest.mark.filterwarnings("ignore::necpy.ModelWarning")


def test_the_references_are_there():
    assert (len(DECKS), len(NEC2C_RIGHT)) == (55, 10)


@pytest.mark.parametrize("name", DECKS)
def test_numbers_and_layout_are_nec2d_s(name):
    result = necpy.run(CARDS / f"{name}.nec")
    comparison = necpy.diff(result, CARDS / f"{name}.out.xz")
    assert comparison.agrees, comparison
    assert len(comparison.differences) > 1
    assert skeleton(result.listing("nec2")) == skeleton(nec2d(name))


@pytest.mark.parametrize("name", NEC2C_RIGHT)
def test_numbers_and_layout_are_nec2c_s(name):
    listing = necpy.run(CARDS / f"{name}.nec").listing("nec2c")
    comparison = necpy.diff(read(listing), read(nec2c(name)))
    assert comparison.agrees, comparison
    assert skeleton(listing) == skeleton(nec2c(name))
