"""The values of a map along link lines."""

import numpy as np
import pandas as pd

from .arrays import batches, ratio
from .geo.paths import Paths
from .geo.raster import Raster
from .monitor import Monitor

FEWEST_SAMPLES, MOST_SAMPLES = 100, 100_000  # on one line
SAMPLES_PER_CELL = 8
SAMPLES_AT_ONCE = 200_000


def along_paths(paths: Paths, raster: Raster, monitor: Monitor) -> pd.DataFrame:
    """`mean`, `min`, `max`, `centre` and `cover` in %, from the parts where the map has data."""
    wanted = paths.length / raster.cell_metres * SAMPLES_PER_CELL
    count = wanted.clip(FEWEST_SAMPLES, MOST_SAMPLES).astype(np.int64)
    mean, least, greatest, centre, cover = np.full((5, len(count)), np.nan)
    for run in batches(count + 3 * paths.lines.size, SAMPLES_AT_ONCE):
        monitor.step(run.start / len(count))
        part = paths.part(run)
        lines, lon, lat, weight = part.samples(count[run])
        values = raster.sample(lon, lat, monitor)
        centre[run] = raster.sample(*part.centres(), monitor)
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
        }
    )
