"""From sites to the lines between those that are near enough."""

import numpy as np
import pandas as pd

from ..core.arrays import nan_outside
from ..core.declarations import is_unset
from ..core.fields import SYNTHETIC
from ..core.notes import notes_where
from ..geo.pairs import Points, pairs_within
from ..monitor import Monitor
from ..options.network import MAST, PairOptions
from ..radio.links.stated_heights import site_height_field
from ..readers.tables.measures import in_unit

SAME_PLACE = "both sites are at one place"


def site_pairs(
    sites: pd.DataFrame, others: pd.DataFrame | None, options: PairOptions, monitor: Monitor
) -> pd.DataFrame:
    """Pair the sites that lie within a distance of each other, as candidate links.

    Parameters
    ----------
    sites : pandas.DataFrame
        The starts, with `lon` and `lat` in degrees.
    others : pandas.DataFrame or None
        The ends. With None the sites are paired among themselves, each pair once.
    options : PairOptions
        The greatest distance (km, on the ellipsoid) and the antenna heights.
    monitor : Monitor
        Receives progress and messages, and can cancel the run.

    Returns
    -------
    pandas.DataFrame
        A row for each pair: `site_a`, `site_b`, each end's fields after `a_` and `b_`, `lon_a`,
        `lat_a`, `lon_b` and `lat_b` (degrees), `apart_km`, `mast_a` and `mast_b` (m above ground),
        and `note`. `mast_guess` names the ends whose height is neither a site's own nor given: a, b
        or ab.

    Raises
    ------
    RefractError
        If there is no pair or over 500,000, or a layer lacks the field of heights.
    """
    starts = Points(sites, "INPUT")
    ends = starts if others is None else Points(others, "OTHERS")
    fields = [_height_field(starts, options, monitor)]
    fields.append(fields[0] if others is None else _height_field(ends, options, monitor))
    table = pairs_within(starts, ends, options.distance, monitor)
    guess = np.full(len(table), "", dtype=object)
    has_gap = np.zeros(len(table), dtype=bool)
    for end, field in zip("ab", fields, strict=True):
        own = np.full(len(table), np.nan)
        if field:
            own = nan_outside(in_unit(table[f"{end}_{field}"], "m", field), MAST.low, MAST.high)
            has_gap |= np.isnan(own)
        table[f"mast_{end}"] = np.where(np.isnan(own), options.height, own)
        guess += np.where(np.isnan(own) & is_unset(options.height), end, "")
    table["mast_guess"] = guess
    lack = f"a site has no usable {fields[0]}" if all(fields) else "no antenna height is given"
    gap, has_gap = f"{lack}, so {options.height:g} m is assumed", has_gap | (guess != "")
    if has_gap.any():
        monitor.warn(f"On {has_gap.sum()} of {len(table)} pairs {gap}.")
    of_sites = table.reindex(columns=["a_note", "b_note"]).astype(str).fillna("")
    synthetic = (of_sites["a_note"] + of_sites["b_note"]).str.contains(SYNTHETIC)
    table["note"] = notes_where(
        {SAME_PLACE: table["apart_km"] == 0, gap: has_gap, SYNTHETIC: synthetic}
    )
    return table


def _height_field(points: Points, options: PairOptions, monitor: Monitor) -> str:
    """Return the field of a layer's antenna heights as the layer spells it, or an empty string."""
    field = site_height_field(points.table, options.height_field, options.height, monitor)
    return points.field(field) if field else ""
