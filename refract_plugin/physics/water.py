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
    """Compute the complex relative permittivity of pure water at 20 °C.

    It is the double Debye model, whose constants at that temperature are::

        ε = (80.07 - 5.37)/(1 - j f/16.96) + (5.37 - 3.52)/(1 - j f/675.0) + 3.52

    Parameters
    ----------
    frequency : array_like
        Frequency f, in GHz.

    Returns
    -------
    ndarray of complex
        Relative permittivity. Loss is a positive imaginary part.

    Notes
    -----
    Valid up to 1000 GHz. It leaves out conductivity, such as that of salt.

    References
    ----------
    .. [1] ITU-R P.840-6, equations (4) to (11).

    Examples
    --------
    The static value is 77.66 + 103.3 (300/293.15 - 1) = 80.07.

    >>> round(float(water_permittivity(0).real), 2)
    80.07
    """
    excess = 300 / 293.15 - 1
    static, main = 77.66 + 103.3 * excess, 20.20 - 146 * excess + 316 * excess**2
    middle, high, f = 0.0671 * static, 3.52, floats(frequency)
    return (
        (static - middle) / (1 - 1j * f / main)
        + (middle - high) / (1 - 1j * f / (39.8 * main))
        + high
    )


def extinction_efficiency(index: complex, size: Floats) -> Floats:
    """Compute the extinction efficiency of spheres, by Mie's series.

        Q = 2/x² Σ (2n + 1) Re(an + bn),   for n from 1 to x + 4 x^(1/3) + 2

    Parameters
    ----------
    index : complex
        Refractive index of the spheres. Loss is a positive imaginary part.
    size : ndarray, 1-D
        Size parameter x = π D/λ of each sphere of diameter D, above 0 and without NaN.

    Returns
    -------
    ndarray
        Extinction cross-section divided by the geometric one, π D²/4.

    Examples
    --------
    Bohren and Huffman's sphere, of radius 0.525 µm in light of 0.6328 µm, has Q = 3.10543.

    >>> extinction_efficiency(1.55, np.array([2 * np.pi * 0.525 / 0.6328])).round(3).tolist()
    [3.105]
    """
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
    """Fit rain's specific attenuation a R^b to the extinction by a distribution of drops.

    There are N0 exp(-slope R^-0.21 D) drops of diameter D in mm, per m³ and mm::

        sizes              N0   slope   fitted for R in mm/h
        marshall-palmer   8000   4.1    1.27 to 150
        thunderstorm      1400   3.0    5 to 150
        drizzle          30000   5.7    0.25 to 25

    Parameters
    ----------
    frequency : float
        Frequency in GHz, above 0 and not NaN.
    sizes : {"marshall-palmer", "thunderstorm", "drizzle"}
        The distribution of drop sizes. The last two are Joss's.

    Returns
    -------
    a : float
        Attenuation in dB/km at a rain rate R of 1 mm/h.
    b : float
        Exponent of R in mm/h.

    Notes
    -----
    The drops are spheres of water at 20 °C, up to 7 mm across, so polarisation has no effect. The
    distributions are second-hand.

    References
    ----------
    .. [1] Olsen, Rogers and Hodge 1978, for the method.
    """
    density, slope, span = DROP_SIZES[sizes]
    index = complex(np.sqrt(water_permittivity(frequency)))
    efficiency = extinction_efficiency(index, np.pi * DIAMETERS * frequency / LIGHT)
    section = efficiency * np.pi * DIAMETERS**2 / 4  # mm²
    rates = np.geomspace(*span, 20)
    drops = density * np.exp(-slope * rates[:, None] ** -0.21 * DIAMETERS) * DROP_STEP
    b, log_a = np.polyfit(np.log(rates), np.log(4.343e-3 * drops @ section), 1)
    return float(np.exp(log_a)), float(b)
