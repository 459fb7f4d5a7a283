"""Models as decks, and decks as models."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import necpy
from necpy import Model, ModelError

pytestmark = pytest.mark.filterwarnings("ignore::necpy.ModelWarning")

CARDS = Path(__file__).parents[1] / "data" / "cards"
EMPTY = Model(300)
DIPOLE = EMPTY.wire((0, -0.24, 0), (0, 0.24, 0), radius=0.001, name="dipole")
PAIR = DIPOLE.repeat(2, x=0.2)
HELIX = {"helix_radius": 0.1, "pitch": 0.1, "turns": 1.5, "radius": 0.001, "segments": 31}
LOOP = EMPTY.arc(arc_radius=0.17, radius=0.001).feed()
CUT = {"theta_deg": [30, 60], "phi_deg": [0, 45, 90]}

MODELS = {
    "off_centre": DIPOLE.feed(at=0.31, voltage=2 + 1j).pattern(**CUT),
    "loop": LOOP.rotate(x_deg=10, y_deg=90, z_deg=30).move(z=1).mirror("z").pattern(**CUT),
    "loop_fed_anywhere": LOOP.load(at=0.123, resistance=50).scale(1.1),
    "helices": EMPTY.helix(**HELIX).feed().rotate(x_deg=70).move(x=0.3).mirror("x").pattern(**CUT),
    "left_conical_helix": EMPTY.helix(**HELIX, top_radius=0.2, hand="left").feed().pattern(**CUT),
    "spiral": EMPTY.helix(**{**HELIX, "pitch": 0}, top_radius=0.3).feed().pattern(**CUT),
    "curve": EMPTY.curve(lambda t: (t, t * t, 0), -0.3, 0.3, radius=0.001).feed(),
    "stepped": EMPTY.polyline([(0, 0, 0), (0, 0, 0.1), (0.15, 0, 0.1)], radius=[0.002, 0.001])
    .feed(at=0)
    .ground("perfect"),
    "loads": PAIR.feed("dipole")
    .load(impedance=10 - 30j)
    .load(at=0.2, resistance=900, inductance=1e-7, capacitance=1e-12, parallel=True)
    .load("dipole", at=0.8, inductance=2e-8)
    .material(conductivity=3e7),
    "line": PAIR.feed("dipole").line(
        "dipole", "dipole.2", impedance=75, crossed=True, shunts=(None, 200 + 5j)
    ),
    "two_port": PAIR.feed().two_port("dipole", "dipole.2", at=(0.3, 0.5), y11=0.01, y12=0.002j, y22=0.02),
    "thick": DIPOLE.change(radius=0.015).feed().replace(extended_kernel=True),
    "sommerfeld": DIPOLE.feed().move(z=0.3).ground(permittivity=5).pattern(**CUT),
    "fresnel": DIPOLE.feed().move(z=0.6).ground("fresnel").pattern(**CUT),
    "mininec": DIPOLE.feed().move(z=0.6).ground("mininec").pattern(**CUT),
    "even_band": DIPOLE.feed().replace(frequency_mhz=np.linspace(280, 320, 4)).pattern(**CUT),
    "log_band": DIPOLE.feed().replace(frequency_mhz=np.geomspace(150, 300, 4)).near_field(x=1, y=[0, 1], z=0),
    "near_and_far": DIPOLE.feed().replace(frequency_mhz=[280, 300]).near_field(x=1, y=0, z=0).pattern(**CUT),
    "odd_band": DIPOLE.feed().replace(frequency_mhz=[100, 110, 120, 300, 290, 7]),
    "many_fields": DIPOLE.feed()
    .replace(frequency_mhz=[280, 300])
    .pattern(**CUT)
    .near_field(x=[0.1, 0.2], y=0, z=[0.1, 0.2, 0.3], kind="magnetic")
    .pattern(theta_deg=90, phi_deg=0),
    "wave": LOOP.without("feeds").plane_wave(theta_deg=[20, 40], phi_deg=10, sense="left").pattern(**CUT),
}
CURRENT_FED = PAIR.feed("dipole", current=1).feed(current=1j).pattern(**CUT)


def assert_same_answer(ours, theirs, tolerance):
    assert_allclose(ours.frequency_mhz, theirs.frequency_mhz)
    assert_allclose(ours.currents, theirs.currents, atol=tolerance * np.abs(theirs.currents).max())
    for first, second in zip(ours.patterns, theirs.patterns, strict=True):
        assert_allclose(first.gain, second.gain, atol=tolerance * second.gain.max())
    for first, second in zip(ours.near_fields, theirs.near_fields, strict=True):
        assert_allclose(first.field, second.field, atol=tolerance * np.abs(second.field).max())


def nec2c(model, folder):
    model.write(folder / "model.nec")
    subprocess.run(["nec2c", "-imodel.nec", "-omodel.out"], cwd=folder, check=True, timeout=60)
    return folder / "model.out"


def test_the_deck_is_tidy():
    model = (
        Model([144, 145, 146], comment="A loop beside a dipole")
        .wire((0, -0.5, 2), (0, 0.5, 2), radius=0.003, name="driven")
        .feed()
        .arc(arc_radius=0.35, radius=0.002)
        .rotate(y_deg=90, wires=2)
        .move(x=-0.3, z=2, wires=2)
        .material(conductivity=3.7e7)
        .ground()
        .pattern(theta_deg=range(0, 91, 5), phi_deg=0)
    )
    assert model.to_nec2().splitlines() == [
        "CM A loop beside a dipole",
        "CM Tags: 1 driven",
        "CE",
        "GW 1 11 0 -0.5 2 0 0.5 2 0.003",
        "GA 2 24 0.35 0 360 0.002",
        "GM 0 0 -90 90 0 -0.3 0 2 2",
        "GE 0",
        "GN 2 0 0 0 13 0.005",
        "LD 5 0 0 0 37000000",
        "EX 0 1 6 0 1 0",
        "FR 0 3 0 0 144 1",
        "RP 0 19 1 1000 0 0 5 0",
        "EN",
    ]


def test_comments_and_names_cannot_add_cards():
    model = Model(300, comment="a\nGS 0 0 2\rEN\x1a" + "long " * 60).wire(
        (0, 0, 0), (0, 0, 1), radius=1e-3, name="x\nEN"
    )
    comments, _ = model.to_nec2().split("\nCE\n")
    assert all(line.startswith("CM") and len(line) <= 80 for line in comments.splitlines())


@pytest.mark.parametrize("name", sorted(MODELS.keys() - {"mininec"}))
def test_the_deck_is_plain_nec2_with_the_same_answer(name):
    deck = necpy.parse(MODELS[name].to_nec2(), strict=True)
    assert not deck.warnings
    assert_same_answer(necpy.run(deck), necpy.run(MODELS[name]), 1e-7)


@pytest.mark.skipif(not shutil.which("nec2c"), reason="nec2c is not installed")
@pytest.mark.parametrize("name", sorted(MODELS.keys() - {"mininec"}))
def test_nec2c_gets_the_same_answer(name, tmp_path):
    difference = necpy.diff(MODELS[name], nec2c(MODELS[name], tmp_path))
    assert difference.agrees, str(difference)


@pytest.mark.skipif(not shutil.which("nec2c"), reason="nec2c is not installed")
@pytest.mark.parametrize("model", [CURRENT_FED, MODELS["mininec"]], ids=["current", "mininec"])
def test_nec2c_gets_the_same_pattern_where_nec2_has_no_card(model, tmp_path):
    rows = nec2c(model, tmp_path).read_text().split("RADIATION PATTERNS")[1].splitlines()
    gains = [float(row.split()[4]) for row in rows if row.split()[:1] in (["30.00"], ["60.00"])]
    assert_allclose(gains, necpy.run(model).patterns[0].gain_dbi.T.ravel(), atol=0.02)


def runs_of(path):
    return [(job, run) for job in necpy.read(path).jobs for run in job.runs]


@pytest.mark.parametrize("path", sorted(CARDS.glob("*.nec")), ids=lambda path: path.stem)
def test_every_kind_of_deck_loads_and_is_written_again_with_its_answer(path):
    original = necpy.run(path)
    last = original.outcomes[-1][-1]
    model = Model.from_deck(path, run=len(runs_of(path)) - 1).replace(
        frequency_mhz=last.solution.frequency_mhz
    )
    for result in necpy.run(model), necpy.run(necpy.parse(model.to_nec2())):
        currents = last.solution.currents
        assert_allclose(result.currents[-1], currents, atol=2e-4 * np.abs(currents).max(initial=0))
        for ours, theirs in zip(result.outcomes[0][-1].fields[-1:], last.fields[-1:], strict=True):
            if isinstance(theirs, necpy.Pattern):
                assert_allclose(ours.gain, theirs.gain, atol=2e-4 * theirs.gain.max())


TWO_WIRES = """GW 4 5 0 0 -.25 0 0 .25 .001
GW 9 5 .2 0 -.25 .2 0 .25 .001
GE
TL 4 3 9 3 50
EX 0 4 3 0 1
FR 0 1 0 0 300
RP 0 1 1 1000 90 0
"""


def test_a_loaded_deck_changes_as_its_cards_would():
    model = Model.from_deck(necpy.parse(TWO_WIRES)).move(x=0.1, wires=9).change(4, segments=11)
    edited = TWO_WIRES.replace(" .2 ", " .3 ").replace("4 5", "4 11").replace("4 3", "4 6")
    assert_same_answer(necpy.run(model), necpy.run(necpy.parse(edited)), 1e-9)


def test_runs_of_one_antenna_are_gathered_and_others_must_be_chosen():
    model = Model.from_deck(
        necpy.parse(TWO_WIRES + "FR 0 1 0 0 310\nRP 0 1 1 1000 90 0\nRP 0 1 1 1000 0 0\n")
    )
    assert (model.frequency_mhz.tolist(), len(model.jobs[0].runs[0].fields)) == ([300, 310], 2)
    changing = necpy.parse(TWO_WIRES + "LD 4 9 1 1 50\nXQ\n")
    with pytest.raises(ModelError, match="run=0 to 1"):
        Model.from_deck(changing)
    assert len(Model.from_deck(changing, run=1).jobs[0].runs[0].loads) == 1


def test_patches_move_with_the_wires_on_them():
    patched = (
        path
        for path in sorted(CARDS.glob("*.nec"))
        if "\nSP" in path.read_text() or "\nSM" in path.read_text()
    )
    models = [Model.from_deck(path, run=0) for path in patched]
    model = next(m for m in models if (m.jobs[0].structure.patch_contact >= 0).any()).ground("free")
    moved = model.rotate(x_deg=25, z_deg=40).move(y=3).scale(2).replace(frequency_mhz=model.frequency_mhz / 2)
    assert_allclose(necpy.run(necpy.parse(moved.to_nec2())).impedance, necpy.run(model).impedance, rtol=1e-6)
