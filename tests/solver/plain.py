"""The method written plainly in NumPy, slow and without shortcuts: what the kernels are held to.

Lengths are in wavelengths. Integrals are taken by brute force, and each basis function by solving for
its coefficients from its end conditions.
"""

import numpy as np

K = 2 * np.pi
ETA = 376.73
C = ETA / (8 * np.pi**2)
MIRROR = np.array([1, 1, -1])
NODES, WEIGHTS = np.polynomial.legendre.leggauss(96)


def along_segment(z, rho, h):
    """Nodes s and weights for ∫ds, crowded under the observer by s = z + ρ sinh u. The last axis is new."""
    low, high = np.arcsinh((-h - z) / rho)[..., None], np.arcsinh((h - z) / rho)[..., None]
    u = (low + high + NODES * (high - low)) / 2
    return z[..., None] + rho[..., None] * np.sinh(u), WEIGHTS * (high - low) / 2 * rho[..., None] * np.cosh(
        u
    )


def end_terms(zeta, rho, b, tube):
    """g, g′, r, r′, q and m at one end."""
    distance = np.hypot(zeta, rho)
    g = np.exp(-1j * K * distance) / distance
    p = -(1 + 1j * K * distance) * g / distance**2
    thin = g, zeta * p, g / rho, zeta * p / rho, rho * p, 0 * g
    outer, alpha = np.maximum(rho, b), np.minimum(rho, b)
    distance = np.hypot(zeta, outer)
    g, x = np.exp(-1j * K * distance) / distance, K * distance
    c1 = 1 + 1j * x
    c2, c3 = 3 * c1 - x**2, (6 + 1j * x) * x**2 - 15 * c1
    t1, t2 = (alpha * outer) ** 2 / (4 * distance**4), alpha**2 / (2 * distance**2)
    w, d = (t1 * c3 - c1) * g / distance**2, t2 * c2 * g / distance**2
    outside = g * (1 + t1 * c2) / outer, zeta * w / outer, outer * (w + 2 * d)
    inside = (
        -alpha * c1 * g / (2 * distance**2),
        zeta * alpha * c2 * g / (2 * distance**4),
        alpha * outer**2 * c2 * g / (2 * distance**4) - alpha * c1 * g / distance**2,
    )
    thick = (
        g * (1 + t1 * c2 - t2 * c1),
        zeta * (w + d),
        *np.where(rho >= b, outside, inside),
        -zeta * c1 * g / distance**2,
    )
    return np.where(tube, thick, thin)


def electric(points, radius, centre, axis, h, b=0.0, tubes=(False, False), lumped_range=1.0):
    """(3 currents, points, xyz): the field of 1, sin ks and cos ks. b > 0 is the extended kernel."""
    offset = points - centre
    z = offset @ axis
    p = offset - np.outer(z, axis)
    rho = np.sqrt((p**2).sum(axis=1) + radius**2)
    z1, z2, s, c = -h - z, h - z, np.sin(K * h), np.cos(K * h)
    g1, dg1, r1, dr1, q1, m1 = end_terms(z1, rho, b, tubes[0])
    g2, dg2, r2, dr2, q2, m2 = end_terms(z2, rho, b, tubes[1])
    outer, beta = np.maximum(rho, b), (K * np.minimum(rho, b)) ** 2 / 4
    nodes, weights = along_segment(z, outer, h)
    distance = np.hypot(nodes - z[:, None], outer[:, None])
    integral = (weights * np.exp(-1j * K * distance) / distance).sum(axis=1)
    axial = np.array([
        dg2 - dg1 + K**2 * (1 - beta) * integral - beta * (m2 - m1),
        s * (dg2 + dg1) - K * c * (g2 - g1),
        K * s * (g2 + g1) + c * (dg2 - dg1),
    ])  # fmt: skip
    radial = np.array([
        q1 - q2,
        s * (z2 * dr2 + z1 * dr1 + r2 + r1) - K * c * (z2 * r2 - z1 * r1),
        c * (z2 * dr2 - z1 * dr1 + r2 - r1) + K * s * (z2 * r2 + z1 * r1),
    ])  # fmt: skip
    exact = -1j * C * (axial[..., None] * axis + (radial / rho)[..., None] * p)
    distance = np.hypot(z, rho)[:, None]
    n, x = offset / distance, K * distance
    dipole = (
        -1j
        * C
        * np.exp(-1j * x)
        / distance**3
        * ((x**2 - 1 - 1j * x) * axis + (3 - x**2 + 3j * x) * (n @ axis)[:, None] * n)
    )
    return np.where(distance >= lumped_range, np.multiply.outer([2 * h, 0, s / np.pi], dipole), exact)


