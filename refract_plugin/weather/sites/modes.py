"""The most probable gradient and the most probable k, from kernel densities."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d

from ...core.arrays import Floats
from .study_samples import k_unless_ducting

FEWEST_FOR_A_MODE = 50
STEPS = 20  # of the grid in one bandwidth, which is too fine for its edges to matter
REACH = 60  # bandwidths from the median within which a peak is sought
RESAMPLES = 200


class Mode(NamedTuple):
    """The peak of a density, and its 95 % interval by the bootstrap."""

    value: float = np.nan
    low: float = np.nan
    high: float = np.nan


def most_probable_gradient(gradients: Floats) -> Mode:
    """The peak of the density of G, in N-units/km; NaN for under FEWEST_FOR_A_MODE values."""
    return _find_peak(gradients, logarithms=False)


def most_probable_k(gradients: Floats) -> Mode:
    """The peak of the density of k itself, which lies below k of the most probable G.

    Ducting gradients have no k. Where they are half or more, no k is the most probable.
    """
    logs = _log_k(gradients)
    return _find_peak(logs, logarithms=True) if 2 * len(logs) > len(gradients) else Mode()


def density_of_k(gradients: Floats, k: Floats) -> Floats:
    """The density at each k, per unit of k. Its area is the share of gradients that do not duct."""
    logs = _log_k(gradients)
    if len(logs) < FEWEST_FOR_A_MODE or not (width := _bandwidth(logs)):
        return np.full(len(k), np.nan)
    sums = np.array([np.exp(-0.5 * ((logs - each) / width) ** 2).sum() for each in np.log(k)])
    return sums / (np.sqrt(2 * np.pi) * width * len(gradients) * k)


def _log_k(gradients: Floats) -> Floats:
    """k is smoothed as its logarithm, because it has no bound on the side of ducting."""
    k = k_unless_ducting(gradients)
    return np.log(k[np.isfinite(k)])


def _bandwidth(values: Floats) -> float:
    """Silverman's rule; 0 if the middle half of the values are equal."""
    quartiles = np.percentile(values, [25, 75])
    return float(0.9 * min(values.std(), np.ptp(quartiles) / 1.349) * len(values) ** -0.2)


def _find_peak(values: Floats, logarithms: bool) -> Mode:
    if len(values) < FEWEST_FOR_A_MODE:
        return Mode()
    width, middle, half = _bandwidth(values), np.median(values), REACH * STEPS
    grid = middle + np.arange(-half, half + 1) * width / STEPS
    places = np.exp(grid) if logarithms else grid
    if not width:
        return Mode(float(places[half]))
    nearest = np.rint((values - middle) * STEPS / width).clip(-half - 1, half + 1).astype(int)
    counts = np.bincount(nearest + half + 1, minlength=len(grid) + 2)
    resampled = np.random.default_rng(0).multinomial(len(values), counts / len(values), RESAMPLES)
    inside = np.vstack([counts, resampled])[:, 1:-1].astype(float)
    densities = gaussian_filter1d(inside, STEPS, mode="constant")
    peaks = places[(densities / places if logarithms else densities).argmax(axis=1)]
    return Mode(float(peaks[0]), *map(float, np.percentile(peaks[1:], [2.5, 97.5])))
