"""Wires, moves and copies. Expected coordinates are worked out by hand."""

import pickle
from math import cos, pi, sin, sqrt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import necpy
from necpy import Model, parse

EMPTY = Model(299.8)  # a wavelength is one metre
ROD = EMPTY.wire((1, 0, 0), (2, 0, 0), radius=0.001, segments=3, name="rod")


def segments(model):
    return model.jobs[0].structure.segments


def run(model):
    return model.jobs[0].runs[0]


def fed_centres(model):
    return segments(model).centre[[feed.segment for feed in run(model).excitation.feeds]]


def test_methods_leave_the_model_and_their_arguments_alone():
    start, angles = np.array([0.0, 0, 0]), np.array([0.0, 90])
    model = EMPTY.wire(start, (0, 0, 1), radius=0.001).pattern(theta_deg=angles, phi_deg=0)
    start[0] = angles[0] = 5
    model.feed().move(x=3).ground("perfect").remove(1)
    assert model.wires["1"].start == (0, 0, 0)
    assert run(model).fields[0].theta_deg.tolist() == [0, 90]
    assert (run(model).excitation.feeds, run(model).ground.kind, len(EMPTY.wires)) == ((), "free", 0)
    with pytest.raises(AttributeError, match="never changes"):
        model.frequency_mhz = 7
    with pytest.raises(TypeError):
        model.wires["1"] = None


def test_a_model_of_a_lambda_pickles():
    model = EMPTY.curve(lambda t: (t, t * t, 0), radius=0.001).feed()
    assert pickle.loads(pickle.dumps(model)).to_nec2() == model.to_nec2()


def test_an_arc_lies_in_the_xy_plane():
    model = EMPTY.arc(arc_radius=2, start_deg=90, stop_deg=270, radius=0.001, segments=2)
    assert_allclose(segments(model).ends, [[(0, 2, 0), (-2, 0, 0)], [(-2, 0, 0), (0, -2, 0)]], atol=1e-12)


def test_a_whole_circle_closes_and_is_round_however_small():
    model = EMPTY.arc(arc_radius=0.01, radius=0.0001)
    assert len(segments(model)) == 24
    assert not model.jobs[0].structure.free.any()


@pytest.mark.parametrize(("hand", "y"), [("right", 1.5), ("left", -1.5)])
def test_a_helix_winds_by_its_hand(hand, y):
    model = EMPTY.helix(helix_radius=1, top_radius=3, pitch=4, turns=1, hand=hand, radius=0.001, segments=4)
    assert_allclose(segments(model).ends[0], [(1, 0, 0), (0, y, 1)], atol=1e-12)
    assert_allclose(model.wires["1"].end, (3, 0, 4), atol=1e-12)


def test_a_curve_is_cut_by_length_and_not_by_its_parameter():
    curve = EMPTY.curve(
        lambda t: (cos(t * t), sin(t * t), t * t / pi), 0, sqrt(8 * pi), radius=0.001, segments=64
    )
    helix = EMPTY.helix(helix_radius=1, pitch=2, turns=4, radius=0.001, segments=64)
    assert_allclose(segments(curve).ends, segments(helix).ends, atol=3e-4)
    assert helix.wires["1"].length == pytest.approx(4 * np.hypot(2 * pi, 2))


def test_a_polyline_keeps_its_corners_and_the_radius_of_each_leg():
    model = EMPTY.polyline([(0, 0, 0), (3, 0, 0), (3, 1, 0)], radius=[0.002, 0.001], segments=4)
    assert_allclose(segments(model).ends[:, 1], [(1, 0, 0), (2, 0, 0), (3, 0, 0), (3, 1, 0)])
    assert segments(model).radius.tolist() == [0.002, 0.002, 0.002, 0.001]


def test_moves_act_in_the_order_of_the_gm_card():
    deck = parse("GW 1 3 1 0 0 2 0 0 .001\nGM 0 0 20 30 40 1 2 3\nGS 0 0 2\nGE\nEN")
    model = ROD.rotate(x_deg=20, y_deg=30, z_deg=40).move(x=1, y=2, z=3).scale(2)
    assert_allclose(segments(model).ends, segments(deck).ends)
    assert_allclose(segments(model).radius, 0.002)


def test_only_the_wires_named_move():
    model = ROD.wire((0, 0, 0), (0, 0, 1), radius=0.001).rotate(z_deg=90, wires="rod")
    assert_allclose(model.wires["rod"].end, (0, 2, 0), atol=1e-12)
    assert model.wires["2"].end == (0, 0, 1)


def test_copies_are_named_in_turn_and_carry_their_fittings():
    model = ROD.feed(at=0).load(at=1, resistance=50).repeat(2, z=1).mirror("x")
    assert list(model.wires) == ["rod", "rod.2", "rod.3", "rod.4"]
    assert_allclose(fed_centres(model), [(7 / 6, 0, 0), (7 / 6, 0, 1), (-7 / 6, 0, 0), (-7 / 6, 0, 1)])
    assert [load.segments for load in run(model).loads] == [(2,), (5,), (8,), (11,)]


def test_a_wire_that_is_its_own_image_is_not_doubled():
    mast = EMPTY.wire((0, 0, -1), (0, 0, 1), radius=0.001, name="mast").feed()
    model = mast.wire((0, 0, 1), (1, 0, 1), radius=0.001).repeat(4, z_deg=90).mirror("z")
    assert list(model.wires) == ["mast", *"23456789"]
    assert len(run(model).excitation.feeds) == 1


