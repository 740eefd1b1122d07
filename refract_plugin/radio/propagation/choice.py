"""Which of the profiles that were read serve a hop, where along it, and which belong together."""

import re

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Integers, Mask
from ...core.caveat_codes import Code
from ...core.tally import list_some
from ...errors import RefractError
from ...geo.paths import Paths
from ...geo.sphere import distance_km
from ...options.propagation import ProfileOptions
from ...weather.air_profiles import MODEL, OCCULTATION, SOUNDING
from .remarks import Remarks

SAMPLES = 101  # along a path, each of which takes its nearest place
FAR_KM = 100.0
SAME_STATION_KM = 30.0  # from its usual position; a launch that is farther is a ship's
ABREAST = 0.005  # of the path's length
# Profiles at several places are one air if they lie within the first of these, or if they are the
# only ones at their places and lie within the last. Past the second, that is said.
ONE_MOMENT, NOTEWORTHY, ONE_DAY = (pd.Timedelta(hours=each) for each in (1.5, 3, 24))
TIME_FORMAT = "%Y-%m-%d %H:%M"


class NoSuchAscent(RefractError):
    """ASCENT does not pick one of a hop's ascents."""


def choose_profiles(
    profiles: pd.DataFrame, line: Paths, options: ProfileOptions, remarks: Remarks
) -> pd.DataFrame:
    """The profiles that serve a hop, each with its `ascent` and its `distance` from A in m.

    Raises `NoSuchAscent`.
    """
    found, is_roaming = _near_the_path(profiles, line, options.distance, remarks)
    is_along = is_typed_along(profiles)
    same_place = 0 if is_along else ABREAST * line.metres[0]
    found = found.assign(ascent=_name_ascents(found, _find_moments(found, same_place, remarks)))
    if wanted := options.ascent.strip():
        found = found[_is_named(found, wanted)]
    if is_roaming and found["ascent"].duplicated().any():
        groups = (each for _, each in found.groupby("ascent", sort=False))
        found = pd.concat([_thin_out(each, line) for each in groups])
    farthest = found["apart"].max()
    remarks.add(Code.FAR_PROFILES, farthest > (0 if is_along else FAR_KM), km=farthest)
    return found


def is_typed_along(profiles: pd.DataFrame) -> bool:
    """Whether all the profiles state their own distance from A."""
    return bool(profiles["distance"].notna().all())


def _near_the_path(
    profiles: pd.DataFrame, line: Paths, within: float, remarks: Remarks
) -> tuple[pd.DataFrame, bool]:
    """The profiles that may serve, with the km `apart` from the path, and whether they roam.

    Of fixed places, those serve that are nearest to some point of the path. Profiles that roam,
    as occultations do, serve if they are `within` so many km, or else about the nearest.
    """
    if is_typed_along(profiles):
        beyond = max(profiles["distance"].min() - line.metres[0], -profiles["distance"].max(), 0)
        return profiles.assign(apart=round(beyond / 1000)), False
    is_placed = profiles["lon"].notna() & profiles["lat"].notna()
    is_sounding = (profiles["kind"] == SOUNDING).all()
    if not is_placed.any():
        stations = profiles["name"].nunique()
        remarks.add(Code.UNPLACED_PROFILES, is_sounding)
        remarks.add(Code.STATIONS_POOLED, is_sounding and stations > 1, count=stations)
        return profiles.assign(distance=0.0, apart=0.0), False
    remarks.add(Code.UNPLACED_UNUSED, not is_placed.all(), count=int((~is_placed).sum()))
    found = profiles[is_placed]
    found = _at_their_stations(found) if is_sounding else found.assign(roams=found["kind"] != MODEL)
    place = found.groupby(["lon", "lat"], sort=False).ngroup().to_numpy()
    places = found.drop_duplicates(["lon", "lat"])
    apart = _km_from_samples(places, line)
    least, roams = apart.min(axis=0), places["roams"].to_numpy(bool)
    wanted = _nearest_places(apart, line)
    if is_roaming := bool(roams[wanted].any()):
        fixed = np.flatnonzero(~roams)
        nearest = fixed[_nearest_places(apart[:, fixed], line)] if len(fixed) else fixed
        wanted = np.union1d(np.flatnonzero(roams), nearest)
        wanted = wanted[least[wanted] <= max(within, least.min() + SAME_STATION_KM)]
    found = found.assign(distance=_along(apart, line)[place], apart=least[place])
    return found[np.isin(place, wanted)], is_roaming


def _at_their_stations(soundings: pd.DataFrame) -> pd.DataFrame:
    """The soundings of each fixed station at one position. A ship's keep theirs, and roam."""
    own = soundings[["lon", "lat"]]
    usual = own.groupby(soundings["name"]).transform("median")
    is_off = distance_km(*own.to_numpy(float).T, *usual.to_numpy(float).T) > SAME_STATION_KM
    roams = pd.Series(is_off, own.index).groupby(soundings["name"]).transform("any")
    return soundings.assign(
        **{axis: own[axis].where(roams, usual[axis]) for axis in own}, roams=roams
    )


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


