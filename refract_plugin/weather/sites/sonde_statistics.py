"""Statistics of groups of radiosonde ascents."""

from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import Floats
from ...core.fields import CLASS_SHARES, GRADIENT_LAYERS, SONDE_PERCENTS, SYNTHETIC, percent_name
from ...core.notes import join_notes, notes_where
from ...core.rows import Rows
from ...geo.sphere import distance_km
from ...options import Derivation
from ...physics.classes import class_names, class_number, refraction_class
from ...physics.gradient import finite_k
from ...readers.profiles.ducts import COLUMNS as DUCT_SIZES
from ..maps.statistics import Groups, least_sample
from .caveats import WORDS, caveat_codes, caveat_notes, station_flags
from .identity import MOVED_KM
from .periods import period_labels, record_spans

BETA0_GRADIENT = -100.0
SEVERAL = "may be several stations: different ascents have the same time, and no id or position"
OCCURRENCES = {
    "duct_pct": "duct",
    "sduct_pct": "s_duct",
    "educt_pct": "e_duct",
    "cduct_pct": "c_duct",
}
MEANS = ["ns", "n0", "dn", "g", "ztd"]


def group_statistics(
    ascents: pd.DataFrame, keys: Any, derivation: Derivation, equal_months: bool = False
) -> pd.DataFrame:
    """A row for each group. Each figure is over the ascents that have its quantity.

    With `equal_months`, each calendar month has the same weight in means, shares and percentiles.
    """
    # The guide has six grades and no class for ducts.
    scheme = "pham" if derivation.scheme == "guide" else derivation.scheme
    number = pd.Series(class_number(ascents["g"], scheme), ascents.index)
    shares = {name: _percent(number == n, number > 0) for n, name in enumerate(CLASS_SHARES, 1)}
    shares["beta0"] = _percent(ascents["g100"] < BETA0_GRADIENT, ascents["g100"].notna())
    shares.update({name: 100 * ascents[flag] for name, flag in OCCURRENCES.items()})
    groups = ascents.assign(**shares).groupby(keys, observed=True)
    if equal_months:
        means = pd.DataFrame({name: _month_balanced(groups, name) for name in [*MEANS, *shares]})
    else:
        means = groups[[*MEANS, *shares]].mean()
    columns = {"count": groups["ns"].count(), "count_g": groups["g"].count(), **means[MEANS]}
    columns.update(
        {"k": finite_k(means["g"]), "class": refraction_class(means["g"], derivation.scheme)}
    )
    for depth in GRADIENT_LAYERS:
        for percent, g in _percentiles(groups, f"g{depth}", equal_months).items():
            columns[f"g{depth}_{percent_name(percent)}"] = g
            columns[f"k{depth}_{percent_name(percent)}"] = finite_k(g)
    occurrence = means[list(shares)]
    names = dict(zip(CLASS_SHARES, class_names(scheme), strict=True))
    commonest = occurrence[list(CLASS_SHARES)].fillna(-1).idxmax(axis="columns").map(names)
    columns["dominant"] = commonest.where(columns["count_g"] > 0)
    sizes = groups[[*DUCT_SIZES, "res_m", "first_m"]].median()
    return pd.concat([pd.DataFrame(columns), occurrence, sizes], axis="columns")


def _percent(holds: pd.Series, is_known: pd.Series) -> Floats:
    """100 where something holds, 0 where it does not, and NaN where that is not known."""
    return np.where(is_known, 100.0 * holds, np.nan)


def _percentiles(groups: Any, name: str, equal_months: bool) -> dict[int, pd.Series]:
    """Each of SONDE_PERCENTS, or NaN where no ascent lies beyond it."""
    if equal_months:
        return {percent: _month_balanced(groups, name, percent / 100) for percent in SONDE_PERCENTS}
    index, owner = groups.size().index, groups.ngroup().to_numpy(float)
    values = groups.obj[name].to_numpy(float)
    used = np.isfinite(values) & (owner >= 0)
    ranked = values[used][np.lexsort((values[used], owner[used]))]
    layout = Rows(np.bincount(owner[used].astype(int), minlength=len(index)))
    found = {}
    for percent in SONDE_PERCENTS:
        place = (layout.size - 1) * percent / 100
        low, high = (layout.at(ranked, to(place).astype(int)) for to in (np.floor, np.ceil))
        enough = layout.size >= least_sample(percent / 100)
        found[percent] = pd.Series(np.where(enough, low + place % 1 * (high - low), np.nan), index)
    return found


