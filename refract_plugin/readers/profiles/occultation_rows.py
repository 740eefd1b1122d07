"""From occultation profiles to rows of ground-level quantities."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Mask, floats
from ...core.fields import SYNTHETIC
from ...core.notes import join_notes, notes_where
from ...core.rows import Rows
from ...core.tally import Tally
from ...geo.terrain import Terrain
from ...monitor import Monitor
from ...options import OccultationOptions
from .extension import (
    WITH_SURFACE,
    extend_to_ground,
    ground_gap,
    lacks_surface,
    without_model_underground,
)
from .levels import on_common_levels
from .quantities import LOCAL_LAYER, SAME_HEIGHT, derive_quantities, missing_notes, values_at_height
from .ragged import Profiles, facts_table, level_layout, select_profiles, with_facts, with_levels
from .screening import IMPLAUSIBLE, is_implausible

OFF_DEM = "ground from the built-in grid"
NO_SURFACE = "weather model without its 2 m fields: a few N-units too low over warm seas"
OF_A_MODEL = ", not measured"  # follows the name of any model but ERA5


class GroundedProfiles(NamedTuple):
    """Plausible profiles, extended where they may be, and the ground under each."""

    batch: Profiles
    ground: Floats
    gap: Floats
    off_dem: Mask


def bring_to_ground(
    batch: Profiles, terrain: Terrain, options: OccultationOptions, tally: Tally, monitor: Monitor
) -> GroundedProfiles:
    """Take the profiles to the ground, and skip those that are no real air.

    Where neither the delay nor all levels are wanted, the upper levels are dropped, for speed.
    """
    ground, off_dem = terrain.heights(batch["lon"].values, batch["lat"].values, monitor)
    batch = without_model_underground(batch, ground)
    gap, bare = ground_gap(batch, ground), batch["row_size"].values < 2
    absurd = np.zeros(len(ground), dtype=bool)
    if not (options.delay or options.levels):
        absurd = is_implausible(batch)
        batch = _cut_above(batch, _highest_needed(ground, options))
    # Readers give single precision, which is ample for the steps above and quicker.
    batch = with_levels(batch, **{name: floats(batch[name].values) for name in ("height", "n")})
    whole = extend_to_ground(batch, ground, options.max_gap, options.background)
    absurd = (absurd | is_implausible(whole)) & ~bare
    tally.skip("fewer than two levels", batch["source"].values[bare])
    tally.skip(IMPLAUSIBLE, batch["source"].values[absurd])
    keep = ~(bare | absurd)
    return GroundedProfiles(select_profiles(whole, keep), ground[keep], gap[keep], off_dem[keep])


def _highest_needed(ground: Floats, options: OccultationOptions) -> Floats:
    top = ground + max(options.derivation.layer_top, 1000)
    return top if options.height is None else np.maximum(top, options.height + LOCAL_LAYER)


def _cut_above(batch: Profiles, top: Floats) -> Profiles:
    """Each profile's levels up to a height, and the next two."""
    layout = level_layout(batch)
    below = layout.count_up_to(batch["height"].values, top)
    kept = Rows(np.minimum(below + 2, layout.size))
    return with_facts(batch.isel(level=kept.spread(layout.start) + kept.rank), row_size=kept.size)


def occultation_rows(found: GroundedProfiles, options: OccultationOptions) -> pd.DataFrame:
    """A row for each profile."""
    batch, ground, gap, off_dem = found
    facts = facts_table(batch)
    values = derive_quantities(batch, ground, options.derivation, options.delay)
    if options.height is not None:
        values["n_height"], values["g_height"] = values_at_height(batch, ground, options.height)
    if options.levels:
        values["levels"] = on_common_levels(batch, ground + gap)
    place = facts[["time", "lon", "lat"]].assign(ground_m=ground, gap_m=gap)
    origin = facts[["n_type", "source", "product", "satellites"]]
    table = pd.concat([place, values, origin], axis="columns")
    doubts = {OFF_DEM: off_dem, NO_SURFACE: lacks_surface(batch), SYNTHETIC: facts["synthetic"]}
    for product in facts["product"][facts["n_type"] == "model"].unique():
        if (model := product.removesuffix(WITH_SURFACE)) != "ERA5":
            doubts[model + OF_A_MODEL] = facts["product"].isin([model, model + WITH_SURFACE])
    remarks = notes_where({**faults(table, options), **doubts})
    return table.assign(note=join_notes(missing_notes(values, options.delay), remarks))


def models_in(table: pd.DataFrame) -> list[str]:
    """The names of the weather models that rows come from."""
    notes = table["note"][table["n_type"] == "model"].unique()
    named = (re.search(rf"([\w ]+){OF_A_MODEL}", note) for note in notes)
    return sorted({found[1].strip() if found else "ERA5" for found in named})


def faults(table: pd.DataFrame, options: OccultationOptions) -> dict[str, pd.Series]:
    """For each reason why a row can lack values, the rows that it applies to."""
    too_high = table["gap_m"] > options.max_gap + SAME_HEIGHT
    return {
        f"lowest level more than {options.max_gap:g} m above the ground (MAX_GAP)": too_high,
        "no levels near the ground": table["ns"].isna() & ~too_high,
    }
