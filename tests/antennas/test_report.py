"""The validation report must be able to fail."""

from math import nan

import pytest

from validation.__main__ import validate
from validation.charts import panels
from validation.record import Kind, Plot, Section, Table, bounded, with_reasons, within, within_percent


def report(row, folder):
    def section():
        figure, (axes,) = panels(("x", "y"))
        axes.plot([0, 1], [1, 0])
        return Section(
            "Part", [Table("Case", "a book", Kind.THEORY, "A note.", [row]), Plot("line", "A line.", figure)]
        )

    return validate([section], folder), (folder / "README.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("row", "status", "words"),
    [
        (
            within("z", 50 - 1j, 50.3 - 0.6j, 0.6),
            0,
            "| z | 50.00 − j1.00 | 50.30 − j0.60 | 0.50 | 0.6 | agrees |",
        ),
        (within("z", 50 - 1j, 50.3 - 0.6j, 0.4), 1, "**MISS**"),
        (within_percent("r", 200, 190, 4), 1, "| −5.0 % | 4 % | **MISS** |"),
        (
            *with_reasons([within_percent("r", 200, 190, 4)], {"r": ("Why.", 2)}),
            0,
            "**differs** (1) |\n\n1. Why.",
        ),
        (*with_reasons([within_percent("r", 200, 180, 4)], {"r": ("Why.", 2)}), 1, "**MISS**"),
        (bounded("b", "more", 11, low=10), 0, "| ≥ 10 | agrees |"),
        (bounded("b", "more", nan, low=10), 1, "**MISS**"),
    ],
)
def test_a_miss_fails_and_is_shown(tmp_path, row, status, words):
    found_status, page = report(row, tmp_path)
    assert found_status == status
    assert words in page


def test_the_plots_are_the_same_each_time(tmp_path):
    for folder in ("a", "b"):
        report(within("x", 1, 1, 1), tmp_path / folder)
    assert (tmp_path / "a/plots/line.png").read_bytes() == (tmp_path / "b/plots/line.png").read_bytes()
