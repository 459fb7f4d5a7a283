"""Closed forms and classical solvers, which share no code with the engine. Lengths are in metres."""

from necpy.theory.bicones import (
    finite_bicone_impedance,
    infinite_bicone_impedance,
    radiation_impedance,
    thick_dipole_impedance,
)
from necpy.theory.carrel import CarrelDesign, carrel_design, lpda_input_resistance, optimum_tau_sigma
from necpy.theory.cylinder import FedCurrent, InducedCurrent
from necpy.theory.dipoles import HalfWaveDipole, Resonance, ShortDipole, dipole_resonances
from necpy.theory.hallen_equation import hallen, hallen_iterated
from necpy.theory.pocklington_equation import pocklington, pocklington_plane_wave
from necpy.theory.radii import ellipse_radius, pair_radius, rectangle_radius, square_radius, strip_radius

__all__ = [
    "CarrelDesign",
    "FedCurrent",
    "HalfWaveDipole",
    "InducedCurrent",
    "Resonance",
    "ShortDipole",
    "carrel_design",
    "dipole_resonances",
    "ellipse_radius",
    "finite_bicone_impedance",
    "hallen",
    "hallen_iterated",
    "infinite_bicone_impedance",
    "lpda_input_resistance",
    "optimum_tau_sigma",
    "pair_radius",
    "pocklington",
    "pocklington_plane_wave",
    "radiation_impedance",
    "rectangle_radius",
    "square_radius",
    "strip_radius",
    "thick_dipole_impedance",
]
