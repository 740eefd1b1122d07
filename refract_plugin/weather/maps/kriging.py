"""Ordinary kriging on the sphere, in overlapping patches that blend without seams."""

from collections.abc import Iterator

import numpy as np
from scipy.linalg import blas, lapack
from scipy.spatial import cKDTree

from ...core.arrays import Floats, Integers
from ...core.blas_threads import one_blas_thread
from ...monitor import Monitor
from ...physics.earth import EARTH_RADIUS_KM
from .covariance import JITTER, Covariance, cholesky_factor, fit_covariance
from .detail import detail_variance
from .estimate import Estimate
from .patches import find_patches
from .pooling import Pools, pool_points

FEWEST_PLACES = 20  # that a covariance is fitted to
FIT_POOLS = (400, 1600)  # the first fit pools the data down to these numbers
VERY_MANY = 50_000
POOLING_LOSS = 0.02  # of a pool's noise variance, that the field may vary by within it
TARGETS_AT_ONCE = 512
WORTH_INVERTING = 200  # targets, from which a patch's inverse is quicker than solving for each
DETAIL_STEP = 4  # times fewer pools, from one search for detail to the next


class Kriging:
    """A field fitted to weighted points on the unit sphere.

    `detail` is the variance of what the covariance is too smooth to hold. It adds to the error.
    """

    def __init__(self, pools: Pools, covariance: Covariance, detail: float = 0.0) -> None:
        self.pools, self.covariance, self.detail = pools, covariance, detail
        self._tree = cKDTree(pools.vectors)

    @one_blas_thread()
    def at(self, targets: Floats, monitor: Monitor) -> Estimate:
        """The field at unit vectors. Its error leaves out the noise of a single point."""
        value, variance, total = np.zeros((3, len(targets)))
        done = 0.0
        for members, served, blend in find_patches(self._tree, targets, monitor):
            predict = _Patch(self.pools, members, self.covariance, len(served))
            for start in range(0, len(served), TARGETS_AT_ONCE):
                monitor.step(min(done / len(targets), 1))
                part, share = (x[start : start + TARGETS_AT_ONCE] for x in (served, blend))
                mean, spread = predict(targets.take(part, axis=0))
                value[part] += share * mean
                variance[part] += share * spread
                total[part] += share
                done += share.sum()
        return Estimate(value / total, np.sqrt(variance / total + self.detail))


class _Patch:
    """Ordinary kriging from some of the pools."""

    def __init__(
        self, pools: Pools, members: Integers, covariance: Covariance, targets: int
    ) -> None:
        self._vectors, self._covariance = pools.vectors[members], covariance
        matrix = covariance.between(self._vectors, self._vectors)
        noise = covariance.noise / covariance.sill / pools.weight[members]
        matrix.flat[:: len(members) + 1] = 1 + noise + JITTER
        self._factor, self._apply = cholesky_factor(matrix), blas.dtrsm
        if targets >= WORTH_INVERTING:
            self._factor, self._apply = lapack.dtrtri(self._factor, lower=True)[0], blas.dtrmm
        ones_and_values = np.column_stack([np.ones(len(members)), pools.value[members]])
        self._ones, values = self._whitened(ones_and_values).T
        self._precision = self._ones @ self._ones
        self._mean = self._ones @ values / self._precision
        self._residual = values - self._mean * self._ones

    def _whitened(self, columns: Floats) -> Floats:
        """The factor's inverse times the columns, which are overwritten."""
        settings = {"side": 1, "lower": True, "trans_a": True, "overwrite_b": True}
        return self._apply(1.0, self._factor, columns.T, **settings).T

    def __call__(self, targets: Floats) -> tuple[Floats, Floats]:
        whitened = self._whitened(self._covariance.between(self._vectors, targets)).T
        unexplained = 1 - np.einsum("ij,ij->i", whitened, whitened)
        of_mean = (1 - whitened @ self._ones) ** 2 / self._precision
        variance = self._covariance.sill * np.maximum(unexplained + of_mean, 0)
        return self._mean + whitened @ self._residual, variance


@one_blas_thread()
def fit_kriging(
    vectors: Floats, value: Floats, weight: Floats, finest: float, monitor: Monitor
) -> Kriging | None:
    """Kriging of the points, or None if they are at too few places to fit a covariance.

    Points are pooled as coarsely as the field's own variation allows. Very many are pooled
    to at least `finest` km.
    """
    ladder = _Ladder(vectors, value, weight, finest)
    if len(ladder[ladder.finest_with(max(FIT_POOLS), monitor)].value) < FEWEST_PLACES:
        return None
    rungs = {ladder.finest_with(most, monitor) for most in FIT_POOLS}
    covariance = fit_covariance([ladder[rung] for rung in rungs], monitor)
    for _ in range(2):
        suited = ladder.suited_to(covariance, monitor)
        if suited <= max(rungs):
            break
        # The field varies within the pools, so the fit has to see it closer.
        rungs = {max(rungs), suited}
        covariance = fit_covariance([ladder[rung] for rung in rungs], monitor)
    pools = ladder[ladder.suited_to(covariance, monitor)]
    detail = detail_variance(ladder.finer_than(len(pools.value), monitor), covariance, monitor)
    return Kriging(pools, covariance, detail)


class _Ladder:
    """The points pooled at sizes that shrink from rung to rung, each made when it is needed."""

    def __init__(self, vectors: Floats, value: Floats, weight: Floats, finest: float) -> None:
        base = pool_points(vectors, value, weight, finest if len(value) > VERY_MANY else 0)
        self._base, self._made = base, dict[int, Pools]()
        span = EARTH_RADIUS_KM * float(np.ptp(base.vectors, axis=0).max())
        self._sizes = [*(span / 4 * 0.8 ** np.arange(40)), 0]

    def __getitem__(self, rung: int) -> Pools:
        if rung not in self._made:
            pools = pool_points(*self._base[:3], self._sizes[rung])
            self._made[rung] = pools._replace(owner=pools.owner[self._base.owner])
        return self._made[rung]

    def _rungs(self, monitor: Monitor) -> Iterator[int]:
        for rung in range(len(self._sizes)):
            monitor.check()
            yield rung
            if len(self[rung].value) > 0.8 * len(self._base.value):
                break
        yield len(self._sizes) - 1

    def finest_with(self, most: int, monitor: Monitor) -> int:
        found = 0
        for rung in self._rungs(monitor):
            if len(self[rung].value) > most:
                break
            found = rung
        return found

    def finer_than(self, count: int, monitor: Monitor) -> list[Pools]:
        """The finest pools, and ever coarser ones until there are about `count`."""
        found, most = [self._base], len(self._base.value) // DETAIL_STEP
        while most >= max(count, min(FIT_POOLS)):
            found.append(self[self.finest_with(most, monitor)])
            most //= DETAIL_STEP
        return found

    def suited_to(self, covariance: Covariance, monitor: Monitor) -> int:
        def suits(rung: int) -> bool:
            weight = self[rung].weight
            variation = covariance.semivariance(self._sizes[rung] / 2)
            return variation * (weight @ weight) / weight.sum() <= POOLING_LOSS * covariance.noise

        return next(filter(suits, self._rungs(monitor)))
