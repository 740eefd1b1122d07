"""Removing a map's bias with ground stations.

Station minus map is a mean bias plus a field that is correlated in space. That field holds
the local bias and the map's own error, so kriging it gives the corrected map's whole error.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular

from ...core.arrays import Floats, nan_filled
from ...geo.sphere import unit_vectors
from ...monitor import Monitor
from .covariance import chords_km, correlation
from .estimate import Estimate

FACTORS = 2.0 ** np.arange(-3, 3.5, 0.5)
FIT_STATIONS = 200
TARGETS_AT_ONCE = 2048


class BiasPrior(NamedTuple):
    """What is assumed of the local bias before stations are seen. With few, it decides.

    Attributes
    ----------
    spread
        Its rms. The default is in N-units, as found by cutting soundings.
    length
        Its correlation length in km, log-normal to within a factor of 2.
    doubt
        The standard deviation of the spread's logarithm to base 2.
    mean_spread
        The rms of the bias that is the same everywhere.
    """

    shape: str = "Matérn 3/2"
    spread: float = 4.0
    length: float = 400.0
    doubt: float = 1.0
    mean_spread: float = np.inf


OCCULTATION_PRIOR = BiasPrior()


class Correction:
    """The residuals at stations, with the map's error and the station's own noise at each."""

    def __init__(
        self,
        vectors: Floats,
        residual: Floats,
        map_error: Floats,
        noise: Floats,
        monitor: Monitor,
        beliefs: BiasPrior = OCCULTATION_PRIOR,
    ) -> None:
        self._shape, self._mean_precision = beliefs.shape, beliefs.mean_spread**-2
        self._vectors, self._residual = vectors, residual
        self._unknown_error = float(np.nanmax(map_error, initial=0))
        self._map_error, self._noise = nan_filled(map_error, nan=self._unknown_error), noise
        some = slice(None, None, len(residual) // FIT_STATIONS + 1)
        scales = np.array(list(product(FACTORS, FACTORS)))
        score = -0.5 * ((np.log2(scales) / (beliefs.doubt, 1)) ** 2).sum(axis=1)
        for number, (spread, length) in enumerate(scales * (beliefs.spread, beliefs.length)):
            monitor.check()
            score[number] += self._solve(spread, length, some)
        belief = np.exp(score - score.max()) / np.exp(score - score.max()).sum()
        self.spread = beliefs.spread * float(np.sqrt(belief @ scales[:, 0] ** 2))
        self.length = beliefs.length * float(np.exp(belief @ np.log(scales[:, 1])))
        self._solve(self.spread, self.length, slice(None))

    def _solve(self, spread: float, length: float, some: slice) -> float:
        """Factor the stations' covariance, and return the restricted log-likelihood."""
        vectors, error = self._vectors[some], self._map_error[some]
        matrix = (spread**2 + np.outer(error, error)) * correlation(
            self._shape, chords_km(vectors, vectors) / length
        )
        self._factor = np.linalg.cholesky(matrix + np.diag(self._noise[some] ** 2))
        self._ones, values = self._whiten(np.array([np.ones(len(error)), self._residual[some]]).T).T
        self._precision = self._ones @ self._ones + self._mean_precision
        self.mean_bias = float(self._ones @ values / self._precision)
        self._departure = values - self.mean_bias * self._ones
        misfit = self._departure @ self._departure + self._mean_precision * self.mean_bias**2
        determinant = 2 * np.log(np.diag(self._factor)).sum() + np.log(self._precision)
        return float(-0.5 * (misfit + determinant))

    def _whiten(self, columns: Floats) -> Floats:
        return solve_triangular(self._factor, columns, lower=True, check_finite=False)

    def at(self, lon: Floats, lat: Floats, map_error: Floats, monitor: Monitor) -> Estimate:
        """What to add to the map, and the corrected map's error. Far away it is the mean bias."""
        shift, variance = np.empty((2, len(lon)))
        error = nan_filled(map_error, nan=self._unknown_error)
        for start in range(0, len(lon), TARGETS_AT_ONCE):
            monitor.check()
            part = slice(start, start + TARGETS_AT_ONCE)
            distance = chords_km(self._vectors, unit_vectors(lon[part], lat[part]))
            scale = self.spread**2 + np.outer(self._map_error, error[part])
            whitened = self._whiten(scale * correlation(self._shape, distance / self.length))
            shift[part] = self.mean_bias + self._departure @ whitened
            of_mean = (1 - self._ones @ whitened) ** 2 / self._precision
            variance[part] = self.spread**2 + error[part] ** 2 - (whitened**2).sum(axis=0) + of_mean
        return Estimate(shift, np.where(np.isnan(map_error), np.nan, np.sqrt(variance.clip(min=0))))
