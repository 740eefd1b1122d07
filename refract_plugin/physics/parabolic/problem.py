"""What the parabolic equation is given: two antennas, the ground between them, and the air.

Lengths are in m. The Earth is flat here, since the modified refractivity M holds its curvature.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...core.arrays import Floats, floats
from ..rays import STANDARD_M_GRADIENT

LIGHT = 0.299792458  # m GHz
CONDUCTOR = complex(math.inf)  # the permittivity of a perfect one


class Beam(NamedTuple):
    """Hold an antenna with a Gaussian beam.

    Attributes
    ----------
    height : float
        Above the ground, in m.
    width : float
        Full width between the points at -3 dB, in degrees. Infinity is the same gain all round.
    tilt : float
        Of the axis above the horizontal, in degrees.
    """

    height: float
    width: float = math.inf
    tilt: float = 0.0

    def log_amplitude(self, sine: Any) -> Any:
        """Compute the logarithm of the field that leaves at an angle, against that on the axis.

        Parameters
        ----------
        sine : float or ndarray
            Sine of the angle above the horizontal.

        Returns
        -------
        float or ndarray
            In nepers: 0 on the axis, and negative elsewhere.

        Examples
        --------
        >>> round(8.686 * Beam(30, width=2).log_amplitude(math.sin(math.radians(1))), 2)
        -3.01
        """
        if math.isinf(self.width):
            return 0 * sine
        off_axis = sine - math.sin(math.radians(self.tilt))
        return -math.log(2) / 2 * (off_axis / math.sin(math.radians(self.width / 2))) ** 2


class Link(NamedTuple):
    """Hold a sender at A, a receiver at B, and the ground from one to the other.

    Attributes
    ----------
    frequency : float
        In GHz.
    vertical : bool
        Whether the polarisation is vertical, and not horizontal.
    a, b : Beam
        The sender and the receiver.
    distance : ndarray
        Of the ground's points from A, in m. It rises from 0, and the ground is straight between.
    ground : ndarray
        Height of each point, with whatever stands on it, in m.
    permittivity : ndarray of complex
        Of the surface from each point to the next, with its losses as a positive imaginary part;
        or `CONDUCTOR`. The last is not used.
    """

    frequency: float
    vertical: bool
    a: Beam
    b: Beam
    distance: Floats
    ground: Floats
    permittivity: NDArray[Any]

    @property
    def wavelength(self) -> float:
        """The wavelength in m."""
        return LIGHT / self.frequency

    @property
    def wavenumber(self) -> float:
        """The wavenumber k, in radians a metre."""
        return 2 * math.pi / self.wavelength

    @property
    def length(self) -> float:
        """The distance from A to B, in m."""
        return float(self.distance[-1])

    @property
    def altitudes(self) -> tuple[float, float]:
        """The heights of both antennas in m, counted as the ground's are."""
        return float(self.ground[0] + self.a.height), float(self.ground[-1] + self.b.height)

    @property
    def is_level(self) -> bool:
        """Whether the ground has one height all the way, to a millimetre."""
        return bool(np.ptp(self.ground) < 1e-3)


class Profile(NamedTuple):
    """Hold the modified refractivity over one place. It is linear between its levels.

    Attributes
    ----------
    height : ndarray
        Of the levels in m, rising, and counted as the ground's are.
    m : ndarray
        M at each level, in M-units.
    """

    height: Floats
    m: Floats

    def at(self, height: ArrayLike) -> Floats:
        """Interpolate M. Beyond the levels it has the standard gradient of 0.118 a metre.

        Parameters
        ----------
        height : array_like
            In m.

        Returns
        -------
        ndarray
            M in M-units.

        Examples
        --------
        >>> Profile(np.array([0, 100]), np.array([350, 330])).at([50, 200]).round(1).tolist()
        [340.0, 341.8]
        """
        beyond = floats(height) - np.clip(height, self.height[0], self.height[-1])
        return np.interp(floats(height), self.height, self.m) + STANDARD_M_GRADIENT * beyond

    def means(self, edges: Floats) -> Floats:
        """Average M over layers.

        Parameters
        ----------
        edges : ndarray
            Rising heights in m.

        Returns
        -------
        ndarray
            The mean M between each and the next, in M-units.

        Examples
        --------
        >>> Profile(np.array([0, 1, 2]), np.array([0, 4, 0])).means(np.array([0, 2])).tolist()
        [2.0]
        """
        inside = self.height[(self.height > edges[0]) & (self.height < edges[-1])]
        height = np.union1d(edges, inside)
        m = self.at(height)
        areas = np.diff(height) * (m[1:] + m[:-1]) / 2
        return np.add.reduceat(areas, np.searchsorted(height, edges[:-1])) / np.diff(edges)


class Air(NamedTuple):
    """Hold the air of one moment. At each height M is linear from one profile to the next.

    Attributes
    ----------
    profiles : sequence of Profile
        One for air that is the same all along.
    distance : sequence of float
        Of each from A in m, rising. Beyond the first and the last, the air stays as it is there.
    """

    profiles: Sequence[Profile]
    distance: Sequence[float] = (0.0,)

    def over(self, distance: float) -> Profile:
        """Interpolate the profile over a point of the path.

        Parameters
        ----------
        distance : float
            From A, in m.

        Returns
        -------
        Profile
            With the levels of the profiles on both sides.
        """
        place = np.interp(distance, self.distance, np.arange(len(self.profiles)))
        first, share = self.profiles[int(place)], place % 1
        if not share:
            return first
        second = self.profiles[int(place) + 1]
        height = np.union1d(first.height, second.height)
        return Profile(height, (1 - share) * first.at(height) + share * second.at(height))
