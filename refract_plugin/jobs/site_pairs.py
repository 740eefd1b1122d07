"""From sites to the lines between those that are near enough."""

import numpy as np
import pandas as pd

from ..basics.arrays import within
from ..basics.notes import notes
from ..fields import SYNTHETIC
from ..geo.pairs import Points, pairs_within
from ..links.radio import warn_of_unused_heights
from ..monitor import Monitor
from ..options.network import MAST, PairOptions
from ..readers.tables.measures import in_unit

SAME_PLACE = "both sites are at one place"


def site_pairs(
    sites: pd.DataFrame, others: pd.DataFrame | None, options: PairOptions, monitor: Monitor
) -> pd.DataFrame:
    """The rows of `pairs_within`, with the antenna heights `mast_a` and `mast_b` and a `note`."""
    starts = Points(sites, "INPUT")
    ends = starts if others is None else Points(others, "OTHERS")
    fields = [
        points.field(options.height_field) if options.height_field else ""
        for points in (starts, ends)
    ]
    table = pairs_within(starts, ends, options.distance, monitor)
    if not options.height_field:
        warn_of_unused_heights(sites, options.height, monitor)
    assumed = np.zeros(len(table), dtype=bool)
    for end, field in zip("ab", fields, strict=True):
        table[f"mast_{end}"] = options.height
        if field:
            own = within(in_unit(table[f"{end}_{field}"], "m", field), MAST.low, MAST.high)
            table[f"mast_{end}"] = np.where(np.isnan(own), options.height, own)
            assumed |= np.isnan(own)
    gap = f"a site has no usable {options.height_field}, so {options.height:g} m is assumed"
    if assumed.any():
        monitor.warn(f"On {assumed.sum()} of {len(table)} pairs {gap}.")
    of_sites = table.reindex(columns=["a_note", "b_note"]).astype(str).fillna("")
    synthetic = (of_sites["a_note"] + of_sites["b_note"]).str.contains(SYNTHETIC)
    table["note"] = notes({SAME_PLACE: table["apart_km"] == 0, gap: assumed, SYNTHETIC: synthetic})
    return table