def _month_balanced(groups: Any, name: str, share: float | None = None) -> pd.Series:
    """Each group's mean of a column, or its quantile, with equal weight for each month."""
    index, owner = groups.size().index, groups.ngroup().to_numpy(float)
    values, month = groups.obj[name].to_numpy(float), groups.obj["nominal"].dt.month.to_numpy()
    used = np.isfinite(values) & (owner >= 0)
    if not used.any():
        return pd.Series(np.nan, index)
    members = Groups(len(index), owner[used].astype(int), np.ones(used.sum()), month[used] - 1)
    return pd.Series(members.statistic(values[used], share).value, index)


def station_table(
    ascents: pd.DataFrame, derivation: Derivation, equal_months: bool = False
) -> pd.DataFrame:
    """A row for each station, at its latest position."""
    by_station, used = ascents.groupby("station"), ascents[ascents["ns"].notna()]
    table = by_station[["name", "lon", "lat"]].last().assign(elev_m=by_station["ground_m"].median())
    table = table.join(group_statistics(ascents, "station", derivation, equal_months)).join(
        record_spans(used["time"], used["station"])
    )
    table["layer_m"] = derivation.layer
    place = table.loc[ascents["station"]]
    away = pd.Series(
        distance_km(ascents["lon"], ascents["lat"], place["lon"], place["lat"]), ascents.index
    )
    flags = station_flags(table, used)
    if equal_months:
        flags["uneven"] = np.zeros(len(table), dtype=bool)
    table["caveats"] = caveat_codes(flags)
    some = table["count"] > 0
    remarks = notes_where(
        {
            "no ascent has N at the ground": ~some,
            **{
                f"no ascent gives {name}": some & table[name].isna()
                for name in ("n0", "dn", "g", "ztd")
            },
            "too few ascents for some percentiles": some & table["g65_p01"].isna(),
            "position unknown": table["lon"].isna(),
            f"launch sites over {MOVED_KM:g} km apart": away.groupby(ascents["station"]).max()
            > MOVED_KM,
            SEVERAL: by_station["crowded"].any(),
            SYNTHETIC: by_station["synthetic"].any(),
        }
    )
    return table.assign(note=join_notes(caveat_notes(flags), remarks)).reset_index()


def period_table(
    ascents: pd.DataFrame,
    stations: pd.DataFrame,
    derivation: Derivation,
    equal_months: bool = False,
) -> pd.DataFrame:
    """A row for each station and each month, season, year and launch hour, and one overall."""
    parts = []
    for split, period in period_labels(ascents).items():
        if period.notna().any():
            keys = [ascents["station"], period.rename("period")]
            found = (
                group_statistics(ascents, keys, derivation, equal_months).sort_index().reset_index()
            )
            if split == "hour":  # a stray launch that gave no values makes no launch hour
                found = found[found["count"] > 0]
            parts.append(found.astype({"period": object}).assign(split=split))
    table = pd.concat(parts, ignore_index=True)
    inherited = table["station"].map(stations.set_index("station")["caveats"])
    flags = {code: inherited.str.contains(code).to_numpy(bool) for code in WORDS}
    caveats = caveat_notes(flags)
    flags["part_year"] = flags["part_year"] | table["split"].isin(["month", "season"]).to_numpy()
    flags["one_launch"] = flags["one_launch"] | (table["split"] == "hour").to_numpy()
    table["caveats"] = caveat_codes(flags)
    remarks = notes_where(
        {
            "too few ascents for some percentiles": table["g65_p01"].isna(),
            SYNTHETIC: table["station"].map(ascents.groupby("station")["synthetic"].any()),
        }
    )
    table["note"] = join_notes(caveats, remarks)
    table.insert(1, "split", table.pop("split"))
    return stations[["station", "name", "lon", "lat"]].merge(table, on="station")
