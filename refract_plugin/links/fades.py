"""How often hops fade by multipath and by rain, and the margins that they need."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ..basics.arrays import Floats, ratio
from ..fields import RAIN_PERCENTS
from ..physics.multipath import fade_curve
from ..physics.rain import CRANE_LONGEST, crane_attenuation, p530_at_percent, p530_exceedance

DEEPEST = 2000.0  # dB
HALVINGS = 22
RAIN_RANGE = (0.001, 1.0)  # % of the year, of P.530's method


@dataclass(frozen=True)
class RainCurve:
    """Attenuation in dB by percentage of the year, which is known from `rarest` to `commonest`."""

    depth: Callable[[Floats], Floats]
    percent: Callable[[Floats], Floats]  # continued beyond that range
    rarest: Floats
    commonest: Floats

    def depth_in_range(self, percent: Floats) -> Floats:
        """The attenuation, or NaN outside the range."""
        inside = (percent >= self.rarest * (1 - 1e-6)) & (percent <= self.commonest * (1 + 1e-6))
        return np.where(inside, self.depth(percent), np.nan)


def p530_curve(attenuation: Floats, frequency: Floats) -> RainCurve:
    """P.530's curve through the attenuation at 0.01 %."""
    rarest, commonest = (np.where(np.isnan(attenuation), np.nan, limit) for limit in RAIN_RANGE)
    return RainCurve(
        lambda percent: p530_at_percent(attenuation, frequency, percent),
        p530_exceedance(attenuation, frequency),
        rarest,
        commonest,
    )


def crane_curve(length: Floats, rates: pd.DataFrame, k: Floats, alpha: Floats) -> RainCurve:
    """Crane's curve through each known point rate, straight between them on log scales.

    A path beyond 22.5 km fades as one of that length does, but more often in proportion.
    """
    short = np.minimum(length, CRANE_LONGEST)
    depths = np.array([crane_attenuation(short, rates[name], k, alpha) for name in RAIN_PERCENTS])
    log_depth = np.log(np.where(depths > 0, depths, np.nan))
    log_percent = (
        np.log(np.array(list(RAIN_PERCENTS.values()))[:, None] * length / short) + 0 * log_depth
    )
    return RainCurve(
        lambda percent: np.exp(_through(-np.log(percent), -log_percent, log_depth)),
        lambda depth: np.exp(
            _through(np.log(depth + 1e-30), log_depth, log_percent).clip(max=np.log(100))
        ),
        np.exp(np.fmin.reduce(log_percent)),
        np.exp(np.fmax.reduce(log_percent)),
    )


def _through(x: Floats, xs: Floats, ys: Floats) -> Floats:
    """For each column of ascending points, some NaN, the broken line through them, continued."""
    result = np.fmax.reduce(np.where(np.abs(xs - x) < 1e-6, ys, np.nan))
    for first in range(len(xs) - 1):
        slope = ratio(ys[first + 1] - ys[first], xs[first + 1] - xs[first])
        line = ys[first] + slope * (x - xs[first])
        result = np.where(np.isfinite(line) & (np.isnan(result) | (x >= xs[first])), line, result)
    return result


@dataclass(frozen=True)
class Fades:
    """Both causes for each hop. One that is negligible there counts as 0 where it is unknown."""

    p0: Floats
    conversion: Floats
    rain: RainCurve
    no_multipath: Floats  # 0 where negligible, else NaN
    no_rain: Floats

    @cached_property
    def worst_month(self) -> Callable[[Floats], Floats]:
        """Multipath by depth, in % of the worst month."""
        return fade_curve(self.p0)

    @cached_property
    def multipath(self) -> Callable[[Floats], Floats]:
        """Multipath by depth, in % of the year."""
        return fade_curve(self.p0, self.conversion)

    def added(self, multipath: Floats, rain: Floats) -> Floats:
        """The two causes' percentages together: they seldom coincide."""
        return np.where(np.isnan(self.p0), self.no_multipath, multipath) + np.where(
            np.isnan(self.rain.rarest), self.no_rain, rain
        )

    def total(self, depth: Floats) -> Floats:
        """Both causes, in % of the year."""
        return self.added(self.multipath(depth), self.rain.percent(depth))


def margin_for(percent_at: Callable[[Floats], Floats], percent: Floats) -> Floats:
    """The least depth that is exceeded no more than `percent` of the time."""
    low, high = np.zeros(len(percent)), np.full(len(percent), DEEPEST)
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        too_often = percent_at(middle) > percent
        low, high = np.where(too_often, middle, low), np.where(too_often, high, middle)
    return np.where(percent_at(high) <= percent, high, np.nan)
