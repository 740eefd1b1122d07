"""From a list of links, however it was saved, to a table with the coordinates of their ends."""

from functools import partial

import numpy as np
import pandas as pd

from ..core.tally import Tally
from ..monitor import SILENT, Monitor
from ..options import FilePath, TableOptions
from ..radio.links.end_coordinates import END_ROLES, valid_ends
from ..readers.files.sources import read_all
from ..readers.link_lists import read_links

NO_LINE = (
    "no valid coordinates (they are latitudes and longitudes in WGS 84); "
    "the row is kept without a line"
)


def import_links(
    source: FilePath, options: TableOptions | None = None, monitor: Monitor = SILENT
) -> pd.DataFrame:
    """Read a list of links into a table with the coordinates of their ends.

    Parameters
    ----------
    source : path-like
        A file, an archive or a folder.
    options : TableOptions, optional
        How to read the table. With None its layout is recognised from the file.
    monitor : Monitor, optional
        Receives progress and messages, and can cancel the run.

    Returns
    -------
    pandas.DataFrame
        The list's own columns, with `lon_a`, `lat_a`, `lon_b` and `lat_b` in degrees of WGS 84. A
        row without valid coordinates is kept, with NaN.

    Raises
    ------
    NothingUsable
        If no row has valid coordinates.
    """
    tally, ends = Tally(), list(END_ROLES)
    reader = partial(read_links, options=options or TableOptions(), tally=tally)
    parts = [part for part in read_all(source, reader, tally, monitor) if len(part)]
    links = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=ends)
    degrees = valid_ends(links[ends].to_numpy(float))
    links = links.drop(columns=ends).assign(**dict(zip(ends, degrees.T, strict=True)))
    unplaced = np.flatnonzero(np.isnan(degrees[:, 0]))
    tally.skip(NO_LINE, (f"row {number + 1} of {source}" for number in unplaced))
    tally.close(len(links) - len(unplaced), "links", source, monitor)
    return links
