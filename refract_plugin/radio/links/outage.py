"""Each hop's outage at its margin, and the margin that its target needs."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Mask, nan_filled
from ...core.caveat_codes import Code
from ...core.caveats import Caveats
from ...monitor import SILENT, Monitor
from ...options.links import EDITION_19
from .budget import NOTEWORTHY_DB, LinkBudget
from .fades import Fades
from .model import HopModel, Service
from .multipath import Multipath, compute_multipath
from .rainfall import Rain, compute_rain
from .refraction import PERCENTS
from .survey import Survey

MULTIPATH_FROM_KM, RAIN_FROM_GHZ = 5.0, 5.0  # below these P.530 lets each cause be ignored
DEEPEST_DB, HALVINGS = 2000.0, 22  # of the bisection that finds a margin


class Shares(NamedTuple):
    """The outage of each hop at its margin, in % of the year.

    Attributes
    ----------
    worst_month : Floats
        Multipath, in % of that month.
    rain_bound : Floats
        Rain, at most: where it is `rare`, the end of its method's range.
    bound : Floats
        All causes, with rain at that bound.
    rare, common : Mask
        Whether rain's share lies below its method's range, or above it.
    """

    multipath: Floats
    rain: Floats
    subrefraction: Floats
    total: Floats
    worst_month: Floats
    improvement: Floats
    rain_bound: Floats
    bound: Floats
    rare: Mask
    common: Mask


class Margins(NamedTuple):
    """The fade margins in dB that each hop's target needs, to be compared with its `fade_db`.

    Attributes
    ----------
    needed : Floats
        Against all causes; NaN if one is unknown, or the target is outside rain's range.
    cleared : Floats
        The same with masts that clear the path, and without sub-refraction.
    multipath, rain : Floats
        Against each cause alone.
    at_least : Floats
        What is needed whatever the unknown may add.
    """

    needed: Floats
    cleared: Floats
    multipath: Floats
    rain: Floats
    at_least: Floats


class Outage(NamedTuple):
    """The fading of each hop.

    Attributes
    ----------
    past_range : Mask
        Whether rain matters, and its method ends before the target.
    short_by_19 : Floats
        The dB that it lacks by the edition in force, if that is not the chosen one.
    """

    multipath: Multipath
    rain: Rain
    fades: Fades
    shares: Shares
    margins: Margins
    past_range: Mask
    short_by_19: Floats
    caveats: Caveats

    @property
    def better_than(self) -> Floats:
        """The availability at which rain's method ends, where a hop is above it; else NaN."""
        rarest = self.fades.rain.rarest
        holds = np.isnan(self.fades.no_rain) & self.shares.rare & (self.shares.total <= rarest)
        return np.where(holds, 100 - rarest, np.nan)

    @property
    def availability(self) -> Floats:
        """In % of the year. No hop is to seem to reach a target by which it cannot be judged."""
        is_bound = self.past_range & (self.better_than > 0)
        return np.where(is_bound, self.better_than, 100 - self.shares.total)

    def at_margin(self, margin: Floats) -> "Outage":
        """The same hops with other fade margins in dB."""
        return self._replace(shares=compute_shares(self.fades, margin))


def compute_outage(
    model: HopModel, service: Service, survey: Survey, budget: LinkBudget, monitor: Monitor
) -> Outage:
    """The outage of hops. `survey` has the diffraction at `exceeded_gradients`, if any terrain."""
    sections, frequency, methods = model.repeaters, model.radio.frequency.value, service.methods
    length, stage = sections.total(model.hops.length), monitor.part(0, 0.6)
    multipath = compute_multipath(model, service, survey, methods.multipath, stage)
    rain = compute_rain(model, service, methods.rain)
    # Edition 19's multipath has a term of its own for sub-refraction.
    has_obstruction = survey.dem is not None and methods.multipath != EDITION_19
    obstruction = sections.total(survey.losses.by_gradient - survey.losses.usual)
    fades = Fades(
        multipath.curve,
        rain.curve,
        np.where(length <= MULTIPATH_FROM_KM, 0, np.nan),
        np.where((frequency < RAIN_FROM_GHZ) & (length > 0), 0, np.nan),
        (PERCENTS, obstruction) if has_obstruction else None,
    )
    monitor.step(0.7)
    past_range = np.isnan(fades.no_rain) & (service.allowed < rain.curve.rarest * (1 - 1e-6))
    shares = compute_shares(fades, budget.fade_db)
    outage = Outage(
        multipath=multipath,
        rain=rain,
        fades=fades,
        shares=shares,
        margins=_compute_margins(fades, multipath, rain, service.allowed, past_range),
        past_range=past_range,
        short_by_19=_short_by_19(model, service, survey, fades, budget.fade_db, shares),
        caveats=multipath.caveats + rain.caveats,
    )
    return outage._replace(caveats=_find_caveats(outage, service, survey, budget) + outage.caveats)


