"""How often hops fade by multipath, by rain and by sub-refraction."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Mask
from ...core.fields import RAIN_PERCENTS
from ...physics.multipath import fade_curve, year_of_worst_month
from ...physics.rain import (
    CRANE_LONGEST,
    crane_attenuation,
    p530_at_percent,
    p530_exceedance,
    p530_rarest_percent,
)
from .interpolation import interpolate

RAIN_RANGE = (0.001, 1.0)  # % of the year, of P.530's method


@dataclass(frozen=True)
class RainCurve:
    """Attenuation in dB by % of the year. The method holds from `rarest` to `commonest`."""

    depth: Callable[[Floats], Floats]
    percent: Callable[[Floats], Floats]  # an estimate, continued beyond that range
    rarest: Floats
    commonest: Floats

    def depth_in_range(self, percent: Floats) -> Floats:
        """The attenuation, or NaN outside the range."""
        inside = (percent >= self.rarest * (1 - 1e-6)) & (percent <= self.commonest * (1 + 1e-6))
        return np.where(inside, self.depth(percent), np.nan)


def p530_curve(attenuation: Floats, frequency: Floats) -> RainCurve:
    """P.530's curve through the attenuation at 0.01 %.

    Its formula turns back at some depth. Deeper fades are given the percentage of that depth.
    """
    exceedance = p530_exceedance(attenuation, frequency)
    floor = np.where(attenuation > 0, p530_rarest_percent(frequency), 0)
    rarest, commonest = (np.where(np.isnan(attenuation), np.nan, limit) for limit in RAIN_RANGE)
    return RainCurve(
        lambda percent: p530_at_percent(attenuation, frequency, percent),
        lambda depth: np.maximum(exceedance(depth), floor),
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
    percents = np.array(list(RAIN_PERCENTS.values()))[:, None] * length / short
    log_percent = np.where(np.isnan(log_depth), np.nan, np.log(percents))
    return RainCurve(
        lambda percent: np.exp(interpolate(-np.log(percent), -log_percent, log_depth)),
        lambda depth: np.exp(
            interpolate(np.log(depth + 1e-30), log_depth, log_percent).clip(max=np.log(100))
        ),
        np.exp(np.fmin.reduce(log_percent)),
        np.exp(np.fmax.reduce(log_percent)),
    )


@dataclass(frozen=True)
class MultipathCurve:
    """Multipath by the depth of the fade in dB.

    Attributes
    ----------
    p0 : Floats
        The occurrence factor, in %.
    conversion : Floats | None
        Edition 17's dB from the worst month to the year; None for P.841's way.
    diversity : Floats
        As `physics.multipath.space_diversity` gives it; NaN for none.
    of_section : callable
        Adds up the legs through each passive repeater, which fade at different times.
    """

    p0: Floats
    conversion: Floats | None
    diversity: Floats
    of_section: Callable[[Floats], Floats]

    @cached_property
    def _in_worst_month(self) -> Callable[[Floats], Floats]:
        return fade_curve(self.p0)

    @cached_property
    def _in_year(self) -> Callable[[Floats], Floats] | None:
        return None if self.conversion is None else fade_curve(self.p0, self.conversion)

    def without_diversity(self, hops: Mask) -> "MultipathCurve":
        """The curve of single antennas and carriers on some hops."""
        return replace(self, diversity=np.where(hops, np.nan, self.diversity))

    def improvement(self, depth: Floats) -> Floats:
        """What diversity divides the outage by: 1 or more."""
        if np.isnan(self.diversity).all():
            return np.ones(np.shape(depth))
        return np.fmax(self.diversity * np.exp(np.log(10) / 10 * depth), 1)

    def worst_month(self, depth: Floats) -> Floats:
        """The % of the worst month for which a depth is exceeded."""
        return self.of_section(self._in_worst_month(depth)) / self.improvement(depth)

    def percent(self, depth: Floats) -> Floats:
        """The % of the year for which a depth is exceeded."""
        if self._in_year is None:
            return year_of_worst_month(self.worst_month(depth))
        return self.of_section(self._in_year(depth)) / self.improvement(depth)


@dataclass(frozen=True)
class Fades:
    """The causes of outage for each hop, by the depth in dB below its signal in usual air.

    Attributes
    ----------
    no_multipath, no_rain : Floats
        What a cause counts as if unknown: 0 where negligible, else NaN.
    obstruction : tuple[Floats, Floats] | None
        Falling percentages of the year, and in a row for each, the dB that sub-refraction then adds
        to the diffraction. None without terrain.
    """

    by_multipath: MultipathCurve
    rain: RainCurve
    no_multipath: Floats
    no_rain: Floats
    obstruction: tuple[Floats, Floats] | None = None

    @property
    def p0(self) -> Floats:
        """The multipath occurrence factor, in %."""
        return self.by_multipath.p0

    def improvement(self, depth: Floats) -> Floats:
        """What diversity divides the multipath outage by: 1 or more."""
        return self.by_multipath.improvement(depth)

    def worst_month(self, depth: Floats) -> Floats:
        """Multipath, in % of the worst month."""
        return self.by_multipath.worst_month(depth)

    def multipath(self, depth: Floats) -> Floats:
        """Multipath, in % of the year."""
        return self.by_multipath.percent(depth)

    @cached_property
    def _rising_losses(self) -> tuple[Floats, Floats]:
        percents, losses = self.obstruction or (np.ones(0), np.ones(0))
        return np.log(percents), np.maximum.accumulate(losses)

    def subrefraction(self, depth: Floats) -> Floats:
        """Diffraction by sub-refraction, in % of the year; NaN where the terrain is unknown.

        It is 0 for a depth that the rarest gradient at hand does not bring about.
        """
        if self.obstruction is None:
            return np.full(len(depth), np.nan)
        log_percent, losses = self._rising_losses
        above = (losses <= depth).sum(axis=0)
        step, hop = above.clip(1, len(losses) - 1), np.arange(len(depth))
        low, high = losses[step - 1, hop], losses[step, hop]
        share = ((depth - low) / np.maximum(high - low, 1e-9)).clip(0, 1)
        percent = np.exp(log_percent[step - 1] + share * np.diff(log_percent)[step - 1])
        return np.where(above == len(losses), 0, percent)

    def added(self, multipath: Floats, rain: Floats, subrefraction: Floats) -> Floats:
        """The causes' percentages together: they seldom coincide."""
        multipath = np.where(np.isnan(self.p0), self.no_multipath, multipath)
        rain = np.where(np.isnan(self.rain.rarest), self.no_rain, rain)
        return np.minimum(multipath + rain + np.fmax(subrefraction, 0), 100)

    def total(self, depth: Floats) -> Floats:
        """All causes, in % of the year."""
        return self.added(
            self.multipath(depth), self.rain.percent(depth), self.subrefraction(depth)
        )
