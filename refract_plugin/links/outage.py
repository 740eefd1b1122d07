"""Each hop's outage at its margin, the margin that its target needs, and the verdict on that."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..basics.arrays import Floats, Mask, Texts, nan_filled
from ..basics.calendar import YEAR_MINUTES
from ..basics.notes import notes
from ..monitor import Monitor
from ..options import FilePath, RasterSource
from ..options.links import FadingOptions
from .curves import margin_for
from .fades import Fades
from .hops import Hops, verdicts
from .multipath import hop_multipath
from .rainfall import hop_rain
from .refraction import PERCENTS
from .remarks import merged, where
from .survey import Survey

MULTIPATH_FROM_KM, RAIN_FROM_GHZ = 5.0, 5.0  # below these P.530 lets each cause be ignored
NOTEWORTHY_DB = 0.05
# What is known of a cause's input. `sure_share` is the part of its outage that may fail a hop.
EVIDENCE = ["sure_share", "unfit", "weak", "synthetic", "note"]
NEEDS_GROUND = "multipath would fail it at sea level, but may not at its real heights"
CAUSES = {"mp": "multipath", "rain": "rain", "subr": "sub-refraction"}


class Fading(NamedTuple):
    """A row for each hop, and the curves that it comes from."""

    table: pd.DataFrame
    fades: Fades


def faded(
    hops: Hops,
    settings: pd.DataFrame,
    options: FadingOptions,
    margin: Floats,
    terrain: tuple[RasterSource | FilePath, Survey] | None,
    monitor: Monitor,
) -> Fading:
    """The fading of hops with `hop_settings`, whose `margin` is that without an obstacle.

    `terrain` is the DEM, and its survey with the losses at `exceeded_gradients`. The diffraction
    in usual air is taken off the margin. The table's `note` has only what fading adds.
    """
    length, unknown = hops.length, np.full(len(margin), np.nan)
    dem, survey = terrain or (None, None)
    ground = [survey.table[f"ground_{end}"] if survey else unknown for end in "ab"]
    multipath = hop_multipath(hops, settings, options, dem, np.array(ground), monitor.part(0, 0.5))
    rain, curve = hop_rain(hops, settings, options, monitor.part(0.5, 0.7))
    diffraction = survey.table["diff_db"].to_numpy() if survey else unknown
    fades = Fades(
        np.maximum(multipath["p0_pct"].to_numpy(), 1e-12),
        multipath.pop("conversion").to_numpy(),
        curve,
        np.where(length <= MULTIPATH_FROM_KM, 0, np.nan),
        np.where((settings["frequency"] < RAIN_FROM_GHZ) & (length > 0), 0, np.nan),
        multipath.pop("diversity").to_numpy(),
        (PERCENTS, survey.losses - diffraction) if survey else None,
    )
    monitor.step(0.7)
    allowed = 100 - hops.setting(options.availability, 50, 100 - 1e-9, "percent")
    table = _outages(fades, margin - nan_filled(diffraction), allowed)
    table = table.join(_margins(fades, allowed, nan_filled(diffraction)))
    blocked = survey.table["blocked"].to_numpy(bool) if survey else np.zeros(len(margin), bool)
    table = table.join(_judged(table, fades, multipath, rain, blocked))
    note = merged(_notes(table, fades, diffraction, blocked), multipath["note"], rain["note"])
    table = pd.concat(
        [table, *(each.drop(columns=EVIDENCE) for each in (multipath, rain))], axis="columns"
    )
    table.loc[np.isnan(length), table.select_dtypes(float).columns] = np.nan
    synthetic = multipath["synthetic"] | rain["synthetic"]
    return Fading(table.assign(note=where(np.isfinite(length), note), synthetic=synthetic), fades)


def _outages(fades: Fades, margin: Floats, allowed: Floats) -> pd.DataFrame:
    """The outage by each cause. A hop with no margin left is down, whatever the weather."""
    curve, down = fades.rain, margin < 0
    depth = np.where(down, np.nan, margin)
    rare, common = depth > curve.depth(curve.rarest), depth < curve.depth(curve.commonest)
    shares = {
        "mp": fades.multipath(depth),
        "rain": curve.percent(depth),
        "subr": fades.subrefraction(depth),
    }
    bound = np.select([rare, common], [curve.rarest, np.nan], shares["rain"])
    total, at_most = (
        np.where(down, 100, fades.added(shares["mp"], rain, shares["subr"]))
        for rain in (shares["rain"], bound)
    )
    worst_month = fades.worst_month(depth)
    return pd.DataFrame(
        {
            "fade_db": margin,
            "allowed": allowed,
            "avail_pct": 100 - total,
            "outage_pct": total,
            "outage_min": total * YEAR_MINUTES / 100,
            "out_bound": at_most * YEAR_MINUTES / 100,
            "mp_wm_pct": worst_month,
            "mp_wm_min": worst_month * YEAR_MINUTES / 1200,
            **{f"{cause}_pct": share for cause, share in shares.items()},
            **{f"{cause}_min": share * YEAR_MINUTES / 100 for cause, share in shares.items()},
            "rain_bound": bound,
            "div_factor": np.where(np.isnan(fades.diversity), np.nan, fades.improvement(depth)),
            "rare": rare,
            "common": common,
        }
    )


def _margins(fades: Fades, allowed: Floats, diffraction: Floats) -> pd.DataFrame:
    """The margins that the target needs: in all, by each cause, and were the path cleared."""
    curve = fades.rain
    for_rain = curve.depth_in_range(allowed)
    if (beyond := allowed < curve.rarest).any():
        for_rain = np.where(
            beyond & np.isnan(for_rain), margin_for(curve.percent, allowed), for_rain
        )
    reached = np.isnan(curve.rarest) | np.isfinite(for_rain)
    cleared = needed = margin_for(replace(fades, obstruction=None).total, allowed)
    if fades.obstruction is not None:
        needed = margin_for(fades.total, allowed)
    return pd.DataFrame(
        {
            "margin_db": np.where(reached, needed + diffraction, np.nan),
            "needed": np.where(reached, needed, np.nan),
            "needed_cleared": np.where(reached, cleared, np.nan),
            "mp_db": margin_for(fades.multipath, allowed),
            "rain_db": for_rain,
        }
    )


def _judged(
    table: pd.DataFrame, fades: Fades, multipath: pd.DataFrame, rain: pd.DataFrame, blocked: Mask
) -> pd.DataFrame:
    """The verdict, and which inputs are `unknown`, `unfit` or `weak` where they matter.

    An unfit input gives no pass. Only the sure share of each cause counts towards a fail.
    """
    found, at_least = {}, nan_filled(table["subr_pct"].to_numpy())
    sure_rain = np.where(table["common"], fades.rain.commonest, table["rain_pct"])
    causes = {
        "mp": (multipath, table["mp_pct"], multipath["dn1"], fades.no_multipath),
        "rain": (rain, sure_rain, rain["r001"], fades.no_rain),
    }
    for cause, (evidence, share, value, if_unknown) in causes.items():
        matters = np.isnan(if_unknown)
        found[f"{cause}_unknown"] = matters & np.isnan(value.to_numpy())
        found[f"{cause}_unfit"] = matters & evidence["unfit"].to_numpy()
        found[f"{cause}_weak"] = matters & evidence["weak"].to_numpy()
        at_least = at_least + evidence["sure_share"].to_numpy() * nan_filled(share)
    allowed, doubted = table["allowed"], found["mp_unfit"] | found["rain_unfit"]
    enough = (table["outage_pct"] <= allowed) & ~table["common"]
    enough |= table["out_bound"] <= allowed * YEAR_MINUTES / 100
    short = (at_least > allowed) | (table["fade_db"] < 0)
    all_sure = (multipath["sure_share"] == 1) & (rain["sure_share"] == 1)
    short |= (table["fade_db"] < table["needed"]) & all_sure
    found["needs_ground"] = multipath["sure_share"].between(0, 1, "neither") & (
        ~enough & ~short & (table["mp_pct"] + nan_filled(table["rain_pct"]) > allowed)
    )
    return pd.DataFrame(
        {"verdict": verdicts(enough & ~doubted & ~blocked, short & ~enough), **found}
    )


def _notes(table: pd.DataFrame, fades: Fades, diffraction: Floats, blocked: Mask) -> Texts:
    rests_on_estimate = (table["verdict"] == "pass") & (
        table["out_bound"] > table["allowed"] * YEAR_MINUTES / 100
    )
    estimated, has_rain = table["rain_pct"].notna(), np.isfinite(fades.rain.rarest)
    remarks = {
        "no availability from 50 to under 100 %": table["allowed"].isna(),
        "diffraction is taken off the margin": diffraction > NOTEWORTHY_DB,
        "the signal is under the threshold in usual air": table["fade_db"] < 0,
        "the fading methods are for paths with a line of sight": blocked & (table["fade_db"] >= 0),
        "rain outage is extrapolated below the method's range": table["rare"] & estimated,
        "rain outage is below the method's range: only its upper bound is given": table["rare"]
        & ~estimated,
        "the pass rests on that estimate, not on the method's bound": rests_on_estimate,
        "rain outage is above the method's range, and only rough": table["common"],
        "the availability is outside the rain method's range": has_rain
        & table["allowed"].notna()
        & np.isnan(fades.rain.depth_in_range(table["allowed"].to_numpy())),
        "the outage by sub-refraction is by an unconfirmed method": table["subr_pct"] > 0,
        NEEDS_GROUND: table["needs_ground"],
        "an unfit input allows no pass": (table["mp_unfit"] | table["rain_unfit"])
        & table["verdict"].isna(),
    }
    return notes(remarks)
