"""The covariance of a field and the noise on it, fitted by restricted maximum likelihood."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import blas, lapack

from ...core.arrays import Floats
from ...monitor import Monitor
from ...physics.earth import EARTH_RADIUS_KM
from .pooling import Pools, compact_blocks

# From rough to smooth. Each is a valid correlation of the chord between two points.
SHAPES = ("exponential", "Matérn 3/2", "Matérn 5/2")
SMOOTHNESS_PENALTY = 1.0  # the log-likelihood that a smoother shape has to gain
BLOCK, MOST_BLOCKS = 100, 16
# Left free, the pole-to-equator trend draws the length out, and the map gets too smooth.
LONGEST_KM = 8000.0
LENGTH_STEP = 1.5
SIGNAL_TO_NOISE = np.geomspace(1e-4, 1e7, 100)
JITTER = 1e-9  # added to a correlation matrix's diagonal, against rounding


def correlation(shape: str, distance: Floats) -> Floats:
    """The correlation at distances in units of the correlation length.

    >>> correlation("exponential", np.array([0.0, 1.0])).round(2).tolist()
    [1.0, 0.37]
    """
    return _matern(shape, distance * -_rate(shape))


def _rate(shape: str) -> float:
    """The root of twice a shape's order, by which its exponential falls in one length."""
    return (1 + 2 * SHAPES.index(shape)) ** 0.5


def _matern(shape: str, exponent: Floats) -> Floats:
    """The correlation for minus the rate times the distance, which is overwritten."""
    result = np.exp(exponent)
    if shape == "Matérn 3/2":
        result *= 1 - exponent
    elif shape == "Matérn 5/2":  # 1 + s + s²/3, in place because this is where kriging spends most
        exponent += -1.5
        exponent *= exponent
        exponent += 0.75
        result *= exponent
        result *= 1 / 3
    return result


def chords_km(first: Floats, second: Floats) -> Floats:
    """The straight distance from each of some unit vectors to each of some others."""
    squared = first @ (-2 * EARTH_RADIUS_KM**2 * second.T)
    squared += 2 * EARTH_RADIUS_KM**2
    return np.sqrt(np.abs(squared, out=squared), out=squared)


def cholesky_factor(matrix: Floats) -> Floats:
    """The lower triangular factor of a covariance matrix, which is overwritten."""
    factor, failure = lapack.dpotrf(matrix.T, lower=True, overwrite_a=True)
    if failure:
        raise np.linalg.LinAlgError("The covariance matrix is not positive definite.")
    return factor


class Covariance(NamedTuple):
    """`sill` is the field's variance, and `noise` that of a point of weight 1."""

    shape: str
    length: float  # km
    sill: float
    noise: float

    def between(self, first: Floats, second: Floats) -> Floats:
        """The field's correlation between two sets of unit vectors."""
        exponent = chords_km(first, second)
        exponent *= -_rate(self.shape) / self.length
        return _matern(self.shape, exponent)

    def semivariance(self, distance: float) -> float:
        """Half the mean square difference of the field over a distance in km."""
        return self.sill * float(1 - correlation(self.shape, np.asarray(distance / self.length)))

    def __str__(self) -> str:
        return (
            f"{self.shape} covariance, length {self.length:.0f} km, "
            f"field {self.sill**0.5:.3g}, noise {self.noise**0.5:.3g}"
        )


