"""The built-in climatology along paths, on the built-in ground."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ... import climatology
from ...core.arrays import Floats, batches, ratio
from ...geo.paths import Paths, Samples
from ...geo.terrain import built_in_ground
from ...monitor import Monitor
from ...physics.refractivity import KELVIN

STEP_M = 5000.0  # between samples: about half a cell of the built-in ground
SAMPLES_AT_ONCE = 20_000
QUANTITIES = ("g", "n0", "dn")


def climate_means(paths: Paths, quantity: str, monitor: Monitor) -> Floats:
    """The yearly mean of `g`, `n0` or `dn` along each path."""
    means = np.empty(len(paths.length))
    for run, samples in _sample_runs(paths, monitor):
        inner = samples.weight > 0
        values = np.zeros(len(inner))
        values[inner] = _yearly_normals(samples.lon[inner], samples.lat[inner])[quantity].value
        means[run] = _path_mean(samples, values)
    return means


def path_climate(paths: Paths, monitor: Monitor) -> tuple[dict[str, pd.DataFrame], pd.DataFrame]:
    """What maps of the climatology would give along the paths.

    Returns
    -------
    yearly : dict of DataFrame
        For each of `QUANTITIES`, the `mean`, `min`, `max`, `centre`, `cover` and mean `error`.
    monthly : DataFrame
        The mean G in N-units/km, in the columns 1 to 12.
    """
    parts: dict[str, list[pd.DataFrame]] = {name: [] for name in QUANTITIES}
    monthly = []
    for run, samples in _sample_runs(paths, monitor):
        yearly = _yearly_normals(samples.lon, samples.lat)
        at_centres = _yearly_normals(*paths.part(run).centres())
        for name in QUANTITIES:
            parts[name].append(_summary(samples, yearly[name], at_centres[name].value))
        inner = samples.weight > 0
        lon, lat, by_month = samples.lon[inner], samples.lat[inner], np.zeros((len(inner), 12))
        normals = climatology.monthly_ground_values(lon, lat, built_in_ground(lon, lat))
        by_month[inner] = normals["g"].value
        monthly.append(np.column_stack([_path_mean(samples, month) for month in by_month.T]))
    tables = {name: pd.concat(each, ignore_index=True) for name, each in parts.items()}
    return tables, pd.DataFrame(np.concatenate(monthly), columns=range(1, 13))


def climate_gradient(lon: Floats, lat: Floats) -> Floats:
    """The yearly mean of G at positions."""
    return _yearly_normals(lon, lat)["g"].value


def air_at_centres(paths: Paths, height: Floats) -> tuple[Floats, Floats, Floats]:
    """The total pressure (hPa), temperature (K) and vapour pressure (hPa) at the paths' centres.

    These are yearly means at heights in m above sea level; where a height is NaN, at the ground.
    """
    lon, lat = paths.centres()
    air = climatology.air(lon, lat, np.where(np.isnan(height), built_in_ground(lon, lat), height))
    return air.pressure, air.temperature + KELVIN, air.vapour


def _sample_runs(paths: Paths, monitor: Monitor) -> Iterator[tuple[slice, Samples]]:
    count = np.ceil(paths.length / STEP_M).astype(np.int64)
    for run in batches(count + 3 * paths.lines.size, SAMPLES_AT_ONCE):
        monitor.step(run.start / len(count))
        yield run, paths.part(run).samples(count[run])


def _yearly_normals(lon: Floats, lat: Floats) -> dict[str, climatology.Normal]:
    return climatology.ground_values(lon, lat, built_in_ground(lon, lat))


def _path_mean(samples: Samples, values: Floats) -> Floats:
    return ratio(samples.lines.total(samples.weight * values), samples.lines.total(samples.weight))


def _summary(samples: Samples, normal: climatology.Normal, centre: Floats) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "mean": _path_mean(samples, normal.value),
            "min": np.fmin(samples.lines.least(normal.value), centre),
            "max": np.fmax(samples.lines.greatest(normal.value), centre),
            "centre": centre,
            "cover": np.where(samples.lines.size > 0, 100.0, np.nan),
            "error": _path_mean(samples, normal.error),
        }
    )