def magnetic(points, centre, axis, h):
    """(3 currents, points, xyz), by the Biot-Savart integral."""
    z = (points - centre) @ axis
    p = points - centre - np.outer(z, axis)
    rho = np.linalg.norm(p, axis=1)
    nodes, weights = along_segment(z, rho, h)
    distance = np.hypot(nodes - z[:, None], rho[:, None])
    kernel = weights * (1 + 1j * K * distance) * np.exp(-1j * K * distance) / (4 * np.pi * distance**3)
    currents = np.array([np.ones_like(nodes), np.sin(K * nodes), np.cos(K * nodes)])
    return (currents * kernel).sum(axis=2)[..., None] * np.cross(axis, p)


def fresnel(field, offset, radius, permittivity):
    """Weight an image's (..., points, xyz) field."""
    u, level = permittivity**-0.5, np.hypot(offset[:, 0], offset[:, 1])[:, None]
    slant = offset[:, 2:] / np.sqrt((offset**2).sum(axis=1) + radius**2)[:, None]
    cosine = np.where(level < 1e-6, 1, slant)
    t = np.sqrt(1 - u**2 * (1 - cosine**2))
    normal = np.cross([0, 0, 1], offset) / np.maximum(level, 1e-300)
    across = (field * normal).sum(axis=-1, keepdims=True) * normal
    return across * (t - u * cosine) / (t + u * cosine) + (field - across) * (cosine - u * t) / (
        cosine + u * t
    )


def basis(structure, wavelength):
    """(functions, segments, 3): the weights of 1, sin ks and cos ks."""
    kh, ka = np.pi * structure.segments.length / wavelength, K * structure.segments.radius / wavelength
    w = 1 / (np.log(2 / ka) - 0.5772156649)
    functions = np.zeros((len(kh), len(kh), 3))
    for i in range(len(kh)):
        touching, rows = [], []
        for end, side in enumerate((-1, 1)):
            joint = structure.junction[i, end]
            others = [
                (j, e)
                for j, e in np.argwhere(structure.junction == joint)
                if joint >= 0 and (j, e) != (i, end)
            ]
            others = [(i, end)] if structure.grounded[i, end] else others
            q = ka[i] / 2
            x = (
                sum(w[j] * np.tan(kh[j]) for j, _ in others) / w[i]
                if others
                else q * (1 - q * q / 2) / (1 - q * q)
            )
            value, slope = (
                np.array([side * np.sin(kh[i]), np.cos(kh[i])]),
                np.array([np.cos(kh[i]), -side * np.sin(kh[i])]),
            )
            rows.append(value + side * x * slope)
            touching.append((slope, others, -1 if structure.grounded[i, end] else 1))
        own = np.linalg.solve(rows, [1, 1])
        functions[i, i] += [-1, *own]
        for slope, others, sign in touching:
            for j, end in others:
                side = 2 * end - 1
                size = sign * side * (slope @ own) / w[i] * w[j] / np.sin(2 * kh[j])
                functions[i, j] += size * np.array([1, side * np.sin(kh[j]), -np.cos(kh[j])])
    return functions


def currents(structure, frequency_mhz, feed, *, loads=0.0, permittivity=None, tubes=None, lumped_range=1.0):
    """Amperes at the centres, for one volt on a segment. An infinite permittivity is a perfect ground."""
    wavelength, segments = 299.8 / frequency_mhz, structure.segments
    centre, axis = segments.centre / wavelength, segments.direction
    h, radius = segments.length / (2 * wavelength), segments.radius / wavelength
    readings = np.empty((len(h), len(h), 3), dtype=complex)
    for j in range(len(h)):
        kernel = {"lumped_range": lumped_range} | (
            {} if tubes is None else {"b": radius[j], "tubes": tubes[j]}
        )
        field = electric(centre, radius, centre[j], axis[j], h[j], **kernel)
        if permittivity:
            image = electric(centre, radius, centre[j] * MIRROR, axis[j] * MIRROR, h[j], **kernel)
            field -= (
                image
                if permittivity == np.inf
                else fresnel(image, centre - centre[j] * MIRROR, radius, permittivity)
            )
        readings[:, j] = (field * axis).sum(axis=2).T
    functions = basis(structure, wavelength)
    at_centres = (functions[..., 0] + functions[..., 2]).T
    matrix = (
        readings.reshape(len(h), -1) @ functions.reshape(len(h), -1).T
        - (loads / (2 * h))[:, None] * at_centres
    )
    return at_centres @ np.linalg.solve(matrix, -np.eye(len(h))[feed] / (2 * h))
