"""From the profiles that were read to the airs of one hop: which, where, when and how high.

An ascent here is the air of one moment. It has a profile at one place or at several.
"""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Integers, Mask
from ...core.caveat_codes import Code
from ...core.fields import SYNTHETIC
from ...core.tally import list_some
from ...errors import RefractError
from ...geo.paths import Paths
from ...geo.sphere import distance_km
from ...options.propagation import ProfileOptions
from ...physics.parabolic import Air, Profile
from ...weather.air_profiles import MODEL, OCCULTATION, SOUNDING, TYPED
from .paths import HopPath
from .remarks import Remarks, some_of

SAMPLES = 41  # along a path, each of which takes its nearest place
FAR_KM = 100.0
SAME_PLACE_M = 1000.0  # along the path
SAME_TIME = pd.Timedelta(hours=3)
SAME_GROUND_M = 200.0  # by which a station's surface layer is taken to follow the ground
NOTEWORTHY_M = 10.0
SHORT_M = 500.0  # above its ground
EVAPORATION_FROM_GHZ = 2.0
TIME_FORMAT = "%Y-%m-%d %H:%M"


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


def choose_profiles(
    profiles: pd.DataFrame, line: Paths, options: ProfileOptions, remarks: Remarks
) -> pd.DataFrame:
    """The profiles that serve a hop, each with its `ascent` and its `distance` from A in m."""
    found = _near_the_path(profiles, line, options.distance, remarks)
    found = found.assign(ascent=_name_ascents(found, remarks))
    if wanted := options.ascent.strip():
        found = found[_is_named(found["ascent"], wanted)]
    if (found["kind"] == OCCULTATION).all() and found["ascent"].duplicated().any():
        groups = (each for _, each in found.groupby("ascent", sort=False))
        found = pd.concat([each.iloc[_nearest_places(each, line)] for each in groups])
    return found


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


def _near_the_path(
    profiles: pd.DataFrame, line: Paths, within: float, remarks: Remarks
) -> pd.DataFrame:
    """Those at the places that are nearest to some point of a path; of occultations, all near."""
    is_placed = profiles["lon"].notna() & profiles["lat"].notna()
    if profiles["distance"].notna().all():
        return profiles
    if not is_placed.any():
        remarks.add(Code.UNPLACED_PROFILES, (profiles["kind"] == SOUNDING).any())
        return profiles.assign(distance=0.0)
    remarks.add(Code.UNPLACED_UNUSED, not is_placed.all(), count=int((~is_placed).sum()))
    found = profiles[is_placed]
    if (found["kind"] == SOUNDING).all():  # a station's position may vary a little
        found = found.assign(**found.groupby("name")[["lon", "lat"]].transform("median"))
    place = found.groupby(["lon", "lat"], sort=False).ngroup().to_numpy()
    places = found.drop_duplicates(["lon", "lat"])
    apart = _km_from_samples(places, line)
    if (found["kind"] == OCCULTATION).all():
        wanted = np.flatnonzero(apart.min(axis=0) <= max(within, apart.min()))
    else:
        wanted = _nearest_places(places, line)
    farthest = apart.min(axis=0)[wanted].max()
    remarks.add(Code.FAR_PROFILES, farthest > FAR_KM, km=farthest)
    return found.assign(distance=_along(apart, line)[place])[np.isin(place, wanted)]


def _km_from_samples(places: pd.DataFrame, line: Paths) -> Floats:
    """The km to each place, with a row for each sample of the path."""
    metres = np.linspace(0, line.metres[0], SAMPLES)
    lon, lat = line.along(np.zeros(SAMPLES, np.int64), metres)
    pairs = np.broadcast_arrays(
        lon[:, None], lat[:, None], *places[["lon", "lat"]].to_numpy(float).T
    )
    return distance_km(*(each.ravel() for each in pairs)).reshape(SAMPLES, -1)


def _along(apart: Floats, line: Paths) -> Floats:
    """The m from A to the foot of each place on the path's line, which may lie beyond its ends."""
    length = line.metres[0]
    return length / 2 + 1e6 * (apart[0] ** 2 - apart[-1] ** 2) / (2 * length)


def _nearest_places(places: pd.DataFrame, line: Paths) -> Integers:
    """The rows that are nearest to some sample. Of two that are abreast, the nearer stays."""
    apart, kept = _km_from_samples(places, line), list[int]()
    along = _along(apart, line)
    for row in sorted(set(apart.argmin(axis=1).tolist()), key=lambda row: apart[:, row].min()):
        if not (np.abs(along[kept] - along[row]) < SAME_PLACE_M).any():
            kept.append(row)
    return np.array(kept)


def _name_ascents(found: pd.DataFrame, remarks: Remarks) -> pd.Series:
    """A name for each profile's ascent, which those of one moment at other places share."""
    times, is_moving = found["time"], (found["kind"] == OCCULTATION).all()
    if is_moving:
        times = times.groupby(times.dt.round("60min")).transform("min")
    names = times.dt.strftime(TIME_FORMAT).where(times.notna(), found["name"]).astype(str)
    if len(found) > 1 and not is_moving and not found["distance"].duplicated().any():
        apart = times.max() - times.min()
        remarks.add(Code.NOT_AT_ONCE, apart > SAME_TIME, hours=apart / pd.Timedelta(hours=1))
        return pd.Series(names.iloc[0] if times.notna().any() else "", found.index)
    if is_moving:
        return names
    again = found.groupby([names, found["distance"]]).cumcount()
    return names.where(again == 0, names + " (" + (again + 1).astype(str) + ")")


def _is_named(names: pd.Series, wanted: str) -> Mask:
    """Which ascents have a name, or else a time that begins with its digits. Only one may."""
    found = names.str.lower() == wanted.lower()
    if not found.any() and len(numbers := re.findall(r"\d+", wanted)) and len(numbers[0]) >= 4:
        digits = "".join(each.zfill(2) for each in numbers)[:12]
        found = names.str.replace(r"\D", "", regex=True).str.startswith(digits)
    if (count := names[found].nunique()) != 1:
        listed = list_some(list(dict.fromkeys(names[found] if count else names)), 3)
        raise RefractError(
            f"ASCENT is {wanted!r}, which fits {count or 'none'} of the ascents. "
            + (f"There are: {listed}." if listed else "The one profile has no time or name.")
        )
    return found.to_numpy()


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
    remarks.add(Code.PROFILES_MOVED, has_dem and abs(farthest) > NOTEWORTHY_M, metres=farthest)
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