def compute_shares(fades: Fades, margin: Floats) -> Shares:
    """The outage by each cause. A hop with no margin left is down, whatever the weather."""
    curve, down = fades.rain, margin < 0
    depth = np.where(down, np.nan, margin)
    rare, common = depth > curve.depth(curve.rarest), depth < curve.depth(curve.commonest)
    multipath, rain = fades.multipath(depth), curve.percent(depth)
    subrefraction = fades.subrefraction(depth)
    rain_bound = np.select([rare, common], [curve.rarest, np.nan], rain)
    total, bound = (
        np.select(
            [down, np.isnan(margin)], [100, np.nan], fades.added(multipath, each, subrefraction)
        )
        for each in (rain, rain_bound)
    )
    has_diversity = np.isfinite(fades.by_multipath.diversity + depth)
    return Shares(
        multipath=multipath,
        rain=rain,
        subrefraction=subrefraction,
        total=total,
        worst_month=fades.worst_month(depth),
        improvement=np.where(has_diversity, fades.improvement(depth), np.nan),
        rain_bound=rain_bound,
        bound=bound,
        rare=rare,
        common=common,
    )


def _compute_margins(
    fades: Fades, multipath: Multipath, rain: Rain, allowed: Floats, past_range: Mask
) -> Margins:
    curve, fades = rain.curve, replace(fades, rain=rain.worst)  # so that what is needed does pass
    for_rain, for_multipath = curve.depth_in_range(allowed), find_margin(fades.multipath, allowed)
    is_outside = past_range | (allowed > curve.commonest * (1 + 1e-6))
    cleared = needed = find_margin(fades.total, allowed)
    # A margin is found to within a thousandth of a dB, and sub-refraction may end just there.
    is_shaded = (fades.subrefraction(np.maximum(needed - 0.01, 0)) > 0).any()
    if is_shaded or not np.array_equal(multipath.raised.p0, fades.p0, equal_nan=True):
        when_clear = replace(fades, by_multipath=multipath.raised, obstruction=None)
        cleared = find_margin(when_clear.total, allowed)
    return Margins(
        needed=np.where(is_outside, np.nan, needed),
        cleared=np.where(is_outside, np.nan, cleared),
        multipath=for_multipath,
        rain=for_rain,
        at_least=np.fmax(for_multipath, np.where(past_range, curve.depth(curve.rarest), for_rain)),
    )


def _short_by_19(
    model: HopModel, service: Service, survey: Survey, fades: Fades, margin: Floats, shares: Shares
) -> Floats:
    """The dB that each hop lacks by edition 19; NaN where it lacks none.

    That takes the edition's rain, and its multipath where log K and dN75 are known.
    """
    methods, climate, allowed = service.methods, service.climate, service.allowed
    short = np.full(len(margin), np.nan)
    if methods.rain == methods.multipath == EDITION_19 or not (shares.total <= allowed).any():
        return short
    if methods.rain != "crane":
        fades = replace(fades, rain=compute_rain(model, service, EDITION_19).curve)
    has_inputs = ~(climate.log_k.missing | climate.dn75.missing) & np.isnan(fades.no_multipath)
    options = [(fades, ~has_inputs)]
    if has_inputs.any():
        curve = compute_multipath(model, service, survey, EDITION_19, SILENT).curve
        options.append((replace(fades, by_multipath=curve, obstruction=None), has_inputs))
    for by_19, applies in options:
        if (fails := applies & (compute_shares(by_19, margin).total > allowed)).any():
            short = np.where(fails, find_margin(by_19.total, allowed) - margin, short)
    return short


def _find_caveats(outage: Outage, service: Service, survey: Survey, budget: LinkBudget) -> Caveats:
    shares, curve = outage.shares, outage.fades.rain
    caveats, is_estimated = Caveats(len(shares.total)), np.isfinite(shares.rain)
    is_diffracted = nan_filled(survey.losses.usual) > NOTEWORTHY_DB
    caveats.add(Code.DIFFRACTED, is_diffracted & np.isfinite(budget.margin))
    caveats.add(Code.DOWN, budget.fade_db < 0)
    caveats.add(Code.NEEDS_SIGHT, survey.clearances.blocked & (budget.fade_db >= 0))
    caveats.add(Code.BETTER_THAN, np.isfinite(outage.better_than), percent=outage.better_than)
    caveats.add(Code.RAIN_EXTRAPOLATED, shares.rare & is_estimated)
    caveats.add(Code.RAIN_BOUND_ONLY, shares.rare & ~is_estimated)
    caveats.add(Code.RAIN_COMMON, shares.common)
    is_outside = np.isfinite(curve.rarest + service.allowed) & np.isnan(outage.margins.rain)
    caveats.add(Code.TARGET_OUTSIDE, is_outside)
    caveats.add(Code.SUBREFRACTION, shares.subrefraction > 0)
    return caveats


def find_margin(percent_at: Callable[[Floats], Floats], percent: Floats) -> Floats:
    """The least depth in dB that is exceeded no more than `percent` of the time."""
    low, high = np.zeros(len(percent)), np.full(len(percent), DEEPEST_DB)
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        too_often = percent_at(middle) > percent
        low, high = np.where(too_often, middle, low), np.where(too_often, high, middle)
    return np.where(percent_at(high) <= percent, high, np.nan)