class _Blocks:
    """Blocks of neighbouring pools, each with its own unknown mean."""

    def __init__(self, pools: Pools) -> None:
        parts = compact_blocks(pools.vectors, BLOCK)
        chosen = np.unique(np.linspace(0, len(parts) - 1, MOST_BLOCKS).astype(int))
        size = min(map(len, parts))
        members = np.array([parts[number][:size] for number in chosen])
        self._distance = np.array([chords_km(v, v) for v in pools.vectors[members]])
        root = np.sqrt(pools.weight[members])
        # Times these roots, all pools have the noise of a point of weight 1.
        self._scale = root[:, :, None] * root[:, None, :]
        self._level = root / np.linalg.norm(root, axis=1, keepdims=True)  # where a mean points
        means = np.average(pools.value[members], 1, pools.weight[members], keepdims=True)
        self._values = root * (pools.value[members] - means)
        self.freedom = members.size - len(members)
        self.span = max(float(np.median(self._distance.max(axis=(1, 2)))), 1.0)

    def tridiagonal(self, shape: str, length: float) -> Floats:
        """A unit field's covariance about each block's mean, turned so that it is tridiagonal.

        The first axis after the turn lies along the values. The result holds the diagonal and
        the squares of the entries before it, a row for each block. The first of those squares
        is the values' own sum of squares.
        """
        rate, rows = _rate(shape) / length, []
        bordered = np.zeros(np.add(self._distance.shape[1:], 1))
        # Block by block, so that each stays in the processor's cache.
        for block, level in enumerate(self._level):
            matrix = _matern(shape, self._distance[block] * -rate)
            matrix *= self._scale[block]
            bordered[1:, 1:] = _project_out(matrix, level)
            bordered[0, 1:] = self._values[block]
            _, diagonal, beside, *_ = lapack.dsytrd(bordered.T, lower=True)
            rows.append((diagonal[1:], beside**2))
        return np.stack(rows, axis=1)


def _project_out(matrix: Floats, direction: Floats) -> Floats:
    """The upper triangle of a symmetric matrix less its part along a unit vector, in place."""
    image = matrix @ direction
    image = image - direction * (direction @ image) / 2
    return blas.dsyr2(-1.0, direction, image, a=matrix.T, lower=True, overwrite_a=True).T


def _likelihood_terms(diagonal: Floats, beside: Floats) -> Floats:
    """For each signal-to-noise ratio: the log-determinant and the weighted squares.

    A tridiagonal matrix is factored from its last row up, for all ratios and blocks at once.
    This is several times quicker than finding eigenvectors.
    """
    pivots = 1 + np.ascontiguousarray(diagonal.T)[:, :, None] * SIGNAL_TO_NOISE
    couplings = np.ascontiguousarray(beside.T)[:, :, None] * SIGNAL_TO_NOISE**2
    for row in reversed(range(len(pivots))):
        if row + 1 < len(pivots):
            pivots[row] -= couplings[row + 1] / pivots[row + 1]
        np.maximum(pivots[row], 1, out=pivots[row])  # only rounding can take it lower
    squares = (beside[:, :1] / pivots[0]).sum(axis=0)
    return np.array([np.log(pivots).sum(axis=(0, 1)), squares])


def _score_model(scales: list[_Blocks], shape: str, length: float) -> tuple[float, Covariance]:
    """The log-likelihood of a shape and length, with the variances that go with them.

    The ratio of the variances is the median of its posterior, not its mode. So a field too
    weak to detect is not declared absent, with errors too small to be true.
    """
    terms = [_likelihood_terms(*scale.tridiagonal(shape, length)) for scale in scales]
    determinant, squares = np.sum(terms, axis=0)
    count = sum(scale.freedom for scale in scales)
    noise = squares / count + 1e-30
    score = -0.5 * (determinant + count * np.log(noise))
    posterior = np.exp(score - score.max()) * SIGNAL_TO_NOISE / (1 + SIGNAL_TO_NOISE)
    median = int(np.searchsorted(np.cumsum(posterior), posterior.sum() / 2))
    sill = float(SIGNAL_TO_NOISE[median] * noise[median])
    model = Covariance(shape, length, sill, float(noise[median]))
    return float(score.max() + np.log(posterior.sum())), model


def fit_covariance(poolings: list[Pools], monitor: Monitor) -> Covariance:
    """The most likely covariance of the same points pooled at several sizes.

    Small pools show the noise and the roughness, and large ones how far the field reaches.
    """
    scales = [_Blocks(pools) for pools in poolings]
    spans = [scale.span for scale in scales]
    shortest, longest = min(spans) / 10, min(2 * max(spans), LONGEST_KM)
    length, found = longest / LENGTH_STEP, []
    for roughness, shape in enumerate(reversed(SHAPES)):
        score, model = _score_model(scales, shape, length)
        for step in (LENGTH_STEP, 1 / LENGTH_STEP):
            while shortest <= model.length * step <= 1.001 * longest:
                monitor.check()
                tried = _score_model(scales, shape, model.length * step)
                if tried[0] <= score + 0.1:
                    break
                score, model = tried
            if model.length != length:
                break
        length = model.length
        found.append((score + SMOOTHNESS_PENALTY * roughness, model))
    return max(found)[1]
