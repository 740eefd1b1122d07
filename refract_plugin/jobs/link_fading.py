"""From link lines to each hop's outage by multipath, rain and sub-refraction."""

import geopandas as gpd
import numpy as np
import pandas as pd

from ..fields import SYNTHETIC
from ..geo.lines import from_frame
from ..links.fades import Fades
from ..links.hops import Hops, hops_of, log_verdicts
from ..links.outage import faded
from ..links.radio import hop_radio
from ..links.reasons import NO_DEM
from ..links.refraction import STANDARD_AIR, exceeded_gradients
from ..links.remarks import merged, where
from ..links.survey import hop_settings, surveyed
from ..monitor import SILENT, Monitor
from ..options import FilePath, RasterSource
from ..options.links import ClearanceOptions, FadingOptions, Radio

COLUMNS = [
    *("hop", "length_km", "verdict", "outage_pct", "outage_min", "margin_db", "mp_wm_pct"),
    *("mp_wm_min", "mp_pct", "mp_min", "mp_db", "rain_pct", "rain_min", "rain_db", "dn1", "dn1_km"),
    *("p0_pct", "r001", "rain_km", "rain_k", "rain_alpha", "a001_db", "crane_db", "avail_pct"),
    *("rain_bound", "out_bound", "fade_db", "subr_pct", "subr_min", "div_factor", "sa_m"),
    *("dn1_src", "rain_src", "sa_src", "note"),
]


def link_fading(
    lines: gpd.GeoDataFrame,
    radio: Radio | None = None,
    options: FadingOptions | None = None,
    dem: RasterSource | FilePath | None = None,
    monitor: Monitor = SILENT,
) -> gpd.GeoDataFrame:
    """Each leg of each line as a hop, with its line's fields.

    A DEM gives the ends' heights, the roughness, and the diffraction that the margin has to bear.
    """
    hops = hops_of(from_frame(lines, monitor))
    return hops.layer(
        hop_fading(hops, radio or Radio(), options or FadingOptions(), dem, monitor)[0],
        lines,
        monitor,
    )


def hop_fading(
    hops: Hops,
    radio: Radio,
    options: FadingOptions,
    dem: RasterSource | FilePath | None,
    monitor: Monitor,
    clearance: ClearanceOptions | None = None,
) -> tuple[pd.DataFrame, Fades]:
    """The new fields of each hop, and the curves that they come from."""
    clearance, drawn = clearance or ClearanceOptions(), np.isfinite(hops.length)
    if dem is None:
        settings, terrain = hop_radio(hops, radio, monitor), None
        note, synthetic = merged(hops.problems, settings["note"], where(drawn, NO_DEM)), False
    else:
        settings = hop_settings(hops, radio, clearance, STANDARD_AIR, monitor)
        gradients = exceeded_gradients(hops, settings["k"], settings["k_e"], options.dn1.sites)
        survey = surveyed(hops, dem, settings, clearance.surface, monitor.part(0, 0.8), gradients)
        terrain, note = (dem, survey), merged(settings["note"], survey.table["note"])
        synthetic = settings["synthetic"] | survey.table["synthetic"]
        if unchecked := (survey.table["diff_db"].isna() & drawn).sum():
            monitor.warn(f"On {unchecked} hops the diffraction is unknown: see their notes.")
    margin = hops.setting(options.margin, 0, 300, "db")
    table, fades = faded(hops, settings, options, margin, terrain, monitor.part(0.8, 1))
    table["note"] = merged(
        note,
        where(drawn & np.isnan(margin), "no margin from 0 to 300 dB"),
        table["note"],
        where(table["synthetic"] | synthetic, SYNTHETIC),
    )
    log_verdicts(table["verdict"], monitor)
    if dem is None and (table["verdict"] == "pass").any():
        monitor.warn("Without a DEM the paths are taken as clear, so a pass is for fading alone.")
    return table.assign(hop=hops.number, length_km=hops.length)[COLUMNS], fades
