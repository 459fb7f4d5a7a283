from math import pi

import numpy as np
import pytest

from necpy import ModelError, theory

WIRE = {"length": 0.47, "radius": 0.0005, "frequency_mhz": 300}
NEC2D = 68.30 - 16.78j  # the same wire, in 21 segments
FILAMENT = {"length": 0.5, "radius": 1e-100, "frequency_mhz": 299.8}
INDUCED_EMF = 73.13 + 42.54j


def test_hallen_meets_nec2():
    assert theory.hallen(**WIRE).impedance == pytest.approx(NEC2D, rel=0.01)


def test_hallen_current_is_even_and_zero_at_the_tips():
    z, current = theory.hallen(**WIRE, segments=50)
    assert z[[0, 25, 50]] == pytest.approx([-0.235, 0, 0.235])
    assert current[0] == current[-1] == 0
    assert current == pytest.approx(current[::-1])


def test_hallen_radiates_the_power_that_it_takes():
    z, current = fed = theory.hallen(length=1.3, radius=1e-4, frequency_mhz=299.8)
    cosine, weights = np.polynomial.legendre.leggauss(40)
    moment = np.trapezoid(current * np.exp(2j * pi * np.outer(cosine, z)), z)
    radiated = 376.73 * pi / 4 * weights @ ((1 - cosine**2) * np.abs(moment) ** 2)
    assert radiated == pytest.approx((1 / fed.impedance).real / 2, rel=1e-3)


def test_order_zero_is_the_sinusoid():
    omega, k = 2 * np.log(940), 2 * pi * 300 / 299.8
    z, current = theory.hallen_iterated(**WIRE, order=0)
    expected = 2j * pi * np.sin(k * (0.235 - np.abs(z))) / (376.73 * omega * np.cos(k * 0.235))
    assert current == pytest.approx(expected)


@pytest.mark.parametrize("order", [1, 2])
def test_the_series_tends_to_the_induced_emf_value(order):
    assert theory.hallen_iterated(**FILAMENT, order=order).impedance == pytest.approx(INDUCED_EMF, rel=0.01)


def test_each_order_is_nearer_nec2():
    errors = [abs(theory.hallen_iterated(**WIRE, order=order).impedance - NEC2D) for order in range(3)]
    assert errors[0] > 2 * errors[1] > 4 * errors[2]


def test_pocklington_meets_nec2():
    assert theory.pocklington(**WIRE).impedance == pytest.approx(NEC2D, rel=0.01)


def test_plane_wave_current_meets_nec2():
    # nec2c, with 61 segments and EX 1 from θ = 60°: the current at z = −0.1156, 0 and 0.1156 m.
    z, current = theory.pocklington_plane_wave(**WIRE, theta_deg=60)
    expected = [-2.6759e-3 - 0.4681e-3j, -3.5263e-3 - 0.6331e-3j, -2.5554e-3 - 0.4687e-3j]
    assert np.interp([-0.1156, 0, 0.1156], z, current) == pytest.approx(expected, rel=0.02)


def test_receiving_and_transmitting_are_reciprocal():
    fed, lit = theory.pocklington(**WIRE, pulses=301), theory.pocklington_plane_wave(**WIRE, pulses=301)
    assert lit.current[150] == pytest.approx(-fed.current.sum() * 0.47 / 301)


@pytest.mark.parametrize(
    ("solver", "change", "message"),
    [
        (theory.hallen, {"length": -1}, "length must be above zero"),
        (theory.hallen, {"radius": float("nan")}, "radius must be a finite"),
        (theory.hallen, {"radius": 0.1}, "thinner wire"),
        (theory.hallen, {"frequency_mhz": "300"}, "frequency_mhz must be a finite"),
        (theory.hallen, {"frequency_mhz": 3e8}, "sampled only"),
        (theory.hallen, {"segments": 21}, "make it even"),
        (theory.hallen, {"segments": 10**9}, "whole number"),
        (theory.hallen, {"segments": 4000}, "oscillates"),
        (theory.hallen_iterated, {"order": 3}, "from 0 to 2"),
        (theory.pocklington, {"pulses": 100}, "make it odd"),
        (theory.pocklington, {"radius": 1e-9}, "use hallen"),
        (theory.pocklington_plane_wave, {"theta_deg": 200}, "from 0 to 180"),
    ],
)
def test_bad_input_is_refused(solver, change, message):
    with pytest.raises(ModelError, match=message):
        solver(**WIRE | change)
