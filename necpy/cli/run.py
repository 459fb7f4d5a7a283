"""`necpy run`: solve decks, and write their listings, summaries and exports."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path

from necpy.cli.console import BAD_INPUT, complain
from necpy.cli.options import STANDARD_STREAM, add_deck_options, read_deck
from necpy.cli.outputs import Outputs, write_outputs
from necpy.errors import NecError, Origin
from necpy.report.listing.layout import STYLES, choose_layout
from necpy.solver.threads import limit_threads


def main(argv: list[str]) -> int:
    args = _arguments(argv)
    choose_layout(args.style)
    status = 0
    taken = {Path(deck).resolve(): f"the deck {deck}" for deck in args.decks}
    with limit_threads(args.threads):
        for deck in args.decks:
            try:
                outputs = _outputs(deck, args)
                _claim(outputs, deck, taken)
                write_outputs(read_deck(deck, args), outputs)
            except NecError as error:
                complain(error if error.origin else NecError(error.message, Origin(deck)))
                status = BAD_INPUT
    return status


def _arguments(argv: list[str]) -> Namespace:
    parser = ArgumentParser(
        "necpy run",
        description="Solve decks. The listing goes to standard output unless an option says otherwise.",
    )
    add = parser.add_argument
    add("decks", metavar="DECK", nargs="*", help="a deck, or - for standard input")
    add("-i", "--input", metavar="DECK", help="as in nec2c: without -o, the listing goes to NAME.out")
    place = parser.add_mutually_exclusive_group()
    place.add_argument("-o", "--output", metavar="FILE", help="the listing's file, or - for standard output")
    place.add_argument("-d", "--folder", help="write FOLDER/NAME.out for each deck")
    add("--style", choices=STYLES, help="the listing's layout (default: NECPY_STYLE, or else nec2)")
    add("--summary", action="store_true", help="print one table of impedance, SWR and gain")
    add(
        "--export",
        metavar="FILE",
        action="append",
        default=[],
        help="write a .s1p, .s2p, ..., .csv, .json or .npz file; {name} in it is the deck's; may be repeated",
    )
    add_deck_options(parser)
    args = parser.parse_intermixed_args(argv)
    args.decks += [args.input] if args.input is not None else []
    if not args.decks:
        parser.error("no deck is given")
    if len(args.decks) > 1 and args.output not in (None, STANDARD_STREAM):
        parser.error("-o takes one deck; use -d FOLDER for several")
    return args


def _outputs(deck: str, args: Namespace) -> Outputs:
    name = "stdin" if deck == STANDARD_STREAM else Path(deck).stem
    listing, exports = args.output, [Path(export.replace("{name}", name)) for export in args.export]
    if args.folder is not None:
        listing = str(_made(Path(args.folder)) / f"{name}.out")
    elif listing is None and deck == args.input != STANDARD_STREAM:
        listing = str(Path(deck).parent / f"{name}.out")
    elif listing is None and not (args.summary or exports):
        listing = STANDARD_STREAM
    return Outputs(listing, args.style, exports, args.summary)


def _made(folder: Path) -> Path:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise NecError(
            f"cannot make this folder ({error.strerror}); choose another", Origin(str(folder))
        ) from error
    return folder


def _claim(outputs: Outputs, deck: str, taken: dict[Path, str]) -> None:
    """Refuse to write over a deck, or over what another deck has written."""
    for file in outputs.files:
        if file.resolve() in taken and file.is_file():
            raise NecError(f"{file} is {taken[file.resolve()]}; choose another name for the output")
        taken[file.resolve()] = f"already written for {deck}"
