"""Removing a map's bias with ground stations.

Station minus map is a mean bias plus a field that is correlated in space. That field holds
the local bias and the map's own error, so kriging it gives the corrected map's whole error.
"""

from itertools import product

import numpy as np
from scipy.linalg import solve_triangular

from ..basics.arrays import Floats
from ..geo.sphere import unit_vectors
from ..monitor import Monitor
from .covariance import chords_km, correlation
from .estimate import Estimate

SHAPE = "Matérn 3/2"
# With few stations these beliefs decide: each is log-normal, to within a factor of 2.
USUAL_BIAS = 4.0  # N-units rms, as found by cutting soundings at 500 m
USUAL_LENGTH = 400.0  # km
FACTORS = 2.0 ** np.arange(-3, 3.5, 0.5)
FIT_STATIONS = 200
TARGETS_AT_ONCE = 2048


class Correction:
    """The residuals at stations, with the map's error and the station's own noise at each."""

    def __init__(
        self, vectors: Floats, residual: Floats, map_error: Floats, noise: Floats, monitor: Monitor
    ) -> None:
        self._vectors, self._residual = vectors, residual
        self._unknown_error = float(np.nanmax(map_error, initial=0))
        self._map_error, self._noise = np.nan_to_num(map_error, nan=self._unknown_error), noise
        some = slice(None, None, len(residual) // FIT_STATIONS + 1)
        scales = np.array(list(product(FACTORS, FACTORS)))
        score = -0.5 * (np.log2(scales) ** 2).sum(axis=1)
        for number, (spread, length) in enumerate(scales * (USUAL_BIAS, USUAL_LENGTH)):
            monitor.check()
            score[number] += self._solve(spread, length, some)
        belief = np.exp(score - score.max()) / np.exp(score - score.max()).sum()
        self.spread = USUAL_BIAS * float(np.sqrt(belief @ scales[:, 0] ** 2))
        self.length = USUAL_LENGTH * float(np.exp(belief @ np.log(scales[:, 1])))
        self._solve(self.spread, self.length, slice(None))

    def _solve(self, spread: float, length: float, some: slice) -> float:
        """Factor the stations' covariance, and return the restricted log-likelihood."""
        vectors, error = self._vectors[some], self._map_error[some]
        matrix = (spread**2 + np.outer(error, error)) * correlation(
            SHAPE, chords_km(vectors, vectors) / length
        )
        self._factor = np.linalg.cholesky(matrix + np.diag(self._noise[some] ** 2))
        self._ones, values = self._whiten(np.array([np.ones(len(error)), self._residual[some]]).T).T
        precision = self._ones @ self._ones
        self.mean_bias = float(self._ones @ values / precision)
        self._departure = values - self.mean_bias * self._ones
        determinant = 2 * np.log(np.diag(self._factor)).sum() + np.log(precision)
        return float(-0.5 * (self._departure @ self._departure + determinant))

    def _whiten(self, columns: Floats) -> Floats:
        return solve_triangular(self._factor, columns, lower=True, check_finite=False)

    def at(self, lon: Floats, lat: Floats, map_error: Floats, monitor: Monitor) -> Estimate:
        """What to add to the map, and the corrected map's error. Far away it is the mean bias."""
        shift, variance = np.empty((2, len(lon)))
        known = np.nan_to_num(map_error, nan=self._unknown_error)
        for start in range(0, len(lon), TARGETS_AT_ONCE):
            monitor.check()
            part = slice(start, start + TARGETS_AT_ONCE)
            distance = chords_km(self._vectors, unit_vectors(lon[part], lat[part]))
            scale = self.spread**2 + np.outer(self._map_error, known[part])
            whitened = self._whiten(scale * correlation(SHAPE, distance / self.length))
            shift[part] = self.mean_bias + self._departure @ whitened
            of_mean = (1 - self._ones @ whitened) ** 2 / (self._ones @ self._ones)
            variance[part] = self.spread**2 + known[part] ** 2 - (whitened**2).sum(axis=0) + of_mean
        return Estimate(shift, np.where(np.isnan(map_error), np.nan, np.sqrt(variance.clip(min=0))))
