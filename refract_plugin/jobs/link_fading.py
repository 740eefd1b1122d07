"""From link lines to each hop's outage by multipath, rain and sub-refraction."""

from typing import Any

import numpy as np
import pandas as pd

from ..core.caveat_codes import Code
from ..monitor import SILENT, Monitor
from ..options import FilePath, RasterSource
from ..options.equipment import EquipmentOptions
from ..options.links import ClearanceOptions, FadingOptions, Radio
from ..options.planning import Budget, PlanOptions, Weather
from ..radio.links.fades import Fades
from ..radio.links.hops import Hops, hops_of
from ..radio.links.layers import AnyLines, as_lines, with_results
from ..radio.links.planning import plan_hops
from ..radio.links.prior_results import algorithms_behind
from ..radio.links.refraction import STANDARD_AIR
from ..radio.links.views import select_columns

COLUMNS = [
    *("hop", "length_km", "verdict", "outage_pct", "outage_min", "margin_db", "mp_wm_pct"),
    *("mp_wm_min", "mp_pct", "mp_min", "mp_db", "rain_pct", "rain_min", "rain_db", "dn1", "dn1_km"),
    *("p0_pct", "r001", "rain_km", "rain_k", "rain_alpha", "a001_db", "crane_db", "avail_pct"),
    *("rain_bound", "out_bound", "fade_db", "subr_pct", "subr_min", "div_factor", "sa_m"),
    *("dn1_src", "rain_src", "sa_src", "note", "logk_used", "dn75_used"),
]
OF_RADIOS = ["mbps", "mbps_mean", "remedy", "radio_used", "mode_used", "g_a_used", "g_b_used"]


def link_fading(
    lines: AnyLines,
    radio: Radio | None = None,
    options: FadingOptions | None = None,
    dem: RasterSource | FilePath | None = None,
    monitor: Monitor = SILENT,
    *,
    clearance: ClearanceOptions | None = None,
    equipment: EquipmentOptions | None = None,
    weather: Weather = STANDARD_AIR,
) -> Any:
    """Predict each hop's outage by multipath, rain and sub-refraction.

    Parameters
    ----------
    lines : geopandas.GeoDataFrame or Lines
        The links, in any CRS. Each bend starts a new hop.
    radio : Radio, optional
        The frequency (GHz), antenna heights (m above ground) and polarisation. None takes them from
        the lines' fields, else from presets.
    options : FadingOptions, optional
        The margin, the target, dN1, the rain rate and the methods. None means the defaults.
    dem : RasterSource or path-like, optional
        Ground heights in m above sea level. They give the ends' heights, the roughness, and the
        diffraction that the margin has to bear. With None the paths are taken as clear.
    monitor : Monitor, optional
        Receives progress and messages, and can cancel the run.
    clearance : ClearanceOptions, optional
        The k and the clutter of that diffraction. None means the defaults.
    equipment : EquipmentOptions, optional
        The radios, dishes and channels. None takes them from the lines' fields.
    weather : Weather, optional
        Maps and sites that give k. By default it is 4/3 where the lines have no k of their own.

    Returns
    -------
    geopandas.GeoDataFrame or AddedFields
        The hops, with their lines' fields and those of `hop_fading`. `Lines` give `AddedFields`.

    Notes
    -----
    The verdict is on fading alone, for an average year. P.530's rain method holds from 0.001 to 1 %
    of the year, and up to 60 km and 100 GHz; beyond that `rain_pct` is an estimate. The outage by
    sub-refraction needs a DEM, and its method is unconfirmed. See docs/methods/links.md.

    References
    ----------
    .. [1] ITU-R P.530-17, or on request P.530-19, for multipath and rain (second-hand).
    .. [2] ITU-R P.838-3, for the coefficients of rain.
    .. [3] Crane 1980, for the rain method `crane`.
    .. [4] ITU-R P.530-8, for diversity (second-hand).
    """
    hops = hops_of(as_lines(lines, monitor))
    radio, options = radio or Radio(), options or FadingOptions()
    table, _ = hop_fading(hops, radio, options, dem, monitor, clearance, equipment, weather)
    return with_results(lines, table, hops, "link_fading", monitor)


def hop_fading(
    hops: Hops,
    radio: Radio,
    options: FadingOptions,
    dem: RasterSource | FilePath | None,
    monitor: Monitor,
    clearance: ClearanceOptions | None = None,
    equipment: EquipmentOptions | None = None,
    weather: Weather = STANDARD_AIR,
) -> tuple[pd.DataFrame, Fades]:
    """Compute the fields of `link_fading`, without making a layer.

    Parameters
    ----------
    hops : Hops
        The hops, with the fields of their lines.
    radio : Radio
        The frequency (GHz), antenna heights (m above ground) and polarisation.
    options : FadingOptions
        The margin, the target, dN1, the rain rate and the methods.
    dem : RasterSource or path-like or None
        Ground heights in m above sea level. With None the paths are taken as clear.
    monitor : Monitor
        Receives progress and messages, and can cancel the run.
    clearance : ClearanceOptions, optional
        The k and the clutter of the diffraction. None means the defaults.
    equipment : EquipmentOptions, optional
        The radios, dishes and channels. None takes them from the lines' fields.
    weather : Weather, optional
        Maps and sites that give k. By default it is 4/3 where the lines have no k of their own.

    Returns
    -------
    table : pandas.DataFrame
        `COLUMNS` for each hop. The main ones are `verdict`; `avail_pct`, `outage_pct`, `mp_pct`,
        `rain_pct` and `subr_pct` (% of the year); `fade_db`, the margin that the hop has, and
        `margin_db`, the one that it needs (dB); and `note`. With radios `OF_RADIOS` follow.
    fades : Fades
        The curves of outage against fade depth that the table comes from.
    """
    clearance, equipment = clearance or ClearanceOptions(), equipment or EquipmentOptions()
    settings = PlanOptions(radio, Budget(), weather, clearance, options, equipment)
    plan = plan_hops(hops, dem, settings, monitor)
    if dem is not None and (count := (np.isnan(plan.survey.losses.usual) & hops.drawn).sum()):
        monitor.warn(f"On {count} hops the diffraction is unknown: see their notes.")
    plan.of_verdict.only(True, Code.FAILS_BY_19).log(monitor)
    plan.fading.log(monitor)
    if dem is None and plan.fading.passes.any():
        monitor.warn("Without a DEM the paths are taken as clear, so a pass is for fading alone.")
    caveats = plan.caveats(with_air=dem is not None)
    caveats.add(Code.OLD_REASON, "plan_links" in algorithms_behind(hops.lines.fields))
    own = {"verdict": plan.fading.texts(), "note": caveats.texts()}
    wanted = COLUMNS + OF_RADIOS if plan.service.radios.is_asked.any() else COLUMNS
    return select_columns({**plan.columns(), **own}, wanted), plan.fades
