"""From paths and a DEM to each one's loss by ITU-R P.452-18, its margin and its verdict."""

from typing import Any

import numpy as np
import pandas as pd

from ..core.fields import SYNTHETIC
from ..core.notes import join_notes, note_where
from ..geo.path_terrain import log_dem_caveats
from ..monitor import SILENT, Monitor
from ..options import FilePath, RasterSource
from ..options.interference import InterferenceOptions
from ..radio.interference.ground import GUESSES, Landscape, open_landscape
from ..radio.interference.predictions import LOSSES as LOSSES  # released here
from ..radio.interference.predictions import POINTS_AT_ONCE, RESULTS, predict_losses
from ..radio.interference.settings import Levels, PathSettings, read_path_settings
from ..radio.land import canopy_caveats
from ..radio.links.hops import Hops, hops_of
from ..radio.links.layers import AnyLines, as_lines, with_results
from ..radio.links.verdicts import Verdict

COARSE_CELL_M = 1000.0  # the method takes steps of up to 1 km
FORMULA = "ITU-R P.452's formula"
COLUMNS = [
    *("hop", "length_km", "verdict", "spare_db", "interf_dbm", "loss_db", "time_pct", "mechanism"),
    *("los_db", "diffr_db", "scatter_db", "duct_db", "path_type", "sea_pct", "dn_centre"),
    *("n0_centre", "beta0", "dn_src", "n0_src", "beta0_src", "note"),
    *("g_a_used", "g_b_used", "off_a", "off_b"),
]


def link_interference(
    lines: AnyLines,
    dem: RasterSource | FilePath,
    options: InterferenceOptions | None = None,
    monitor: Monitor = SILENT,
) -> Any:
    """Predict each path's loss by ITU-R P.452-18, and judge the interference at its end.

    Parameters
    ----------
    lines : geopandas.GeoDataFrame or Lines
        The paths, in any CRS. Each hop runs from a transmitter at A to a receiver at B.
    dem : RasterSource or path-like
        Ground heights in m above sea level.
    options : InterferenceOptions, optional
        The percentage of time, the radio, the levels, the air and the surface. None means the
        defaults, with 20 % of the year.
    monitor : Monitor, optional
        Receives progress and messages, and can cancel the run.

    Returns
    -------
    geopandas.GeoDataFrame or AddedFields
        The hops, with their lines' fields and those of `hop_interference`. `Lines` give
        `AddedFields`.

    Raises
    ------
    RefractError
        If the DEM cannot be read.

    Notes
    -----
    A path gets a note and no loss if the DEM has a void on it, or outside these ranges: 0.1 to
    50 GHz, 0.001 to 50 % of the time, 10 wavelengths to 10,000 km, ΔN from 0 to under 157, and β0
    between 0 and 50 %. A verdict needs both the power and the threshold. Scatter by rain is not
    computed, and `network_interference` sums several transmitters.

    References
    ----------
    .. [1] ITU-R P.452-18.
    .. [2] ITU-R P.676-13, for the gases.
    """
    hops = hops_of(as_lines(lines, monitor))
    table = hop_interference(hops, dem, options or InterferenceOptions(), monitor)
    return with_results(lines, table, hops, "link_interference", monitor)


