"""Write the report as Markdown, with its plots beside it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from necpy.files import replacing
from validation.charts import save
from validation.record import Plot, Row, Section, Table

_INTRODUCTION = """\
# Validation

necpy beside published results and theory. `python -m validation`, run in the project's folder with the
`plot` extra installed, solves every case, rewrites this page and exits with 1 on a miss.

- The published figures were taken from a compilation, not from the originals that are cited. *Second-hand*
  marks those which the compilation itself had from somebody's transcription.
- No measured table was found for a bicone or a log-periodic array: those figures are other people's NEC
  runs. Only the Yagis are compared with measurement.
- Each tolerance comes from the source's own accuracy, as the note above its table says. Where a source
  gives a behaviour and no figure, the limit is this project's reading of it.
- A figure that is known to be outside its tolerance is marked *differs*, with what is known of the reason. It
  becomes a miss if it moves further away.
- Impedances are in ohms, and two of them differ by their distance in the complex plane.
"""


def write(sections: Sequence[Section], folder: Path) -> None:
    (folder / "plots").mkdir(parents=True, exist_ok=True)
    blocks = [_INTRODUCTION.rstrip(), _overview(sections)]
    for section in sections:
        blocks.append(f"## {section.title}")
        for part in section.parts:
            if isinstance(part, Plot):
                save(part.figure, folder / "plots" / f"{part.name}.png")
                blocks += [f"![{part.name.replace('_', ' ')}](plots/{part.name}.png)", f"*{part.caption}*"]
            else:
                blocks += _table(part)
    with replacing(folder / "README.md") as page:
        page.write("\n\n".join(blocks) + "\n")


def tally(rows: Sequence[Row]) -> tuple[int, int, int]:
    """How many rows agree, differ for a known reason, and miss."""
    agreeing, missed = sum(row.agrees for row in rows), sum(row.missed for row in rows)
    return agreeing, len(rows) - agreeing - missed, missed


def _overview(sections: Sequence[Section]) -> str:
    rows = [(f"[{each.title}](#{_anchor(each.title)})", *map(str, tally(each.rows))) for each in sections]
    return _markdown(("part", "agree", "differ", "miss"), rows)


def _table(table: Table) -> Iterator[str]:
    reasons = list(dict.fromkeys(row.reason for row in table.rows if row.reason and not row.agrees))

    def verdict(row: Row) -> str:
        return (
            "**MISS**"
            if row.missed
            else "agrees"
            if row.agrees
            else f"**differs** ({reasons.index(row.reason) + 1})"
        )

    yield f"### {table.title}"
    yield f"Source: {table.source}. Kind: {table.kind}{'; second-hand' if table.second_hand else ''}."
    yield table.note
    yield _markdown(
        ("quantity", "source", "necpy", "difference", "tolerance", "verdict"),
        (
            (row.quantity, row.published, row.found, row.difference, row.tolerance, verdict(row))
            for row in table.rows
        ),
    )
    if reasons:
        yield "\n".join(f"{number}. {reason}" for number, reason in enumerate(reasons, start=1))


def _markdown(heading: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    rule = ["---", *["--:"] * (len(heading) - 1)]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (heading, rule, *rows))


def _anchor(title: str) -> str:
    return re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
