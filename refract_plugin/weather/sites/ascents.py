"""The table of all ascents under a path, each counted once and placed at its station."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from ...core.fields import ASCENT_VALUES
from ...core.notes import join_notes, notes_where
from ...core.tally import Tally
from ...monitor import Monitor
from ...options import FilePath
from ...options.sites import SoundingOptions
from ...physics.refractivity import sea_level_refractivity
from ...readers.files.sources import read_all
from ...readers.occultations.selection import OUTSIDE_PERIOD, Selection
from ...readers.profiles.ascent_rows import ascent_rows, with_measurements
from ...readers.profiles.launch import ALOFT
from ...readers.profiles.ragged import Profiles, concatenate_batches, select_profiles
from ...readers.soundings import read_soundings
from .ground import settle_ground, starts_aloft
from .identity import station_ids
from .launches import find_repeats, launch_hours
from .station_facts import FACTS, complete_facts, layer_facts

BATCH_LEVELS = 100_000
NOUN = "radiosonde ascents"


def read_ascents(
    source: FilePath, options: SoundingOptions, layer: pd.DataFrame | None, monitor: Monitor
) -> pd.DataFrame:
    """A row for each ascent that has measurements, in order of station and time."""
    tally, listings = Tally(), list[pd.DataFrame]()
    parts = [
        ascent_rows(batch, options) for batch in _batches(source, options, listings, tally, monitor)
    ]
    if not parts:
        tally.close(0, NOUN, source, monitor)
    table = pd.concat(parts, ignore_index=True)
    lists = [*([] if layer is None else [layer_facts(layer)]), *listings]
    listed = pd.concat([pd.DataFrame(columns=FACTS), *lists])
    identified = station_ids(table, listed, one_place=options.place.position is not None)
    table["anonymous"] = (table["station"] == "") & (table["name"] == "") & table["lon"].isna()
    repeated = find_repeats(table.assign(station=identified.mask(table["anonymous"], "")))
    tally.skip("a repeat of another ascent", table["source"][repeated])
    table = table.assign(station=identified, name=table["name"].where(table["name"] != ""))
    # A repeat may know what the row that is kept does not.
    stations = table.groupby("station")[FACTS[:3]].last().loc[identified[~repeated].unique()]
    stations["elev_m"] = table["ground_m"].mask(table["assumed"]).groupby(identified).median()
    monitor.check()
    table = _add_station_facts(
        table[~repeated].copy(), complete_facts(stations, layer, listings, options.place), options
    )
    for fault, sources in table[table["fault"] != ""].groupby("fault")["source"]:
        tally.skip(fault, sources)
    tally.close(int(table["ns"].count()), NOUN, source, monitor)
    return table.sort_values(["station", "time"], ignore_index=True)


def _batches(
    source: FilePath,
    options: SoundingOptions,
    listings: list[pd.DataFrame],
    tally: Tally,
    monitor: Monitor,
) -> Iterator[Profiles]:
    """Reports with measurements, small files joined. Station lists go into `listings`."""

    def reports() -> Iterator[Profiles]:
        held: list[Profiles] = []
        for item in read_all(
            source, partial(read_soundings, options=options.tables, tally=tally), tally, monitor
        ):
            if isinstance(item, pd.DataFrame):
                listings.append(item)
                continue
            held.append(item)
            if sum(batch.sizes["level"] for batch in held) >= BATCH_LEVELS or len(held) >= 200:
                yield concatenate_batches(held)
                held = []
        yield from [concatenate_batches(held)] if held else []

    for batch in reports():
        measured = with_measurements(batch, tally)
        timely = Selection(period=options.period).in_period(measured["time"].values)
        tally.filter(OUTSIDE_PERIOD, int((~timely).sum()))
        if timely.any():
            monitor.check()
            yield select_profiles(measured, timely)


def _add_station_facts(
    table: pd.DataFrame, stations: pd.DataFrame, options: SoundingOptions
) -> pd.DataFrame:
    aloft = starts_aloft(table, stations)
    table.loc[aloft, ["ground_m", *ASCENT_VALUES]] = np.nan
    table.loc[aloft, ["fault", "note"]] = ALOFT, ""
    for column in FACTS[:3]:
        table[column] = table[column].where(
            table[column].notna(), table["station"].map(stations[column])
        )
    table["ground_m"] = settle_ground(table, stations)
    table["n0"] = sea_level_refractivity(
        table["ns"], table["ground_m"], options.derivation.scale_height
    )
    table["nominal"] = launch_hours(table["time"], table["station"])
    table["crowded"] = table["anonymous"] & table.duplicated(["station", "time"])
    table["hour"] = table["nominal"].dt.hour.where(table["timed"] | (table["release"] >= 0))
    has_n = table["ns"].notna()
    remarks = {
        "first level taken as the ground": has_n
        & table["assumed"]
        & table["station"].map(stations["elev_m"]).isna(),
        "no N0: the ground height is unknown": has_n & table["n0"].isna(),
    }
    return table.assign(note=join_notes(table["fault"], notes_where(remarks), table["note"]))
