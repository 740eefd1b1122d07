"""A site's mean profiles and delays."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...core.arrays import Floats, ratio
from ...physics.atmosphere import slant_delay
from ...physics.gradient import DUCTING
from ...physics.refractivity import REFERENCE_HEIGHT, modified_refractivity, reference_refractivity
from ...readers.profiles.levels import HEIGHTS, STEP
from .study_samples import BAND, OCCULTATIONS, SONDES, band_of, k_unless_ducting


def has_true_heights(rows: pd.DataFrame) -> pd.Series:
    """Which profiles have levels above sea level, and not above a ground of unknown height."""
    if "anchored" not in rows:
        return pd.Series(True, rows.index)
    return rows["anchored"] & ~(rows["above_ground"] & rows["elevation"].isna())


def _stack_levels(rows: pd.DataFrame) -> Floats:
    """N of each profile at HEIGHTS, as far up as its source goes."""
    values = np.stack(rows["levels"]).astype(float)
    values[~has_true_heights(rows).to_numpy(bool)] = np.nan
    return values


def _to_all_heights(values: Floats) -> Floats:
    return np.pad(values, (0, len(HEIGHTS) - len(values)), constant_values=np.nan)


def _mean_profile(values: Floats) -> tuple[Floats, Floats]:
    """The mean and the count at each of HEIGHTS."""
    count = np.isfinite(values).sum(axis=0)
    mean = ratio(np.nansum(values, axis=0), count)
    return _to_all_heights(mean), np.pad(count, (0, len(HEIGHTS) - len(count)))


def year_table(source: str, rows: pd.DataFrame) -> pd.DataFrame:
    """Each year's profiles, and the ends of its mean profile."""
    found = []
    for year, part in rows.groupby(rows["time"].dt.year):
        mean, count = _mean_profile(_stack_levels(part))
        row = {
            "Source": source,
            "Year": year,
            "Profiles": len(part),
            "Days": part["time"].dt.floor("D").nunique(),
        }
        if count.any():
            low, high = np.flatnonzero(count)[[0, -1]]
            row |= {
                "Lowest level (km)": HEIGHTS[low] / 1000,
                "Profiles there": count[low],
                "Mean N there (N-units)": mean[low],
                "Top level (km)": HEIGHTS[high] / 1000,
                "Mean N at the top (N-units)": mean[high],
            }
        found.append(row)
    return pd.DataFrame(found)


def height_table(near: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Means and spreads by height. G and k are those of the 0.1 km above each height."""
    itu = reference_refractivity(HEIGHTS)
    columns = {"Height (km)": HEIGHTS / 1000, "N, ITU": itu}
    for source, rows in near.items():
        values = _stack_levels(rows)
        n, count = _mean_profile(values)
        # Each profile's own gradient, because the set of profiles changes with height.
        gradients = np.diff(values, axis=1) * 1000 / STEP
        g = _mean_profile(gradients)[0]
        m = modified_refractivity(n, HEIGHTS)
        found = {
            "Profiles": count,
            "N": n,
            "N - ITU": n - itu,
            "G": g,
            "k": k_unless_ducting(g),
            "M": m,
            "M from G": _join_gradients(m, g, count),
        }
        for percent, n_edge, g_edge in zip(BAND, band_of(values), band_of(gradients), strict=True):
            n_edge, g_edge = _to_all_heights(n_edge), _to_all_heights(g_edge)
            found |= {
                f"N at {percent} %": n_edge,
                f"N - ITU at {percent} %": n_edge - itu,
                f"G at {percent} %": g_edge,
                f"k at {100 - percent} %": k_unless_ducting(g_edge),
                f"M at {percent} %": modified_refractivity(n_edge, HEIGHTS),
            }
        columns.update({f"{name}, {source}": column for name, column in found.items()})
    if len(near) > 1:
        columns["N, sondes - occultations"] = (
            columns[f"N, {SONDES}"] - columns[f"N, {OCCULTATIONS}"]
        )
    table = pd.DataFrame(columns)
    return table[table.filter(like="Profiles").sum(axis="columns") > 0]


def _join_gradients(m: Floats, g: Floats, count: Floats) -> Floats:
    """M summed from the mean gradients, through the mean M of the lowest fullest level.

    The plain mean steps where a higher station joins it, and such a step looks like a duct.
    """
    rise = (g[:-1] - DUCTING) * STEP / 1000
    start, joined = int(np.argmax(count)), np.full(len(m), np.nan)
    joined[start:] = m[start] + np.r_[0, np.cumsum(rise[start:])]
    joined[:start] = m[start] - np.cumsum(rise[:start][::-1])[::-1]
    return joined


def profile_delays(source: str, rows: pd.DataFrame, angle: float) -> pd.DataFrame:
    """Each profile's delay beside ITU's from the same ground, in m. `angle` is in degrees."""
    rows = rows.dropna(subset=["ztd", "ground_m"])
    itu = 1e-6 * REFERENCE_HEIGHT * reference_refractivity(rows["ground_m"])
    return pd.DataFrame(
        {
            "Source": source,
            "Station": rows.get("station", ""),
            "Time": rows["time"],
            "Ground (m)": rows["ground_m"],
            "Zenith delay (m)": rows["ztd"],
            "ITU zenith delay (m)": itu,
            "Zenith delay - ITU (m)": rows["ztd"] - itu,
            "Slant delay (m)": slant_delay(rows["ztd"], angle),
        }
    )


def daily_delays(delays: pd.DataFrame) -> pd.DataFrame:
    """The daily means of one source's `profile_delays`."""
    days = delays.groupby(delays["Time"].dt.floor("D").rename("Day"))
    names = ["Zenith delay (m)", "ITU zenith delay (m)", "Slant delay (m)"]
    table = days[[*names, "Zenith delay - ITU (m)", "Ground (m)"]].mean()
    table.insert(0, "Profiles", days.size())
    table.insert(0, "Source", days["Source"].first())
    return table.reset_index()
