"""Turn a structure's control cards into runs, in NEC-2's order of execution."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from necpy.constants import LIGHT_SPEED
from necpy.deck import circuits, environment, requests
from necpy.deck.cards import Place, make_card
from necpy.deck.geometry import Geometry
from necpy.deck.reading import Reading
from necpy.errors import DeckError, NecError
from necpy.model.circuits import Load, Network
from necpy.model.excitation import Source, Sources
from necpy.model.job import Run, Stage
from necpy.model.requests import FieldRequest
from necpy.model.transcript import Card, PlotFile

DEFAULTS = Run(np.array([LIGHT_SPEED]), Sources(()))
"""What holds until a card says otherwise."""

_RUN_CARDS = ("XQ", "RP", "NE", "NH")
_BYSTANDERS = ("PT", "PQ", "PL", "ZO")  # these do not end a group
_GROUPS = {"LD": "LD", "EX": "EX", "TL": "TL or NT", "NT": "TL or NT"}
_TAG_FIELDS = {"EX": {2: 1}, "LD": {2: 1, 3: 1}, "NT": {1: 0, 3: 2}, "TL": {1: 0, 3: 2}}  # by segment field


class Execution:
    """The state that control cards change, and the runs that they start."""

    def __init__(
        self, geometry: Geometry, file_names: Mapping[int, str], reading: Reading, stored: Run | None
    ) -> None:
        self.runs: list[Run] = []
        self.reference_impedance = 50.0
        self.echo: list[Card] = []  # the cards since the last run, as plain NEC-2
        self.stores: list[tuple[Card, Run]] = []  # each WG, with what holds there
        self._geometry, self._file_names, self._reading, self._stored = geometry, file_names, reading, stored
        self._next = stored or DEFAULTS
        self._stage = Stage.FREQUENCY
        self._loads: list[Load] = []
        self._networks: list[Network] = []
        self._feeds: list[Source] = []
        self._waiting_near_field: tuple[FieldRequest, ...] = ()
        self._previous = ""  # the mnemonic, or group, of the last card that was no bystander
        self._unused_groups: dict[str, int] = {}  # the first line of each group that no run has seen
        self._frequency_cards: list[Card] = []
        self._has_frequency = stored is not None
        self._swept = False  # a sweep has run, and only its last frequency is left

    def carry_out(self, cards: Sequence[Card]) -> None:
        """`cards` are those between GE and the closing EN or NX."""
        self._frequency_cards = [card for card in cards if card.mnemonic == "FR"]
        for card in self._with_frequency_in_time(cards):
            self._take(card)
        if self.runs:
            self._warn_of_unused_cards()
        elif self._reading.strict and not self.stores:
            self._reading.warn(
                "no run", 0, "nothing starts a run, so NEC-2 computes nothing; add XQ or RP before EN"
            )
        elif not self._reading.strict and (not self.stores or any(card.mnemonic == "EX" for card in cards)):
            self._previous = "NE" if self._waiting_near_field else ""
            self._start(make_card("XQ"), (), implied=True)

    def _with_frequency_in_time(self, cards: Sequence[Card]) -> Sequence[Card]:
        """xnec2c writes the only FR after the cards that run."""
        if len(self._frequency_cards) != 1 or self._reading.strict:
            return cards
        sweep = self._frequency_cards[0]
        if not 0 < max((card.line for card in cards if card.mnemonic in _RUN_CARDS), default=0) < sweep.line:
            return cards
        message = (
            "this FR comes after the last run card, and is applied from the start; for NEC-2, move it up"
        )
        self._reading.warn("late FR", sweep.line, message)
        return [sweep, *(card for card in cards if card is not sweep)]

    def _take(self, card: Card) -> None:
        try:
            if Place in map(type, card.integers):
                card = self._with_segment_numbers(card)
            self.echo.append(card)
            _ACTIONS[card.mnemonic](self, card)
        except NecError as error:
            raise self._reading.located(error, card.line) from None
        if card.mnemonic not in _BYSTANDERS:
            self._previous = _GROUPS.get(card.mnemonic, card.mnemonic)

    def _with_segment_numbers(self, card: Card) -> Card:
        fields = list(card.integers)
        for segment, tag in _TAG_FIELDS[card.mnemonic].items():
            fields[segment] = self._geometry.tags.number(fields[tag], fields[segment])
        return card._replace(integers=tuple(fields))

    def _change(self, stage: Stage, **settings: object) -> None:
        self._stage = min(self._stage, stage)
        self._next = self._next._replace(**settings)  # type: ignore[arg-type]

    def _print(self, **settings: object) -> None:
        self._next = self._next._replace(printing=self._next.printing._replace(**settings))  # type: ignore[arg-type]

    def _opens_group(self, card: Card, stage: Stage, *, clears: bool = False) -> bool:
        """Whether the card starts a group, which takes the place of the last one of its kind."""
        group = _GROUPS[card.mnemonic]
        self._stage = min(self._stage, stage)
        if clears:
            self._unused_groups.pop(group, None)
        elif self._previous != group and group in self._unused_groups:
            self._reading.warn(
                f"split {group}",
                self._unused_groups.pop(group),
                f"this {group} group is dropped, because the one on line {card.line} replaces it; "
                f"keep all {group} cards together, with no other card between",
            )
        if not clears:
            self._unused_groups.setdefault(group, card.line)
        return clears or self._previous != group

    def frequency(self, card: Card) -> None:
        self._change(Stage.FREQUENCY, frequency_mhz=environment.frequencies(card, self._reading))
        self._has_frequency, self._swept = True, False

    def ground(self, card: Card) -> None:
        self._change(Stage.MATRIX, ground=environment.ground(card, self._next.ground, self._reading))

    def second_medium(self, card: Card) -> None:
        self._change(Stage.FIELDS, ground=environment.with_second_medium(card, self._next.ground))

    def kernel(self, card: Card) -> None:
        extended = card.integers[0] != -1
        self._change(
            Stage.MATRIX, approximations=self._next.approximations._replace(extended_kernel=extended)
        )

    def lumped_range(self, card: Card) -> None:
        self._change(
            Stage.MATRIX, approximations=self._next.approximations._replace(lumped_range=card.reals[0])
        )

    def load(self, card: Card) -> None:
        kind = card.integers[0]
        if self._opens_group(card, Stage.MATRIX, clears=kind == -1):
            self._loads = []
        if kind == -1:
            return
        plain = [card]
        if kind in (circuits.TRAP, circuits.INSULATION):
            self._reading.extension(f"LD {kind}")
            if kind == circuits.TRAP:
                first_mhz = (
                    self._frequency_cards[0].reals[0]
                    if self._frequency_cards
                    else self._next.frequency_mhz[0]
                )
                plain = [circuits.trap_card(card, float(first_mhz))]
            else:
                plain = list(circuits.insulation_cards(card, self._geometry))
            self.echo[-1:] = plain
        first_new = self._geometry.steps[0].segments if self._stored else 0
        origin = self._reading.origin(card.line)
        self._loads += [circuits.load(each, self._geometry.tags, origin, first_new) for each in plain]

    def network(self, card: Card) -> None:
        clears = card.integers[1] == -1 and not any(card.integers[2:])
        if self._opens_group(card, Stage.EXCITATION, clears=clears):
            self._networks = []
        if not clears:
            self._networks.append(circuits.network(card, self._geometry, self._reading.origin(card.line)))

    def excitation(self, card: Card) -> None:
        is_source = card.integers[0] in environment.SOURCE_KINDS
        if self._opens_group(card, Stage.EXCITATION) or not is_source:
            self._feeds = []
        asymmetry, table = divmod(card.integers[3], 10)
        if is_source:
            self._feeds.append(environment.source(card, self._geometry.tags, self._reading))
        else:
            self._change(Stage.EXCITATION, excitation=environment.incident_field(card, self._reading))
        if asymmetry or table or self._next.asymmetry or self._next.printing.impedance_table:
            self._change(Stage.EXCITATION, asymmetry=asymmetry > 0)
            self._print(impedance_table=is_source and table > 0, impedance_norm=max(card.reals[2], 0) or None)

    def coupling(self, card: Card) -> None:
        ports = self._next.coupling if self._previous == "CP" else ()
        named = [card.integers[start : start + 2] for start in (0, 2) if card.integers[start + 1]]
        self._change(Stage.FIELDS, coupling=(*ports, *(self._geometry.tags.one(*port) for port in named)))

    def print_currents(self, card: Card) -> None:
        segments = requests.printed_segments(card, self._geometry.tags)
        self._print(
            currents=segments,
            receiving=None if segments is None else requests.RECEIVING.get(card.integers[0]),
        )

    def print_charges(self, card: Card) -> None:
        self._print(charges=requests.printed_segments(card, self._geometry.tags))

    def plot_file(self, card: Card) -> None:
        table, *options = card.integers
        if table not in range(4):
            raise DeckError(
                f"PL has no table {table}; use 0 (none), 1 (currents), 2 (near fields) or 3 (patterns)"
            )
        chosen = PlotFile(self._file_names.get(card.line), (table, options[0], options[1], options[2]))
        self._print(plot_file=chosen if table else None)

    def reference(self, card: Card) -> None:
        self._reading.extension("ZO")
        if card.reals[0] <= 0:
            raise DeckError(
                f"the reference impedance cannot be {card.reals[0]:g}; give it in ohms, such as 50"
            )
        self.reference_impedance = self.echo.pop().reals[0]

    def store(self, card: Card) -> None:
        self.stores.append((card, self._settled()))

    def execute(self, card: Card) -> None:
        if card.integers[0]:
            self._start(card, (requests.cuts(card),))
        elif self._stage < Stage.FIELDS and (self._previous != "GD" or len(self._next.frequency_mhz) > 1):
            self._start(card, ())

    def pattern(self, card: Card) -> None:
        self._start(card, (requests.pattern(card, self._next.ground, self._reading),))

    def near_field(self, card: Card) -> None:
        request = requests.near_field(card, self._reading)
        if len(self._next.frequency_mhz) == 1:
            self._waiting_near_field = ()
            self._start(card, (request,))
            return
        if any(getattr(waiting, "points", request.points).size for waiting in self._waiting_near_field):
            message = "in a sweep only the last NE or NH counts, so this one replaces the one before; give each its own FR and XQ"
            self._reading.warn("near field", card.line, message)
        self._waiting_near_field = (request,)

    def _settled(self) -> Run:
        """The settings, with the groups that have changed brought up to date."""
        run = self._next
        if self._stage <= Stage.MATRIX:
            loads = circuits.under_symmetry(self._loads, self._geometry, self._reading)
            run = run._replace(loads=(*self._stored.loads, *loads) if self._stored else loads)
            if run.ground.conductivity < 0:
                wavelength = LIGHT_SPEED / float(run.frequency_mhz[0])
                run = run._replace(ground=environment.with_true_conductivity(run.ground, wavelength))
        if self._stage <= Stage.EXCITATION:
            feeds = tuple(sorted(self._feeds, key=lambda feed: feed.kind == "slope"))
            run = run._replace(
                networks=tuple(self._networks), excitation=Sources(feeds) if feeds else run.excitation
            )
        return run

    def _start(self, card: Card, fields: tuple[FieldRequest, ...], *, implied: bool = False) -> None:
        settings = self._settled()
        self._check_run(card, settings)
        fields = (*self._waiting_near_field, *fields)
        run = settings._replace(
            fields=fields,
            start=self._stage,
            cards=(*self.echo, card) if implied else tuple(self.echo),
            origin=self._reading.origin(card.line),
        )
        self._swept |= len(run.frequency_mhz) > 1
        if run.printing.impedance_table and len(run.frequency_mhz) == 1 and card.mnemonic != "RP":
            run = run._replace(printing=run.printing._replace(impedance_table=False))
        self.runs.append(run)
        self._next = settings._replace(frequency_mhz=settings.frequency_mhz[-1:])
        self._stage, self.echo, self._waiting_near_field = Stage.FIELDS, [], ()
        self._unused_groups.clear()

    def _check_run(self, card: Card, run: Run) -> None:
        if not self._has_frequency and not self.runs:
            cause = f"this {card.mnemonic} comes before FR" if self._frequency_cards else "there is no FR"
            remedy = "move the FR above it" if self._frequency_cards else "add FR 0 1 0 0 MHz"
            self._reading.warn("no FR", card.line, f"{cause}, so the run is at 299.8 MHz; {remedy}")
        if self._swept:
            message = (
                f"this {card.mnemonic} sees only the sweep's last frequency, {run.frequency_mhz[0]:g} MHz; "
                "repeat the FR before it to sweep again"
            )
            self._reading.warn("after a sweep", card.line, message)
        if run.ground.present and self._stage <= Stage.MATRIX:
            _require_above_ground(self._geometry)

    def _warn_of_unused_cards(self) -> None:
        if unused := [card for card in self.echo if card.mnemonic not in ("XQ", "WG")]:
            names = ", ".join(dict.fromkeys(card.mnemonic for card in unused))
            message = f"no run follows, so {names} here changes nothing; move it above the last XQ or RP, or add an XQ"
            self._reading.warn("unused", unused[0].line, message)


_ACTIONS: Mapping[str, Callable[[Execution, Card], None]] = {
    "CP": Execution.coupling,
    "EK": Execution.kernel,
    "EX": Execution.excitation,
    "FR": Execution.frequency,
    "GD": Execution.second_medium,
    "GN": Execution.ground,
    "KH": Execution.lumped_range,
    "LD": Execution.load,
    "NE": Execution.near_field,
    "NH": Execution.near_field,
    "NT": Execution.network,
    "PL": Execution.plot_file,
    "PQ": Execution.print_charges,
    "PT": Execution.print_currents,
    "RP": Execution.pattern,
    "TL": Execution.network,
    "WG": Execution.store,
    "XQ": Execution.execute,
    "ZO": Execution.reference,
}


def _require_above_ground(geometry: Geometry) -> None:
    segments = geometry.structure.segments
    buried = segments.ends[:, :, 2].min(axis=1) < -1e-3 * segments.length
    if buried.any():
        index = int(buried.argmax())
        raise DeckError(
            f"this wire (tag {segments.tag[index]}) goes below the ground, and buried wires belong to NEC-4; "
            "raise it above z = 0",
            geometry.structure.origin(index),
        )
