"""The values of a map along link lines."""

from collections.abc import Callable
from typing import Protocol

import numpy as np
import pandas as pd

from ..core.arrays import Floats, Integers, batches, nan_filled, ratio
from ..errors import RefractError
from ..monitor import Monitor
from .paths import Paths

FEWEST_SAMPLES, FINE_SAMPLES, MOST_SAMPLES = 8, 100, 100_000  # on one line
SAMPLES_PER_CELL = 12
MOST_POINTS = 20_000_000  # in a layer of sample points
SAMPLES_AT_ONCE = 200_000


class Sampled(Protocol):
    """What is read along paths: a `Raster`, or something that stands in for one."""

    @property
    def cell_metres(self) -> float:
        """The size of the detail that it holds."""

    def sample(self, lon: Floats, lat: Floats, monitor: Monitor = ...) -> Floats:
        """Its values at positions in degrees."""


def path_statistics(paths: Paths, raster: Sampled, monitor: Monitor) -> pd.DataFrame:
    """`mean`, `min`, `max`, `centre` and `cover` in %, from the parts where the map has data."""
    count = _sample_counts(paths, raster.cell_metres, FEWEST_SAMPLES)
    found = _summarise(paths, raster, count, monitor)
    # Where data end along a line, it takes more points to say how much of it is covered.
    ragged = np.flatnonzero(found.pop("ragged"))
    if len(ragged):
        some = paths.part(ragged)
        count = _sample_counts(some, raster.cell_metres, FINE_SAMPLES)
        closer = _summarise(some, raster, count, monitor.part(1, 1))
        found.loc[ragged] = closer[found.columns].to_numpy()
    return found


def _summarise(paths: Paths, raster: Sampled, count: Integers, monitor: Monitor) -> pd.DataFrame:
    ragged = np.zeros(len(count), dtype=bool)
    mean, least, greatest, centre, cover = np.full((5, len(count)), np.nan)
    for run in batches(count + 3 * paths.lines.size, SAMPLES_AT_ONCE):
        monitor.step(run.start / len(count))
        part = paths.part(run)
        lines, lon, lat, weight = part.samples(count[run])
        values = raster.sample(lon, lat, monitor)
        centre[run] = raster.sample(*part.centres(), monitor)
        ragged[run] = lines.count(np.isnan(values)) % np.maximum(lines.size, 1) > 0
        covered = lines.total(weight * np.isfinite(values))
        mean[run] = ratio(lines.total(weight * nan_filled(values)), covered)
        cover[run] = 100 * ratio(covered, lines.total(weight))
        least[run], greatest[run] = lines.least(values), lines.greatest(values)
    return pd.DataFrame(
        {
            "mean": mean,
            "min": np.where(cover > 0, np.fmin(least, centre), np.nan),
            "max": np.where(cover > 0, np.fmax(greatest, centre), np.nan),
            "centre": centre,
            "cover": cover,
            "ragged": ragged,
        }
    )


def sample_points(
    paths: Paths, cell_metres: float, gradient_at: Callable[[Floats, Floats], Floats]
) -> pd.DataFrame:
    """`link_no`, `dist_km`, `lon`, `lat` and `g` of points that resolve cells of that size."""
    count, parts = _sample_counts(paths, cell_metres, FINE_SAMPLES), []
    if count.sum() > MOST_POINTS:
        raise RefractError(
            f"{count.sum():,} sample points are more than the limit of {MOST_POINTS:,}."
        )
    for run in batches(count + 3 * paths.lines.size, SAMPLES_AT_ONCE):
        lines, lon, lat, weight = paths.part(run).samples(count[run])
        distance = (lines.running_total(weight) - weight / 2) / 1000
        points = pd.DataFrame({"link_no": lines.owner + run.start + 1, "dist_km": distance})
        parts.append(points.assign(lon=lon, lat=lat, g=gradient_at(lon, lat)))
    return pd.concat(parts, ignore_index=True)


def _sample_counts(paths: Paths, cell_metres: float, fewest: int) -> Integers:
    wanted = paths.length / cell_metres * SAMPLES_PER_CELL
    return wanted.clip(fewest, MOST_SAMPLES).astype(np.int64)