def hop_interference(
    hops: Hops, dem: RasterSource | FilePath, options: InterferenceOptions, monitor: Monitor
) -> pd.DataFrame:
    """Compute the fields of `link_interference`, without making a layer.

    Parameters
    ----------
    hops : Hops
        The paths, each from a transmitter at A to a receiver at B.
    dem : RasterSource or path-like
        Ground heights in m above sea level.
    options : InterferenceOptions
        The percentage of time, the radio, the levels, the air and the surface.
    monitor : Monitor
        Receives progress and messages, and can cancel the run.

    Returns
    -------
    pandas.DataFrame
        `COLUMNS` for each hop. The main ones are `loss_db`, the basic transmission loss (dB) that
        is not exceeded for `time_pct` (% of the year); `interf_dbm` (dBm); `spare_db`, the
        threshold less that level (dB); `verdict`, `mechanism` and `note`.
    """
    if options.surface.land.obstacles is not None:
        monitor.warn("Obstacles are not counted: one building is no shield against interference.")
    found = read_path_settings(hops, dem, options, monitor.part(0, 0.05))
    settings = found.table
    with open_landscape(dem, options.surface, monitor) as landscape:
        caveats = [*log_dem_caveats(landscape.dem, monitor, COARSE_CELL_M), *landscape.caveats]
        feet = settings[["foot_a", "foot_b"]].to_numpy().T
        of_masts = canopy_caveats(landscape.scene, hops.ends, feet, monitor).texts()
        table = _compute_losses(hops, found, landscape, monitor.part(0.05, 1))
    ground_note = table["note"].where(found.usable, "")
    by_formula = settings["beta0"].isna() & table["beta0"].notna()
    table = table.assign(
        hop=hops.number,
        length_km=hops.length,
        time_pct=settings["percent"],
        dn_centre=settings["dn"],
        n0_centre=settings["n0"],
        beta0=table["beta0"].where(by_formula, settings["beta0"]),
        dn_src=settings["dn_src"],
        n0_src=settings["n0_src"],
        beta0_src=settings["beta0_src"].where(~by_formula, FORMULA),
        note=join_notes(
            ground_note,
            found.note,
            of_masts,
            *caveats,
            note_where(landscape.dem.synthetic, SYNTHETIC),
        ),
    )
    table = _add_verdicts(table, found)
    _log_results(table, found.levels, monitor)
    return table[COLUMNS]


def _compute_losses(
    hops: Hops, found: PathSettings, landscape: Landscape, monitor: Monitor
) -> pd.DataFrame:
    """Return `RESULTS` and the gains for each hop, and NaN for those with unusable settings."""
    settings, usable = found.table, np.flatnonzero(found.usable)
    if not len(usable):
        return pd.DataFrame(
            np.nan, settings.index, [*RESULTS, "gain_a", "gain_b", "off_a", "off_b"]
        )
    paths = hops.paths.part(usable)
    table = predict_losses(
        paths, settings.iloc[usable], landscape, found.aims.gains, monitor, POINTS_AT_ONCE
    )
    return table.reindex(settings.index)


def _add_verdicts(table: pd.DataFrame, settings: PathSettings) -> pd.DataFrame:
    power, _, _, losses, threshold = (each.value for each in settings.levels)
    gain_a, gain_b, loss = table[["gain_a", "gain_b", "loss_db"]].to_numpy(float).T
    level = power + gain_a + gain_b - losses - loss
    table = table.assign(g_a_used=gain_a, g_b_used=gain_b)
    spare = threshold - level
    verdict = Verdict(spare >= 0, spare < 0).only(settings.is_known)
    return table.assign(interf_dbm=level, spare_db=spare, verdict=verdict.texts())


def _log_results(table: pd.DataFrame, levels: Levels, monitor: Monitor) -> None:
    counts = table["mechanism"].value_counts()
    if len(counts):
        monitor.info(f"Dominant: {', '.join(f'{name} on {n}' for name, n in counts.items())}.")
    for guess in GUESSES:
        if count := table["note"].str.contains(guess, regex=False).sum():
            monitor.warn(f"On {count} of {len(table)} paths {guess}.")
    if lost := table["loss_db"].isna().sum():
        monitor.warn(f"{lost} of {len(table)} paths have no loss: see their notes.")
    no_power, no_threshold = levels.power.missing.all(), levels.threshold.missing.all()
    if no_power or no_threshold:
        tell = monitor.info if no_power and no_threshold else monitor.warn
        tell("A margin and a verdict need both POWER and THRESHOLD.")
        return
    passed, failed = (table["verdict"] == "pass").sum(), (table["verdict"] == "fail").sum()
    monitor.info(f"Of {len(table)} paths, {passed} pass and {failed} interfere.")
    if undecided := len(table) - passed - failed - lost:
        monitor.warn(f"{undecided} paths have a loss but no verdict: see their notes.")
