"""IGRA's station list, which has the names and elevations that its data files lack."""

import re

import numpy as np
import pandas as pd

from ...core.arrays import nan_outside
from ..files.fixed_columns import Lines
from ..files.text import decode_text

ENTRY = re.compile(rb"^\w{11} [ \d-]{3}\.\d{4} [ \d-]{4}\.\d{4} [ \d-]{4}\.\d ", re.MULTILINE)


def recognises(text: bytes) -> bool:
    """Whether text holds a line of the station list."""
    return ENTRY.search(text) is not None


def read(text: bytes) -> pd.DataFrame:
    """`name`, `lon`, `lat`, `elev_m`, `first_year` and `last_year`, indexed by station id.

    The list is padded by characters, so a name such as Niš shifts the bytes after it.
    """
    entries = [line for line in decode_text(text).split("\n") if line.strip()]
    lines = Lines("".join(f"{line}\n" for line in entries).encode("ascii", "replace"))
    lon, lat = (
        nan_outside(lines.numbers(22, 30), -180, 180),
        nan_outside(lines.numbers(13, 20), -90, 90),
    )
    return pd.DataFrame(
        {
            "name": [line[41:71].strip() for line in entries],
            "lon": np.where(np.isnan(lat), np.nan, lon),
            "lat": np.where(np.isnan(lon), np.nan, lat),
            "elev_m": nan_outside(lines.numbers(32, 37), -500, 9000),
            "first_year": lines.numbers(73, 76),
            "last_year": lines.numbers(78, 81),
        },
        index=lines.texts(1, 11),
    )
