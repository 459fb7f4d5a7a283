"""A converted deck is plain NEC-2 with the same answer, in necpy and in nec2c."""

import shutil
import subprocess

import pytest

import necpy
from necpy.cli import main
from tests.deck.decks import CARDS, deck, text_of

PAIR = "GW 1 9 0 -.24 1 0 .24 1 .001 | GW 2 9 .2 -.25 1 .2 .25 1 .002"
TAIL = "FR 0 2 0 0 290 10 | RP 0 3 1 1000 0 0 35"
DIALECT = {
    "symbols": f"CM {'très long ' * 40} | SY h=1/3 | GW 1 9 -pi/9 -h -h/7 h/9 h h/11 #12 | GE 0"
    f"| EX 0 1 50% | {TAIL}",
    "trap and insulation": f"{PAIR} | GE 0 | LD 6 2 5 5 50 .1uH 2pF | LD 7 0 0 0 3 3mm"
    f"| EX 0 1 5 | ZO 75 | {TAIL}",
    "current sources": f"{PAIR} | GE 0 | LD 4 0 0 0 1 | TL 1 2 2 2 50 | EX 6 1 5 | EX 6 2 5 0 0 2 | {TAIL}",
    "MININEC ground": f"{PAIR} | GE 0 | GN 3 0 0 0 13 .005 | EX 0 1 5 | {TAIL} | XQ 1",
    "range on GM": f"{PAIR} | GM 2 2 0 0 0 .5 0 0 1.001 | GE 0 | LD 4 3 5 5 30 | EX 0 1 5 | {TAIL}",
    "spirals": f"GH 1 30 1.5 0 .1 .1 .2 .2 .001 | GR 1 2 | GE 0 | LD 4 1 9 9 50 | EX 0 1 3 | {TAIL}",
    "patch and wire": "SM 3 3 -.15 -.15 0 .15 -.15 0 | SC 0 0 .15 .15 0 | GW 1 5 0 0 0 0 0 .25 .001"
    f"| GM 1 1 0 0 0 .5 0 0 1.001 | GE 0 | EX 0 1 1 | {TAIL}",
    "late FR": f"{PAIR} | GE 0 | EX 0 2 5 | LD -1 | EX 0 1 5 | RP 0 3 1 1000 0 0 35 | FR 0 1 0 0 280",
}

pytestmark = pytest.mark.filterwarnings("ignore::necpy.ModelWarning")


def converted(folder, cards, *options):
    (folder / "a.nec").write_text(text_of(cards), encoding="utf-8")
    assert main(["convert", str(folder / "a.nec"), "-o", str(folder / "plain.nec"), *options]) == 0
    return folder / "plain.nec"


def assert_same_gain(result, expected, decibels):
    assert len(result.patterns) == len(expected.patterns) > 0
    for pattern, reference in zip(result.patterns, expected.patterns, strict=True):
        assert pattern.gain_dbi.clip(-60) == pytest.approx(reference.gain_dbi.clip(-60), abs=decibels)


@pytest.mark.parametrize("name", DIALECT)
def test_the_converted_deck_has_the_same_answer(tmp_path, name):
    path, expected = converted(tmp_path, DIALECT[name]), necpy.run(deck(DIALECT[name]))
    result = necpy.run(path, strict=True)
    assert result.currents == pytest.approx(expected.currents, rel=1e-6)
    assert result.impedance == pytest.approx(expected.impedance, rel=1e-6)
    assert_same_gain(result, expected, 1e-5)
    assert max(map(len, path.read_bytes().splitlines())) <= 130


@pytest.mark.skipif(not shutil.which("nec2c"), reason="nec2c is not installed")
@pytest.mark.parametrize("name", DIALECT)
def test_nec2c_agrees(tmp_path, name):
    path = converted(tmp_path, DIALECT[name])
    subprocess.run(["nec2c", "-iplain.nec", "-oplain.out"], cwd=tmp_path, check=True)
    assert main(["diff", str(path.with_name("a.nec")), str(path.with_suffix(".out"))]) == 0


def test_without_solving_a_current_source_becomes_a_gyrator():
    original = deck(DIALECT["current sources"])
    result, expected = necpy.run(deck(original.to_nec2(), strict=True)), necpy.run(original)
    assert result.currents[:, :18] == pytest.approx(expected.currents, rel=1e-6)
    assert_same_gain(result, expected, 1e-3)


@pytest.mark.parametrize("path", sorted(CARDS.glob("*.nec")), ids=lambda path: path.stem)
def test_a_plain_deck_keeps_its_runs(path):
    def account(parsed):
        return [
            repr(
                [
                    run._replace(cards=(), origin=None, loads=(), networks=(), excitation=None)
                    for run in job.runs
                ]
            )
            + repr([[part[:2] for part in (*run.loads, *run.networks)] for run in job.runs])
            + repr([[feed[:3] for feed in getattr(run.excitation, "feeds", ())] for run in job.runs])
            + repr(job.structure.segments.ends.tolist()).replace("-0.0,", "0.0,")
            for job in parsed.jobs
        ]

    original = necpy.read(path)
    assert account(necpy.parse(original.to_nec2(), strict=True)) == account(original)


def test_80_columns_for_the_fortran(tmp_path):
    path = converted(tmp_path, DIALECT["symbols"], "--columns", "80")
    assert max(map(len, path.read_bytes().splitlines())) <= 80
    assert necpy.run(path).impedance == pytest.approx(necpy.run(deck(DIALECT["symbols"])).impedance, rel=1e-5)


def test_set_applies(tmp_path):
    assert (
        "GW 1 9 0 0 0 0 0 7 0.01\n"
        in converted(tmp_path, "SY h=1 | GW 1 9 0 0 0 0 0 h .01 | GE 0", "--set", "h=7").read_text()
    )
