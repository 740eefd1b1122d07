"""What a layer of sites can say of a quantity, and the site that is nearest to each path."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.spatial import cKDTree

from ...core.arrays import Floats, Texts, nan_outside
from ...core.fields import RAIN_PERCENTS, SYNTHETIC
from ...core.notes import join_notes, note_where, notes_where
from ...geo.points import as_numbers, as_texts
from ...geo.sphere import chord_to_km, unit_vectors
from ...weather.sites.caveats import site_caveats
from ...weather.sites.tails import SHORT

ONE_MINUTE = "_1m"  # ends the fields of a gauge's 1-minute rates
COARSEST_GAUGE_MIN = 5.0  # whose own rates may stand for 1-minute rates
SHORTEST_RECORD_YEARS = 0.75
COARSE_GAUGE = "its rates are not 1-minute rates, so rain is understated: rerun Rain statistics"


def select_sites(
    sites: pd.DataFrame, fields: Sequence[str], limits: tuple[float, float]
) -> pd.DataFrame:
    """The sites that have a position, and a value within `limits` in one of `fields`.

    To their own columns come `site_value`, from the first such field, `site_field`, `site_name`,
    `site_method`, `site_caveats`, `site_synthetic`, and `site_unfit` for a value known to be wrong.
    """
    if "split" in sites:  # a layer of statistics, which has rows for months and hours too
        sites = sites[sites["split"] == "all"]
    remaining, parts = sites[np.isfinite(as_numbers(sites, "lon") + as_numbers(sites, "lat"))], []
    for field in fields:
        value = nan_outside(as_numbers(remaining, field), *limits)
        having, remaining = remaining[np.isfinite(value)], remaining[np.isnan(value)]
        caveats, unfit = _value_caveats(having, field)
        described = having.assign(
            site_value=value[np.isfinite(value)],
            site_field=field,
            site_name=_names(having),
            site_method=_text_column(having, "rate_src") if field.endswith(ONE_MINUTE) else "",
            site_caveats=caveats,
            site_unfit=unfit,
            site_synthetic=_text_column(having, "note").str.contains(SYNTHETIC).to_numpy(bool),
        )
        parts.append(described)
    return pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)


def nearest_sites(sites: pd.DataFrame, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
    """For each position, the index of the nearest site and its distance in km.

    They are -1 and NaN for a position that is NaN, and if there are no sites.
    """
    index, distance = np.full(len(lon), -1), np.full(len(lon), np.nan)
    placed = np.isfinite(lon)
    if len(sites) and placed.any():
        tree = cKDTree(unit_vectors(as_numbers(sites, "lon"), as_numbers(sites, "lat")))
        chords, rows = tree.query(unit_vectors(lon[placed], lat[placed]))
        index[placed], distance[placed] = sites.index.to_numpy()[rows], chord_to_km(chords)
    return index, distance


def rain_rates(site: pd.DataFrame | None, count: int) -> pd.DataFrame:
    """For rows of `select_sites`, the rates at `RAIN_PERCENTS` of the kind that was taken."""
    if site is None:
        return pd.DataFrame(np.nan, range(count), list(RAIN_PERCENTS))
    per_minute = site["site_field"].isin([name + ONE_MINUTE for name in RAIN_PERCENTS]).to_numpy()
    return pd.DataFrame(
        {
            name: np.where(per_minute, as_numbers(site, name + ONE_MINUTE), as_numbers(site, name))
            for name in RAIN_PERCENTS
        }
    )


def _value_caveats(sites: pd.DataFrame, field: str) -> tuple[Texts, Floats]:
    """The caveats of each site's value in a field, and whether they make it unfit."""
    if field.removesuffix(ONE_MINUTE) not in RAIN_PERCENTS:
        found = site_caveats(sites, field)
        says_short = _text_column(sites, "note").str.contains(SHORT, regex=False)
        short = says_short & field.startswith("g80")
        return join_notes(found["note"], note_where(short, SHORT)), found["unfit"].to_numpy(bool)
    of_rates = _text_column(sites, "rate_note").to_numpy(object)
    if field.endswith(ONE_MINUTE):
        return of_rates, np.zeros(len(sites), dtype=bool)
    minutes = as_numbers(sites, "integ_min")
    coarse = minutes > COARSEST_GAUGE_MIN
    remarks: dict[str, ArrayLike] = {
        COARSE_GAUGE: coarse,
        "its rates are a little under 1-minute rates": (minutes > 1) & ~coarse,
        "its record is under a year": as_numbers(sites, "years") < SHORTEST_RECORD_YEARS,
    }
    return join_notes(notes_where(remarks), of_rates), coarse


def _names(sites: pd.DataFrame) -> Texts:
    name, station = _text_column(sites, "name"), _text_column(sites, "station")
    places = zip(as_numbers(sites, "lat"), as_numbers(sites, "lon"), strict=True)
    unnamed = np.array([f"at {lat:.2f}°, {lon:.2f}°" for lat, lon in places], dtype=object)
    return np.where(name != "", name, np.where(station != "", station, unnamed))


def _text_column(sites: pd.DataFrame, name: str) -> pd.Series:
    """A column as texts, which are empty where it has no value or does not exist."""
    column = sites[name] if name in sites else pd.Series(None, sites.index, dtype=object)
    return as_texts(column)
