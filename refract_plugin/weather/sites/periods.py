"""Names for the parts of a record."""

import pandas as pd

from ...core.calendar import SEASON_NAMES, month_list, season_number


def record_spans(times: pd.Series, stations: pd.Series) -> pd.DataFrame:
    """Each station's `first` and `last` time, and its `months`."""
    grouped = times.groupby(stations, observed=True)
    return pd.DataFrame(
        {"first": grouped.min(), "last": grouped.max(), "months": grouped.agg(month_list)}
    )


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
