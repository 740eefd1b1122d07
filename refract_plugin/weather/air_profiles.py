"""Profiles of M from any file that Refract reads: soundings, typed tables, occultations, models."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..core.arrays import Floats
from ..core.fields import SYNTHETIC
from ..core.tally import Tally
from ..errors import NothingUsable
from ..monitor import Monitor
from ..options import Extent, FilePath, OccultationOptions
from ..options.propagation import ProfileOptions
from ..options.sites import SoundingOptions
from ..physics.parabolic import Profile
from ..physics.refractivity import modified_refractivity
from ..readers.files.sources import files_in, read_all
from ..readers.occultations.grounded import read_grounded
from ..readers.occultations.selection import OUTSIDE_PERIOD, Selection
from ..readers.profiles.occultation_rows import faults, occultation_rows
from ..readers.profiles.ragged import Profiles, facts_table, level_layout
from ..readers.profiles.repeats import repeated_events
from ..readers.typed_profiles import read_typed_profiles
from .sites.ascents import read_ascents

SOUNDING, TYPED, OCCULTATION, MODEL = "sounding", "table", "occultation", "weather model"
HIGHEST_M = 10_000.0  # above the ground
SMALL_FILES = 20_000_000  # bytes that are read whole if nothing in them is near
# A profile whose first step is longer, or that has one level under the second height, is coarse.
FIRST_STEP_M, LOW_AIR_M = 100.0, 500.0
# What a kind of file may leave out.
DEFAULTS = {
    "name": "",
    "source": "",
    "time": pd.NaT,
    "hour": np.nan,
    "lon": np.nan,
    "lat": np.nan,
    "distance": np.nan,
    "ground": np.nan,
    "g65": np.nan,
    "synthetic": False,
    "doubt": "",
}


def read_air_profiles(options: ProfileOptions, near: Extent, monitor: Monitor) -> pd.DataFrame:
    """A row for each profile in the `source`, which holds one kind. Raises `NothingUsable`.

    Of occultations and models, only those `near` the paths are read, if there are any.

    Returns
    -------
    pandas.DataFrame
        `profile` is a `Profile` by height above its own ground, which lies at `ground` m above sea
        level, or NaN. `kind` is one of this module's four, and `is_coarse` says whether it cannot
        show a surface duct. `source` is its file; `name` is the station's or a table's; `time` is
        that of a launch's synoptic hour, and `hour` its hour if that is known; `distance` is from A
        in m, where a table states it; `doubt` is what was guessed of its file.
    """
    source, causes = options.source or "", []
    readers: dict[str, Callable[..., pd.DataFrame]] = {
        "soundings": _read_soundings,
        "a table of M or N": _read_typed,
        "occultations or a weather model": partial(_read_occultations, near=near),
    }
    for kind, read in readers.items():
        try:
            table = read(source, options, monitor)
        except NothingUsable as error:
            causes.append(f"As {kind}: {' '.join(str(error).splitlines()[1:])}")
        else:
            lacking = {name: value for name, value in DEFAULTS.items() if name not in table}
            table = table.assign(**lacking)[["kind", "profile", "is_coarse", *DEFAULTS]]
            return table.sort_values("time", kind="stable", ignore_index=True)
    raise NothingUsable("\n".join([f"No usable profile of the air in {source}.", *sorted(causes)]))


def _read_soundings(source: FilePath, options: ProfileOptions, monitor: Monitor) -> pd.DataFrame:
    reading = SoundingOptions(period=options.period, tables=options.tables, measured=True)
    ascents = read_ascents(source, reading, None, monitor).dropna(subset="ns")
    if (ascents["kind"] == "table").all():
        with suppress(NothingUsable):  # a column of M goes before the weather beside it
            typed = _read_typed(source, options, Monitor(cancelled=monitor.cancelled))
            if typed["has_m"].all() and len(typed) == len(ascents):
                return _read_typed(source, options, monitor)
    # A report may list a level or two under its surface.
    floors = [
        height[np.abs(n[:3] - surface).argmin()]
        for (height, n), surface in zip(ascents["measured"], ascents["ns"], strict=True)
    ]
    profiles = list(map(_above, ascents["measured"], floors))
    return ascents.assign(
        kind=SOUNDING,
        profile=_column(profiles),
        is_coarse=[_is_coarse(each) or np.sum(each.height <= LOW_AIR_M) < 3 for each in profiles],
        name=ascents["station"].mask(ascents["anonymous"], ""),
        time=ascents["nominal"],
        ground=ascents["ground_m"],
    )


def _read_typed(source: FilePath, options: ProfileOptions, monitor: Monitor) -> pd.DataFrame:
    tally, parts = Tally(), []
    reader = partial(read_typed_profiles, options=options.tables, tally=tally)
    for batch in read_all(source, reader, tally, monitor):
        table, levels = facts_table(batch), _split(batch, "m")
        ground = np.where(table["above_sea"], [height[0] for height, _ in levels], 0)
        profiles = [Profile(z - at, m) for (z, m), at in zip(levels, ground, strict=True)]
        table = table.assign(
            kind=TYPED,
            profile=_column(profiles),
            is_coarse=list(map(_is_coarse, profiles)),
            ground=np.where(table["above_sea"], ground, np.nan),
        )
        is_timely = Selection(period=options.period).in_period(table["time"].to_numpy())
        is_timely |= table["time"].isna().to_numpy()
        tally.filter(OUTSIDE_PERIOD, int((~is_timely).sum()))
        parts.append(table[is_timely])
    tally.close(sum(map(len, parts)), "typed profiles", source, monitor)
    table = pd.concat(parts, ignore_index=True)
    name = table["name"]
    for origin in (table["sheet"], table["source"]):
        name = name.mask((name == "") & (origin.nunique() > 1), origin)
    hour = table["time"].dt.hour
    has_clock = (table["time"] > table["time"].dt.normalize()).any()
    doubt = "; ".join(tally.doubts())
    return table.assign(name=name, hour=hour if has_clock else np.nan, doubt=doubt)


def _read_occultations(
    source: FilePath, options: ProfileOptions, monitor: Monitor, near: Extent | None
) -> pd.DataFrame:
    reading = OccultationOptions(extent=near, period=options.period, tables=options.tables)
    tally, parts = Tally(), []
    files = files_in(source, tally, monitor)
    for found in read_grounded(reading, files, tally, monitor, may_read_ahead=False):
        profiles = _column(list(map(_above, _split(found.batch, "n"), found.ground)))
        parts.append(occultation_rows(found, reading).assign(profile=profiles))
    table = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()
    if parts:
        repeated = repeated_events(table, monitor)
        tally.skip("a repeat of another profile", table["source"][repeated])
        table = table[~repeated]
        for reason, is_faulty in faults(table, reading).items():
            tally.skip(reason.removesuffix(" (MAX_GAP)"), table["source"][is_faulty])
        table = table.dropna(subset="ns")
    if table.empty and near and sum(each.path.stat().st_size for each in files) < SMALL_FILES:
        return _read_occultations(source, options, monitor, None)
    tally.close(len(table), "profiles", source, monitor)
    return table.assign(
        kind=np.where(table["n_type"] == "model", MODEL, OCCULTATION),
        is_coarse=True,
        ground=table["ground_m"],
        hour=table["time"].dt.round("60min").dt.hour,
        synthetic=table["note"].str.contains(SYNTHETIC),
    )


def _split(batch: Profiles, name: str) -> list[tuple[Floats, Floats]]:
    starts = level_layout(batch).start[1:]
    parts = (np.split(batch[each].values, starts) for each in ("height", name))
    return list(zip(*parts, strict=True))


def _above(levels: tuple[Floats, Floats], ground: float) -> Profile:
    """M by height above a ground, from N by height above sea level."""
    above, n = levels[0].astype(float) - ground, levels[1]
    kept = np.r_[0, above[(above > 0.01) & (above < HIGHEST_M)]]
    return Profile(kept, modified_refractivity(np.interp(kept, above, n), kept))


def _is_coarse(profile: Profile) -> bool:
    return bool(profile.height[profile.height > 0].min(initial=np.inf) > FIRST_STEP_M)


def _column(profiles: list[Profile]) -> Any:
    """An array that keeps each pair of arrays whole."""
    return np.fromiter(profiles, dtype=object, count=len(profiles))
