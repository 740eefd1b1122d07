"""The verdicts on each hop. They rest only on what is known, within the methods' range."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...core.arrays import Mask, Texts, nan_filled
from ...core.caveat_codes import Code
from ...core.caveats import Caveats
from ...monitor import Monitor
from .budget import LinkBudget
from .model import HopModel, Service
from .multipath import FITTED_KM
from .outage import Outage, compute_shares
from .repeaters import Repeaters
from .survey import Survey

ROUNDING_M = 1e-6


class Verdict(NamedTuple):
    """Which hops are known to pass, and which to fail."""

    passes: Mask
    fails: Mask

    def __and__(self, other: "Verdict") -> "Verdict":
        return Verdict(self.passes & other.passes, self.fails | other.fails)

    def through(self, sections: Repeaters) -> "Verdict":
        """The verdict on each hop's whole section."""
        return Verdict(sections.all(self.passes), sections.any(self.fails))

    def only(self, hops: Mask) -> "Verdict":
        """The verdict on some hops, and none on the others."""
        return Verdict(self.passes & hops, self.fails & hops)

    def texts(self) -> Texts:
        """For each hop "pass", "fail", or None for no verdict."""
        words = np.array(["pass", "fail", None], dtype=object)
        return words[np.select([self.passes, self.fails], [0, 1], 2)]

    def log(self, monitor: Monitor) -> None:
        """Count the hops by verdict."""
        passed, failed = self.passes.sum(), self.fails.sum()
        monitor.info(f"Of {len(self.passes)} hops, {passed} pass and {failed} fail.")
        if undecided := len(self.passes) - passed - failed:
            monitor.warn(f"{undecided} hops have no verdict: see their notes.")


def is_clear(survey: Survey) -> Mask:
    """Which hops meet the clearance rule with their antennas, whether known or assumed."""
    return survey.clearances.spare >= -ROUNDING_M


def judge_clearance(model: HopModel, survey: Survey) -> Verdict:
    """The verdict on the clearance. A path without a line of sight fails at any frequency."""
    is_known = ~model.radio.frequency.assumed
    too_low = is_known & (survey.clearances.spare < -ROUNDING_M)
    verdict = Verdict(is_known & is_clear(survey), too_low | survey.clearances.blocked)
    return verdict.only(~model.radio.masts_assumed & ~model.faults.has())


def judge_fading(
    model: HopModel, service: Service, survey: Survey, budget: LinkBudget, outage: Outage
) -> tuple[Verdict, Caveats]:
    """The verdict on the outage, and the caveats on that verdict.

    A hop passes if it meets its target however the unknown turns out, and fails if it cannot.
    """
    fades, shares, allowed = outage.fades, outage.shares, service.allowed
    is_unfit = np.isnan(fades.no_multipath) & outage.multipath.unfit
    is_unfit |= np.isnan(fades.no_rain) & service.climate.rain.unfit
    worst = shares
    if outage.multipath.worst is not fades.by_multipath or outage.rain.worst is not fades.rain:
        at_worst = replace(fades, by_multipath=outage.multipath.worst, rain=outage.rain.worst)
        worst = compute_shares(at_worst, budget.fade_db)
    enough = (worst.total <= allowed) & ~worst.common & ~outage.past_range
    enough |= worst.bound <= allowed

    is_down = budget.fade_db < 0
    depth = np.where(is_down, np.nan, budget.fade_db)
    sure_multipath = shares.multipath
    if outage.multipath.mildest is not fades.by_multipath:
        sure_multipath = np.minimum(outage.multipath.mildest.percent(depth), shares.multipath)
    sure_rain = np.select(
        [~outage.rain.is_sure | (shares.rare & outage.past_range), shares.common],
        [0, fades.rain.commonest],
        shares.rain,
    )
    others = nan_filled(sure_rain) + nan_filled(shares.subrefraction)
    short = nan_filled(sure_multipath) + others > allowed
    # Crane's method may know one point of its curve alone.
    short |= outage.rain.is_sure & (budget.fade_db < outage.margins.rain)

    is_too_long = model.hops.length > FITTED_KM[1]
    is_unchecked = (survey.dem is not None) & np.isnan(survey.losses.usual)
    passes = enough & ~is_unfit & ~is_unchecked & ~survey.clearances.blocked & ~is_too_long
    passes &= ~budget.doubts.has()
    is_known = ~(model.faults.has() | model.radio.frequency.assumed | budget.assumed)
    # Over terrain the diffraction goes by the heights.
    is_known &= ~(model.radio.masts_assumed & (survey.dem is not None))
    is_known = model.repeaters.all(is_known)
    verdict = Verdict(passes, is_down | (short & ~enough & ~is_too_long)).only(is_known)
    verdict = verdict.through(model.repeaters)

    caveats, is_open = Caveats(len(allowed)), is_known & ~verdict.passes & ~verdict.fails
    needs_ground = outage.multipath.caveats.has(Code.NO_GROUND) & ~model.radio.masts_assumed
    needs_ground &= (shares.multipath + others > allowed) & ~is_unfit & ~is_too_long
    caveats.add(Code.NEEDS_GROUND, is_open & needs_ground)
    caveats.add(Code.TOO_LONG_TO_FADE, is_open & is_too_long, km=FITTED_KM[1])
    is_unsure = (shares.total <= allowed) & (worst.rain > shares.rain) & ~outage.past_range
    caveats.add(Code.RAIN_UNSURE, is_open & is_unsure & ~enough & ~is_too_long)
    caveats.add(Code.NO_DIFFRACTION, is_open & is_unchecked & enough)
    caveats.add(Code.UNFIT, is_open & is_unfit)
    by_rain = shares.rain > nan_filled(shares.multipath)
    caveats.add(Code.HORIZONTAL, verdict.fails & by_rain & model.radio.tilt.assumed)
    lacking = np.ceil(outage.short_by_19)
    caveats.add(Code.FAILS_BY_19, verdict.passes & np.isfinite(lacking), db=lacking)
    return verdict, caveats