def _thin_out(ascent: pd.DataFrame, line: Paths) -> pd.DataFrame:
    """The profiles of one ascent that stand at its nearest places."""
    if len(ascent) == 1:
        return ascent
    return ascent.iloc[_nearest_places(_km_from_samples(ascent, line), line)]


def _nearest_places(apart: Floats, line: Paths) -> Integers:
    """The columns of `_km_from_samples` that are nearest to some sample.

    Of two places that are abreast, the nearer stays.
    """
    along, kept = _along(apart, line) / line.metres[0], list[int]()
    for row in sorted(set(apart.argmin(axis=1).tolist()), key=lambda row: apart[:, row].min()):
        if not (np.abs(along[kept] - along[row]) < ABREAST).any():
            kept.append(row)
    return np.array(kept)


def _find_moments(found: pd.DataFrame, same_place: float, remarks: Remarks) -> Integers:
    """A number for each profile, which those of one air share.

    Profiles that lie within `same_place` m along the path are of one place.
    """
    along = np.unique(found["distance"])
    places = np.cumsum(np.diff(along, prepend=-np.inf) > same_place)
    found = found.assign(place=places[np.searchsorted(along, found["distance"])])
    span = found["time"].max() - found["time"].min()
    if not span > ONE_DAY and _are_lone(found):
        remarks.add(Code.NOT_AT_ONCE, span > NOTEWORTHY, hours=span / pd.Timedelta(hours=1))
        return np.zeros(len(found), np.int64)
    # A name that several places share is a scenario's, and any other a place's or a profile's.
    is_shared = found.groupby("name")["place"].transform("nunique") > 1
    is_dated = found["time"].notna()
    scenario = found["name"].where(is_shared & ~is_dated, "")
    slots = found.assign(scenario=scenario, slot=_time_slots(found[is_dated])).fillna({"slot": -1})
    slots["again"] = slots.groupby(["slot", "scenario", "place"]).cumcount()
    return slots.groupby(["slot", "scenario", "again"], sort=False).ngroup().to_numpy()


def _are_lone(found: pd.DataFrame) -> bool:
    """Whether each profile is the only one of its place and its name, and of its time or of all."""
    names, times = found["name"][found["name"] != ""], found["time"].dropna()
    if found["place"].duplicated().any() or names.duplicated().any():
        return False
    is_occultation = (found["kind"] == OCCULTATION).any()
    return times.nunique() <= 1 or (times.is_unique and not is_occultation)


def _time_slots(dated: pd.DataFrame) -> pd.Series:
    """A number for each profile's time, which times share that are close and of other places."""
    slots, start, taken = dict[pd.Timestamp, int](), None, set[int]()
    number = 0
    for time, own in dated.groupby("time")["place"]:
        if start is None or time - start > ONE_MOMENT or not taken.isdisjoint(own):
            number, start, taken = number + 1, time, set()
        taken.update(own)
        slots[time] = number
    return dated["time"].map(slots).astype(float)


def _name_ascents(found: pd.DataFrame, moment: Integers) -> pd.Series:
    """The name of each profile's ascent: its time, its own name, or else its number."""
    first = found.groupby(moment, sort=False)[["time", "name", "kind"]].first()
    own = first["name"].where(first["kind"] != SOUNDING, "")
    is_shared = found.groupby(moment, sort=False)["name"].nunique() == 1
    names = first["time"].dt.strftime(TIME_FORMAT).fillna(own.where(is_shared, ""))
    if len(names) > 1:
        names = names.mask(
            names == "", "profile " + (first.index + 1).astype(str).to_series(first.index)
        )
        names = names.mask(
            names.duplicated(keep=False) & (own != "") & (own != names), names + " " + own
        )
        again = names.groupby(names).cumcount()
        names = names.mask(again > 0, names + " (" + (again + 1).astype(str) + ")")
    return pd.Series(names.loc[moment].to_numpy(), found.index)


def _is_named(found: pd.DataFrame, wanted: str) -> Mask:
    """The profiles of the one ascent with a name, or else a time that begins with its digits."""
    names = found["ascent"]
    fits = names.str.lower() == wanted.lower()
    if not fits.any():
        fits = (found["name"].str.lower() == wanted.lower()) & (found["kind"] != SOUNDING)
    if not fits.any() and len(numbers := re.findall(r"\d+", wanted)) and len(numbers[0]) >= 4:
        digits = "".join(each.zfill(2) for each in numbers)[:12]
        fits = names.str.replace(r"\D", "", regex=True).str.startswith(digits)
    if (count := names[fits].nunique()) != 1:
        listed = list_some(list(dict.fromkeys(names[fits] if count else names)), 3)
        others = f"there are {listed}" if listed else "the one profile has no time or name"
        raise NoSuchAscent(
            f"ASCENT is {wanted!r}, which fits {count or 'none'} of the ascents: {others}"
        )
    return (names == names[fits].iloc[0]).to_numpy()
