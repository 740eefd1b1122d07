"""ITU-R's digital maps: tables of values at nodes, in which the seam column appears twice.

A file says nothing of itself. What it holds follows from its name, and where it starts from that
and its size.
"""

import io
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...core.arrays import Floats
from ...errors import RefractError, Unusable
from ...monitor import SILENT
from ...options import ITU_ORIGINS, FilePath, require_choice
from ..files.sources import Source
from ..files.text import lines_in_bulk

ORIGINS_BY_ROWS = {121: "90N 0E", 241: "90N 0E", 361: "90N 0E", 721: "90N 180W", 1441: "90S 180W"}
QUANTITIES_BY_NAME = {
    "dn50": "dn", "n050": "n0", "r001": "r001", "logk": "logk", "dn75": "dn75",
    "nwet": "nwet", "gtopo": "roughness",
}  # fmt: skip
GRADIENT_NAME = re.compile(r"dn[ _-]?(65 ?m?|1 ?km)?[ _-]+(\d\d?)d(\d\d)")  # DN65m_01d00_v1.txt
COORDINATES_NAME = re.compile(r"(?<![a-z])(lat|lon)(?![a-z])")  # LAT_R001.TXT
STEEPEST_KILOMETRE = -200.0  # N-units/km; of P.453's maps only those of 65 m go below it
LARGEST = 100 * 2**20


class Content(NamedTuple):
    """What a map holds; `quantity` is empty if unknown.

    A gradient of P.453 has the depth of its layer in m, and the percentage of the year for which
    it is not exceeded. They are 0 if unknown.
    """

    quantity: str
    layer: int = 0
    percent: float = 0.0


class ItuMap(NamedTuple):
    """Nodes from 90 N and 0 E, with 360 E as the last column. `quantity` is empty if unknown."""

    values: Floats
    quantity: str
    origin: str
    layer: int = 0
    percent: float = 0.0

    @property
    def step(self) -> float:
        """The spacing in degrees."""
        return 180 / (len(self.values) - 1)


def content_by_name(name: str) -> Content:
    """What ITU keeps in a file of this name.

    >>> content_by_name("DN65m_01d00_v1.txt"), content_by_name("DN_99d90_v1.txt").layer
    (Content(quantity='dn1', layer=65, percent=1.0), 1000)
    """
    name = name.lower()
    if COORDINATES_NAME.search(name):
        return Content("")
    if gradient := GRADIENT_NAME.search(name):
        layer = 65 if (gradient[1] or "").startswith("65") else 1000
        percent = float(f"{gradient[2]}.{gradient[3]}")
        return Content("dn1" if (layer, percent) == (65, 1) else "g", layer, percent)
    return Content(next((held for part, held in QUANTITIES_BY_NAME.items() if part in name), ""))


def read_itu_map(path: FilePath, origin: str = ITU_ORIGINS[0]) -> ItuMap:
    """A map, whose origin follows from its name and size unless it is given."""
    require_choice("origin", origin, ITU_ORIGINS)
    path = Path(path).expanduser()
    try:
        with path.open("rb") as stream:
            table = read_numbers(Source(path.name, stream, SILENT.check, path.stat().st_size))
        return orient_map(table, content_by_name(path.stem), origin)
    except OSError as error:
        raise RefractError(f"{path} cannot be read: {error.strerror}.") from error
    except Unusable as error:
        raise RefractError(f"{path} is no usable map: {error}.") from error


def read_numbers(source: Source) -> Floats:
    """The numbers in a text file, however it was saved. Raises `Unusable`."""
    text = bytearray()
    for piece in lines_in_bulk(source):
        text += piece.replace(b'"', b"")
        if max(source.size, len(text)) > LARGEST:
            raise Unusable(f"larger than the limit of {LARGEST // 2**20} MB")
    if b";" in text or (b"." not in text and re.search(rb"\d,\d+[ \t]+-?\d", text)):
        text = text.replace(b",", b".")  # decimal commas
    spaced = io.BytesIO(text.translate(bytes.maketrans(b",;\x1a", b"   ")))
    try:
        return pd.read_csv(spaced, sep=r"\s+", header=None, dtype=float).to_numpy()
    except ValueError as error:
        raise Unusable("it cannot be read as a table of numbers", str(error).strip()) from error


def orient_map(table: Floats, content: Content, origin: str = ITU_ORIGINS[0]) -> ItuMap:
    """A table whose first value lies at `origin`, turned to start at 90 N and 0 E.

    Raises `Unusable` unless it is a whole global grid.
    """
    rows, columns = table.shape
    if not np.isfinite(table).all():
        row = int(np.argmin(np.isfinite(table).all(axis=1))) + 1
        raise Unusable("it lacks values, and may be cut short", f"row {row}")
    if rows < 3 or columns != 2 * rows - 1:
        raise Unusable("it is no global grid", f"{rows} rows of {columns} values")
    content = content if content.quantity else _content_by_values(table)
    if origin == "auto":
        origin = _usual_origin(table, content)
    if origin.startswith("90S"):
        table = table[::-1]
    if origin.endswith("180W"):
        table = np.roll(table[:, :-1], rows - 1, axis=1)
        table = np.column_stack([table, table[:, 0]])
    return ItuMap(table, content.quantity, origin, content.layer, content.percent)


def _content_by_values(table: Floats) -> Content:
    if len(table) == 241 and np.median(table) < 0:
        return Content("g", 65 if table.min() < STEEPEST_KILOMETRE else 0)
    return Content("r001" if len(table) == 1441 and table.min() >= 0 else "")


def _usual_origin(table: Floats, content: Content) -> str:
    if len(table) not in ORIGINS_BY_ROWS:
        raise Unusable("its size is unlike the known ITU maps'", f"{len(table)} rows: set ORIGIN")
    if len(table) == 241 and content.quantity in ("nwet", ""):
        return "90S 180W"  # at 0.75°, only the gradients start in the north
    return ORIGINS_BY_ROWS[len(table)]
