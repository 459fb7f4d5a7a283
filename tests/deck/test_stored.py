"""WG and GF: a model built on a stored structure has the answer of the same model written whole."""

import json
import shutil
from pathlib import Path

import pytest

import necpy
from tests.deck.decks import deck, text_of

SAMPLE = Path(__file__).parent / "samples" / "tower-v1.ngf"
TOWER = "GW 1 5 0 0 0 0 0 5 .01 | SP 0 0 0 3 2 0 90 .5"
SETTINGS = "FR 0 1 0 0 14 | GN 0 0 0 0 13 .005 | EK"
TOWER_LOADS = "LD 5 1 0 0 1e6 | LD 0 1 2 2 1 1e-6 | LD 4 1 3 3 5 -9"
STORING = f"{TOWER} | GE 1 | {SETTINGS} | {TOWER_LOADS} | WG tower.ngf"
BUILDING = "GF 0 tower.ngf | GW 2 5 1 0 0 1 0 2.5 .005 | GS 0 0 2 | GE 1 | LD 4 0 0 0 2 | EX 0 2 1"
WHOLE = f"{TOWER} | GW 2 5 2 0 0 2 0 5 .01 | GE 1 | {SETTINGS} | {TOWER_LOADS} | LD 4 2 0 0 2 | EX 0 2 1"

pytestmark = pytest.mark.filterwarnings("ignore::necpy.ModelWarning")


def written(folder, cards):
    (folder / "a.nec").write_text(text_of(cards))
    return folder / "a.nec"


@pytest.fixture(scope="module")
def whole():
    return pytest.approx(necpy.run(deck(WHOLE)).currents, rel=1e-9)


def test_running_stores_the_file_and_reading_does_not(tmp_path, whole):
    storing = necpy.read(written(tmp_path, STORING))
    assert storing.jobs[0].runs == () and not (tmp_path / "tower.ngf").exists()
    for _ in range(2):
        necpy.run(storing)
    assert necpy.run(written(tmp_path, BUILDING)).currents == whole


def test_gf_finds_what_the_same_deck_stored(whole):
    nameless = deck(f"{STORING} | NX | {BUILDING}".replace("tower.ngf", ""))
    assert necpy.run(deck(nameless.to_nec2(), strict=True)).currents == whole
    assert list(nameless.stored_files()) == ["necpy.ngf"]


def test_version_1_still_reads(tmp_path, whole):
    shutil.copy(SAMPLE, tmp_path / "tower.ngf")
    assert necpy.run(written(tmp_path, BUILDING)).currents == whole


@pytest.mark.parametrize("name", ["../tower.ngf", "/elsewhere/tower.ngf", r"C:\models\tower.ngf"])
def test_a_folder_in_the_name_is_dropped(name):
    parsed = deck(STORING.replace("tower.ngf", name))
    assert list(parsed.stored_files()) == ["tower.ngf"] and "folder" in parsed.warnings[0].message


def test_wg_never_replaces_a_file_of_the_users(tmp_path):
    path = written(tmp_path, STORING.replace("tower.ngf", "a.nec"))
    with pytest.raises(necpy.DeckError, match="would replace"):
        necpy.run(path)
    assert path.read_text().startswith("GW")


def changed(**changes):
    return json.dumps(json.loads(SAMPLE.read_text()) | changes).encode()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (None, "not in this deck's folder"),
        (b"\x58\0\0\0\x05\0\0\0\x05\0\0\0", "Fortran NGF"),
        (b"", "damaged"),
        (SAMPLE.read_bytes()[:300], "damaged"),
        (changed(segments={"points": [[1]], "radius": [1], "tag": [1]}), "damaged"),
        (changed(cards=[["WG"]]), "damaged"),
        (changed(cards=[["FR", 0, 1, 0, 0, float("nan")]]), "damaged"),
        (changed(version=2), "later necpy"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_used(tmp_path, content, words):
    if content is not None:
        (tmp_path / "tower.ngf").write_bytes(content)
    with pytest.raises(necpy.DeckError, match=words) as caught:
        necpy.read(written(tmp_path, BUILDING))
    assert caught.value.line == 1
