"""From link lines to one verdict for each hop."""

import geopandas as gpd
import numpy as np
import pandas as pd

from ..geo.lines import from_frame
from ..itu.installed import HOW_TO_INSTALL
from ..links.hops import Hops, hops_of, log_verdicts
from ..links.planning import Plan, planned
from ..links.radio import PLANNED
from ..links.reasons import INPUTS
from ..monitor import SILENT, Monitor
from ..options import FilePath, RasterSource
from ..options.planning import PlanOptions

COLUMNS = [
    *("hop", "length_km", "verdict", "reason", "avail_pct", "outage_min", "h_equal", "fade_db"),
    *("margin_db", "rx_dbm", "k_mean", "k_e", "k_src", "k_e_src", "dn1", "dn1_src", "r001"),
    *("rain_src", "sa_m", "sa_src", "f_used", "h_a_used", "h_b_used", "ground_a", "ground_b"),
    *("clear_m", "clear_f1", "clear_f1_e", "crit_km", "h_a_min", "h_b_min", "fsl_db", "gas_db"),
    *("diff_db", "diff_e_db", "mp_pct", "rain_pct", "subr_pct", "mp_min", "rain_min", "subr_min"),
    *("outage_pct", "mp_wm_pct", "rain_bound", "out_bound", "div_factor", "note"),
]


def plan_links(
    lines: gpd.GeoDataFrame,
    dem: RasterSource | FilePath | None = None,
    options: PlanOptions | None = None,
    monitor: Monitor = SILENT,
) -> gpd.GeoDataFrame:
    """Each leg of each line as a hop, with its line's fields, its verdict and the reason."""
    hops = hops_of(from_frame(lines, monitor))
    plan = hop_plan(hops, dem, options or PlanOptions(), monitor)
    return hops.layer(plan_fields(plan), lines, monitor)


def hop_plan(
    hops: Hops, dem: RasterSource | FilePath | None, options: PlanOptions, monitor: Monitor
) -> Plan:
    """The plan, with what it lacks and its verdicts in the log."""
    plan = planned(hops, dem, options, monitor)
    if dem is None:
        monitor.warn("Without a DEM, clearance is unchecked and no hop can pass.")
    usable = plan.table["fault"] == ""
    for cause, (label, key) in INPUTS.items():
        if count := (plan.table[f"{cause}_unknown"] & usable).sum():
            monitor.warn(
                f"On {count} hops {label} is unknown, and so is the availability. "
                f"To get it, {HOW_TO_INSTALL}, or set {key} or SITES."
            )
    if len(plan.table) == 1:
        verdict, reason = plan.table.loc[0, ["verdict", "reason"]]
        monitor.info(f"{verdict.capitalize() if pd.notna(verdict) else 'No verdict'}: {reason}.")
    log_verdicts(plan.table["verdict"], monitor)
    return plan


def plan_fields(plan: Plan) -> pd.DataFrame:
    """The fields of the output layer."""
    table = plan.table
    used = {field: table[name].where(table["length_km"].notna()) for name, field in PLANNED.items()}
    k_mean, k_e = (table[name].where(np.isfinite(table[name])) for name in ("k", "k_e"))
    changed = {"k_mean": k_mean, "k_e": k_e, **used}
    return pd.DataFrame({name: changed.get(name, table.get(name)) for name in COLUMNS})
