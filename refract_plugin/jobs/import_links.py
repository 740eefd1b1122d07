"""From a list of links, however it was saved, to a table with the coordinates of their ends."""

import geopandas as gpd
import numpy as np
import pandas as pd

from ..core.fields import rename_clashes
from ..geo.lines import lines_from_frame
from ..geo.points import ALTITUDE_MODE
from ..monitor import SILENT, Monitor
from ..options import FilePath, TableOptions
from ..radio.links.end_coordinates import END_ROLES
from ..radio.links.hops import hops_of
from ..radio.links.prior_results import PriorResults
from ..radio.links.stated_heights import ALTITUDE_FIELD, drawn_heights
from ..radio.links.usual_names import usual_fields
from ..readers.places import LINKS, read_parts
from ..readers.tables.measures import in_unit


def import_links(
    source: FilePath, options: TableOptions | None = None, monitor: Monitor = SILENT
) -> pd.DataFrame:
    """Read a list of links into a table with the coordinates of their ends.

    Parameters
    ----------
    source : path-like
        A file, an archive or a folder, of tables, KML or any vector layer.
    options : TableOptions, optional
        How to read a table. With None its layout is recognised from the file.
    monitor : Monitor, optional
        Receives progress and messages, and can cancel the run.

    Returns
    -------
    pandas.DataFrame
        The list's own columns, with `lon_a`, `lat_a`, `lon_b` and `lat_b` in degrees of WGS 84. A
        row without valid coordinates is kept, with NaN. A drawn line has a row for each hop.

    Raises
    ------
    NothingUsable
        If no row has valid coordinates.
    """
    parts = [
        _hop_rows(part, monitor) if isinstance(part, gpd.GeoDataFrame) else part
        for part in read_parts(source, LINKS, options or TableOptions(), monitor)
    ]
    links = pd.concat(parts, ignore_index=True)
    own = links.drop(columns=list(END_ROLES))
    own = own.rename(columns=rename_clashes(list(map(str, own)), END_ROLES, monitor.info))
    return own.join(links[list(END_ROLES)])


def _hop_rows(lines: gpd.GeoDataFrame, monitor: Monitor) -> pd.DataFrame:
    """Return a row for each hop of drawn lines, with the heights that their Z gives."""
    hops = hops_of(lines_from_frame(lines, monitor))
    rows = hops.lines.fields.iloc[hops.line].reset_index(drop=True)
    rows, prior = rows.assign(**hops.corrections(monitor)), PriorResults(hops)
    for end, at_bend in (("a", hops.follows), ("b", np.roll(hops.follows, -1))):
        names, drawn = list(map(str, rows)), drawn_heights(hops, prior, end)
        for field in usual_fields(names, f"SITE_{end.upper()}"):
            rows[field] = rows[field].mask(at_bend)
        field = next(iter(usual_fields(names, f"HEIGHT_{end.upper()}")), f"height_{end}")
        if np.isfinite(drawn.above_ground).any():
            own = rows.get(field, pd.Series(np.nan, rows.index))
            in_its_unit = drawn.above_ground / in_unit([1], "m", field)[0]
            rows[field] = own.mask(own.isna() | (own == ""), in_its_unit).infer_objects()
        if np.isfinite(drawn.above_sea).any():
            rows[ALTITUDE_FIELD.format(end)] = drawn.above_sea
        if end == "a" and np.isfinite(drawn.unknown).any():
            monitor.warn("The lines' own heights (Z) are not kept: they do not say above what.")
    if count := len(set(hops.line[hops.in_chain])):
        monitor.warn(
            f"{count} lines have bends. Each hop is a row with all the fields of its line, so "
            "check the antenna heights at the bends."
        )
    rows = rows.drop(columns=ALTITUDE_MODE, errors="ignore")
    return rows.assign(**dict(zip(END_ROLES, hops.ends.round(9), strict=True)))
