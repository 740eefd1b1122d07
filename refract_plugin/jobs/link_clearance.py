"""From link lines and a DEM to each hop's clearance, verdict and least antenna heights."""

from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd

from ..basics.notes import joined, notes
from ..fields import SYNTHETIC
from ..geo.lines import from_frame
from ..geo.points import point_layer
from ..geo.terrain import open_dem
from ..links.clearance import clearances
from ..links.hops import Hops, hops_of, log_verdicts, verdicts
from ..links.terrain import ground_under
from ..monitor import SILENT, Monitor
from ..options import FilePath, RasterSource
from ..options.links import RULES, ClearanceOptions, Radio
from ..physics.clearance import (
    diffraction_loss,
    free_space_loss,
    radio_horizon,
    reflection_coefficient,
)
from ..physics.gradient import BOITHIAS_SHORTEST_KM, boithias_gradient, k_factor

TROPICAL_FROM_KM = 30.0
ROUGH_BELOW_DB = 15.0
COARSE_CELL_M = 250.0
COLUMNS = [
    *("hop", "length_km", "verdict", "clear_m", "clear_f1", "clear_m_e", "clear_f1_e", "k_used"),
    *("k_e_used", "crit_km", "h_equal", "h_a_min", "h_b_min", "ground_a", "ground_b", "fsl_db"),
    *("diff_db", "diff_e_db", "horizon_km", "refl_km", "graze_mrad", "refl_coef", "note"),
]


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
    length, table = hops.length, hops.radio(radio)
    k, k_e = (
        np.where(values == 0, np.nan, values)
        for values in map(hops.setting, (options.k, options.k_e))
    )
    if options.k_e is None:
        k_e = k_factor(boithias_gradient(length))
    short, long = RULES[options.rule]
    clutter = hops.setting(options.clutter, 0, 1000)
    faults = {
        "no k other than 0": np.isnan(k),
        "no k_e other than 0": np.isnan(k_e) & np.isfinite(length),
        "no clutter height of 0 m or more": np.isnan(clutter),
        f"under {BOITHIAS_SHORTEST_KM:g} km: k_e is overcautious": (length < BOITHIAS_SHORTEST_KM)
        & (options.k_e is None),
    }
    needed = np.where(length > TROPICAL_FROM_KM, long, short)
    note = joined(hops.problems, joined(table["note"], notes(faults)))
    return table.assign(length_km=length, k=k, k_e=k_e, clutter=clutter, needed=needed, note=note)


def hop_clearance(
    hops: Hops,
    dem: RasterSource | FilePath,
    radio: Radio,
    options: ClearanceOptions,
    monitor: Monitor,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The new fields of each hop, and the table of critical points."""
    given = clearance_inputs(hops, radio, options)
    with open_dem(dem) as raster:
        if raster.cell_metres > COARSE_CELL_M:
            monitor.warn(
                f"The DEM's cells are {raster.cell_metres:.0f} m wide: it can miss obstacles."
            )
        settings = given.drop(columns=["note", "tilt"])
        parts = [
            clearances(ground, settings[run])
            for run, ground in ground_under(hops.paths, raster, monitor)
        ]
    table = pd.concat(parts, ignore_index=True).assign(hop=hops.number, length_km=hops.length)
    table["verdict"] = verdicts(table["spare"] >= -1e-6, table["spare"] < 0)
    for name, k in (("k_used", given["k"]), ("k_e_used", given["k_e"])):
        table[name] = k.where(np.isfinite(k))
    table["fsl_db"] = free_space_loss(hops.length, given["frequency"])
    table["diff_db"], table["diff_e_db"] = (
        diffraction_loss(table["clear_f1"]),
        diffraction_loss(table["clear_f1_e"]),
    )
    horizon = radio_horizon(given["height_a"], given["k"]) + radio_horizon(
        given["height_b"], given["k"]
    )
    table["horizon_km"] = np.where(np.isfinite(hops.length), horizon, np.nan)
    table["refl_coef"] = reflection_coefficient(
        table["graze_mrad"] / 1000, given["frequency"], given["tilt"], options.surface
    )
    losses = table[["diff_db", "diff_e_db"]]
    remarks = {
        "the DEM has a void on the path, or does not cover it": table["void"],
        "depths below sea level are taken as water": table["flooded"],
        "k is infinite or negative: no radio horizon": np.isinf(given["k"]) | (given["k"] < 0),
        f"a diffraction loss under {ROUGH_BELOW_DB:g} dB is rough": (
            (losses > 0) & (losses < ROUGH_BELOW_DB)
        ).any(axis="columns"),
        "no line of sight": table["clear_m"] < 0,
        SYNTHETIC: raster.synthetic,
    }
    table["note"] = joined(given["note"], notes(remarks))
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
