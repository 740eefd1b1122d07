"""From occultations and soundings to their pairs, and the statistics of their differences."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..core.fields import SYNTHETIC
from ..core.tally import list_some
from ..errors import NothingUsable, RefractError
from ..geo.extents import extent_around, widen_extent
from ..monitor import SILENT, Monitor
from ..options import WGS84, FilePath, OccultationOptions, Period
from ..options.profiles import PairingOptions
from ..options.sites import SoundingOptions
from ..weather.pairs.pairing import ONLY_MIDNIGHT, OTHER_GROUND_M, describe_pairs, nearest_ascents
from ..weather.pairs.statistics import FEWEST_ASCENTS, pair_tables
from ..weather.sites.ascents import read_ascents
from .import_occultations import import_occultations

FEW_ASCENTS = 30


class ProfileComparison(NamedTuple):
    """Occultations less sondes.

    Attributes
    ----------
    pairs : pandas.DataFrame
        A row for each pair, at the occultation's position.
    tables : dict of pandas.DataFrame
        `summary`, `heights`, `gaps` and `stations`, with units in the names of their columns.
    caveats : list of str
        What limits the result, as sentences.
    options : PairingOptions
        The limits within which the pairs were found.
    """

    pairs: pd.DataFrame
    tables: dict[str, pd.DataFrame]
    caveats: list[str]
    options: PairingOptions

    @property
    def synthetic(self) -> bool:
        """Whether any profile is from the synthetic sample."""
        return bool(self.pairs["note"].str.contains(SYNTHETIC).any())


def compare_profiles(
    occultations: FilePath,
    soundings: FilePath,
    options: PairingOptions | None = None,
    monitor: Monitor = SILENT,
    *,
    occultation_options: OccultationOptions | None = None,
    sounding_options: SoundingOptions | None = None,
    stations: pd.DataFrame | None = None,
) -> ProfileComparison:
    """Pair each occultation with its nearest radiosonde ascent, and compare their refractivity.

    Parameters
    ----------
    occultations, soundings : path-like
        A file, an archive or a folder of each. The occultations may be a profile store.
    options : PairingOptions, optional
        The greatest distance (km) and time (h) within a pair. None means 200 km and 3 h.
    monitor : Monitor, optional
        Receives progress and messages, and can cancel the run.
    occultation_options : OccultationOptions, optional
        Which occultations are read, and how they are taken to the ground. Its extent is replaced
        by the surroundings of the stations. None means the defaults.
    sounding_options : SoundingOptions, optional
        How the soundings are read. Its period and derivation are replaced, to suit the
        occultations'. None means the defaults.
    stations : pandas.DataFrame, optional
        Positions for the stations whose files give none. None adds no positions.

    Returns
    -------
    ProfileComparison
        The pairs have `d_n0` and `d_dn` in N-units, and `d_n2_pct`, for N at 2 km above sea level,
        in %. All are occultation less sonde.

    Raises
    ------
    RefractError
        If either input has nothing usable, or no occultation is near enough to an ascent.

    Notes
    -----
    N0 and ΔN are each profile's own, on its own ground, as maps and sites use them. N by height is
    compared up to 20 km, only where the occultation measured it. A difference holds the sonde's
    error and the weather between the two as well. The sonde's drift is not followed.
    """
    options, reading = options or PairingOptions(), occultation_options or OccultationOptions()
    of_sondes = replace(
        sounding_options or SoundingOptions(),
        period=Period(), derivation=reading.derivation, levels=True, level_means=False,
    )  # fmt: skip
    ascents = read_ascents(soundings, of_sondes, stations, monitor.part(0, 0.4))
    ascents = _usable_ascents(ascents, soundings, monitor)
    box = extent_around(ascents["lon"].to_numpy(float), ascents["lat"].to_numpy(float), WGS84)
    reading = replace(reading, extent=widen_extent(box, options.distance), levels=True, delay=False)
    try:
        profiles = import_occultations(
            occultations, reading, monitor.part(0.4, 0.95), keep_all=True
        )
    except NothingUsable as error:
        raise NothingUsable(
            f"{error}\nOnly those within DISTANCE of the stations are read."
        ) from error
    links = nearest_ascents(profiles, ascents, options, monitor)
    if links.empty:
        raise RefractError(
            f"No occultation in {occultations} ({_dates(profiles)}) lies within "
            f"{options.distance:g} km and {options.hours:g} h of an ascent in {soundings} "
            f"({_dates(ascents)}). Raise DISTANCE or HOURS, or give data of the same days."
        )
    pairs = describe_pairs(links, profiles, ascents, reading.derivation)
    count = len(np.unique(pairs.ascent))
    monitor.info(f"Paired {len(links)} of {len(profiles)} occultations with {count} ascents.")
    caveats = _caveats(pairs.table, count)
    for caveat in caveats:
        monitor.warn(caveat)
    return ProfileComparison(pairs.table, pair_tables(pairs), caveats, options)


def _usable_ascents(ascents: pd.DataFrame, source: FilePath, monitor: Monitor) -> pd.DataFrame:
    """Return the ascents that have a place, an hour, a ground and any N, and warn of the others."""
    lacks = {
        "position (set POSITION or STATIONS)": ascents["lon"].isna(),
        "hour of launch": ascents["hour"].isna(),
        "known ground to start from": ascents["ground_m"].isna(),
        "N at any height": ~ascents["levels"].map(lambda n: np.isfinite(n).any()).astype(bool),
    }
    unusable = np.any(list(lacks.values()), axis=0)
    told = [
        f"{lacking.sum()} ascents have no {what}, and make no pair: "
        f"{list_some(ascents['station'][lacking].unique().tolist())}."
        for what, lacking in lacks.items()
        if lacking.any()
    ]
    if unusable.all():
        raise RefractError("\n".join([f"No ascent in {source} can be paired.", *told]))
    for text in told:
        monitor.warn(text)
    return ascents[~unusable]


def _dates(rows: pd.DataFrame) -> str:
    return " to ".join(dict.fromkeys(f"{day:%Y-%m-%d}" for day in rows["time"].agg(["min", "max"])))


def _caveats(pairs: pd.DataFrame, ascents: int) -> list[str]:
    on_other_ground = int((pairs["d_ground"].abs() > OTHER_GROUND_M).sum())
    without_values = int(pairs["d_n0"].isna().sum())
    undated = int(pairs["note"].str.contains(ONLY_MIDNIGHT).sum())
    found = {
        f"Only {ascents} ascents have a pair. A confidence interval needs {FEWEST_ASCENTS}, and "
        f"under {FEW_ASCENTS} it is rough, that of the rms most of all.": ascents < FEW_ASCENTS,
        "Analysed N blends in a weather model that has used these sondes, so it agrees with them "
        "better than it would elsewhere. REFRACTIVITY=observed gives the measurement alone.": (
            pairs["n_type"] == "analysed"
        ).any(),
        "Some profiles are a weather model's, and not occultations. It may have used these "
        "sondes.": (pairs["n_type"] == "model").any(),
        f"In {on_other_ground} of {len(pairs)} pairs the grounds differ by over "
        f"{OTHER_GROUND_M:g} m, which changes N0 and ΔN by itself. Go by the figures less the "
        "places' difference.": on_other_ground > 0,
        f"{without_values} of {len(pairs)} pairs have no difference of N0: the occultation ends "
        "more than MAX_GAP above the ground, or the ascent has no N there. They count at the "
        "heights that both have.": without_values > 0,
        f"In {undated} of {len(pairs)} pairs a profile is from a table whose times are all 00:00. "
        "If it has dates alone, such a pair may be a day apart.": undated > 0,
    }
    return [text for text, holds in found.items() if holds]