def test_a_sum_keeps_lines_on_their_own_wires_and_takes_unset_settings():
    pair = (
        Model().wire((0, 0, 1), (0, 0, 2), radius=0.001, segments=1).repeat(2, x=1).line(1, 2, impedance=50)
    )
    model = pair + pair.move(y=5).replace(frequency_mhz=7).ground("perfect")
    assert [line.segments for line in run(model).networks] == [(0, 1), (2, 3)]
    assert (model.frequency_mhz.tolist(), run(model).ground.kind) == ([7], "perfect")


def test_a_line_runs_straight_and_is_longer_by_its_velocity_factor():
    model = ROD.repeat(2, z=2).line("rod", "rod.2", impedance=50, velocity_factor=0.8, shunts=(100, None))
    (line,) = run(model).networks
    assert (line.length, line.shunts) == (2.5, (0.01, 0))


def test_change_remove_and_without():
    model = ROD.feed().repeat(2, z=1).line("rod", "rod.2", impedance=50).material(conductivity=1e6)
    assert_allclose(fed_centres(model.change("rod", end=(5, 0, 0), segments="auto"))[0], (3, 0, 0))
    alone = run(model.remove("rod"))
    assert (len(alone.excitation.feeds), len(alone.loads), alone.networks) == (1, 1, ())
    bare = run(model.without("loads", "feeds"))
    assert (bare.excitation.feeds, bare.loads, len(bare.networks)) == ((), (), 1)


def test_a_second_material_replaces_the_first():
    model = ROD.repeat(2, z=1).material(conductivity=1e6).material(conductivity=2e6, wires="rod")
    found = {tuple(load.segments): load.element.siemens_per_metre for load in run(model).loads}
    assert found == {(0, 1, 2): 2e6, (3, 4, 5): 1e6}


@given(st.floats(0.01, 5), st.floats(5, 60))
def test_a_feed_in_the_middle_is_on_a_centre_of_equal_segments(length, density):
    model = Model([100, 299.8], segments_per_wavelength=density).wire((0, 0, 0), (0, 0, length), radius=1e-4)
    lengths = segments(model.feed()).length
    assert_allclose(fed_centres(model.feed()), [(0, 0, length / 2)])
    assert_allclose(lengths, lengths[0])
    assert length * density * (1 - 1e-8) <= len(lengths) < length * density + 2


@given(st.floats(0.03, 0.45), st.floats(0.55, 0.97))
def test_fittings_anywhere_are_on_centres_of_segments_of_like_length(first, second):
    model = EMPTY.wire((0, 0, 0), (0, 0, 1), radius=1e-4).feed(at=first).feed(at=second)
    assert_allclose(fed_centres(model)[:, 2], [first, second])
    assert 0.05 / 3 <= segments(model).length.min() <= segments(model).length.max() <= 0.05 + 1e-9


@given(st.lists(st.floats(0, 1), max_size=6))
def test_every_place_gets_a_segment_that_is_near_it(places):
    model = EMPTY.wire((0, 0, 0), (0, 0, 1), radius=1e-4)
    for place in places:
        model = model.load(at=place, resistance=1)
    heights = [segments(model).centre[load.segments[0], 2] for load in run(model).loads]
    assert_allclose(heights, places, atol=0.05)
    assert 0 < segments(model).length.min() <= segments(model).length.max() <= 0.055


def test_a_wire_that_ends_on_the_side_of_another_is_joined_to_it():
    model = EMPTY.wire((0, 0, 0), (1, 0, 0), radius=1e-4).wire((0.3137, 0, 0), (0.3137, 0, 1), radius=1e-4)
    assert model.jobs[0].structure.free.sum() == 3


@pytest.mark.parametrize("pieces", [1, 3])
@pytest.mark.parametrize("gap", [0.004, 0.01, 0.03])
def test_segments_grow_gently_from_a_short_feed_wire(gap, pieces):
    """The classic inverted V, as one polyline or as three wires."""
    points = [(0, -0.2, -0.15), (0, -gap / 2, 0), (0, gap / 2, 0), (0, 0.2, -0.15)]
    model = EMPTY.polyline(points, radius=1e-4).feed()
    if pieces == 3:
        arm = EMPTY.wire(*points[:2], radius=1e-4)
        model = arm.wire(*points[1:3], radius=1e-4).feed().wire(*points[2:], radius=1e-4)
    lengths, fed = segments(model).length, run(model).excitation.feeds[0].segment
    assert_allclose(lengths[fed - 1 : fed + 2], gap)
    assert np.abs(np.diff(np.log(lengths))).max() < np.log(2)
    assert necpy.run(model).average_gain.item() == pytest.approx(1, abs=0.02)


def test_a_wire_joins_the_ground_only_if_there_is_one():
    whip = EMPTY.wire((0, 0, 0), (0, 0, 0.25), radius=0.001).feed(at=0)
    assert whip.ground("perfect").jobs[0].structure.grounded.sum() == 1
    assert not whip.ground().ground("free").jobs[0].structure.grounded.any()


def test_repr():
    model = ROD.feed().replace(frequency_mhz=[14, 14.35]).ground()
    assert repr(model) == "<Model: wires 1, feeds 1, 14 to 14.35 MHz, sommerfeld ground>"
