"""Losses that the parabolic equation must meet, by closed forms and by another method."""

import numpy as np
from scipy.sparse import diags
from scipy.sparse.linalg import splu
from scipy.special import ai_zeros, airy, fresnel

from refract_plugin.physics.parabolic import CONDUCTOR, Air, Beam, Link, Profile

LIGHT = 0.299792458


def link(ghz, km, a, b, width=2, vertical=False, permittivity=CONDUCTOR, tilt=0, ground=None):
    """`ground` is the km and the heights of points; by default it is level."""
    x, z = np.array(ground or ([0, km], [0, 0]), float)
    return Link(
        ghz, vertical, Beam(a, width, tilt), Beam(b), 1000 * x, z, np.full(len(x), permittivity)
    )


def turned_round(path):
    kinds = np.r_[path.permittivity[-2::-1], path.permittivity[0]]
    distance = path.length - path.distance[::-1]
    return Link(*path[:2], path.b, path.a, distance, path.ground[::-1], kinds)


def layers(*levels):
    """The air of one profile, from pairs of a height and M."""
    return Air([Profile(*np.array(levels, float).T)])


def even(gradient):
    return layers((0, 330), (20_000, 330 + 20_000 * gradient))


def evaporation(duct):
    z = np.r_[0, np.geomspace(1e-4, 20_000, 2000)]
    return Air([Profile(z, 330 + 0.125 * (z - duct * np.log(1 + z / 0.00015)))])


def free_space(path):
    return 20 * np.log10(4 * np.pi * path.length * path.frequency / LIGHT)


def gain(beam, angle):
    if np.isinf(beam.width):
        return 1.0
    off = np.sin(angle) - np.sin(np.radians(beam.tilt))
    return 2 ** (-0.5 * (off / np.sin(np.radians(beam.width / 2))) ** 2)


def two_rays(path):
    """Over a plane, which may slope, with Fresnel's coefficient and both beams."""
    k, slope = 2 * np.pi * path.frequency / LIGHT, np.arctan(np.diff(path.ground)[0] / path.length)
    a, b = 1j * path.altitudes[0], path.length + 1j * path.altitudes[1]
    foot = 1j * path.ground[0]
    image = foot + np.conj((a - foot) * np.exp(-1j * slope)) * np.exp(1j * slope)
    direct, mirrored = b - a, b - image
    grazing, epsilon = np.angle(mirrored) - slope, path.permittivity[0]
    if np.isinf(epsilon):
        reflection = 1 if path.vertical else -1
    else:
        sine = np.sin(grazing) * (epsilon if path.vertical else 1)
        root = np.sqrt(epsilon - np.cos(grazing) ** 2)
        reflection = (sine - root) / (sine + root)
    weights = (
        gain(path.a, np.angle(direct)) * gain(path.b, -np.angle(direct)),
        reflection * gain(path.a, slope - grazing) * gain(path.b, -np.angle(mirrored)),
    )
    rays = zip(weights, np.abs([direct, mirrored]), strict=True)
    return 20 * np.log10(2 * k / abs(sum(w * np.exp(1j * k * r) / r for w, r in rays)))


def four_rays(path, km, top):
    """Over a knife edge on a flat conductor, for horizontal polarisation and no beam."""
    wavelength, near = LIGHT / path.frequency, 1000 * km
    far, field = path.length - near, 0
    for a in (path.a.height, -path.a.height):
        for b in (path.b.height, -path.b.height):
            above, straight = top - (a * far + b * near) / path.length, np.hypot(path.length, a - b)
            detour = np.hypot(near, top - a) + np.hypot(far, top - b) - straight
            s, c = fresnel(np.sign(above) * 2 * np.sqrt(detour / wavelength))
            phase = np.exp(2j * np.pi * straight / wavelength)
            field += np.sign(a * b) * phase * (0.5 - c + 1j * (0.5 - s)) / (1 + 1j)
    return free_space(path) - 20 * np.log10(abs(field))


def airy_modes(path, gradient):
    """Beyond the horizon of a conductor, for horizontal polarisation and no beam."""
    wavelength = LIGHT / path.frequency
    k, (zeros, _, _, slopes) = 2 * np.pi / wavelength, ai_zeros(40)
    scale = (2e-6 * k**2 * gradient) ** (1 / 3) * np.exp(-1j * np.pi / 3)
    gains = airy(zeros + scale * path.a.height)[0] * airy(zeros + scale * path.b.height)[0]
    along = np.exp(1j * zeros * scale**2 * path.length / (2 * k))
    field = (scale * gains / slopes**2 * along).sum()
    return free_space(path) - 20 * np.log10(abs(field) * np.sqrt(wavelength * path.length))


def finite_differences(path, m_of, top, dz, dx):
    """Crank and Nicolson's narrow-angle scheme over a flat conductor; `m_of(x, z)` is M.

    It is of the fourth order in height, and the air is taken anew every 20 steps.
    """
    wavelength = LIGHT / path.frequency
    k, z, steps = 2 * np.pi / wavelength, np.arange(dz, 2 * top, dz), round(path.length / dx / 20)
    waist = np.sqrt(2 * np.log(2)) / (k * np.sin(np.radians(path.a.width / 2)))
    u = sum(s * np.exp(-(((z - s * path.a.height) / waist) ** 2)) for s in (1, -1)) + 0j
    second = diags([1.0, -2, 1], [-1, 0, 1], (len(z), len(z)))
    mass, absorber = diags(np.ones(len(z))) + second / 12, 6e-3 * (z / top - 1).clip(0) ** 4
    for step in range(steps):
        m = m_of((step + 0.5) * path.length / steps, z)
        screen = diags(1j * k * 1e-6 * (m - np.interp(path.a.height, z, m)) - absorber)
        half = (1j * second / (2 * k * dz**2) + mass @ screen) * path.length / steps / 40
        solver, forward = splu((mass - half).tocsc()), (mass + half).tocsr()
        for _ in range(20):
            u = solver.solve(forward @ u)
    field = np.interp(path.b.height, z, np.abs(u)) / (np.sqrt(np.pi) * waist)
    return free_space(path) - 20 * np.log10(field * np.sqrt(wavelength * path.length))
