"""From occultation files to a table with a row for each profile."""

import numpy as np
import pandas as pd

from ..arrays import Mask
from ..fields import SYNTHETIC
from ..geo.extents import contains, normalised
from ..geo.terrain import Terrain, open_terrain
from ..monitor import SILENT, Monitor
from ..notes import joined, notes
from ..options import FilePath, OccultationOptions, Period
from ..profiles.extension import extended, ground_gap
from ..profiles.quantities import SAME_HEIGHT, missing_notes, quantities
from ..profiles.ragged import Profiles, facts_table, select_profiles
from ..profiles.screening import IMPLAUSIBLE, implausible
from ..readers.occultations import read_occultations
from ..tally import Tally

THINNEST_LAYER = 200.0  # m that an occultation resolves
COLUMNS = ["time", "lon", "lat", "ground_m", "gap_m", "ns", "n0", "dn", "g", "k", "ztd", "class"]
OFF_DEM = "ground from the built-in grid"


def import_occultations(
    source: FilePath, options: OccultationOptions | None = None, monitor: Monitor = SILENT
) -> pd.DataFrame:
    """A row for each good profile under `source`, in order of time.

    A profile that ends more than `max_gap` above the ground keeps its row, with the gap
    and a note in place of the values.
    """
    options = options or OccultationOptions()
    depth = options.derivation.layer_top - options.derivation.layer_base
    if depth < THINNEST_LAYER:
        monitor.warn(
            f"Occultations cannot resolve a layer thinner than {THINNEST_LAYER:g} m. G over "
            f"{depth:g} m is a smoothed or extrapolated value: use radiosondes for thin layers."
        )
    if options.extent:
        normalised(options.extent)  # refuses a bad extent before the files are read
    tally = Tally()
    with open_terrain(options.dem) as terrain:
        batches = read_occultations(source, options.refractivity, tally, monitor)
        parts = [
            _derived(_selected(batch, options, tally), terrain, options, tally, monitor)
            for batch in batches
        ]
    parts = [part for part in parts if len(part)]
    if not parts:
        tally.close(0, "occultation profiles", source, monitor)
    table = _without_repeats(pd.concat(parts, ignore_index=True), tally)
    _account(table, options, tally, monitor)
    tally.close(int(table["ns"].count()), "occultation profiles", source, monitor)
    return table.sort_values("time", kind="stable", ignore_index=True)


def _in_period(time: pd.DatetimeIndex, period: Period) -> Mask:
    day = time.values.astype("datetime64[D]")
    inside = np.isin(time.month, list(period.months or range(1, 13)))
    if period.start:
        inside &= day >= np.datetime64(period.start, "D")
    if period.end:
        inside &= day <= np.datetime64(period.end, "D")
    return inside


def _selected(batch: Profiles, options: OccultationOptions, tally: Tally) -> Profiles:
    keep = _in_period(pd.DatetimeIndex(batch["time"].values), options.period)
    tally.filter("outside the dates or months", int((~keep).sum()))
    if options.extent:
        inside = contains(options.extent, batch["lon"].values, batch["lat"].values)
        tally.filter("outside the extent", int((keep & ~inside).sum()))
        keep &= inside
    faults = {
        "fewer than two levels": batch["row_size"].values < 2,
        IMPLAUSIBLE: implausible(batch),
    }
    for reason, faulty in faults.items():
        tally.skip(reason, batch["source"].values[keep & faulty])
        keep &= ~faulty
    return select_profiles(batch, keep)


def _derived(
    batch: Profiles, terrain: Terrain, options: OccultationOptions, tally: Tally, monitor: Monitor
) -> pd.DataFrame:
    facts = facts_table(batch)
    ground, off_dem = terrain.heights(batch["lon"].values, batch["lat"].values, monitor)
    gap = ground_gap(batch, ground)
    grounded = extended(batch, ground, options.max_gap)
    absurd = implausible(grounded)
    values = quantities(grounded, np.where(absurd, np.nan, ground), options.derivation)
    too_high = gap > options.max_gap + SAME_HEIGHT
    remarks = notes(
        {
            _gap_reason(options): too_high,
            "no levels near the ground": values["ns"].isna() & ~too_high,
            OFF_DEM: off_dem,
            SYNTHETIC: facts["synthetic"],
        }
    )
    table = pd.concat([facts.assign(ground_m=ground, gap_m=gap), values], axis="columns")
    table["note"] = joined(missing_notes(values), remarks)
    tally.skip(IMPLAUSIBLE, table["source"][absurd])
    return table.loc[~absurd, [*COLUMNS, "n_type", "source", "note"]]


def _gap_reason(options: OccultationOptions) -> str:
    return f"lowest level more than {options.max_gap:g} m above the ground (MAX_GAP)"


def _without_repeats(table: pd.DataFrame, tally: Tally) -> pd.DataFrame:
    repeated = table.duplicated(COLUMNS)
    tally.skip("a repeat of another profile", table["source"][repeated])
    return table[~repeated]


def _account(
    table: pd.DataFrame, options: OccultationOptions, tally: Tally, monitor: Monitor
) -> None:
    too_high = table["gap_m"] > options.max_gap + SAME_HEIGHT
    tally.skip(_gap_reason(options), table["source"][too_high])
    tally.skip("no levels near the ground", table["source"][table["ns"].isna() & ~too_high])
    used = table[table["ns"].notna()]
    if len(used):
        kinds = ", ".join(
            f"{count} {kind}" for kind, count in used["n_type"].value_counts().items()
        )
        monitor.info(f"Refractivity: {kinds}. Median gap: {used['gap_m'].median():.0f} m.")
    if off_dem := used["note"].str.contains(OFF_DEM, regex=False).sum():
        monitor.warn(f"The DEM has no height for {off_dem} profiles: they use the built-in grid.")
