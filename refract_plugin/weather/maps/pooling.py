"""Dense points merged into fewer, heavier ones, and points split into compact blocks."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Integers
from ...physics.earth import EARTH_RADIUS_KM

SMALLEST_POOL_KM = 0.02


class Pools(NamedTuple):
    """Weighted means of points at their centroids. `owner` gives each point's pool."""

    vectors: Floats
    value: Floats
    weight: Floats
    owner: Integers


def pool_points(vectors: Floats, value: Floats, weight: Floats, size: float) -> Pools:
    """The points merged within cubes of `size` km, which know no pole and no antimeridian."""
    side = max(size, SMALLEST_POOL_KM) / EARTH_RADIUS_KM
    x, y, z = ((vectors + 1.5) / side).astype(np.int64).T
    return merge_points(vectors, value, weight, pd.factorize((x << 40) | (y << 20) | z)[0])


def merge_points(vectors: Floats, value: Floats, weight: Floats, owner: Integers) -> Pools:
    """The points merged into the pools that `owner` numbers."""
    total = np.bincount(owner, weight)
    centres = np.stack([np.bincount(owner, weight * axis) for axis in vectors.T], axis=1)
    centres = centres / np.linalg.norm(centres, axis=1, keepdims=True)
    return Pools(centres, np.bincount(owner, weight * value) / total, total, owner)


def compact_blocks(vectors: Floats, most: int) -> list[Integers]:
    """The points' numbers, halved along their longest side until no block exceeds `most`."""
    pending, done = [np.arange(len(vectors))], []
    axes = np.ascontiguousarray(vectors.T)  # whose rows are far quicker to reduce than columns
    while pending:
        members = pending.pop()
        if len(members) <= most:
            done.append(members)
            continue
        glimpse = axes.take(members[:: len(members) // 256 + 1], axis=1)
        longest = (glimpse.max(axis=1) - glimpse.min(axis=1)).argmax()
        position, half = axes[longest].take(members), len(members) // 2
        # A mask keeps the members in order; that of argpartition depends on numpy's version.
        low = np.zeros(len(members), dtype=bool)
        low[position.argpartition(half)[:half]] = True
        pending += [members[low], members[~low]]
    return done


def block_numbers(parts: list[Integers]) -> Integers:
    """For each point, the number of its block."""
    number = np.empty(sum(map(len, parts)), dtype=np.int64)
    number[np.concatenate(parts)] = np.repeat(np.arange(len(parts)), list(map(len, parts)))
    return number
