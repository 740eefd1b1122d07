"""A site's yearly cycle, and the yearly and daily cycles of each of its stations."""

import numpy as np
import pandas as pd

from .effects import fit_effects
from .study_conditions import HOUR
from .study_samples import BAND, FEWEST, QUANTITIES, band_of, share_of

DUCTS = {
    "Any duct": "duct",
    "Surface duct": "s_duct",
    "Elevated duct": "e_duct",
    "Clear duct": "c_duct",
}
DAILY = {"n0": ("N0", "N-units"), "dn": ("ΔN", "N-units"), "g65": ("G65", "N-units/km")}
FEWEST_IN_A_MONTH = 10  # ascents behind a month of one station's yearly cycle
FEWEST_TO_COMPARE = 3  # ascents at one hour in one month of one year


def month_table(source: str, rows: pd.DataFrame) -> pd.DataFrame:
    """Means, spreads and ducts by calendar month, of all of a source's profiles."""
    month = rows["time"].dt.month.rename("Month")
    months = rows.groupby(month)
    table = pd.DataFrame({"Source": source, "Profiles": months["n0"].count()})
    for column, name in QUANTITIES.items():
        table[f"{name} (N-units)"] = months[column].mean()
    if "duct" in rows:
        for name, flag in DUCTS.items():
            table[f"{name} (%)"] = months[flag].agg(share_of)
    for column, name in QUANTITIES.items():
        edges = np.array([band_of(values) for _, values in months[column]])
        table[[f"{name} at {percent} % (N-units)" for percent in BAND]] = edges
    for column, name in QUANTITIES.items():
        known = rows.dropna(subset=column)
        if "station" in rows and known["station"].nunique() > 1:
            fit = fit_effects(known[column], known["station"], month[known.index])
            if len(fit.effects) > 1 and len(fit.levels) == known["station"].nunique():
                usual = known["station"].map(fit.levels).mean()
                table[f"{name}, same stations (N-units)"] = usual + fit.effects
    return table.reset_index()


def daily_cycles(ascents: pd.DataFrame) -> pd.DataFrame:
    """Each station's departures by launch hour from the mean of its hours.

    Hours are compared only within one month of one year, which takes out the season and any drift.
    """
    found = []
    for station, rows in ascents.groupby("station"):
        if len(rows) < 2 * FEWEST:
            continue
        parts = [_compare_hours(rows, column) for column in DAILY]
        if not (parts := [part for part in parts if len(part)]):
            continue
        table = pd.concat(parts, axis="columns").sort_index().rename_axis(HOUR).reset_index()
        table.insert(0, "Station", station)
        table.insert(2, "Local solar time (h)", (table[HOUR] + rows["lon"].iloc[-1] / 15) % 24)
        found.append(table)
    return pd.concat(found) if found else pd.DataFrame()


def _compare_hours(ascents: pd.DataFrame, column: str) -> pd.DataFrame:
    rows = ascents[[column, "hour", "nominal"]].dropna()
    rows = rows.assign(block=12 * rows["nominal"].dt.year + rows["nominal"].dt.month)
    while len(rows):  # dropping an hour can leave a month with nothing to compare
        kept = rows.groupby(["block", "hour"])[column].transform("size") >= FEWEST_TO_COMPARE
        kept &= rows.groupby("block")["hour"].transform("nunique") > 1
        kept &= rows.groupby("hour")[column].transform("size") >= FEWEST
        if kept.all():
            break
        rows = rows[kept]
    if rows.empty:
        return pd.DataFrame()
    fit, (name, unit) = fit_effects(rows[column], rows["block"], rows["hour"]), DAILY[column]
    columns = {
        f"{name} departure ({unit})": fit.effects,
        f"{name} standard error ({unit})": fit.errors,
        f"Ascents with {name}": rows.groupby("hour").size(),
        f"Calendar months with {name}": rows["nominal"].dt.month.groupby(rows["hour"]).nunique(),
    }
    return pd.DataFrame(columns).loc[fit.effects.index]


def yearly_cycles(ascents: pd.DataFrame, daily: pd.DataFrame) -> pd.DataFrame:
    """Each station's means by calendar month, less the departures of their hours in `daily`."""
    rows = ascents[["station", "hour", "nominal", "ns", *QUANTITIES]]
    if len(daily):
        hours = daily.set_index(["Station", daily[HOUR].astype(float)])
        hours = hours.reindex(pd.MultiIndex.from_arrays([rows["station"], 1.0 * rows["hour"]]))
        for column, name in QUANTITIES.items():
            if (departure := hours.get(f"{name} departure (N-units)")) is not None:
                rows = rows.assign(**{column: rows[column] - departure.fillna(0).to_numpy()})
    keys = [rows["station"].rename("Station"), rows["nominal"].dt.month.rename("Month")]
    months = rows.groupby(keys)
    table = pd.DataFrame({"Ascents": months["ns"].count()})
    for column, name in QUANTITIES.items():
        enough = months[column].count() >= FEWEST_IN_A_MONTH
        table[f"{name} (N-units)"] = months[column].mean().where(enough)
    return table[table["Ascents"] >= FEWEST_IN_A_MONTH].reset_index()
