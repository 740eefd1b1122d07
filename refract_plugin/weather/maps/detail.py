"""The variance of a field's detail that is too fine for its fitted covariance.

The fit takes such detail for noise, and the map smooths it away. Unlike noise it is shared by
neighbours, so it shows as a likeness between the residuals of points near one another.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from ...core.arrays import Floats
from ...monitor import Monitor
from .covariance import JITTER, Covariance, cholesky_factor, chords_km, correlation
from .pooling import Pools, compact_blocks

SHAPE = "Matérn 5/2"
BLOCK, MOST_BLOCKS = 80, 64
LENGTHS = np.array([1.2, 2.4, 4.8])  # in distances from a pool to its nearest neighbour
# Before any evidence, the median detail is this many times the error variance with which the
# data show the field's differences within a block. A level field thus gets next to none.
USUAL_RATIO = 3.0
CANDIDATES = np.geomspace(1e-2, 1e7, 500)  # times that median


class _Evidence(NamedTuple):
    """For the variances of the field, the noise, and detail of each length, in that order."""

    score: Floats  # twice the slope of the restricted log-likelihood
    information: Floats  # twice Fisher's
    missed: Floats  # the error variance that a unit of each leaves at a left-out pool
    unsure: float  # the error variance of the field's differences from the block's mean


def detail_variance(poolings: list[Pools], covariance: Covariance, monitor: Monitor) -> float:
    """The largest error variance from detail that any pooling of the same points shows."""
    return max(_variance_in(pools, covariance, monitor) for pools in poolings)


def _variance_in(pools: Pools, covariance: Covariance, monitor: Monitor) -> float:
    """The posterior median of what detail adds to the error, over the lengths that it may have.

    The likelihood is that of one scoring step from the fitted covariance (Rao's MINQUE), in
    which the variances of the field and the noise are free too. The prior has a long tail, so
    clear evidence decides, and detail too weak to detect is not declared absent.
    """
    parts = compact_blocks(pools.vectors, BLOCK)
    size = min(map(len, parts))
    chosen = np.unique(np.linspace(0, len(parts) - 1, MOST_BLOCKS).astype(int))
    members = np.array([parts[number][:size] for number in chosen])
    distances = np.array([chords_km(vectors, vectors) for vectors in pools.vectors[members]])
    spacing = float(np.median(np.partition(distances, 1, axis=2)[:, :, 1]))
    lengths = LENGTHS * spacing
    each = []
    for block, distance in monitor.watching(zip(members, distances, strict=True), 8):
        noise = covariance.noise / covariance.sill / pools.weight[block] + JITTER
        field = correlation(covariance.shape, distance / covariance.length)
        details = correlation(SHAPE, distance / lengths[:, None, None])
        values = (pools.value[block] - pools.value[block].mean()) / np.sqrt(covariance.sill)
        each.append(_evidence(values, field, noise, details))
    total = _Evidence._make(np.sum(terms, axis=0) for terms in zip(*each, strict=True))
    # A search of only some blocks is more open to chance findings, so it needs clearer evidence.
    usual = USUAL_RATIO * (len(each) / len(parts)) ** 2 * max(total.unsure / len(each), 0)
    return covariance.sill * _posterior_median(total, total.missed / len(each), usual)


def _evidence(values: Floats, field: Floats, noise: Floats, details: Floats) -> _Evidence:
    """What one block says, in units of the field's variance."""
    components = np.array([field, np.diag(noise), *details])
    precision = _precision(field + components[1])
    residual, diagonal = precision @ values, precision.diagonal()
    products = (components.reshape(-1, len(values)) @ precision).reshape(components.shape)
    return _Evidence(
        components @ residual @ residual - np.einsum("kii->k", products),
        products.reshape(len(products), -1) @ products.T.reshape(-1, len(products)),
        (np.einsum("kij,ij->kj", products, precision) / diagonal**2).mean(axis=1),
        np.mean(noise - noise**2 * diagonal) - 1 / np.sum(1 / noise),
    )


def _precision(matrix: Floats) -> Floats:
    """The inverse of a covariance matrix, less the part that an unknown mean takes."""
    whiten = lapack.dtrtri(cholesky_factor(matrix), lower=True)[0]
    inverse = whiten.T @ whiten
    sums = inverse.sum(axis=0)
    return inverse - np.outer(sums, sums) / sums.sum()


def _posterior_median(total: _Evidence, missed: Floats, usual: float) -> float:
    """The error variance that detail adds to the map, if its prior median is `usual`."""
    score, information = total.score, total.information
    # The field and the noise are fitted anew for each amount of detail.
    scale = np.sqrt(information.diagonal()[:2]) + 1e-150
    inverse = np.linalg.pinv(information[:2, :2] / np.outer(scale, scale), 1e-10)
    taken = inverse @ (information[:2, 2:] / scale[:, None]) / scale[:, None]
    slope = score[2:] - score[:2] @ taken
    curvature = (information.diagonal()[2:] - (information[:2, 2:] * taken).sum(axis=0)).clip(min=0)
    added = usual * CANDIDATES
    variance = added[:, None] / np.maximum(missed[2:] - taken[0] * missed[0], 0.02 * missed[2:])
    likelihood = variance * slope / 2 - variance**2 * curvature / 4
    prior = CANDIDATES / (1 + CANDIDATES) ** 2
    belief = np.cumsum(prior * np.exp(likelihood - likelihood.max()).sum(axis=1))
    return float(added[np.searchsorted(belief, belief[-1] / 2)])
