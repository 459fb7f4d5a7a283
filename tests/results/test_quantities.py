"""What `necpy.run` returns. Expected numbers are from NEC-2D's listings of the decks in data/cards."""

import pickle
from cmath import rect
from math import radians

import numpy as np
import pytest
from pytest import approx

import necpy
from tests.results.decks import CARDS, DECKS, DIPOLE, FEED, ONE_METRE, deck_text, sample, solved


def phasor(magnitude, phase_deg):
    return approx(rect(magnitude, radians(phase_deg)), rel=1e-3)


def test_a_path_a_deck_and_a_model_give_one_answer():
    model = necpy.Model(300).wire((0, 0, -0.24), (0, 0, 0.24), radius=0.001, segments=9).feed(1)
    path = CARDS / "dipole.nec"
    for source in path, str(path), necpy.read(path), model:
        assert necpy.run(source).impedance.item() == approx(74.0105 + 9.75574j, rel=1e-4)


def test_symbols_apply_to_a_path_and_to_a_deck():
    path, longer = DECKS / "yagi.nec", {"driven": 1.03}
    changed = necpy.run(path, symbols=longer).impedance
    assert (changed.imag > necpy.run(path).impedance.imag + 5).all()
    assert necpy.run(necpy.read(path), symbols=longer).impedance == approx(changed)


def test_what_cannot_be_run_is_refused():
    with pytest.raises(TypeError, match="a path, a Deck or a Model"):
        necpy.run(3)
    with pytest.raises(necpy.NecError, match=r"through necpy\.parse"):
        necpy.run(deck_text(DIPOLE))
    with pytest.raises(necpy.ModelError, match="no symbols"):
        necpy.run(necpy.Model(300), symbols={"a": 1})


def test_warnings_are_issued_at_the_caller_and_kept():
    deck = necpy.parse(deck_text(DIPOLE, "GE 0", "LD 4 1 6 6 -500", FEED, ONE_METRE, "XQ"))
    with pytest.warns(necpy.ModelWarning, match="input power is negative") as issued:
        result = necpy.run(deck)
    assert result.warnings == tuple(record.message for record in issued)
    assert {record.filename for record in issued} == {__file__}


def test_a_bar_shows_only_when_asked_for(capsys):
    necpy.run(CARDS / "dipole.nec")
    assert capsys.readouterr() == ("", "")
    necpy.run(CARDS / "dipole.nec", progress=True)
    assert "solution" in capsys.readouterr().err


def test_currents_and_pattern():
    result = sample("dipole")
    assert result.frequency_mhz.tolist() == [300]
    assert result.feed_segments.tolist() == [[5]]
    assert result.currents[0, 0] == approx(2.8081e-3 - 6.8159e-4j, rel=1e-3)
    assert result.segment_centres[0, 0] == approx([0, 0, -0.24 * 8 / 9])
    (pattern,) = result.patterns
    assert pattern.gain_dbi.shape == (13, 2)
    assert pattern.gain_dbi[[1, 6], 0] == approx([-11.53, 2.12], abs=0.011)


def test_a_second_field_card_adds_a_pattern_and_no_row():
    result = solved(DIPOLE, "GE 0", FEED, "FR 0 2 0 0 280 20", "RP 0 3 1 0 0 0 45", "RP 0 1 4 0 90 0 0 90")
    assert len(result) == 2
    assert [(p.frequency_mhz, p.gain.shape) for p in result.patterns] == [
        (280, (3, 1)),
        (300, (3, 1)),
        (300, (1, 4)),
    ]


def test_unlike_structures_are_padded():
    result = sample("nx_two")
    assert np.isnan(result.currents).sum(axis=1).tolist() == [23, 0]
    assert result.setup.tolist() == [0, 1]


def test_unlike_feeds_are_padded_and_keep_their_figures():
    result = solved(DIPOLE, "GE 0", ONE_METRE, FEED, "XQ", "EX 0 1 3 0 1", "EX 0 1 9 0 1", "XQ")
    assert result.feed_segments.tolist() == [[6, 0], [3, 9]]
    assert np.isnan(result.swr()).tolist() == [[False, True], [False, False]]
    assert result.z_matrix[0, 0, 0] == approx(result.impedance[0, 0])
    assert result.s_matrix()[0, 0, 0] == approx(result.reflection()[0, 0])
    assert np.isnan(result.s_matrix()).sum(axis=(1, 2)).tolist() == [3, 0]
    assert np.isfinite(result.realized_gain_dbi()).all()


def test_runs_that_differ_only_in_frequency_share_a_setup():
    result = solved(DIPOLE, "GE 0", FEED, ONE_METRE, "XQ", FEED, "FR 0 1 0 0 9", "XQ", "LD 4 1 6 6 5", "XQ")
    assert result.setup.tolist() == [0, 0, 1]


