"""From radiosonde files to a point for each station and for each ascent."""

from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd

from ..fields import SYNTHETIC
from ..geo.points import point_layer
from ..monitor import SILENT, Monitor
from ..notes import joined, notes
from ..options import FilePath, SoundingOptions
from ..profiles.ascents import measured_levels, refractivity_profiles, with_refractivity
from ..profiles.launch import launch
from ..profiles.quantities import missing_notes, quantities
from ..profiles.ragged import Profiles, facts_table, rows, select_profiles
from ..profiles.screening import IMPLAUSIBLE, below_faults
from ..readers.soundings import read_soundings
from ..readers.sources import read_all
from ..sites import completed, repeats, station_means
from ..tally import Tally

COLUMNS = ["station", "name", "time", "lon", "lat", "ground_m", "ns", "n0", "dn", "g", "k", "ztd"]


class Sites(NamedTuple):
    """Two point layers in EPSG:4326. A row with no known position has no geometry."""

    stations: gpd.GeoDataFrame
    soundings: gpd.GeoDataFrame


def radiosonde_sites(
    source: FilePath, options: SoundingOptions | None = None, monitor: Monitor = SILENT
) -> Sites:
    """The stations and ascents under `source`."""
    options = options or SoundingOptions()
    tally = Tally()
    parts, listings = [], []
    for item in read_all(source, read_soundings, tally, monitor):
        if isinstance(item, pd.DataFrame):
            listings.append(item)
        elif (reports := _with_measurements(item, tally)).sizes["profile"]:
            parts.append(_derived(reports, options))
    if not parts:
        tally.close(0, "radiosonde ascents", source, monitor)
    table = pd.concat(parts, ignore_index=True)
    repeated = repeats(table)
    tally.skip("a repeat of another ascent", table["source"][repeated])
    table = completed(table[~repeated], listings, options.derivation)
    for fault, sources in table[table["fault"] != ""].groupby("fault")["source"]:
        tally.skip(fault, sources)
    tally.close(int(table["ns"].count()), "radiosonde ascents", source, monitor)
    stations = station_means(table, options.derivation)
    if unplaced := stations["station"][stations["lon"].isna()].tolist():
        monitor.warn(f"No position is known for {', '.join(unplaced)}: the row has no point.")
    ascents = table.sort_values(["station", "time"], ignore_index=True)
    return Sites(point_layer(stations), point_layer(ascents[[*COLUMNS, "class", "source", "note"]]))


def _with_measurements(reports: Profiles, tally: Tally) -> Profiles:
    measured = measured_levels(reports)
    undated = np.isnat(measured["time"].values)
    bare = ~undated & (measured["row_size"].values == 0)
    tally.skip("no valid date", measured["source"].values[undated])
    tally.skip("no level with pressure and temperature", measured["source"].values[bare])
    return select_profiles(measured, ~(undated | bare))


def _derived(measured: Profiles, options: SoundingOptions) -> pd.DataFrame:
    reports = with_refractivity(measured, options.formula)
    ground, assumed = launch(reports)
    whole = refractivity_profiles(reports, ground)
    batch = below_faults(whole)
    facts = facts_table(batch)
    cut = facts["row_size"] < whole["row_size"].values
    values = quantities(batch, ground, options.derivation)
    faults = {
        "does not start at the ground": np.isnan(ground),
        IMPLAUSIBLE: cut & values["ns"].isna(),
        "no humidity at the ground": values["ns"].isna(),
    }
    fault = np.select(list(faults.values()), list(faults), "").astype(object)
    remarks = notes(
        {
            "cut off at an implausible level": cut & values["ns"].notna(),
            "first level taken as the ground": assumed,
            "hour not reported": ~facts["timed"] & (facts["release"] < 0),
            SYNTHETIC: facts["synthetic"],
        }
    )
    layout = rows(reports)
    return pd.concat([facts, values], axis="columns").assign(
        ground_m=np.where(facts["anchored"], ground, np.nan),
        first_hpa=layout.first(reports["pressure"].values),
        first_c=layout.first(reports["temperature"].values),
        fault=fault,
        note=joined(joined(fault, missing_notes(values)), remarks),
    )
