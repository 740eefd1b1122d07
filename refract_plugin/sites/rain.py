"""From one gauge's series to its rain rates and how often they are exceeded."""

from typing import Any

import numpy as np
import pandas as pd

from ..basics.arrays import Floats, Integers
from ..basics.calendar import YEAR_MINUTES
from ..basics.rows import Rows
from ..errors import RefractError, Unusable
from ..fields import RAIN_PERCENTS
from ..monitor import Monitor
from ..physics.rain_rates import gamma, polylog_normal

GREATEST_RATE, GREATEST_HOURLY = 1200.0, 400.0  # mm/h, over any time and over an hour
FEWEST_BEYOND = 3  # intervals above a rate, for its percentage to be supported
LEAST_SHARE = 0.05  # of the time, for a spacing to be one of the record's own
LEAST_YEAR = 0.75  # of a year, for it to count in the spread between years
CURVE = np.array(
    [step * 10.0**power for power in range(0, -5, -1) for step in (10, 5, 3, 2)] + [1e-4]
).round(6)


def rain_rates(
    series: pd.DataFrame, id: str, minutes: float | None, monitor: Monitor
) -> tuple[pd.Series, float]:
    """Rates in mm/h by the end of each whole interval, and the integration time in minutes.

    Without `minutes`, that is the record's own spacing, or the longest if it has several.
    """
    seconds = series["time"].to_numpy().astype("datetime64[s]").astype(np.int64)
    seconds = (seconds + 5) // 10 * 10  # loggers drift by a second or two
    step, rain = _steps(seconds), series["rain"].to_numpy(dtype=float)
    depth = np.where(series["is_rate"], rain * step / 3600, rain)
    _refuse_totals(depth)
    span = step.copy()
    for spacing in np.unique(step):
        if (width := _running_width(depth[step == spacing], step.max() // spacing)) > 1:
            each, total = spacing / 60, width * spacing / 60
            monitor.warn(f"{id}: values every {each:g} min are totals of the last {total:g} min.")
            span[step == spacing] *= width
    interval = round(60 * minutes) if minutes else int(np.lcm.reduce(np.unique(span)))
    if (interval % span).any():
        raise RefractError(
            f"{id}: INTEGRATION must be a multiple of the gauge's {span.max() / 60:g} min."
        )
    limit = np.where(span < 3600, GREATEST_RATE, GREATEST_HOURLY) * span / 3600
    # Running totals overlap, so only those that follow one another are added.
    used = (depth >= 0) & (depth <= limit) & ((span == step) | (seconds % span < step))
    slot = -(-(seconds - seconds % step)[used] // interval)
    totals = pd.DataFrame({"depth": depth[used], "span": span[used]}).groupby(slot).sum()
    whole = totals[totals["span"] == interval]
    time = (whole.index.to_numpy() * interval).astype("datetime64[s]").astype("datetime64[ns]")
    return pd.Series(whole["depth"].to_numpy() * 3600 / interval, time), interval / 60


def _steps(seconds: Integers) -> Integers:
    """The spacing in force at each reading: the last that held three times running."""
    gaps = pd.Series(np.diff(seconds, prepend=seconds[:1]))
    steady = gaps.where((gaps == gaps.shift()) & (gaps == gaps.shift(2)) & (gaps > 0))
    counts = steady.value_counts()
    time = counts * counts.index
    finer = (counts >= 20) & (counts.index < (time.idxmax() if len(time) else 0))
    usual = counts.index[(time >= LEAST_SHARE * time.sum()) | finer]
    steady = steady.where(steady.isin(usual))
    if steady.count() < len(gaps) / 2:
        raise Unusable("not a regular series with its dry intervals")
    return (
        steady.where(~gaps.isin(usual), gaps.where(steady.bfill() == gaps))
        .ffill()
        .bfill()
        .to_numpy(np.int64)
    )


def _refuse_totals(depth: Floats) -> None:
    wet = depth[1:] > 0
    if (
        wet.mean() > 0.15
        and (np.diff(depth)[wet] == 0).mean() > 0.5
        and (np.diff(depth)[wet] < 0).mean() < 0.002
    ):
        raise Unusable("a running total, not the rain of each interval")


def _running_width(depth: Floats, expected: int) -> int:
    """Over how many readings the values are running totals; 1 if they are not.

    Each tip then shows in that many readings. So no shower is shorter, and in each the readings
    that far apart add up to the same. With a width to expect, a few showers are evidence enough.
    """
    depth = np.nan_to_num(depth)
    edges = np.flatnonzero(np.diff(depth > 0, prepend=False, append=False)).reshape(-1, 2)
    showers = Rows(edges[:, 1] - edges[:, 0])
    if len(edges) < 3 or (expected == 1 and (len(edges) < 30 or len(np.unique(showers.size)) < 5)):
        return 1
    width, wet = (
        expected if expected > 1 else int(np.bincount(showers.size).argmax()),
        depth[depth > 0],
    )
    if not 1 < width <= 60:
        return 1
    sums = np.array(
        [showers.total(wet * (showers.rank % width == place)) for place in range(width)]
    )
    return width if np.mean(np.ptp(sums, axis=0) < 0.01) > 0.7 else 1


def exceeded(rates: Floats, percent: Any) -> Floats:
    """The rates exceeded for percentages of the time; NaN where too few intervals lie beyond."""
    share = np.asarray(percent) / 100
    return np.where(
        len(rates) * share >= FEWEST_BEYOND - 1e-9, np.quantile(rates, 1 - share), np.nan
    )


def rain_tables(rates: pd.Series, minutes: float) -> tuple[dict[str, Any], pd.DataFrame]:
    """A gauge's fields, and its curves: overall with the fits, and for each whole year."""
    values = rates.to_numpy()
    fields: dict[str, Any] = dict(
        zip(RAIN_PERCENTS, exceeded(values, list(RAIN_PERCENTS.values())), strict=True)
    )
    fields.update(count=len(values), integ_min=minutes, years=len(values) * minutes / YEAR_MINUTES)
    fields.update(
        rain_mm=values.mean() * YEAR_MINUTES / 60 if fields["years"] >= LEAST_YEAR else np.nan,
        wet_pct=100 * np.mean(values > 0),
    )
    curve = pd.DataFrame(
        {"period": "all", "percent": CURVE, "rate": exceeded(values, CURVE)}
    ).dropna()
    # Of equal rates, which a gauge's resolution gives, only the rarest is a point of the curve.
    points = curve[curve["rate"] > 0].drop_duplicates("rate", keep="last")
    if len(points) >= 5:
        rate, percent = points["rate"].to_numpy(), points["percent"].to_numpy()
        fits = {
            "lognorm": polylog_normal(rate, percent, 1),
            "gamma": gamma(rate, percent),
            "polylog": polylog_normal(rate, percent, 3),
        }
        for name, fit in fits.items():
            curve[f"r_{name}"] = fit.rate(curve["percent"])
            fields.update({f"{name}_{n}": value for n, value in enumerate(fit.parameters)})
    whole = [
        (str(year), part)
        for year, part in rates.groupby((rates.index - pd.Timedelta(seconds=1)).year)
        if len(part) * minutes >= LEAST_YEAR * YEAR_MINUTES
    ]
    yearly = [
        pd.DataFrame(
            {"period": year, "percent": CURVE, "rate": exceeded(part.to_numpy(), CURVE)}
        ).dropna()
        for year, part in whole
    ]
    rare = pd.Series(
        [float(exceeded(part.to_numpy(), 0.01)) for _, part in whole], dtype=float
    ).dropna()
    if len(rare) > 1:
        fields.update(r001_min=rare.min(), r001_max=rare.max(), r001_sd=rare.std())
    return fields, pd.concat([curve, *yearly], ignore_index=True)
