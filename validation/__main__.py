"""Run every case, rewrite the report, and exit with 1 on a miss."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Sequence
from pathlib import Path

from validation import page
from validation.cases import (
    bicones,
    bow_ties,
    cebik_arrays,
    dipoles,
    integral_equations,
    log_periodic_behaviour,
    log_periodic_design,
    spirals,
    users_guide,
    yagis,
)
from validation.record import Section

CASES = (
    users_guide.section,
    bicones.section,
    cebik_arrays.section,
    log_periodic_design.section,
    log_periodic_behaviour.section,
    integral_equations.section,
    dipoles.section,
    yagis.section,
    bow_ties.section,
    spirals.section,
)


def validate(cases: Sequence[Callable[[], Section]], folder: Path) -> int:
    sections = []
    for case in cases:
        sections.append(section := case())
        print("{}: {} agree, {} differ, {} miss".format(section.title, *page.tally(section.rows)), flush=True)
        for row in section.rows:
            if row.missed:
                print(f"  MISS {row.quantity}: {row.found}, against {row.published} ({row.tolerance})")
    page.write(sections, folder)
    return int(any(row.missed for section in sections for row in section.rows))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m validation", description=__doc__)
    parser.add_argument("-d", "--folder", type=Path, default=Path(__file__).parent, help="for the report")
    raise SystemExit(validate(CASES, parser.parse_args().folder))
