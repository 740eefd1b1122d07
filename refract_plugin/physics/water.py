"""Liquid water at radio frequencies, and the attenuation by drops of it (Olsen, Rogers, Hodge)."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import spherical_jn, spherical_yn

from ..core.arrays import Floats, floats

# N(D) = N0 exp(-slope R^-0.21 D), per m³ and mm, and the rates in mm/h that the fit spans.
DROP_SIZES = {
    "marshall-palmer": (8000.0, 4.1, (1.27, 150.0)),
    "thunderstorm": (1400.0, 3.0, (5.0, 150.0)),
    "drizzle": (30000.0, 5.7, (0.25, 25.0)),
}
DROP_STEP = 0.05  # mm
DIAMETERS = np.arange(DROP_STEP / 2, 7, DROP_STEP)
LIGHT = 299.792458  # mm GHz


def water_permittivity(frequency: ArrayLike) -> NDArray[Any]:
    """The complex relative permittivity at 20 °C: the double Debye model of ITU-R P.840."""
    excess = 300 / 293.15 - 1
    static, main = 77.66 + 103.3 * excess, 20.20 - 146 * excess + 316 * excess**2
    middle, high, f = 0.0671 * static, 3.52, floats(frequency)
    return (
        (static - middle) / (1 - 1j * f / main)
        + (middle - high) / (1 - 1j * f / (39.8 * main))
        + high
    )


def extinction_efficiency(index: complex, size: Floats) -> Floats:
    """Mie's extinction over the geometric cross-section, for spheres of π D/λ = `size`."""
    last = size + 4 * np.cbrt(size) + 2
    order, sphere = np.nonzero(np.arange(1, last.max() + 1)[:, None] <= last)
    n, x = order + 1, size[sphere]
    inner = spherical_jn(n, index * x, True) / spherical_jn(n, index * x) + 1 / (index * x)
    psi = [x * spherical_jn(each, x) for each in (n, n - 1)]
    xi = [real + 1j * x * spherical_yn(each, x) for real, each in zip(psi, (n, n - 1), strict=True)]
    modes = (inner / index + n / x, inner * index + n / x)
    terms = sum((mode * psi[0] - psi[1]) / (mode * xi[0] - xi[1]) for mode in modes)
    return 2 / size**2 * np.bincount(sphere, (2 * n + 1) * np.real(terms))


@lru_cache(maxsize=1024)
def drop_coefficients(frequency: float, sizes: str) -> tuple[float, float]:
    """a and b of the power law a R^b, in dB/km, for spherical drops."""
    density, slope, span = DROP_SIZES[sizes]
    index = complex(np.sqrt(water_permittivity(frequency)))
    section = (
        extinction_efficiency(index, np.pi * DIAMETERS * frequency / LIGHT)
        * np.pi
        * DIAMETERS**2
        / 4
    )
    rates = np.geomspace(*span, 20)
    drops = density * np.exp(-slope * rates[:, None] ** -0.21 * DIAMETERS) * DROP_STEP
    b, log_a = np.polyfit(np.log(rates), np.log(4.343e-3 * drops @ section), 1)
    return float(np.exp(log_a)), float(b)