def test_power_budget():
    lossy, networked = sample("ld_skin"), sample("tl_nt")
    assert [part[0] for part in lossy.power] == approx([1.2634e-3, 2.2879e-4, 1.0347e-3, 0], rel=1e-3)
    assert networked.power.network_loss == approx([5.3296e-4], rel=1e-3)
    assert networked.efficiency == approx([0.7956], abs=2e-4)


def test_charges_and_patch_currents():
    assert sample("ex_slope").charges[0, 0] == approx(-1.7582e-12 + 4.8144e-11j, rel=1e-3, abs=0)
    surface = rect(2.1577e-2, radians(8.83))
    assert sample("patch_box_whip").patch_currents[0, 0] == approx([surface, surface, 0], rel=1e-3)


def test_near_fields_as_asked_and_on_demand():
    result = sample("near_free")
    assert [field.kind for field in result.near_fields] == ["electric", "magnetic", "electric"]
    electric = [phasor(1.9501, 32.83), phasor(2.8699, 68.62), phasor(2.5339, 176.75)]
    assert result.near_fields[0].field[0, 0, 0].tolist() == electric
    later = result.near_field([0.05, 0.1, -0.1])
    assert later.field.tolist() == electric
    assert later.rms == approx(np.linalg.norm([1.9501, 2.8699, 2.5339]) / np.sqrt(2), rel=1e-3)
    magnetic = result.near_fields[1]
    assert result.near_field(magnetic.points, kind="magnetic").field[0, 0, 0, 1] == phasor(2.8592e-3, -96.63)


def test_ground_wave():
    (wave,) = sample("gn_ground_wave").ground_waves
    assert wave.e_theta[3, 1] == phasor(3.0536e-6, -141.25)


def test_coupling():
    couplings = sample("cp_coupling").couplings
    assert couplings.segments.tolist() == [[5, 14]]
    assert couplings.gain_db == approx([-7.575], abs=2e-3)
    assert couplings.load_impedance == approx([70.2775 - 83.6348j], rel=1e-3)
    assert sample("dipole").couplings.segments.shape == (0, 2)


def test_plane_waves_give_a_row_for_each_angle():
    result = sample("ex_plane")
    assert result.incidence_deg.tolist() == [[40, 0], [65, 0], [40, 60], [65, 60]]
    assert result.impedance.shape == result.swr().shape == (4, 0)
    assert result.patterns[0].cross_section[2, 0] == approx(10**-0.824 * (299.8 / 300) ** 2, rel=3e-3)
    assert np.isnan(result.realized_gain_dbi()).all()


def test_a_resonant_wire_scatters_back_as_a_shorted_half_wave_dipole():
    # σ = G²λ²/π with G = 1.64, for a load of zero (Harrington, Time-Harmonic Electromagnetic Fields).
    result = solved("GW 1 21 0 0 -.2415 0 0 .2415 .0001", "GE 0", ONE_METRE, "EX 1 1 1 0 90 0 0", "XQ")
    assert result.backscatter == approx([1.64**2 / np.pi], rel=0.02)
    assert np.isnan(sample("dipole").backscatter).all()


def test_a_result_can_go_to_another_process():
    result = sample("dipole")
    assert pickle.loads(pickle.dumps(result)).peak.gain_dbi == result.peak.gain_dbi


def test_listing():
    assert "7.401" in sample("dipole").listing().partition("ANTENNA INPUT PARAMETERS")[2]


@pytest.mark.parametrize(
    ("ask", "complaint"),
    [
        (lambda result: result.swr(0), "no resistance"),
        (lambda result: result.swr([50, 75]), "2 reference impedances"),
        (lambda result: result.swr("fifty"), "not made of numbers"),
        (lambda result: result.gain_dbi(90), "give both"),
        (lambda result: result.gain_dbi([0, 90], 0), "one theta_deg"),
        (lambda result: result.gain_dbi(np.nan, 0), "NaN"),
        (lambda result: result.gain_dbi(90, 0, polarization="slant"), "not a polarization"),
        (lambda result: result.pattern([[0, 1]], 0), "flat list"),
        (lambda result: result.pattern(0, 0, row=1), "no row 1"),
        (lambda result: result.near_field([1, 2]), "x, y and z"),
        (lambda result: result.near_field([1, 2, 3], kind="E"), "not a kind of field"),
        (lambda result: result.swr_bands_mhz(1), "above 1"),
        (lambda result: result.resonances_mhz(setup=3), "no setup 3"),
        (lambda result: result.resonances_mhz(feed=1), "no feed 1"),
    ],
)
def test_bad_questions_say_what_is_wrong(ask, complaint):
    with pytest.raises(necpy.NecError, match=complaint):
        ask(sample("dipole"))
