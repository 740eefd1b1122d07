"""One verdict for each hop, and its reason in words."""

import math
from typing import Any

import numpy as np
import pandas as pd

from ..basics.arrays import Texts
from ..itu.installed import HOW_TO_INSTALL
from .hops import verdicts
from .outage import CAUSES, NEEDS_GROUND
from .survey import NO_SIGHT

INPUTS = {"mp": ("dN1", "DN1"), "rain": ("the rain rate", "RAIN")}
NO_DEM = "clearance is unchecked: give a DEM"
NO_MARGIN = "the fade margin is unknown: set MARGIN, or POWER and THRESHOLD"


def overall(facts: pd.DataFrame) -> Texts:
    """A hop passes if its `clearance` and its `fading` both do, and fails if either does.

    One with a `fault` has no verdict.
    """
    both = facts[["clearance", "fading"]][facts["fault"] == ""].reindex(facts.index)
    return verdicts((both == "pass").all(axis="columns"), (both == "fail").any(axis="columns"))


def reasons(facts: pd.DataFrame) -> list[str]:
    """Why each hop has its verdict: what fails, what is unknown, and what was assumed.

    `facts` has the columns of a survey and of `faded`, whose verdicts are `clearance` and `fading`,
    and the texts `fault`, `terrain_gap` and `assumed`.
    """
    shares = facts[[f"{cause}_pct" for cause in CAUSES]].fillna(-1).to_numpy()
    chief = np.array(list(CAUSES), dtype=object)[shares.argmax(axis=1)]
    needs = [
        *("fault", "terrain_gap", "assumed", "clearance", "fading", "blocked", "h_equal"),
        "needs_ground",
        *("diff_db", "fade_db", "needed", "needed_cleared", "mp_db", "rain_db", "allowed"),
        *(f"{cause}_{state}" for cause in INPUTS for state in ("unknown", "unfit", "weak")),
    ]
    return [_reason(hop) for hop in facts[needs].assign(chief=chief).itertuples(index=False)]


def _reason(hop: Any) -> str:
    if hop.fault:
        return hop.fault
    parts = [_of_clearance(hop), _of_margin(hop)]
    if hop.clearance != "fail" and hop.fading == "fail":
        parts.reverse()
    parts += _of_evidence(hop)
    if hop.assumed:
        parts.append(f"assuming {hop.assumed.replace('; ', ', ')}")
    return "; ".join(filter(None, parts))


def _of_clearance(hop: Any) -> str:
    if hop.clearance == "pass":
        return "" if hop.fading == "fail" else "clear path"
    if math.isnan(hop.h_equal):
        return NO_SIGHT if hop.blocked else hop.terrain_gap
    masts = f"needs {math.ceil(hop.h_equal)} m masts"
    return f"{masts} ({NO_SIGHT})" if hop.blocked else masts


def _of_margin(hop: Any) -> str:
    if math.isnan(hop.fade_db):
        if math.isnan(hop.needed_cleared):
            return NO_MARGIN
        return f"{NO_MARGIN} ({math.ceil(hop.needed_cleared)} dB are needed)"
    if math.isnan(hop.allowed):
        return "the target availability is unusable"
    if hop.clearance == "fail":
        # Masts that clear the path end its diffraction, so only what would then remain is told.
        margin = hop.fade_db + (hop.diff_db if hop.diff_db > 0 else 0)
        return _shortfall(hop, _deepest_cause(hop), hop.needed_cleared, margin)
    if hop.fading == "fail":
        cause = _deepest_cause(hop) if hop.fade_db < 0 else hop.chief
        return (
            _shortfall(hop, cause, hop.needed, hop.fade_db) or f"{CAUSES[cause]}: margin too small"
        )
    if hop.fading == "pass":
        spare = hop.fade_db - hop.needed
        return f"{math.floor(spare)} dB to spare" if spare >= 1 else "the margin is enough"
    if hop.needs_ground:
        return NEEDS_GROUND
    if any((hop.mp_unknown, hop.rain_unknown, hop.mp_unfit, hop.rain_unfit)):
        return ""
    return "the fading methods give no verdict: see the note"


def _deepest_cause(hop: Any) -> str:
    return "rain" if hop.rain_db > hop.mp_db or math.isnan(hop.mp_db) else "mp"


def _shortfall(hop: Any, cause: str, needed: float, margin: float) -> str:
    """By how much the margin is too small; where a cause is unknown, by the other alone."""
    about = ""
    if math.isnan(needed):
        needed = max((each for each in (hop.mp_db, hop.rain_db) if each >= 0), default=0)
        about = "at least "
    if margin >= needed:
        return ""
    return (
        f"{'signal' if margin < 0 else CAUSES[cause]}: {about}{math.ceil(needed - margin)} dB short"
    )


def _of_evidence(hop: Any) -> list[str]:
    unknown, unfit, weak = (
        [names for cause, names in INPUTS.items() if getattr(hop, f"{cause}_{state}")]
        for state in ("unknown", "unfit", "weak")
    )
    parts = []
    if unknown:
        labels, keys = (" and ".join(each) for each in zip(*unknown, strict=True))
        parts.append(f"{labels} unknown: {HOW_TO_INSTALL}, or set {keys}")
    parts += [f"{label} is not fit for a verdict: see the note" for label, _ in unfit]
    return parts + [f"{names[0]} has caveats: see the note" for names in weak if names not in unfit]
