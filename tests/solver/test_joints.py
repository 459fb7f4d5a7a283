import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import necpy
from necpy.model.joints import _coincident, cluster
from tests.solver.support import job


@given(st.integers(0, 2**32 - 1), st.integers(1, 200), st.sampled_from([1, 1e-3]))
def test_clusters_are_those_of_a_search_over_all_pairs(seed, count, spacing):
    random = np.random.default_rng(seed)
    points = spacing * random.integers(0, 4, (count, 3)) + random.normal(0, 3e-4, (count, 3))
    expected = np.full(count, -1)
    for n in range(count):
        if expected[n] < 0:
            expected[(expected < 0) & (np.abs(points - points[n]).sum(axis=1) <= 1e-3)] = n
    assert cluster(points, np.full(count, 1e-3)).tolist() == expected.tolist()


@given(st.integers(0, 2**32 - 1), st.integers(1, 400))
def test_the_quick_way_gives_the_same_clusters_or_gives_up(seed, count):
    random = np.random.default_rng(seed)
    points, reach = random.random((60, 3))[random.integers(0, 60, count)], np.full(count + 1, 1e-3)
    apart = np.vstack([points, points[0] + [0.0754878, -0.1, 0]])  # abreast along the first direction
    assert _coincident(apart, reach).tolist() == cluster(apart, reach).tolist()
    assert _coincident(np.vstack([points, points[0] + random.uniform(-3e-4, 3e-4, 3)]), reach) is None


def test_any_number_of_wires_meet_at_a_joint():
    structure = job("GW 1 2 0 0 0 1 0 0 1e-5; GR 1 1000; GE").structure
    assert np.count_nonzero(structure.junction == 0) == 1000
    assert np.count_nonzero(structure.free) == 1000


def test_joined_ends_move_to_their_mean():
    ends = job("GW 1 1 0 0 0 0 0 1 .001; GW 2 1 0 0 1.0004 1 0 1 .001; GE").structure.segments.ends
    assert ends[0, 1] == pytest.approx([0, 0, 1.0002], abs=1e-15)
    assert ends[1, 0].tolist() == ends[0, 1].tolist()


def test_a_tiny_segment_keeps_its_length_between_long_ones():
    structure = job(
        "GW 1 1 0 0 -9 0 0 0 1e-5; GW 2 1 0 0 0 0 0 .001 1e-5; GW 3 1 0 0 .001 0 0 9 1e-5; GE"
    ).structure
    assert structure.junction.tolist() == [[-1, 1], [1, 3], [3, -1]]


@pytest.mark.parametrize(
    ("wire", "words"), [("0 0 -1 0 0 1", "below the ground"), ("0 0 0 1 0 0", "in the ground")]
)
def test_a_wire_must_stand_above_the_ground(wire, words):
    with pytest.raises(necpy.DeckError, match=words) as caught:
        job(f"GW 1 3 {wire} .001; GE 1")
    assert caught.value.line == 2
