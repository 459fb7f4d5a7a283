"""The right-hand sides that fields from outside the structure make."""

from __future__ import annotations

from math import pi

import numpy as np

from necpy.arrays import Complexes, Floats
from necpy.constants import FREE_SPACE_IMPEDANCE
from necpy.kernels.frame import fresnel_factors
from necpy.model.excitation import CurrentElement, PlaneWaves
from necpy.solver.directions import spherical_axes
from necpy.solver.matrix import add_readings
from necpy.solver.medium import MIRROR, Medium
from necpy.solver.mesh import Mesh, dipoles


def arrival_angles(waves: PlaneWaves) -> Floats:
    """(waves, 2): θ and φ in degrees, θ varying fastest."""
    return np.stack(np.meshgrid(waves.theta_deg, waves.phi_deg), axis=-1).reshape(-1, 2)


def plane_wave_sides(mesh: Mesh, medium: Medium, waves: PlaneWaves, angles_deg: Floats) -> Complexes:
    """(frequencies, angles, unknowns)."""
    outward, theta_axis, phi_axis = spherical_axes(angles_deg[:, 0], angles_deg[:, 1])
    tilt = np.radians(waves.polarization_deg)
    # The minor axis, k̂ × the major, is a quarter period behind it in a right-hand wave.
    minor = {"linear": 0, "right": -1j, "left": 1j}[waves.sense] * waves.axial_ratio
    e_theta, e_phi = np.cos(tilt) + minor * np.sin(tilt), np.sin(tilt) - minor * np.cos(tilt)
    readings = _read_wave(mesh, medium.wavelength, outward, (e_theta * theta_axis + e_phi * phi_axis)[None])
    if medium.ground.present:
        parallel, perpendicular = fresnel_factors(medium.impedance[:, None, None], outward[:, 2:])
        reflected = -MIRROR * (parallel * e_theta * theta_axis + perpendicular * e_phi * phi_axis)
        readings += _read_wave(mesh, medium.wavelength, outward * MIRROR, reflected)
    return -medium.wavelength[:, None, None] * readings


def element_sides(mesh: Mesh, medium: Medium, element: CurrentElement) -> Complexes:
    """(frequencies, 1, unknowns)."""
    direction = spherical_axes(np.array([90.0 - element.elevation_deg]), np.array([element.azimuth_deg]))[0]
    wavelength = medium.wavelength
    area = (1e-3 * wavelength.min(keepdims=True)) ** 2  # any will do that keeps the dipole a point
    dipole = dipoles(np.array([element.position], dtype=float), direction, area, wavelength)
    readings = np.zeros((len(wavelength), 1, mesh.unknowns), dtype=complex)
    add_readings(readings, mesh, medium.for_patches.direct, dipole, np.arange(mesh.unknowns))
    return -(element.moment * wavelength / area)[:, None, None] * readings


def element_power(element: CurrentElement, wavelength: Floats) -> Floats:
    """Watts that the element radiates when alone."""
    return pi * FREE_SPACE_IMPEDANCE / 3 * (element.moment / wavelength) ** 2


def _read_wave(mesh: Mesh, wavelength: Floats, source_direction: Floats, electric: Complexes) -> Complexes:
    magnetic = np.cross(electric, source_direction) / FREE_SPACE_IMPEDANCE
    readings = np.concatenate(
        [electric @ mesh.segments.direction.T, magnetic @ mesh.patch_readings.T], axis=2
    )
    return readings * np.exp(2j * pi * (source_direction @ mesh.positions.T) / wavelength[:, None, None])
