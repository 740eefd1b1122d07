"""IGRA's station list, which has the names and elevations that its data files lack."""

import re

import numpy as np
import pandas as pd

from ...basics.arrays import within
from ..files.fixed_columns import Lines

ENTRY = re.compile(rb"^\w{11} [ \d-]{3}\.\d{4} [ \d-]{4}\.\d{4} [ \d-]{4}\.\d ", re.MULTILINE)


def recognises(text: bytes) -> bool:
    """Whether text holds a line of the station list."""
    return ENTRY.search(text) is not None


def read(text: bytes) -> pd.DataFrame:
    """`name`, `lon`, `lat` and `elev_m`, indexed by station id."""
    lines = Lines(text)
    lon, lat = within(lines.numbers(22, 30), -180, 180), within(lines.numbers(13, 20), -90, 90)
    return pd.DataFrame(
        {
            "name": lines.texts(42, 71),
            "lon": np.where(np.isnan(lat), np.nan, lon),
            "lat": np.where(np.isnan(lon), np.nan, lat),
            "elev_m": within(lines.numbers(32, 37), -500, 9000),
        },
        index=lines.texts(1, 11),
    )
