"""From link lines to each hop's outage by multipath, rain and sub-refraction."""

from typing import Any

import numpy as np
import pandas as pd

from ..core.caveat_codes import Code
from ..monitor import SILENT, Monitor
from ..options import FilePath, RasterSource
from ..options.links import ClearanceOptions, FadingOptions, Radio
from ..options.planning import Budget, PlanOptions
from ..radio.links.fades import Fades
from ..radio.links.hops import Hops, hops_of
from ..radio.links.layers import AnyLines, plain_lines, with_results
from ..radio.links.planning import plan_hops
from ..radio.links.refraction import STANDARD_AIR
from ..radio.links.views import table_of

COLUMNS = [
    *("hop", "length_km", "verdict", "outage_pct", "outage_min", "margin_db", "mp_wm_pct"),
    *("mp_wm_min", "mp_pct", "mp_min", "mp_db", "rain_pct", "rain_min", "rain_db", "dn1", "dn1_km"),
    *("p0_pct", "r001", "rain_km", "rain_k", "rain_alpha", "a001_db", "crane_db", "avail_pct"),
    *("rain_bound", "out_bound", "fade_db", "subr_pct", "subr_min", "div_factor", "sa_m"),
    *("dn1_src", "rain_src", "sa_src", "note", "logk_used", "dn75_used"),
]


def link_fading(
    lines: AnyLines,
    radio: Radio | None = None,
    options: FadingOptions | None = None,
    dem: RasterSource | FilePath | None = None,
    monitor: Monitor = SILENT,
    *,
    clearance: ClearanceOptions | None = None,
) -> Any:
    """Each hop of the lines with its line's fields, its outage and the verdict on that alone.

    A DEM gives the ends' heights, the roughness, and the diffraction that the margin has to bear.
    `clearance` has the k and the clutter of that diffraction.

    Returns:
        For a GeoDataFrame of lines a GeoDataFrame, and for `Lines` the `AddedFields`.
    """
    hops = hops_of(plain_lines(lines, monitor))
    table, _ = hop_fading(
        hops, radio or Radio(), options or FadingOptions(), dem, monitor, clearance
    )
    return with_results(lines, table, hops, "link_fading", monitor)


def hop_fading(
    hops: Hops,
    radio: Radio,
    options: FadingOptions,
    dem: RasterSource | FilePath | None,
    monitor: Monitor,
    clearance: ClearanceOptions | None = None,
) -> tuple[pd.DataFrame, Fades]:
    """The new fields of each hop, and the curves that they come from."""
    settings = PlanOptions(radio, Budget(), STANDARD_AIR, clearance or ClearanceOptions(), options)
    plan = plan_hops(hops, dem, settings, monitor)
    if dem is not None and (count := (np.isnan(plan.survey.losses.usual) & hops.drawn).sum()):
        monitor.warn(f"On {count} hops the diffraction is unknown: see their notes.")
    plan.of_verdict.only(True, Code.FAILS_BY_19).log(monitor)
    plan.fading.log(monitor)
    if dem is None and plan.fading.passes.any():
        monitor.warn("Without a DEM the paths are taken as clear, so a pass is for fading alone.")
    own = {"verdict": plan.fading.texts(), "note": plan.notes(with_air=dem is not None)}
    return table_of({**plan.columns(), **own}, COLUMNS), plan.fades
