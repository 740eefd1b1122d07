"""Overlapping cubes around the sphere, small where data are dense, that blend without seams."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ...core.arrays import Floats, Integers
from ...monitor import Monitor

PATCH_POOLS = 128
OVERLAP = 0.2  # of a patch's half side, on each side of its edge
PATCH_REACH = 2.0  # half sides, within which a patch holds every pool
WHOLE = 1.25  # the half side of the cube that holds the unit sphere


class Patch(NamedTuple):
    """The pools that a cube draws on, the targets in it, and its weight at each of those."""

    members: Integers
    served: Integers
    blend: Floats


def find_patches(pools: cKDTree, targets: Floats, monitor: Monitor) -> Iterator[Patch]:
    """The cubes that hold any target. A cube is split in eight while the pools crowd it.

    The cubes depend on the pools alone, so a value does not depend on the other targets.
    """
    served = np.arange(len(targets))
    if pools.n <= PATCH_POOLS:
        yield Patch(np.arange(pools.n), served, np.ones(len(targets)))
        return
    # Each pair of a target and a cube that holds it has an entry in `served` and `cube`.
    centres, half, cube = np.zeros((1, 3)), WHOLE, np.zeros_like(served)
    while len(served):
        monitor.check()
        centres, served, cube = _split(centres, half, targets, served, cube)
        half /= 2
        directions = centres / np.linalg.norm(centres, axis=1, keepdims=True)
        distance, members = pools.query(directions, PATCH_POOLS)
        crowded = (distance[:, -1] < PATCH_REACH * half)[cube]
        final = np.flatnonzero(~crowded)
        final = final[np.argsort(cube[final], kind="stable")]
        held, holder = served[final], cube[final]
        blend = _blend(targets.take(held, 0) - centres.take(holder, 0), half)
        edges = np.flatnonzero(np.diff(holder, prepend=-1, append=-1))
        for start, end in pairwise(edges):
            yield Patch(members[holder[start]], held[start:end], blend[start:end])
        served, cube = served[crowded], cube[crowded]


def _split(
    centres: Floats, half: float, targets: Floats, served: Integers, cube: Integers
) -> tuple[Floats, Integers, Integers]:
    """The centres of those eighths of the cubes that hold a target, and the new pairs."""
    for axis in range(3):
        offset = targets[:, axis].take(served) - centres[:, axis].take(cube)
        low, high = (
            np.abs(offset - sign * half / 2) < (1 + OVERLAP) * half / 2 for sign in (-1, 1)
        )
        step = np.eye(3)[axis] * half / 2
        served = np.concatenate([served[low], served[high]])
        cube = np.concatenate([cube[low], cube[high] + len(centres)])
        centres = np.concatenate([centres - step, centres + step])
    used = np.bincount(cube, minlength=len(centres)) > 0
    return centres[used], served, (np.cumsum(used) - 1)[cube]


def _blend(offsets: Floats, half: float) -> Floats:
    """Weights that fall smoothly from 1 to 0 across the overlap at a cube's faces."""
    ramp = ((1 + OVERLAP - np.abs(offsets) / half) / (2 * OVERLAP)).clip(0, 1)
    x, y, z = (ramp * ramp * (3 - 2 * ramp)).T
    return x * y * z
