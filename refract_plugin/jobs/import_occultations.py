"""From occultation files to a table with a row for each profile."""

import pandas as pd

from ..fields import SYNTHETIC
from ..geo.extents import normalised
from ..geo.terrain import Terrain, open_terrain
from ..monitor import SILENT, Monitor
from ..notes import joined, notes
from ..options import FilePath, OccultationOptions
from ..profiles.extension import extended, ground_gap, without_model_underground
from ..profiles.quantities import SAME_HEIGHT, at_height, missing_notes, quantities
from ..profiles.ragged import Profiles, facts_table, select_profiles
from ..profiles.screening import IMPLAUSIBLE, implausible
from ..readers.occultations import read_occultations
from ..readers.selection import Selection
from ..tally import Tally

THINNEST_LAYER = 200.0  # m that an occultation resolves
IDENTITY = ["time", "lon", "lat", "gap_m", "ns", "dn", "ztd"]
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
        selection = Selection(options.refractivity, options.extent, options.period)
        batches = read_occultations(source, selection, tally, monitor)
        parts = [_derived(batch, terrain, options, tally, monitor) for batch in batches]
    parts = [part for part in parts if len(part)]
    if not parts:
        tally.close(0, "occultation profiles", source, monitor)
    table = _without_repeats(pd.concat(parts, ignore_index=True), tally)
    _account(table, options, tally, monitor)
    tally.close(int(table["ns"].count()), "occultation profiles", source, monitor)
    return table.sort_values("time", kind="stable", ignore_index=True)


def _derived(
    batch: Profiles, terrain: Terrain, options: OccultationOptions, tally: Tally, monitor: Monitor
) -> pd.DataFrame:
    ground, off_dem = terrain.heights(batch["lon"].values, batch["lat"].values, monitor)
    batch = without_model_underground(batch, ground)
    facts, gap = facts_table(batch), ground_gap(batch, ground)
    grounded = extended(batch, ground, options.max_gap)
    bare = batch["row_size"].values < 2
    absurd = implausible(grounded) & ~bare
    tally.skip("fewer than two levels", facts["source"][bare])
    tally.skip(IMPLAUSIBLE, facts["source"][absurd])
    keep = ~(bare | absurd)
    grounded, ground, facts = select_profiles(grounded, keep), ground[keep], facts[keep]
    values = quantities(grounded, ground, options.derivation)
    if options.height is not None:
        values["n_height"], values["g_height"] = at_height(grounded, ground, options.height)
    too_high = gap[keep] > options.max_gap + SAME_HEIGHT
    remarks = notes(
        {
            _gap_reason(options): too_high,
            "no levels near the ground": values["ns"].isna() & ~too_high,
            OFF_DEM: off_dem[keep],
            SYNTHETIC: facts["synthetic"],
        }
    )
    facts = facts.reset_index(drop=True)
    place = facts[["time", "lon", "lat"]].assign(ground_m=ground, gap_m=gap[keep])
    table = pd.concat([place, values, facts[["n_type", "source"]]], axis="columns")
    return table.assign(note=joined(missing_notes(values), remarks))


def _gap_reason(options: OccultationOptions) -> str:
    return f"lowest level more than {options.max_gap:g} m above the ground (MAX_GAP)"


def _without_repeats(table: pd.DataFrame, tally: Tally) -> pd.DataFrame:
    repeated = table.duplicated(IDENTITY)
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
