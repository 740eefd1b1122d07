"""Marches in many airs: those with one grid go through the transforms together, on all cores."""

import math
import os
import threading
from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from typing import Any

import numpy as np

from ...core.arrays import Floats
from ...monitor import Monitor
from .grid import Grid
from .marching import March
from .problem import Air, Link

VALUES_IN_A_BATCH, MOST_VALUES = 2**15, 2**20  # the first stay in the processor's cache
LANES = 4  # transforms that the processor does at once
MOST_THREADS = 4
POLL_SECONDS = 0.05


def march_all(
    link: Link,
    airs: Sequence[Air],
    grids: Sequence[Grid],
    heights: Floats,
    kind: Any,
    monitor: Monitor,
) -> Floats:
    """Compute the field at B in each of some airs.

    Parameters
    ----------
    link : Link
        The antennas and the ground.
    airs : sequence of Air
        At least one.
    grids : sequence of Grid
        One for each air. Airs that have the same object are taken together.
    heights : ndarray
        Further heights above the ground at B, in m.
    kind : numpy.dtype
        Complex in single or in double precision.
    monitor : Monitor
        Receives progress, and can cancel the run. Only the calling thread uses it.

    Returns
    -------
    ndarray
        A row for each air, with the field's magnitude in 1/m at B and then at the heights.
    """
    threads, found = min(os.cpu_count() or 1, MOST_THREADS), np.empty((len(airs), 1 + len(heights)))
    batches = _cut_batches(grids, threads)

    def work(rows: list[int], own: Monitor) -> None:
        found[rows] = _march(link, [airs[row] for row in rows], grids[rows[0]], heights, kind, own)

    if len(batches) == 1:
        work(batches[0], monitor)
        return found
    stop, shares = threading.Event(), np.zeros(len(batches))
    costs = [len(rows) * grids[rows[0]].cells for rows in batches]
    with ThreadPoolExecutor(threads, "refract-march") as pool:
        try:
            futures = [
                pool.submit(work, rows, Monitor(partial(shares.put, number), stop.is_set))
                for number, rows in enumerate(batches)
            ]
            while wait(futures, POLL_SECONDS).not_done:
                monitor.step(float(np.average(shares, weights=costs)))
            for future in futures:
                future.result()
        finally:
            stop.set()
    return found


def _cut_batches(grids: Sequence[Grid], threads: int) -> list[list[int]]:
    """Return the numbers of the airs in each batch, the costliest grids first."""
    sharing, batches = defaultdict[int, list[int]](list), []
    for row, grid in enumerate(grids):
        sharing[id(grid)].append(row)
    for rows in sorted(sharing.values(), key=lambda rows: -grids[rows[0]].cells):
        size = int(grids[rows[0]].sizes.max())
        fitting = min(
            max(VALUES_IN_A_BATCH // size // LANES, 2), math.ceil(len(grids) / threads / LANES)
        )
        count = max(min(LANES * fitting, MOST_VALUES // size), 1)
        batches += [rows[first : first + count] for first in range(0, len(rows), count)]
    return batches


def _march(
    link: Link, airs: Sequence[Air], grid: Grid, heights: Floats, kind: Any, monitor: Monitor
) -> Floats:
    monitor.check()
    march, count = March(link, airs, grid, kind), len(grid.sizes)
    every = max(VALUES_IN_A_BATCH // (len(airs) * int(grid.sizes.max())), 1)
    for step in march.steps():
        if step % every == 0:
            monitor.step(step / count)
    monitor.step(1)
    at_b = march.received(link.b)[:, None]
    return np.hstack([at_b, march.column(link.b, heights)]) if len(heights) else at_b
