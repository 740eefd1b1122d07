"""From sites to the lines between those that are near enough."""

import numpy as np
import pandas as pd

from ..core.arrays import within
from ..core.declarations import is_unset
from ..core.fields import SYNTHETIC
from ..core.notes import notes_where
from ..geo.pairs import Points, pairs_within
from ..monitor import Monitor
from ..options.network import MAST, PairOptions
from ..radio.links.usual_names import warn_of_unused_heights
from ..readers.tables.measures import in_unit

SAME_PLACE = "both sites are at one place"


def site_pairs(
    sites: pd.DataFrame, others: pd.DataFrame | None, options: PairOptions, monitor: Monitor
) -> pd.DataFrame:
    """The rows of `pairs_within`, with the antenna heights `mast_a` and `mast_b` and a `note`.

    `mast_guess` names the ends whose height is neither a site's own nor given: a, b or ab.
    """
    starts = Points(sites, "INPUT")
    ends = starts if others is None else Points(others, "OTHERS")
    fields = [
        points.field(options.height_field) if options.height_field else ""
        for points in (starts, ends)
    ]
    table = pairs_within(starts, ends, options.distance, monitor)
    if not options.height_field:
        warn_of_unused_heights(sites, options.height, monitor)
    guess = np.full(len(table), "", dtype=object)
    has_gap = np.zeros(len(table), dtype=bool)
    for end, field in zip("ab", fields, strict=True):
        own = np.full(len(table), np.nan)
        if field:
            own = within(in_unit(table[f"{end}_{field}"], "m", field), MAST.low, MAST.high)
            has_gap |= np.isnan(own)
        table[f"mast_{end}"] = np.where(np.isnan(own), options.height, own)
        guess += np.where(np.isnan(own) & is_unset(options.height), end, "")
    table["mast_guess"] = guess
    gap = f"a site has no usable {options.height_field}, so {options.height:g} m is assumed"
    if not options.height_field:
        gap, has_gap = (
            f"no antenna height is given, so {options.height:g} m is assumed",
            guess != "",
        )
    if has_gap.any():
        monitor.warn(f"On {has_gap.sum()} of {len(table)} pairs {gap}.")
    of_sites = table.reindex(columns=["a_note", "b_note"]).astype(str).fillna("")
    synthetic = (of_sites["a_note"] + of_sites["b_note"]).str.contains(SYNTHETIC)
    table["note"] = notes_where(
        {SAME_PLACE: table["apart_km"] == 0, gap: has_gap, SYNTHETIC: synthetic}
    )
    return table
