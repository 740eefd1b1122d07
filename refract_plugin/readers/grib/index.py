"""Where each field of a GRIB file lies, in a few numbers each."""

from array import array
from datetime import datetime

import numpy as np
import pandas as pd

from .headers import Field

COLUMNS = ("name", "grid", "pressure", "time", "lead", "place", "length", "band", "bands")
EPOCH = datetime(1970, 1, 1)


class Index:
    """The fields of a file. `names` and `grids` give the numbers that stand for those."""

    def __init__(self) -> None:
        self._numbers = array("d")
        self.names: dict[str, int] = {}
        self.grids: dict[bytes, int] = {}
        self.centres: set[int] = set()
        self.are_means: set[bool] = set()

    def add(self, fields: list[Field], place: int, length: int) -> None:
        """Record the fields of the message that lies at `place`."""
        for field in fields:
            name = self.names.setdefault(field.name, len(self.names))
            grid = self.grids.setdefault(field.grid, len(self.grids))
            seconds = (field.time - EPOCH).total_seconds()
            about = name, grid, field.pressure, seconds, field.lead
            self._numbers.extend((*about, place, length, field.band, field.bands))
            self.centres.add(field.centre)
            self.are_means.add(field.is_mean)

    def table(self) -> pd.DataFrame:
        """A row of `COLUMNS` for each field, with its time in seconds since 1970."""
        rows = np.array(self._numbers).reshape(-1, len(COLUMNS))
        return pd.DataFrame(rows, columns=list(COLUMNS))
