"""What the user of a map from profiles has to know of it."""

import numpy as np
import pandas as pd

from ...climatology import CAVEAT
from ...climatology.seasons import SLIGHT_MONTH
from ...core.calendar import format_months
from ...geo.extents import contains
from ...geo.grid import Grid
from ...monitor import Monitor
from ...readers.profiles.occultation_rows import models_in
from .seasons import month_shares

FEWEST_DAYS = 8  # with fewer, one spell of weather decides the map
BULK = 0.95  # of the profiles; the days of the rest are strays


def profile_caveats(
    table: pd.DataFrame, grid: Grid, whole_year: bool, filled: float, monitor: Monitor
) -> list[str]:
    """The caveats of the maps of a table, which are also logged. None holds a semicolon.

    `filled` is the share of the cells that hold the climatology alone.
    """
    days, months = _main_days(table["time"]), _main_months(table["time"])
    spell = "one day" if len(days) == 1 else f"{len(days)} days"
    warnings, remarks = [], []
    if whole_year:
        remarks.append(f"an estimate for the year from {spell} of profiles and the climatology")
    elif len(months) < 12:
        listed = format_months(months)
        monitor.info(
            f"The maps stand for the months {listed} only, not for a year. "
            "WHOLE_YEAR gives an estimate for the year."
        )
        remarks.append(f"months {listed} only, not a year")
    if len(days) < FEWEST_DAYS:
        dates = " to ".join(dict.fromkeys(f"{day:%Y-%m-%d}" for day in (days.min(), days.max())))
        meaning = "they add little to the climatology" if whole_year else "weather, not climate"
        warnings.append(f"profiles from {spell} only ({dates}): {meaning}")
    if "n_type" in table and (table["n_type"] == "model").all() and table["time"].nunique() == 1:
        moment = f"{table['time'].iloc[0]:%Y-%m-%d %H:%M} UTC"
        warnings.append(
            f"one hour of a model ({', '.join(models_in(table))}, {moment}), not measured"
        )
    if not contains(grid.extent, table["lon"].to_numpy(), table["lat"].to_numpy()).any():
        warnings.append("no profile inside the extent: extrapolated from outside it")
    if filled:
        warnings.append(f"{CAVEAT}, in {max(100 * filled, 1):.0f} % of the cells")
    for text in warnings:
        monitor.warn(f"A caveat of these maps: {text}.")
    if whole_year:
        monitor.info(f"The maps are {remarks[0]}.")
    return [*warnings, *remarks]


def _main_days(times: pd.Series) -> pd.DatetimeIndex:
    """The fewest days that hold the bulk of the times."""
    counts = times.dt.floor("D").value_counts()
    return counts.index[: np.searchsorted(counts.cumsum().to_numpy(), BULK * len(times)) + 1]


def _main_months(times: pd.Series) -> list[int]:
    """The months that have a say in a map."""
    shares = month_shares(np.bincount(times.dt.month.to_numpy() - 1, minlength=12))
    return (np.flatnonzero(shares >= SLIGHT_MONTH * shares.max()) + 1).tolist()
