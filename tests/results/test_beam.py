"""Figures of the far field, against closed forms, NEC-2D and a search of every direction."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.results.decks import DIPOLE, FEED, ONE_METRE, sample, solved

SHORT = "GW 1 11 0 0 -.01 0 0 .01 1e-6"


def test_a_short_dipole():
    # Gain 1.5 sin²θ, and a triangular current.
    result = solved(SHORT, "GE 0", FEED, ONE_METRE, "XQ")
    assert np.ravel(result.peak) == approx([10 * np.log10(1.5), 90, 0], abs=0.03)
    assert result.gain_dbi(30, 77) == approx(result.peak.gain_dbi + 10 * np.log10(0.25), abs=0.01)
    assert result.beamwidth_deg()[0] == approx([90, 360], abs=0.1)
    assert result.front_to_back_db() == approx([0], abs=1e-6)
    assert result.axial_ratio() == approx([0], abs=1e-9)
    assert result.average_gain == approx([1], abs=0.01)
    assert np.abs(result.effective_height()[0]) == approx([0.01, 0], abs=5e-4)


def test_a_half_wave_dipole():
    # A sinusoidal current gives 2.15 dBi, 78° and an effective height of λ/π.
    result = solved("GW 1 51 0 -.25 0 0 .25 0 1e-9", "GE 0", "EX 0 1 26 0 1", ONE_METRE, "XQ")
    assert np.ravel(result.peak) == approx([2.15, 90, 0], abs=0.02)
    assert result.beamwidth_deg()[0] == approx([360, 78], abs=0.3)
    assert np.abs(result.effective_height()[0]) == approx([0, 1 / np.pi], abs=5e-3)


def test_a_monopole_has_the_upper_half_of_a_dipoles_beam():
    result = solved("GW 1 25 0 0 0 0 0 .25 1e-9", "GE 1", "GN 1", "EX 0 1 1 0 1", ONE_METRE, "XQ")
    assert np.ravel(result.peak) == approx([5.16, 90, 0], abs=0.02)
    assert result.beamwidth_deg()[0] == approx([39, 360], abs=0.2)


def test_the_lowest_lobe_of_a_high_dipole_is_where_its_image_adds():
    # Over perfect ground every lobe is as high, and the lowest is at sin(elevation) = λ/4h.
    result = solved("GW 1 11 0 -.24 3 0 .24 3 .001", "GE 0", "GN 2 0 0 0 13 .005", FEED, ONE_METRE, "XQ")
    assert 90 - result.peak.theta_deg == approx([np.degrees(np.arcsin(1 / 12))], abs=0.1)
    assert result.front_to_back_db() == approx([0], abs=1e-6)


def test_a_turnstile_is_circular_along_its_axis():
    crossed = "GW 1 11 -.24 0 0 .24 0 0 .001", "GW 2 11 0 -.24 .005 0 .24 .005 .001"
    result = solved(*crossed, "GE 0", FEED, "EX 0 2 6 0 0 -1", ONE_METRE, "XQ")
    # The y current lags, so the field turns from x to y: right-handed toward +z.
    assert result.axial_ratio(0, 0) == approx([1], abs=0.04)
    assert result.gain_dbi(0, 0, polarization="right") == approx(result.gain_dbi(0, 0), abs=0.01)
    assert result.gain_dbi(180, 0, polarization="left") == approx(result.gain_dbi(180, 0), abs=0.01)
    assert result.gain_dbi(0, 0, polarization="left") < -30


def test_a_helix_as_nec_2d_prints_it():
    result = sample("gh_right")
    assert result.gain_dbi(15, 0) == approx([8.53], abs=0.011)
    assert result.gain_dbi(15, 0, polarization="minor") == approx([4.49], abs=0.011)
    assert result.axial_ratio(15, 0) == approx([0.80639], abs=1e-3)
    assert result.pattern(15, 0).axial_ratio_db.item() == approx(-20 * np.log10(0.80639), abs=0.01)


def test_a_beam_along_z_is_as_wide_as_the_same_beam_along_x():
    pair = "GW 1 11 0 -.24 0 0 .24 0 .001", "GW 2 11 -.2 -.26 0 -.2 .26 0 .001"
    level = solved(*pair, "GE 0", FEED, ONE_METRE, "XQ")
    upward = solved(*pair, "GM 0 0 0 -90 0", "GE 0", FEED, ONE_METRE, "XQ")
    assert (level.peak.theta_deg, upward.peak.theta_deg) == (90, 0)
    assert sorted(upward.beamwidth_deg()[0]) == approx(sorted(level.beamwidth_deg()[0]), abs=0.1)
    assert upward.front_to_back_db() == approx(level.gain_dbi(90, 0) - level.gain_dbi(90, 180))


def test_realized_gain_is_less_by_the_mismatch():
    result = solved(DIPOLE, "GE 0", FEED, ONE_METRE, "XQ")
    matched = result.impedance[0, 0].conjugate()
    assert result.realized_gain_dbi(reference=matched) == approx(result.peak.gain_dbi)
    # Resistances in the ratio 2 pass 8/9 of the power.
    halved = matched - matched.real / 2
    assert result.realized_gain_dbi(60, 0, reference=halved) == approx(
        result.gain_dbi(60, 0) + 10 * np.log10(8 / 9)
    )


@pytest.mark.parametrize("name", ["gn_cliff", "gn_screen"])
def test_later_patterns_see_the_ground_as_the_decks_first_does(name):
    result = sample(name)
    asked = result.patterns[0]
    assert result.pattern(asked.theta_deg, asked.phi_deg).e_theta == approx(asked.e_theta)


def assert_true_peak(result, lowest_deg):
    everywhere = result.pattern(np.linspace(0, lowest_deg, lowest_deg + 1), np.arange(360.0))
    assert result.peak.gain_dbi[0] >= everywhere.gain_dbi.max() - 2e-3
    assert result.gain_dbi() == approx(result.peak.gain_dbi)
    assert 0 <= result.peak.theta_deg[0] <= lowest_deg
    assert 0 <= result.peak.phi_deg[0] < 360


@given(
    length=st.floats(0.3, 4),
    angles=st.tuples(*[st.floats(0, 180)] * 3),
    ground=st.sampled_from(["GN -1", "GN 1", "GN 0 0 0 0 13 .005", "GN 0 0 0 0 80 5"]),
)
def test_no_direction_beats_the_peak(length, angles, ground):
    bent = f"GW 1 21 0 0 0 {length} 0 0 .001", "GW 2 5 0 0 0 0 .3 .1 .001"
    place = "GM 0 0 {} {} {} 0 0 {}".format(*angles, length + 0.5)
    result = solved(*bent, place, "GE 0", ground, "EX 0 1 2 0 1", ONE_METRE, "XQ")
    assert_true_peak(result, 180 if ground == "GN -1" else 90)


@pytest.mark.parametrize(("name", "lowest_deg"), [("gh_right", 90), ("patch_scatter", 180), ("tl_nt", 180)])
def test_no_direction_beats_the_peak_of_a_sample(name, lowest_deg):
    assert_true_peak(sample(name), lowest_deg)


def test_each_row_of_a_long_sweep_has_its_own_gain_in_each_direction():
    result = solved(
        DIPOLE, "GM 0 0 0 0 0 0 0 1", "GE 0", FEED, "FR 0 70 0 0 200 10", "XQ", "GN 1", "FR 0 1 0 0 300", "XQ"
    )
    for theta_deg in 40, 80:
        one_by_one = [result.pattern(theta_deg, 0, row=row).gain_dbi.item() for row in range(71)]
        assert result.gain_dbi(theta_deg, 0) == approx(one_by_one)


def test_over_a_ground_theta_may_go_round_the_circle():
    gain = sample("gh_right").pattern([-60, 300, 120, -120], 0).gain[:, 0]
    assert gain.tolist() == [approx(sample("gh_right").pattern(60, 180).gain.item())] * 2 + [0, 0]


def test_a_peak_just_off_the_zenith_is_found_across_the_beams_narrow_side():
    pair = "GW 1 11 0 -.24 0 0 .24 0 .001", "GW 2 11 0 -.26 -.2 0 .26 -.2 .001"
    result = solved(*pair, "GM 0 0 1 0 0", "GE 0", FEED, ONE_METRE, "XQ")
    _, theta_deg, phi_deg = np.ravel(result.peak)
    assert theta_deg * np.exp(1j * np.radians(phi_deg)) == approx(-1j, abs=0.1)  # degrees of arc, toward −y


def test_a_pattern_that_is_only_rounding_noise_still_has_a_peak():
    specks = "GW 2 1 0 1e-16 1.001e-10 1.001e-10 0 1.001e-10 .05", "GR 1 40", "GE 0", "GN 1"
    result = solved(*specks, "EX 5 0 1 0 1", "TL 0 1 0 1 50 1", "FR 0 1 0 0 300", "XQ")
    assert 0 <= result.peak.theta_deg[0] <= 90


def test_a_patterns_average_is_a_true_mean_when_theta_goes_round_the_circle():
    result = solved(SHORT, "GE 0", FEED, ONE_METRE, "XQ")
    pattern = result.pattern(np.linspace(-90, 270, 361), [0, 90, 180])
    assert (pattern.solid_angle, pattern.average_gain) == approx((4 * np.pi, 1), rel=0.01)
