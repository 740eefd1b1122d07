"""The field over one kind of surface as a sum of plane waves, by the discrete mixed transform.

The field u is known at the heights (j + ½) dz over a surface with u' + a u = 0. Then w = u' + a u
is 0 there, so that w and its negative image can be moved as if there were no ground. Each wave of
w, divided by what the difference u' + a u does to it, is a wave of u. That leaves out only the one
wave whose w is 0, the surface wave, which is carried along by itself.
"""

import cmath
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from .problem import Link

Complexes = NDArray[Any]


def impedance_term(link: Link, permittivity: complex, slope: float) -> complex:
    """Compute the a of u' + a u = 0 on a surface.

    Parameters
    ----------
    link : Link
        Has the frequency and the polarisation.
    permittivity : complex
        Of the surface.
    slope : float
        Of the ray for which Fresnel's coefficient is met exactly.

    Returns
    -------
    complex
        In 1/m. Over a conductor it is infinite for horizontal polarisation, and 0 for vertical.
    """
    if cmath.isinf(permittivity):
        return 0 if link.vertical else math.inf
    term = 1j * link.wavenumber * cmath.sqrt(permittivity - 1 / (1 + slope**2))
    return term / permittivity if link.vertical else term


class Surface:
    """Turn fields over a surface into plane waves. Each row of an array is one field.

    Parameters
    ----------
    term : complex
        The surface's `impedance_term`, in 1/m.
    size : int
        The number of heights.
    dz : float
        Their step, in m.
    widest : float
        The greatest vertical wavenumber that is kept, in radians a metre.
    kind : numpy.dtype
        Complex in single or in double precision.

    Attributes
    ----------
    p : ndarray
        The vertical wavenumber of each wave, in the order of a transform of twice `size`.
    weight : ndarray
        What the waves of `split` are multiplied by to give those of u.
    pole : complex or None
        The vertical wavenumber of the surface wave, if that is kept.
    """

    def __init__(self, term: complex, size: int, dz: float, widest: float, kind: Any) -> None:
        self.size, self.dz, self._kind = size, dz, kind
        self.p = 2 * np.pi * fft.fftfreq(2 * size, dz)
        self.weight: Complexes = np.ones(2 * size, kind)
        self.pole: complex | None = None
        self._sign = -1 if cmath.isinf(term) else 0 if term else 1  # of a conductor's image
        if self._sign:
            return
        self._ratio = (1 - term * dz / 2) / (1 + term * dz / 2)  # of the surface wave, a step up
        self.weight = (1 / (1 - self._ratio * np.exp(-1j * self.p * dz))).astype(kind)
        pole = -1j * cmath.log(self._ratio) / dz
        if abs(pole.real) < widest and pole.imag > 0:
            self.pole, wave = pole, np.exp(1j * pole * dz * np.arange(size))
            self._norm = complex((wave**2).sum())
            self._wave = wave[np.abs(wave) > 1e-12].astype(kind)

    def split(self, field: Complexes) -> tuple[Complexes, Complexes]:
        """Transform fields.

        Parameters
        ----------
        field : ndarray
            A row of `size` heights for each field.

        Returns
        -------
        waves : ndarray
            The plane waves at `p`, still without their `weight`.
        bound : ndarray
            The surface wave of each field at the first height.
        """
        size, whole = self.size, np.empty((len(field), 2 * self.size), self._kind)
        if self._sign:
            whole[:, :size] = field
            np.multiply(field[:, ::-1], self._sign, out=whole[:, size:])
        else:
            w = np.multiply(field[:, :-1], -self._ratio, out=whole[:, 1:size])
            w += field[:, 1:]
            np.negative(w[:, ::-1], out=whole[:, size + 1 :])
            whole[:, 0] = whole[:, size] = 0
        bound = np.zeros(len(field), self._kind)
        if self.pole is not None:
            bound = np.einsum("ij,j->i", field[:, : len(self._wave)], self._wave) / self._norm
        return fft.fft(whole, overwrite_x=True), bound

    def split_source(self, spectrum: Any) -> tuple[Complexes, complex]:
        """Do the same for a source that may reach into the ground, by adding its image.

        Parameters
        ----------
        spectrum : callable
            Gives the source's Fourier transform over the height at vertical wavenumbers.

        Returns
        -------
        waves : ndarray
            As from `split`, for one field.
        bound : complex
            Its surface wave.
        """

        def sampled(p: Any) -> Any:
            return spectrum(p) * np.exp(0.5j * p * self.dz) / self.dz

        own = sampled(self.p) / self.weight
        image = np.roll(own[::-1], 1)
        waves = own + image * (self._sign * np.exp(1j * self.p * self.dz) if self._sign else -1)
        return waves, 0j if self.pole is None else complex(sampled(-self.pole) / self._norm)

    def join(self, waves: Complexes, bound: Complexes) -> Complexes:
        """Transform back.

        Parameters
        ----------
        waves : ndarray
            Plane waves with their `weight`. They are overwritten.
        bound : ndarray
            The surface waves.

        Returns
        -------
        ndarray
            Fields at twice `size` heights. The upper half is what lies under the ground.
        """
        whole = fft.ifft(waves, overwrite_x=True)
        if self.pole is not None:
            whole[:, : len(self._wave)] += bound[:, None] * self._wave
        return whole
