"""The values of a map along link lines."""

import numpy as np
import pandas as pd

from ..basics.arrays import Integers, batches, ratio
from ..errors import RefractError
from ..geo.paths import Paths
from ..geo.raster import Raster
from ..monitor import Monitor

FEWEST_SAMPLES, FINE_SAMPLES, MOST_SAMPLES = 8, 100, 100_000  # on one line
SAMPLES_PER_CELL = 12
MOST_POINTS = 20_000_000  # in a layer of sample points
SAMPLES_AT_ONCE = 200_000


def along_paths(paths: Paths, raster: Raster, monitor: Monitor) -> pd.DataFrame:
    """`mean`, `min`, `max`, `centre` and `cover` in %, from the parts where the map has data."""
    found = _sampled(paths, raster, _counts(paths, raster, FEWEST_SAMPLES), monitor)
    # Where data end along a line, it takes more points to say how much of it is covered.
    ragged = np.flatnonzero(found.pop("ragged"))
    if len(ragged):
        some = paths.part(ragged)
        closer = _sampled(some, raster, _counts(some, raster, FINE_SAMPLES), monitor.part(1, 1))
        found.loc[ragged] = closer[found.columns].to_numpy()
    return found


def _sampled(paths: Paths, raster: Raster, count: Integers, monitor: Monitor) -> pd.DataFrame:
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
        mean[run] = ratio(lines.total(weight * np.nan_to_num(values)), covered)
        cover[run] = 100 * ratio(covered, lines.total(weight))
        least[run], greatest[run] = lines.least(values), -lines.least(-values)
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


def sample_points(paths: Paths, raster: Raster, monitor: Monitor) -> pd.DataFrame:
    """`link_no`, `dist_km`, `lon`, `lat` and the map's value as `g`, for each point."""
    count, parts = _counts(paths, raster, FINE_SAMPLES), []
    if count.sum() > MOST_POINTS:
        raise RefractError(
            f"{count.sum():,} sample points are more than the limit of {MOST_POINTS:,}."
        )
    for run in batches(count + 3 * paths.lines.size, SAMPLES_AT_ONCE):
        lines, lon, lat, weight = paths.part(run).samples(count[run])
        distance = (lines.running_total(weight) - weight / 2) / 1000
        place = {
            "link_no": lines.owner + run.start + 1,
            "dist_km": distance,
            "lon": lon,
            "lat": lat,
        }
        parts.append(pd.DataFrame({**place, "g": raster.sample(lon, lat, monitor)}))
    return pd.concat(parts, ignore_index=True)


def _counts(paths: Paths, raster: Raster, fewest: int) -> Integers:
    wanted = paths.length / raster.cell_metres * SAMPLES_PER_CELL
    return wanted.clip(fewest, MOST_SAMPLES).astype(np.int64)
