"""Corners of the method that no sample deck reaches. The figures are nec2c's."""

import pytest

from tests.solver.support import outcomes, solution

WIRE = "GW 1 5 0 0 .1 .1 0 .5 .001"
PLATE = "SM 2 2 .4 .1 .3 .7 .1 .3; SC 0 0 .7 .4 .3"
THICK = "GW 1 2 0 0 .15 0 0 0 .009; GW 2 6 .07 -.233 .251 0 0 0 .006"


@pytest.mark.parametrize(
    ("cards", "amperes", "gain_db"),
    [
        pytest.param(
            f"{THICK}; GE 1; GN 0 0 0 0 17 .03; EX 0 2 3 0 1; RP 0 1 1 1000 60 20",
            0.0031133 - 0.0025855j,
            0.63,
            id="the angle of incidence allows for the wire's radius",
        ),
        pytest.param(
            f"{WIRE}; GE; GN 0 8 0 0 5 .01 2 .001; GD 0 0 0 0 80 4 .2 .3; EX 0 1 3 0 1; RP 6 1 1 1000 70 20",
            0.0029547 + 0.0064836j,
            -1.84,
            id="a screen covers the cliff",
        ),
        pytest.param(
            f"{PLATE}; {WIRE}; GE; GN 0 60 0 0 5 .01 .9 .001; GD 0 0 0 0 80 4 1 .3; EX 0 1 3 0 1; "
            "RP 5 1 1 1000 70 20",
            0.003008 + 0.0064316j,
            -3.73,
            id="patches see neither screen nor cliff",
        ),
        pytest.param(
            f"{WIRE}; GE; EX 1 1 1 0 60 0 10 0 0 .5; RP 0 1 1 1000 70 20",
            0.00092833 - 0.00089708j,
            -15.62,
            id="the axial ratio scales even a linear wave's cross section",
        ),
    ],
)
def test_current_and_gain(cards, amperes, gain_db):
    (outcome,) = outcomes(cards)
    assert outcome.solution.currents[2] == pytest.approx(amperes, rel=2e-4)
    assert outcome.fields[0].gain_dbi[0, 0] == pytest.approx(gain_db, abs=0.01)


def test_coupling_takes_the_wire_current_where_a_line_joins_the_ports():
    wires = "GW 1 5 0 0 .3 0 0 .75 .001; GW 2 5 .2 0 .3 .3 .1 .7 .001; GE"
    (coupling,) = outcomes(f"{wires}; CP 1 3 2 3; TL 1 3 2 3 100; EX 0 1 3 0 1; XQ; EX 0 2 3 0 1; XQ")[
        1
    ].couplings
    assert coupling.gain_db == pytest.approx(-4.712, abs=0.001)
    assert coupling.load_impedance == pytest.approx(39.9984 + 68.9524j, rel=1e-4)


@pytest.mark.parametrize(("kernel", "ohms"), [("", 34.084 - 156.38j), ("EK;", 34.082 - 156.43j)])
@pytest.mark.parametrize("whip", [".55 .25 .3 .564 .25 .5", ".564 .25 .5 .55 .25 .3"])
@pytest.mark.parametrize("other", [".124 -.091 .154 .124 -.091 .304", ".124 -.091 .304 .124 -.091 .154"])
def test_a_wire_on_a_patch_does_not_mind_which_way_wires_run(kernel, ohms, whip, other):
    """nec2c 1.3 gives these for the second whip with the first other wire, and up to twice as much if not."""
    plate = "SM 3 3 .4 .1 .3 .7 .1 .3; SC 0 0 .7 .4 .3"
    wires = f"GW 9 5 {whip} .001; GW 1 3 0 0 0 .124 -.091 .154 .002; GW 2 4 {other} .003"
    found = solution(f"{plate}; {wires}; GE; {kernel} EX 0 9 3 0 1; FR 0 1 0 0 299.8; XQ")
    assert found.impedance[0] == pytest.approx(ohms, rel=1e-4)
