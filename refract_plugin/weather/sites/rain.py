"""How often a gauge's rain rates are exceeded."""

from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import Floats
from ...core.calendar import YEAR_MINUTES
from ...core.fields import RAIN_PERCENTS
from ...physics.rain_rates import gamma, polylog_normal

FEWEST_BEYOND = 3  # intervals above a rate, for its percentage to be supported
LEAST_YEAR = 0.75  # of a year, for it to count in the spread between years
CURVE = np.array(
    [step * 10.0**power for power in range(0, -5, -1) for step in (10, 5, 3, 2)] + [1e-4]
).round(6)


def record_years(intervals: int, minutes: float) -> float:
    """The time that a number of intervals covers, in years."""
    return intervals * minutes / YEAR_MINUTES


def exceeded_rates(rates: Floats, percent: Any) -> Floats:
    """The rates exceeded for percentages of the time; NaN where too few intervals lie beyond."""
    share = np.asarray(percent) / 100
    return np.where(
        len(rates) * share >= FEWEST_BEYOND - 1e-9, np.quantile(rates, 1 - share), np.nan
    )


def rain_tables(rates: pd.Series, minutes: float) -> tuple[dict[str, Any], pd.DataFrame]:
    """A gauge's fields, and its curves: overall with the fits, and for each whole year."""
    values, years = rates.to_numpy(), record_years(len(rates), minutes)
    overall, fits = _with_fits(_curve("all", values))
    by_year = {
        str(year): part.to_numpy()
        for year, part in rates.groupby((rates.index - pd.Timedelta(seconds=1)).year)
        if record_years(len(part), minutes) >= LEAST_YEAR
    }
    fields = {
        **dict(
            zip(RAIN_PERCENTS, exceeded_rates(values, list(RAIN_PERCENTS.values())), strict=True)
        ),
        **{"count": len(values), "integ_min": minutes, "years": years},
        "rain_mm": values.mean() * YEAR_MINUTES / 60 if years >= LEAST_YEAR else np.nan,
        "wet_pct": 100 * np.mean(values > 0),
        **fits,
    }
    rare = pd.Series([float(exceeded_rates(year, 0.01)) for year in by_year.values()], dtype=float)
    if rare.count() > 1:
        fields.update(r001_min=rare.min(), r001_max=rare.max(), r001_sd=rare.std())
    yearly = [_curve(year, part) for year, part in by_year.items()]
    return fields, pd.concat([overall, *yearly], ignore_index=True)


def _curve(period: str, rates: Floats) -> pd.DataFrame:
    return pd.DataFrame(
        {"period": period, "percent": CURVE, "rate": exceeded_rates(rates, CURVE)}
    ).dropna()


def _with_fits(curve: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, float]]:
    """The curve with each fit's rates, and the fits' parameters."""
    # Of equal rates, which a gauge's resolution gives, only the rarest is a point of the curve.
    points = curve[curve["rate"] > 0].drop_duplicates("rate", keep="last")
    if len(points) < 5:
        return curve, {}
    rate, percent = points["rate"].to_numpy(), points["percent"].to_numpy()
    fits = {
        "lognorm": polylog_normal(rate, percent, 1),
        "gamma": gamma(rate, percent),
        "polylog": polylog_normal(rate, percent, 3),
    }
    rates = {f"r_{name}": fit.rate(curve["percent"]) for name, fit in fits.items()}
    parameters = {
        f"{name}_{n}": value for name, fit in fits.items() for n, value in enumerate(fit.parameters)
    }
    return curve.assign(**rates), parameters
