"""The geometry of a hop, its free-space loss and its reflection from the ground."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..core.arrays import Floats, floats, ratio
from .earth import EARTH_RADIUS_KM
from .water import LIGHT, water_permittivity

# The relative permittivity, None for water's own at the frequency, and conductivity in S/m.
SURFACES = {
    "medium ground": (15.0, 1e-3),
    "wet ground": (30.0, 1e-2),
    "dry ground": (3.0, 1e-4),
    "fresh water": (None, 1e-2),
    "sea": (None, 5.0),
}


def fresnel_radius(near: ArrayLike, far: ArrayLike, frequency: ArrayLike) -> Floats:
    """Compute the radius of the first Fresnel zone at a point of a path.

        F1 = 17.3 √(d1 d2 / (f (d1 + d2)))

    Parameters
    ----------
    near, far : array_like
        Distances d1 and d2 from the point to the two ends, in km.
    frequency : array_like
        Frequency f, in GHz.

    Returns
    -------
    ndarray
        Radius in m. It is 0 at either end.

    References
    ----------
    .. [1] ITU-R P.530-18, section 2.2.1, equation (3) (second-hand).

    Examples
    --------
    17.3 √(100/(5 · 20)) = 17.3.

    >>> round(float(fresnel_radius(10, 10, 5)), 1)
    17.3
    """
    d1, d2 = floats(near), floats(far)
    return 17.3 * np.sqrt(d1 * d2 / (floats(frequency) * (d1 + d2)))


def earth_bulge(near: ArrayLike, far: ArrayLike, k: ArrayLike) -> Floats:
    """Compute how far the effective Earth rises above the chord between a path's ends.

        bulge = 1000 d1 d2 / (2 k 6371)

    Parameters
    ----------
    near, far : array_like
        Distances d1 and d2 from the point to the two ends, in km.
    k : array_like
        Effective Earth radius factor.

    Returns
    -------
    ndarray
        Height to add to the terrain, in m.

    Notes
    -----
    It is 0 for an infinite k, negative for k below 0, and NaN for k = 0. The parabola stands for
    the sphere on paths that are much shorter than the Earth's radius.

    References
    ----------
    .. [1] ITU-R P.452-17, section 4.2.1, where it is a term of equation (14).

    Examples
    --------
    1000 · 400/(2 · 4/3 · 6371) = 23.5.

    >>> round(float(earth_bulge(20, 20, 4 / 3)), 1)
    23.5
    """
    return ratio(1000 * floats(near) * floats(far), 2 * EARTH_RADIUS_KM * floats(k))


def free_space_loss(length: ArrayLike, frequency: ArrayLike) -> Floats:
    """Compute the loss between isotropic antennas in free space.

        L = 20 log(4π d/λ) = 92.448 + 20 log(d f)

    Parameters
    ----------
    length : array_like
        Path length d, in km.
    frequency : array_like
        Frequency f, in GHz.

    Returns
    -------
    ndarray
        Loss in dB.

    Notes
    -----
    Valid in the far field of both antennas. Where the formula is negative, the result is 0.

    References
    ----------
    .. [1] ITU-R P.452-17, equation (8), which rounds the constant to 92.4 and adds the gases.

    Examples
    --------
    92.448 + 20 log 100 = 132.448.

    >>> round(float(free_space_loss(10, 10)), 3)
    132.448
    """
    return np.maximum(92.448 + 20 * np.log10(floats(length) * floats(frequency)), 0)


def diffraction_loss(clearance: ArrayLike) -> Floats:
    """Estimate the diffraction loss over average terrain from the clearance.

        A = max(10 - 20 h/F1, 0)

    Parameters
    ----------
    clearance : array_like
        Height h of the ray above the worst obstacle, in radii F1 of the first Fresnel zone. It is
        negative where the obstacle cuts the ray.

    Returns
    -------
    ndarray
        Loss beyond free space, in dB.

    Notes
    -----
    It holds only while the obstacle rises less than one radius above the ray, and the
    Recommendation means it for losses over about 15 dB. The jobs use
    `physics.diffraction.Diffraction` instead.

    References
    ----------
    .. [1] ITU-R P.530-18, section 2.2.1, equation (2) (second-hand).

    Examples
    --------
    >>> diffraction_loss([-0.5, 0, 1]).tolist()  # 10 + 10, 10, and no gain
    [20.0, 10.0, 0.0]
    """
    return np.maximum(10 - 20 * floats(clearance), 0)


def radio_horizon(height: ArrayLike, k: ArrayLike) -> Floats:
    """Compute the distance from an antenna to its horizon over a smooth Earth.

        d = √(2 k 6371 h/1000)

    Parameters
    ----------
    height : array_like
        Height h of the antenna above the smooth surface, in m, from 0.
    k : array_like
        Effective Earth radius factor.

    Returns
    -------
    ndarray
        Distance in km. It is NaN unless k is positive and finite, since a flat or concave Earth has
        no horizon.

    References
    ----------
    .. [1] ITU-R P.452-17, section 4.2.2, equation (23), which adds the horizons of two antennas.

    Examples
    --------
    √(2 · 4/3 · 637.1) = 41.2.

    >>> round(float(radio_horizon(100, 4 / 3)), 1)
    41.2
    """
    bent = np.where((floats(k) > 0) & np.isfinite(floats(k)), k, np.nan)
    return np.sqrt(2 * bent * EARTH_RADIUS_KM * floats(height) / 1000)


def surface_permittivity(
    frequency: ArrayLike, relative: float | None, conductivity: float
) -> NDArray[Any]:
    """Compute the complex permittivity of a surface: relative + 17.98 j conductivity/f.

    Parameters
    ----------
    frequency : array_like
        Frequency f, in GHz.
    relative : float or None
        Relative permittivity. None stands for that of `water_permittivity`.
    conductivity : float
        In S/m.

    Returns
    -------
    ndarray of complex
        Relative permittivity. Loss is a positive imaginary part.

    Examples
    --------
    >>> complex(surface_permittivity(3, 70, 5).round())
    (70+30j)
    """
    base = water_permittivity(frequency) if relative is None else relative
    return base + 17.98j * conductivity / floats(frequency)


def reflection_coefficient(
    grazing: ArrayLike, frequency: ArrayLike, tilt: ArrayLike, surface: str
) -> Floats:
    """Compute the magnitude of Fresnel's reflection coefficient for a smooth plane.

    With the grazing angle ψ and the complex permittivity ε::

        ε  = permittivity + 17.98 j conductivity/f,   C = √(ε - cos² ψ)
        RH = |(sin ψ - C) / (sin ψ + C)|,   RV = |(ε sin ψ - C) / (ε sin ψ + C)|
        R  = √(RV² sin² tilt + RH² cos² tilt)

    Parameters
    ----------
    grazing : array_like
        Angle ψ between the ray and the plane, in radians.
    frequency : array_like
        Frequency f, in GHz.
    tilt : array_like
        Tilt of the polarisation, in degrees: 0 is horizontal and 90 is vertical.
    surface : str
        A key of `SURFACES`: "medium ground", "wet ground", "dry ground", "fresh water" or "sea".

    Returns
    -------
    ndarray
        Ratio of the reflected to the incident field strength, from 0 to 1.

    Notes
    -----
    The constants of the grounds are typical values that do not vary with frequency. Water has the
    permittivity of `water_permittivity`. See also `divergence` and `roughness_factor`.

    Examples
    --------
    Straight down on dry ground, whose permittivity is 3: (√3 - 1)/(√3 + 1) = 0.268.

    >>> round(float(reflection_coefficient(np.pi / 2, 10, 0, "dry ground")), 3)
    0.268
    """
    with np.errstate(invalid="ignore"):  # NaN passes through complex numbers with a warning
        permittivity = surface_permittivity(frequency, *SURFACES[surface])
        sine, root = np.sin(floats(grazing)), np.sqrt(permittivity - np.cos(floats(grazing)) ** 2)
        horizontal, vertical = (
            np.abs((s - root) / (s + root)) for s in (sine, permittivity * sine)
        )
    upright = np.sin(np.radians(floats(tilt))) ** 2
    return np.sqrt(upright * vertical**2 + (1 - upright) * horizontal**2)


def divergence(near: ArrayLike, far: ArrayLike, grazing: ArrayLike, k: ArrayLike) -> Floats:
    """Compute the factor by which the Earth's curvature weakens a reflection.

        D = [1 + 2 d1 d2 / (6371 k (d1 + d2) sin ψ)]^(-1/2)

    Parameters
    ----------
    near, far : array_like
        Distances d1 and d2 from the reflection point to the two ends, in km.
    grazing : array_like
        Grazing angle ψ, in radians, above 0.
    k : array_like
        Effective Earth radius factor.

    Returns
    -------
    ndarray
        Factor on the reflected field strength, from 0 to 1.

    Notes
    -----
    It is 1 for an infinite k, and is taken as 1 for k below 0. It is NaN where k or ψ is 0.
    Second-hand.

    Examples
    --------
    450/(8495 · 30 · 0.002) = 0.883, and 1/√1.883 = 0.73.

    >>> divergence(15, 15, 0.002, [4 / 3, np.inf]).round(2).tolist()
    [0.73, 1.0]
    """
    d1, d2, curvature = floats(near), floats(far), np.maximum(ratio(1, k), 0) / EARTH_RADIUS_KM
    return (1 + ratio(2 * d1 * d2 * curvature, (d1 + d2) * np.sin(floats(grazing)))) ** -0.5


def roughness_factor(deviation: ArrayLike, grazing: ArrayLike, frequency: ArrayLike) -> Floats:
    """Compute the factor by which a rough surface weakens a specular reflection.

        factor = exp(-(4π s sin ψ / λ)² / 2)

    Parameters
    ----------
    deviation : array_like
        Standard deviation s of the surface's heights, in m.
    grazing : array_like
        Grazing angle ψ, in radians.
    frequency : array_like
        Frequency in GHz, which gives the wavelength λ.

    Returns
    -------
    ndarray
        Factor on the reflected field strength, from 0 to 1.

    Notes
    -----
    It takes the heights as normally distributed, and leaves out diffuse scatter. Second-hand.

    Examples
    --------
    At 7 GHz, 4π · 0.005/0.0428 = 1.467, and exp(-1.467²/2) = 0.34.

    >>> roughness_factor([0, 1], 0.005, 7).round(2).tolist()
    [1.0, 0.34]
    """
    wavelength = LIGHT / 1000 / floats(frequency)
    phase = 4 * np.pi * floats(deviation) * np.sin(floats(grazing)) / wavelength
    return np.exp(-(phase**2) / 2)
