"""Each station's yearly anomalies, and their trends."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import stdtr

from ...core.arrays import Floats
from .effects import fit_effects
from .study_cycles import FEWEST_TO_COMPARE
from .study_samples import QUANTITIES

FEWEST_ASCENTS = 5  # in a month
FEWEST_MONTHS = 9  # in a year
FEWEST_YEARS = 10  # for a trend
# From one year to the next. Even steps of the angle are Jeffreys's prior for a correlation.
CORRELATIONS = np.sin(np.linspace(-1.4, 1.4, 57))


class Trend(NamedTuple):
    """A change per decade with its 95 % interval, and the correlation from year to year."""

    slope: float
    low: float
    high: float
    correlation: float


def anomaly_table(ascents: pd.DataFrame) -> pd.DataFrame:
    """A row for each station, quantity and year, where two or more years have FEWEST_MONTHS."""
    found = []
    for station, rows in ascents.groupby("station"):
        if len(rows) < 2 * FEWEST_MONTHS * FEWEST_ASCENTS or rows["nominal"].dt.year.nunique() < 2:
            continue
        ground = rows.groupby(rows["nominal"].dt.year)["ground_m"].mean()
        for column, name in QUANTITIES.items():
            if len(years := _yearly_anomalies(_monthly_means(rows, column))):
                years.insert(0, "Quantity", name)
                years.insert(0, "Station", station)
                found.append(years.assign(**{"Ground (m)": years["Year"].map(ground)}))
    return pd.concat(found, ignore_index=True) if found else pd.DataFrame()


def _monthly_means(ascents: pd.DataFrame, column: str) -> pd.DataFrame:
    """Each month's mean, as if all the launch hours of its calendar month had been flown alike.

    Hours are compared within the years that have both. Less each hour's own mean, an hour flown
    only in late years would take a part of the trend away with it.
    """
    time = ascents["nominal"].dt
    # An archive may give 11 UTC in one year for the launch that it calls 12 UTC in the next.
    slot = ((ascents["hour"] / 3).round() % 8).fillna(-1)
    rows = pd.DataFrame(
        {"value": ascents[column], "year": time.year, "month": time.month, "slot": slot}
    ).dropna()
    for keys, fewest in ((["slot"], FEWEST_TO_COMPARE), ([], FEWEST_ASCENTS)):
        rows = rows[rows.groupby(["year", "month", *keys])["value"].transform("size") >= fewest]
    found = []
    for month, part in rows.groupby("month"):
        levels = fit_effects(part["value"], part["year"], part["slot"]).levels
        counts = part.groupby("year").size()
        found += [(year, month, level, counts[year]) for year, level in levels.items()]
    return pd.DataFrame(found, columns=["year", "month", "value", "count"])


def _yearly_anomalies(months: pd.DataFrame) -> pd.DataFrame:
    """Each year's mean of its months less their normals, which allow for the years they lack."""
    months = months[months["year"].map(months["year"].value_counts()) >= FEWEST_MONTHS]
    if months["year"].nunique() < 2:
        return pd.DataFrame()
    levels = fit_effects(months["value"], months["year"], months["month"]).levels
    years = months.groupby("year")
    columns = {
        "Months": years.size(),
        "Ascents": years["count"].sum(),
        "Anomaly (N-units)": levels - levels.mean(),
    }
    return pd.DataFrame(columns).rename_axis("Year").reset_index()


def trend_table(anomalies: pd.DataFrame) -> pd.DataFrame:
    """A row for each station and quantity of `anomaly_table` that has FEWEST_YEARS."""
    found = []
    for (station, name), part in anomalies.groupby(["Station", "Quantity"], sort=False):
        if len(part) >= FEWEST_YEARS:
            years = part["Year"].to_numpy(int)
            trend = fit_trend(years, part["Anomaly (N-units)"].to_numpy(float))
            found.append(
                {
                    "Station": station,
                    "Quantity": name,
                    "First year": years.min(),
                    "Last year": years.max(),
                    "Years": len(years),
                    "Trend (N-units per decade)": trend.slope,
                    "95 % from": trend.low,
                    "95 % to": trend.high,
                    "Correlation between years": trend.correlation,
                }
            )
    return pd.DataFrame(found)


def add_trend_lines(anomalies: pd.DataFrame, trends: pd.DataFrame) -> pd.DataFrame:
    """The anomalies with each trend's line, drawn through the mean of its years."""
    if trends.empty:
        return anomalies
    keys = ["Station", "Quantity"]
    slope = anomalies.merge(trends, "left", on=keys)["Trend (N-units per decade)"].to_numpy()
    decades = (anomalies["Year"] - anomalies.groupby(keys)["Year"].transform("mean")) / 10
    return anomalies.assign(**{"Trend line (N-units)": slope * decades})


def fit_trend(years: Floats, values: Floats) -> Trend:
    """Fit a line to yearly values whose errors are autoregressive. Years may be missing.

    A few decades tell the correlation poorly, and an interval that takes its estimate as true is
    too narrow. So each of CORRELATIONS gives a slope with Student's distribution, by generalised
    least squares, and these are mixed by their restricted likelihoods.
    """
    freedom = len(years) - 2
    design = np.column_stack([np.ones(len(years)), (years - years.mean()) / 10, values])
    lags = np.abs(years[:, None] - years).astype(int)
    covariances = CORRELATIONS[:, None, None] ** lags
    products = design.T @ np.linalg.inv(covariances) @ design
    inverse = np.linalg.inv(products[:, :2, :2])
    lines = np.einsum("rij,rj->ri", inverse, products[:, :2, 2])
    squares = (products[:, 2, 2] - (lines * products[:, :2, 2]).sum(axis=1)).clip(1e-12)
    slopes, errors = lines[:, 1], np.sqrt(squares / freedom * inverse[:, 1, 1])
    spreads = np.linalg.slogdet(inverse)[1] - np.linalg.slogdet(covariances)[1]
    likelihood = (spreads - freedom * np.log(squares)) / 2
    weights = np.exp(likelihood - likelihood.max())
    weights /= weights.sum()

    def find_quantile(share: float) -> float:
        ends = (slopes - 100 * errors).min(), (slopes + 100 * errors).max()
        return brentq(lambda at: weights @ stdtr(freedom, (at - slopes) / errors) - share, *ends)

    middle, low, high = map(find_quantile, (0.5, 0.025, 0.975))
    return Trend(middle, low, high, float(weights @ CORRELATIONS))
