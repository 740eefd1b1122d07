"""ITU-R's digital maps: tables of values at nodes, in which the seam column appears twice."""

import io
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..basics.arrays import Floats
from ..errors import RefractError, Unusable
from ..monitor import SILENT
from ..options import ITU_ORIGINS, FilePath, require_choice
from .files.sources import Source
from .files.text import lines_in_bulk

# Rows and columns, with the first node's position and the usual quantity.
LAYOUTS = {
    (121, 241): ("90N 0E", ""),
    (241, 481): ("90N 0E", "g"),
    (721, 1441): ("90N 180W", ""),
    (1441, 2881): ("90S 180W", "r001"),
}
QUANTITIES = {"dn50": "dn", "n050": "n0", "r001": "r001", "logk": "logk", "dn75": "dn75"}
LARGEST = 100 * 2**20


class ItuMap(NamedTuple):
    """Nodes from 90 N and 0 E, with 360 E as the last column. `quantity` is empty if unknown."""

    values: Floats
    quantity: str
    origin: str

    @property
    def step(self) -> float:
        """The spacing in degrees."""
        return 180 / (len(self.values) - 1)


def read_itu_map(path: FilePath, origin: str = ITU_ORIGINS[0]) -> ItuMap:
    """A map, whose origin follows from its size unless it is given."""
    require_choice("origin", origin, ITU_ORIGINS)
    values = _numbers(Path(path))
    rows, columns = values.shape
    usual, quantity = LAYOUTS.get((rows, columns), ("", ""))
    if rows < 3 or columns != 2 * rows - 1:
        raise RefractError(f"{path} has {rows} rows of {columns} values, which is no global grid.")
    if origin == "auto" and not usual:
        raise RefractError(f"{path} has {rows} rows, unlike the known ITU maps. Set ORIGIN.")
    origin = usual if origin == "auto" else origin
    if origin.startswith("90S"):
        values = values[::-1]
    if origin.endswith("180W"):
        values = np.roll(values[:, :-1], rows - 1, axis=1)
        values = np.column_stack([values, values[:, 0]])
    if quantity == "g" and np.median(values) >= 0:
        quantity = ""
    named = next((q for start, q in QUANTITIES.items() if start in Path(path).stem.lower()), "")
    return ItuMap(values, named or quantity, origin)


def _numbers(path: Path) -> Floats:
    try:
        if path.stat().st_size > LARGEST:
            raise RefractError(f"{path} is larger than the limit of {LARGEST // 2**20} MB.")
        with path.open("rb") as stream:
            text = b"".join(lines_in_bulk(Source(path.name, stream, SILENT.check)))
        text = text.replace(b'"', b"")
        if b";" in text or (b"." not in text and re.search(rb"\d,\d+ +-?\d", text)):
            text = text.replace(b",", b".")  # decimal commas
        text = text.translate(bytes.maketrans(b",;\x1a", b"   "))
        values = pd.read_csv(io.BytesIO(text), sep=r"\s+", header=None, dtype=float).to_numpy()
    except (OSError, ValueError, Unusable) as error:
        raise RefractError(f"{path} cannot be read as a table of numbers: {error}") from error
    if not np.isfinite(values).all():
        row = int(np.argmin(np.isfinite(values).all(axis=1))) + 1
        raise RefractError(f"{path} lacks values in row {row}. It may be cut short.")
    return values
