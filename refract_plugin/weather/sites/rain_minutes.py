"""The 1-minute rain rates that links need, from a gauge of any integration time."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...core.arrays import Floats
from ...core.fields import RAIN_PERCENTS
from ...physics.rain_rates import MONTH_DAYS, rate_from_monthly_totals
from .rain import CURVE, LEAST_YEAR, exceeded_rates, record_years

FINEST_ENOUGH = 5.0  # min, up to which a gauge's own rates stand for 1-minute rates
LEAST_DAYS = 15  # of a calendar month, for its mean total
STEADY_YEARS = 5  # under which a record's rates are said to vary
RAREST_MODELLED = 0.001  # %
FROM_TOTALS = "P.837-7 from monthly totals"


class MinuteRates(NamedTuple):
    """1-minute rates in mm/h by percentage of the time, with their source and its caveats."""

    rates: pd.Series
    source: str | None
    note: str

    def fields(self) -> dict[str, Any]:
        """A gauge's `r001_1m` and its kin, with `rate_src` and `rate_note`."""
        rates = {f"{name}_1m": self.rates[percent] for name, percent in RAIN_PERCENTS.items()}
        return {**rates, "rate_src": self.source, "rate_note": self.note}

    def added_to(self, curves: pd.DataFrame) -> pd.DataFrame:
        """Curves with `rate_1m` for the period "all", which gains the percentages it lacked."""
        minute = pd.DataFrame({"period": "all", "percent": self.rates.index, "rate_1m": self.rates})
        both = curves.merge(minute.dropna(), "outer", ["period", "percent"])
        order = np.lexsort((-both["percent"], both["period"], both["period"] != "all"))
        return both.iloc[order].reset_index(drop=True)


def monthly_totals(rates: pd.Series, minutes: float) -> Floats:
    """Each calendar month's mean total in mm, from rates in mm/h; NaN if barely covered."""
    middles = rates.index - pd.Timedelta(minutes=minutes / 2)
    months = rates.groupby(middles.month).agg(["mean", "size"]).reindex(range(1, 13))
    covered = months["size"] * minutes >= LEAST_DAYS * 1440
    return (months["mean"].where(covered) * 24 * MONTH_DAYS).to_numpy()


def one_minute_rates(rates: pd.Series, minutes: float, temperature: Floats) -> MinuteRates:
    """A fine gauge's own rates, or those of ITU-R P.837-7 from a coarse one's monthly totals.

    Parameters
    ----------
    rates
        In mm/h, by the end of each interval, at the gauge's own integration time.
    minutes
        That time.
    temperature
        Each month's mean in °C, or NaN.
    """
    percents, years = CURVE, record_years(len(rates), minutes)
    totals = monthly_totals(rates, minutes)
    measured = exceeded_rates(rates.to_numpy(), percents)
    can_model = np.isfinite(totals + temperature).all()
    if minutes <= FINEST_ENOUGH:
        values, source = measured, f"measured over {minutes:g} min"
        remarks = {
            f"{minutes:g}-minute rates run a little under 1-minute ones": minutes > 1,
            "the gauge's record is under a year": years < LEAST_YEAR,
        }
    elif can_model:
        values, source = rate_from_monthly_totals(totals, temperature, percents), FROM_TOTALS
        values[percents < RAREST_MODELLED] = np.nan
        # A mean over a longer time cannot exceed the 1-minute rate in heavy rain.
        too_low = bool((measured > values)[percents <= 0.01].any())
        values = np.where((percents <= 0.01) & (measured > values), measured, values)
        remarks = {"the gauge's own heaviest rates exceed P.837's, and are used": too_low}
    else:
        cause = (
            "P.837 needs rain for all twelve months"
            if np.isnan(totals).any()
            else "P.837 needs the gauge's position or a column of temperature"
        )
        return MinuteRates(pd.Series(np.nan, percents), None, f"no 1-minute rates: {cause}")
    remarks[f"rain from under {STEADY_YEARS} years"] = LEAST_YEAR <= years < STEADY_YEARS - 0.25
    note = "; ".join(text for text, holds in remarks.items() if holds)
    return MinuteRates(pd.Series(values, percents), source, note)
