"""The verdicts' reasons in words: what fails, what a hop needs, and what is unknown."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...core.arrays import Mask, Texts
from ...core.caveat_codes import Code
from ...core.caveats import Caveats
from ...core.notes import join_notes, note_where, notes_where
from ...options.links import EDITION_19
from ...readers.itu.installed import HOW_TO_INSTALL
from .budget import LinkBudget
from .model import HopModel, Service
from .outage import Outage
from .survey import Survey
from .verdicts import Verdict, is_clear

# The caveats that explain why a hop whose inputs are all known has no verdict on its fading.
OPEN_QUESTIONS = (Code.NEEDS_GROUND, Code.TOO_LONG_TO_FADE, Code.RAIN_UNSURE)
UNKNOWN_GROUND = (Code.VOID, Code.OVERSIZED, Code.OBSTACLE_UNMEASURED)
LONGEST_LABEL = 45  # characters in one part of a headline


class Wording(NamedTuple):
    """For each hop its whole reason, and the few words that label it on a map."""

    reason: Texts
    headline: Texts


class Lack(NamedTuple):
    """An input of the weather, the parameters that give it, and how it stands on each hop."""

    label: str
    keys: str
    unknown: Mask
    unfit: Mask
    weak: Mask


class _Facts(NamedTuple):
    """What the words are made of: a column for all hops, or the values of one."""

    fault: Any
    passes: Any
    fails: Any
    fading_passes: Any
    fading_fails: Any
    clearance_fails: Any
    other_leg: Any
    problem: Any
    is_clear: Any
    blocked: Any
    h_equal: Any
    unchecked: Any
    masts_assumed: Any
    height_a: Any
    height_b: Any
    assumed_ghz: Any
    margin: Any
    fade_db: Any
    needed: Any
    cleared: Any
    at_least: Any
    chief: Any
    deepest: Any
    available: Any
    better_than: Any
    allowed: Any
    range_end: Any
    open_question: Any
    lacks_weather: Any
    by_19: Any
    rest: Any


def weather_lacks(service: Service, outage: Outage) -> list[Lack]:
    """The inputs of multipath and of rain, on the hops where each matters."""
    multipath, rate = outage.multipath, service.climate.rain
    by_19 = service.methods.multipath == EDITION_19
    fades, rains = np.isnan(outage.fades.no_multipath), np.isnan(outage.fades.no_rain)
    names = ("log K or dN75", "LOGK and DN75") if by_19 else ("dN1", "DN1")
    return [
        Lack(*names, fades & multipath.unknown, fades & multipath.unfit, fades & multipath.weak),
        Lack("the rain rate", "RAIN", rains & rate.missing, rains & rate.unfit, rains & rate.weak),
    ]


def word_reasons(
    model: HopModel,
    service: Service,
    survey: Survey,
    budget: LinkBudget,
    outage: Outage,
    clearance: Verdict,
    fading: Verdict,
    of_verdict: Caveats,
) -> Wording:
    """Why each hop has its verdict, or what it needs and why it has none."""
    radio, shares, margins = model.radio, outage.shares, outage.margins
    of_section, lacks = clearance.through(model.repeaters), weather_lacks(service, outage)
    verdict, other_leg = of_section & fading, Caveats(len(model.hops.line))
    state = np.where(of_section.fails, "not clear", "unchecked")
    other_leg.add(Code.OTHER_LEG, clearance.passes & ~of_section.passes, state=state)
    deepest = np.where(margins.multipath >= margins.at_least, "multipath", "rain").astype(object)
    by_subrefraction = margins.needed > margins.cleared + 1
    gaps = survey.caveats.only(True, *UNKNOWN_GROUND).texts()
    why_unchecked = np.where(gaps == "", "see the note", gaps)
    doubts = budget.doubts.only(~fading.fails)
    facts = _Facts(
        fault=model.faults.texts(),
        passes=verdict.passes,
        fails=verdict.fails,
        fading_passes=fading.passes,
        fading_fails=fading.fails,
        clearance_fails=of_section.fails,
        other_leg=other_leg.texts(),
        problem=budget.problems.texts(),
        is_clear=is_clear(survey),
        blocked=survey.clearances.blocked,
        h_equal=survey.clearances.h_equal,
        unchecked="give a DEM" if survey.dem is None else why_unchecked,
        masts_assumed=radio.masts_assumed,
        height_a=radio.height_a.value,
        height_b=radio.height_b.value,
        assumed_ghz=np.where(radio.frequency.assumed, radio.frequency.value, np.nan),
        margin=budget.margin,
        fade_db=budget.fade_db,
        needed=margins.needed,
        cleared=margins.cleared,
        at_least=margins.at_least,
        chief=np.where(by_subrefraction, "sub-refraction", deepest),
        deepest=deepest,
        available=100 - shares.total,
        better_than=outage.better_than,
        allowed=service.allowed,
        range_end=np.where(outage.past_range, 100 - outage.fades.rain.rarest, np.nan),
        open_question=(of_verdict.only(True, *OPEN_QUESTIONS) + doubts).texts(),
        lacks_weather=np.any([each.unknown | each.unfit for each in lacks], axis=0),
        by_19=of_verdict.only(verdict.passes, Code.FAILS_BY_19).texts(),
        rest=join_notes(
            _word_canopy(survey), _word_weather(lacks), _word_unset(model, service, budget, verdict)
        ),
    )
    columns = (np.broadcast_to(each, len(model.hops.line)) for each in facts)
    worded = [_word_hop(_Facts._make(row)) for row in zip(*columns, strict=True)]
    return Wording(*np.array(worded, dtype=object).T)


def _word_hop(hop: _Facts) -> tuple[str, str]:
    if hop.fault:
        return hop.fault, "no verdict: see reason"
    clearance, margin = _word_clearance(hop), _word_margin(hop)
    if not math.isnan(hop.assumed_ghz):
        at = f" at {hop.assumed_ghz:g} GHz"
        if " dB" in margin:
            margin += at
        elif not math.isnan(hop.h_equal):
            clearance += at
    only_fading_fails = hop.fading_fails and not hop.clearance_fails
    parts = [margin, clearance] if only_fading_fails else [clearance, margin]
    parts = list(filter(None, parts))
    return "; ".join(filter(None, [*parts, hop.by_19, hop.rest])), _headline(hop, parts)


def _headline(hop: _Facts, parts: list[str]) -> str:
    if hop.passes:
        shown = "meets its target"
        if not math.isnan(hop.better_than):
            shown = f"better than {hop.better_than:.6g} %"
        elif not math.isnan(hop.available):
            shown = f"{min(math.floor(hop.available * 1e4) / 1e4, 99.9999):.4f} %"
        return f"{shown}, but not by P.530-19" if hop.by_19 else shown
    brief = [part.partition(" (")[0] for part in parts]
    if hop.fails:
        return brief[0]
    brief = [part.partition(":")[0] if "unchecked" in part else part for part in brief]
    return "; ".join(part if len(part) <= LONGEST_LABEL else "see reason" for part in brief)


def _word_clearance(hop: _Facts) -> str:
    if hop.other_leg:
        return hop.other_leg
    if hop.is_clear and hop.masts_assumed:
        heights = " and ".join(dict.fromkeys(f"{each:g}" for each in (hop.height_a, hop.height_b)))
        return f"clear with {heights} m masts"
    if hop.is_clear:
        return "" if hop.fading_fails else "clear path"
    no_sight = Code.NO_SIGHT.value
    if math.isnan(hop.h_equal):
        is_known = hop.blocked and not hop.masts_assumed
        return no_sight if is_known else f"clearance is unchecked: {hop.unchecked}"
    masts = f"needs {math.ceil(hop.h_equal)} m masts"
    return f"{masts} ({no_sight})" if hop.blocked and not hop.masts_assumed else masts


def _word_margin(hop: _Facts) -> str:
    if hop.problem:
        return hop.problem
    if math.isnan(hop.allowed):
        return "the target availability is unusable"
    # Masts that clear the path end its diffraction, so only what would then remain is told.
    is_obstructed = not hop.is_clear and not math.isnan(hop.h_equal)
    needed, margin = (hop.cleared, hop.margin) if is_obstructed else (hop.needed, hop.fade_db)
    is_exact = not math.isnan(needed)
    needed, about = (needed, "") if is_exact else (hop.at_least, "at least ")
    if math.isnan(margin):
        return "" if math.isnan(needed) else f"needs {about}{math.ceil(needed)} dB"
    if hop.open_question:
        return hop.open_question
    if margin < 0 or margin < needed:
        cause = "signal" if margin < 0 else hop.deepest if is_obstructed else hop.chief
        return f"{cause}: {about}{math.ceil(max(0.0, needed) - margin)} dB short"
    if is_obstructed:
        return ""
    if hop.fading_fails:
        return f"{hop.chief}: margin too small"
    if not math.isnan(hop.range_end):
        where = "where the rain method ends"
        if math.isnan(hop.better_than):
            return f"the target is past {hop.range_end:.6g} % ({where})"
        return f"better than {hop.better_than:.6g} % ({where}, short of the target)"
    if is_exact and not hop.lacks_weather and margin >= needed + 1:
        return f"{math.floor(margin - needed)} dB to spare"
    if hop.fading_passes or (is_exact and not hop.lacks_weather):
        return "the margin is enough"
    return "" if hop.lacks_weather else "the fading methods give no verdict: see the note"


def _word_canopy(survey: Survey) -> Texts:
    text = "a mast stands on the canopy or roofs: see the note"
    return note_where(survey.caveats.has(Code.ON_CANOPY), text)


def _word_weather(lacks: list[Lack]) -> Texts:
    first, second = lacks
    both, how = first.unknown & second.unknown, f"unknown: {HOW_TO_INSTALL}, or set"
    found = {f"{first.label} and {second.label} {how} {first.keys} and {second.keys}": both}
    for each in lacks:
        found[f"{each.label} {how} {each.keys}"] = each.unknown & ~both
        found[f"{each.label} is not fit for a verdict: see the note"] = each.unfit
        found[f"{each.label} has caveats: see the note"] = each.weak & ~each.unfit
    return notes_where(dict(found))


def _word_unset(model: HopModel, service: Service, budget: LinkBudget, verdict: Verdict) -> Texts:
    """The parameters that a hop without a verdict lacks."""
    radio, (power, losses, threshold, _) = model.radio, service.equipment
    no_margin = (np.isnan(budget.margin) | budget.assumed) & ~budget.problems.has()
    no_gain_a, no_gain_b = np.isnan(model.radio_gains)
    has_begun = no_margin & ~(power.missing & threshold.missing)
    lacking = {
        "FREQUENCY": radio.frequency.assumed,
        "HEIGHT_A": radio.height_a.assumed,
        "HEIGHT_B": radio.height_b.assumed,
        "MARGIN": no_margin & ~has_begun,
        "POWER": has_begun & power.missing,
        "GAIN_A": has_begun & no_gain_a,
        "GAIN_B": has_begun & no_gain_b,
        "LOSSES": has_begun & losses.missing,
        "THRESHOLD": has_begun & threshold.missing,
    }
    keys = notes_where({key: holds & ~verdict.fails for key, holds in lacking.items()})
    which, cases = pd.factorize(keys)
    listed = (" and ".join(case.replace("; ", ", ").rsplit(", ", 1)) for case in cases)
    texts = [f"for a verdict set {names}" if names else "" for names in listed]
    return np.array(texts, dtype=object)[which]
