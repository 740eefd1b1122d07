"""From the profiles that serve a hop to its airs, laid at their heights over its ground.

An ascent here is the air of one moment. It has a profile at one place or at several.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...core.arrays import Floats
from ...core.caveat_codes import Code
from ...core.fields import SYNTHETIC
from ...core.tally import list_some
from ...physics.parabolic import Air, Profile
from ...weather.air_profiles import MODEL, OCCULTATION, SOUNDING, TYPED
from .choice import TIME_FORMAT
from .paths import HopPath
from .remarks import Remarks, some_of

SAME_GROUND_M = 200.0  # by which a station's surface layer is taken to follow the ground
NOTEWORTHY_M = 10.0
SHORT_M = 500.0  # above its ground
EVAPORATION_FROM_GHZ = 2.0


class Ascents(NamedTuple):
    """The airs of one hop, a row for each with `ascent`, `time`, `hour` and `g65`, and in words.

    `duct` is the height of an evaporation duct in m.
    """

    airs: list[Air]
    table: pd.DataFrame
    source: str
    duct: float = np.nan


def one_air(profile: Profile, source: str, duct: float = np.nan) -> Ascents:
    """The air of a single profile that has no time."""
    table = pd.DataFrame({"ascent": [""], "time": pd.NaT, "hour": np.nan, "g65": np.nan})
    return Ascents([Air([profile])], table, source, duct)


def lay_ascents(
    chosen: pd.DataFrame, path: HopPath, has_dem: bool, heights: str, remarks: Remarks
) -> Ascents:
    """The airs of the profiles of `choose_profiles`, at the heights that `AIR_HEIGHTS` gives."""
    base = _bases(chosen, path, has_dem, heights, remarks)
    laid = [
        Profile(own.height + at, own.m) for own, at in zip(chosen["profile"], base, strict=True)
    ]
    distance, airs = chosen["distance"].fillna(0).to_numpy(), []
    groups = chosen.reset_index(drop=True).groupby("ascent", sort=False)
    table = groups[["time", "hour", "g65"]].first().reset_index()
    for name in table["ascent"]:
        rows = groups.indices[name][np.argsort(distance[groups.indices[name]])]
        airs.append(Air([laid[row] for row in rows], distance[rows].tolist()))
    kind, places = chosen["kind"].iloc[0], max(len(air.profiles) for air in airs)
    lacking = sum(len(air.profiles) < places for air in airs)
    remarks.add(
        Code.PLACES_MISSING, lacking and kind != OCCULTATION, count=lacking, total=len(airs)
    )
    _remark_on_profiles(chosen, path, remarks)
    return Ascents(airs, table, _describe(chosen, places))


def _bases(
    chosen: pd.DataFrame, path: HopPath, has_dem: bool, heights: str, remarks: Remarks
) -> Floats:
    """The height over the path at which each profile's own ground is put."""
    ground = chosen["ground"].to_numpy(float)
    if heights == "sea level":
        base = np.where(np.isnan(ground), 0, ground)
    elif heights == "auto" and has_dem:
        is_station = chosen["kind"].isin([SOUNDING, TYPED]).to_numpy()
        stays = ground < min(path.link.altitudes)
        stays &= ~(is_station & (np.abs(ground - path.floor) <= SAME_GROUND_M))
        # A model's columns belong together, though some stand on higher ground than the antennas.
        stays |= (chosen["kind"] == MODEL).to_numpy() & (ground < max(path.link.altitudes)).any()
        base = np.where(stays, ground, path.floor)
    else:
        base = np.full(len(ground), path.floor)
    moved = np.r_[0, (base - ground)[np.isfinite(ground)]]
    farthest = moved[np.abs(moved).argmax()]
    remarks.add(Code.PROFILES_MOVED, abs(farthest) > NOTEWORTHY_M, metres=farthest)
    is_floating = np.isnan(ground).any() and heights != "sea level" and not path.is_level
    remarks.add(Code.PROFILES_ON_FLOOR, is_floating, metres=path.floor)
    gap = (base + [own.height[0] for own in chosen["profile"]]).min() - path.floor
    remarks.add(Code.PROFILES_ALOFT, gap > NOTEWORTHY_M, metres=gap)
    buried = path.floor - base.max()
    remarks.add(Code.PROFILES_BURIED, buried > NOTEWORTHY_M, metres=buried)
    return base


def _remark_on_profiles(chosen: pd.DataFrame, path: HopPath, remarks: Remarks) -> None:
    total, is_typed = len(chosen), (chosen["kind"] == TYPED).all()
    coarse = int(chosen["is_coarse"].sum())
    remarks.add(Code.COARSE_PROFILES, coarse, which=some_of(coarse, total, "profile"))
    short = sum(own.height[-1] < SHORT_M for own in chosen["profile"])
    which = some_of(short, total, "profile")
    remarks.add(Code.SHORT_PROFILES, short and not is_typed, which=which, metres=SHORT_M)
    feels_it = path.sea_share > 0.5 and path.link.frequency >= EVAPORATION_FROM_GHZ
    remarks.add(Code.NO_EVAPORATION, feels_it and not is_typed)
    for doubt in filter(None, chosen["doubt"].unique()):
        remarks.add(Code.QUOTED, text=doubt)
    remarks.add(Code.QUOTED, chosen["synthetic"].any(), text=SYNTHETIC)


def _describe(chosen: pd.DataFrame, places: int) -> str:
    kind, times = chosen["kind"].iloc[0], chosen["time"].dropna()
    names = list(filter(None, chosen["name" if kind == SOUNDING else "source"].unique()))
    parts = [f"{kind} {list_some(names, 2)}".strip()]
    if places > 1:
        parts.append(f"at {places} places")
    if times.nunique() > 1 and chosen["ascent"].nunique() > 1:
        parts.append(f"{times.min():%Y-%m-%d} to {times.max():%Y-%m-%d}")
    elif len(times):
        parts.append(f"{times.min():{TIME_FORMAT}} UTC")
    return ", ".join(parts)
