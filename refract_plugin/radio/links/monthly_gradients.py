"""The month or season in which a path's mean gradient is highest, and so its k lowest."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from ...core.calendar import SEASON_NAMES, format_months
from ...core.fields import PERIOD_TAG
from ...errors import RefractError
from ...geo.path_means import path_statistics
from ...geo.paths import Paths
from ...geo.raster import as_source, open_map
from ...monitor import Monitor
from ...options import FilePath, RasterSource, parse_months
from ...options.climatology import PERIOD_MONTHS, PERIODS_BY_COUNT
from ...physics.gradient import finite_k
from .own_ground import MapOnGround

Months = tuple[int, ...]
SEASONS = dict(zip(map(frozenset, PERIOD_MONTHS["season"]), SEASON_NAMES, strict=True))


def worst_month(
    paths: Paths, maps: Sequence[RasterSource | FilePath], monitor: Monitor
) -> pd.DataFrame:
    """`worst_mon`, `g_worst`, `k_worst`, and `months`, the number of months with data.

    If any map is of several months, `worst_seas` names the worst season in place of `worst_mon`.
    """
    means: dict[Months, pd.Series] = {}
    for months, source in _period_sources(maps, monitor):
        if twice := sorted({*months} & {month for each in means for month in each}):
            raise RefractError(f"{source.path} is a second map of month {twice[0]}.")
        with open_map(source, "g") as raster:
            means[months] = path_statistics(paths, MapOnGround(raster, "g", months), monitor)[
                "mean"
            ]
    table = pd.DataFrame(dict(enumerate(means.values())))
    worst = pick_worst_month(table)
    place = worst["worst_mon"]
    worst["worst_mon"] = place.map({n: each[0] for n, each in enumerate(means) if len(each) == 1})
    worst["months"] = table.notna().to_numpy() @ [len(months) for months in means]
    if any(len(months) > 1 for months in means):
        names = (SEASONS.get(frozenset(each), format_months(each)) for each in means)
        worst.insert(1, "worst_seas", place.map(dict(enumerate(names))).astype(object))
    return worst


def pick_worst_month(table: pd.DataFrame) -> pd.DataFrame:
    """The table of `worst_month`, from the paths' mean G in a column for each month."""
    worst = table.max(axis="columns")
    month = table.fillna(-np.inf).idxmax(axis="columns").where(worst.notna())
    return pd.DataFrame(
        {
            "worst_mon": month,
            "g_worst": worst,
            "k_worst": finite_k(worst),
            "months": table.count(axis="columns"),
        }
    )


def _period_sources(
    maps: Sequence[RasterSource | FilePath], monitor: Monitor
) -> Iterator[tuple[Months, RasterSource]]:
    """A NetCDF or bands by month or season, maps that name their months, or 12 or 4 in order."""
    for place, source in enumerate(map(as_source, maps)):
        if Path(source.path).suffix == ".nc":
            source = replace(source, path=f'NETCDF:"{source.path}":g_by_period')
        with open_map(source, "g") as raster:
            months = sorted(parse_months(raster.tag(PERIOD_TAG) or raster.tags.get("months", "")))
            stated = raster.tag("periods")
        by_bands, by_order = PERIODS_BY_COUNT.get(raster.bands), PERIODS_BY_COUNT.get(len(maps))
        if by_bands and stated in ("", by_bands):
            kind = by_bands
            for band, each in enumerate(PERIOD_MONTHS[kind], 1):
                yield each, replace(source, band=band)
        elif 0 < len(months) < 12 and raster.bands <= 2:
            yield tuple(months), source
            continue
        elif by_order and not months and raster.bands <= 2:
            kind = by_order
            yield PERIOD_MONTHS[kind][place], source
        else:
            raise RefractError(
                f"{source.path} is not a map of one month or season, nor one of twelve months or "
                "four seasons in order."
            )
        if kind == "season" and not stated and not place:
            monitor.warn(
                f"The four maps name no months: they are taken as {', '.join(SEASON_NAMES)}."
            )
