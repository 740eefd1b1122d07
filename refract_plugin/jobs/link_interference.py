"""From paths and a DEM to each one's loss by ITU-R P.452-18, its margin and its verdict."""

import numpy as np
import pandas as pd

from ..basics.arrays import batches
from ..basics.notes import joined, notes
from ..fields import SYNTHETIC
from ..interference.ground import GUESSES, Landscape, Profiles, open_landscape
from ..interference.loss import transmission_losses
from ..interference.mechanisms import Conditions
from ..interference.settings import path_settings
from ..interference.zones import coastal_land, recommended_beta0, zones
from ..links.hops import Hops, verdicts
from ..links.remarks import merged, where
from ..links.terrain import warned_dem_caveats
from ..monitor import Monitor
from ..options import FilePath, RasterSource
from ..options.interference import Coupling, InterferenceOptions

POINTS_AT_ONCE = 150_000
COARSE_CELL_M = 1000.0  # the method takes steps of up to 1 km
FORMULA = "ITU-R P.452's formula"
LOSSES = ["loss_db", "los_db", "diffr_db", "scatter_db", "duct_db"]  # in the order of `Losses`
RESULTS = [*LOSSES, "mechanism", "path_type", "sea_pct", "beta0", "note"]
COLUMNS = [
    *("hop", "length_km", "verdict", "spare_db", "interf_dbm", "loss_db", "time_pct", "mechanism"),
    *("los_db", "diffr_db", "scatter_db", "duct_db", "path_type", "sea_pct", "dn_centre"),
    *("n0_centre", "beta0", "dn_src", "n0_src", "beta0_src", "note"),
]


def hop_interference(
    hops: Hops, dem: RasterSource | FilePath, options: InterferenceOptions, monitor: Monitor
) -> pd.DataFrame:
    """The new fields of each hop, which runs from a transmitter at A to a receiver at B."""
    settings = path_settings(hops, options, monitor.part(0, 0.05))
    with open_landscape(dem, options.surface) as landscape:
        caveats = warned_dem_caveats(landscape.dem, monitor, COARSE_CELL_M)
        table = _losses(hops, settings, landscape, monitor.part(0.05, 1))
    ground_note = table["note"].where(settings["usable"], "")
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
        note=merged(
            ground_note, settings["note"], *caveats, where(landscape.dem.synthetic, SYNTHETIC)
        ),
    )
    table = _with_verdicts(table, settings, options.coupling)
    _log(table, options.coupling, monitor)
    return table[COLUMNS]


def _losses(
    hops: Hops, settings: pd.DataFrame, landscape: Landscape, monitor: Monitor
) -> pd.DataFrame:
    """`RESULTS` for each hop, and NaN for those with unusable settings."""
    usable = np.flatnonzero(settings["usable"])
    if not len(usable):
        return pd.DataFrame(np.nan, settings.index, RESULTS)
    paths, parts = hops.paths.part(usable), []
    steps = landscape.steps(paths)
    for run in batches(steps, POINTS_AT_ONCE):
        monitor.step(run.start / len(steps))
        some = settings.iloc[usable[run]]
        ground = landscape.profiles(
            paths.part(run), steps[run], some["clutter"].to_numpy(), monitor
        )
        parts.append(_losses_over(ground, some))
    table = pd.concat(parts).reindex(settings.index)
    table.loc[table["loss_db"].isna(), table.columns != "note"] = np.nan
    return table


def _losses_over(ground: Profiles, settings: pd.DataFrame) -> pd.DataFrame:
    terrain, is_sea = ground.terrain, ground.is_sea
    path_zones = zones(terrain, is_sea, coastal_land(terrain, is_sea))
    conditions = Conditions(*(settings[name].to_numpy() for name in Conditions._fields))
    by_formula = recommended_beta0(settings["latitude"], path_zones)
    beta0 = np.where(np.isnan(conditions.beta0), by_formula, conditions.beta0)
    with np.errstate(invalid="ignore"):  # a void runs through the formulas as NaN
        losses = transmission_losses(terrain, path_zones, conditions._replace(beta0=beta0))
    return pd.DataFrame(dict(zip(LOSSES, losses, strict=False)), settings.index).assign(
        mechanism=losses.mechanism,
        path_type=np.where(losses.beyond_horizon, "trans-horizon", "line of sight"),
        sea_pct=100 * path_zones.sea,
        beta0=beta0,
        note=ground.note,
    )


def _with_verdicts(table: pd.DataFrame, settings: pd.DataFrame, coupling: Coupling) -> pd.DataFrame:
    gains = settings["gain_a"] + settings["gain_b"] - settings["losses"]
    level = settings["power"] + gains - table["loss_db"]
    spare = settings["threshold"] - level
    unusable = {
        f"no usable {name.upper()}": settings[name].isna() & (getattr(coupling, name) is not None)
        for name in ("power", "threshold", "losses")
    }
    return table.assign(
        interf_dbm=level,
        spare_db=spare,
        verdict=verdicts(spare >= 0, spare < 0),
        note=joined(notes(unusable), table["note"]),
    )


def _log(table: pd.DataFrame, coupling: Coupling, monitor: Monitor) -> None:
    counts = table["mechanism"].value_counts()
    if len(counts):
        monitor.info(f"Dominant: {', '.join(f'{name} on {n}' for name, n in counts.items())}.")
    for guess in GUESSES:
        if count := table["note"].str.contains(guess, regex=False).sum():
            monitor.warn(f"On {count} of {len(table)} paths {guess}.")
    if lost := table["loss_db"].isna().sum():
        monitor.warn(f"{lost} of {len(table)} paths have no loss: see their notes.")
    if coupling.power is None or coupling.threshold is None:
        neither = coupling.power is None and coupling.threshold is None
        tell = monitor.info if neither else monitor.warn
        tell("A margin and a verdict need both POWER and THRESHOLD.")
        return
    passed, failed = (table["verdict"] == "pass").sum(), (table["verdict"] == "fail").sum()
    monitor.info(f"Of {len(table)} paths, {passed} pass and {failed} interfere.")
    if undecided := len(table) - passed - failed - lost:
        monitor.warn(f"{undecided} paths have a loss but no verdict: see their notes.")
