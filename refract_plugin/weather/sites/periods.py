"""The parts of a record: its span, its months, seasons and years, and its launch hours."""

import pandas as pd

from ...core.calendar import SEASON_NAMES, format_months, season_number
from ...core.fields import MONTHLY_FIELDS, MONTHLY_VALUES, monthly_field


def record_spans(times: pd.Series, stations: pd.Series) -> pd.DataFrame:
    """Each station's `first` and `last` time, and its `months`."""
    grouped = times.groupby(stations, observed=True)
    seen = times.dt.month.groupby(stations, observed=True).unique()
    months = seen.map(lambda each: format_months(sorted(int(one) for one in each if one > 0)))
    return pd.DataFrame({"first": grouped.min(), "last": grouped.max(), "months": months})


def period_labels(ascents: pd.DataFrame) -> dict[str, pd.Series]:
    """For each way to split ascents, each one's period as text that sorts in order."""
    time = ascents["nominal"].dt
    seasons = pd.Categorical.from_codes(season_number(time.month.to_numpy()), SEASON_NAMES)
    return {
        "all": pd.Series("all", ascents.index),
        "month": _as_labels(time.month, "{:02d}"),
        "season": pd.Series(seasons, ascents.index),
        "year": _as_labels(time.year, "{}"),
        "hour": _as_labels(ascents["hour"], "{:02.0f}"),
    }


def _as_labels(numbers: pd.Series, form: str) -> pd.Series:
    codes, distinct = pd.factorize(numbers, sort=True)
    names = [form.format(number) for number in distinct]
    return pd.Series(pd.Categorical.from_codes(codes, names), numbers.index)


def with_monthly_fields(sites: pd.DataFrame, periods: pd.DataFrame, column: str) -> pd.DataFrame:
    """The sites with each month's N0, ΔN, G and count, by which they correct seasonal maps.

    Those come from a table of `periods`, as far as it has them. Its `column` names the month.
    """
    rows, fields = periods[periods["split"] == "month"], {}
    for month in range(1, 13):
        found = rows[rows[column].astype(int) == month].set_index("station")
        found = found.reindex(sites["station"]).fillna({"count": 0})
        for name in found.columns.intersection([*MONTHLY_VALUES, "count"]):
            fields[monthly_field(name, month)] = found[name].to_numpy(
                int if name == "count" else float
            )
    ordered = {name: fields[name] for name in MONTHLY_FIELDS if name in fields}
    return pd.concat([sites, pd.DataFrame(ordered, sites.index)], axis="columns")
