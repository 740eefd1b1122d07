"""From link lines and a DEM to each hop's clearance, verdict and least antenna heights."""

from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd

from ..fields import SYNTHETIC
from ..geo.lines import from_frame
from ..geo.points import point_layer
from ..links.hops import Hops, hops_of, log_verdicts
from ..links.refraction import STANDARD_AIR
from ..links.remarks import merged, where
from ..links.survey import NUMBERS, hop_settings, surveyed
from ..monitor import SILENT, Monitor
from ..options import FilePath, RasterSource
from ..options.links import ClearanceOptions, Radio

COLUMNS = ["hop", "length_km", "verdict", *NUMBERS[:4], "k_used", "k_e_used", *NUMBERS[4:], "note"]


class Clearance(NamedTuple):
    """A line for each hop, and a point where each has least clearance to spare."""

    hops: gpd.GeoDataFrame
    critical: gpd.GeoDataFrame


def link_clearance(
    lines: gpd.GeoDataFrame,
    dem: RasterSource | FilePath,
    radio: Radio | None = None,
    options: ClearanceOptions | None = None,
    monitor: Monitor = SILENT,
) -> Clearance:
    """Each leg of each line as a hop, with its line's fields."""
    hops = hops_of(from_frame(lines, monitor))
    values, critical = hop_clearance(
        hops, dem, radio or Radio(), options or ClearanceOptions(), monitor
    )
    return Clearance(hops.layer(values, lines, monitor), point_layer(critical))


def clearance_inputs(hops: Hops, radio: Radio, options: ClearanceOptions) -> pd.DataFrame:
    """The settings of each hop, with a `note` of those that are unusable."""
    return hop_settings(hops, radio, options, STANDARD_AIR, SILENT)


def hop_clearance(
    hops: Hops,
    dem: RasterSource | FilePath,
    radio: Radio,
    options: ClearanceOptions,
    monitor: Monitor,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The new fields of each hop, and the table of critical points."""
    settings = hop_settings(hops, radio, options, STANDARD_AIR, monitor)
    table = surveyed(hops, dem, settings, options.surface, monitor).table
    table = table.assign(hop=hops.number, length_km=hops.length)
    for name in ("k", "k_e"):
        table[f"{name}_used"] = settings[name].where(np.isfinite(settings[name]))
    synthetic = where(table["synthetic"] | settings["synthetic"], SYNTHETIC)
    table["note"] = merged(settings["note"], table["note"], synthetic)
    log_verdicts(table["verdict"], monitor)
    return table[COLUMNS], _critical(hops, table)


def _critical(hops: Hops, table: pd.DataFrame) -> pd.DataFrame:
    rows = np.flatnonzero(table["crit_km"].notna())
    lon, lat = hops.paths.along(
        hops.paths.lines.start[rows], 1000 * table["crit_km"].to_numpy()[rows]
    )
    fields = ["hop", "verdict", "crit_km", "crit_m", "clear_m", "clear_f1", "clear_f1_e", "note"]
    place = pd.DataFrame({"link_no": hops.line[rows] + 1, "lon": lon, "lat": lat})
    return place.join(table.loc[rows, fields].reset_index(drop=True))
