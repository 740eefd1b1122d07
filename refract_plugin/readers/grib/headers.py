"""What a GRIB message of edition 1 or 2 says of its fields: element, level, time and grid."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from ...errors import Unusable

DAMAGED = "a GRIB message that is damaged or cut short, or packed in a way that GDAL cannot read"
# The kinds of level, by their numbers in edition 2, and those of edition 1 as these.
SURFACE, ISOBARIC, ABOVE_GROUND, HYBRID = 1, 100, 103, 105
OLD_LEVELS = {1: SURFACE, 100: ISOBARIC, 105: ABOVE_GROUND, 109: HYBRID}
# Elements by discipline, category and number; gh is in gpm, z in m²/s², r in % and d in K.
ELEMENTS = {
    (0, 0, 0): "t", (0, 0, 6): "d", (0, 1, 0): "q", (0, 1, 1): "r", (0, 3, 0): "p", (0, 3, 4): "z",
    (0, 3, 5): "gh",
}  # fmt: skip
WMO_ELEMENTS = {1: "p", 6: "z", 7: "gh", 11: "t", 17: "d", 51: "q", 52: "r"}  # of edition 1
ECMWF_ELEMENTS = {129: "z", 130: "t", 133: "q", 134: "p", 156: "gh", 157: "r", 167: "t", 168: "d"}
ECMWF, NCEP, ECMWF_TABLE, AT_SCREEN = 98, 7, 128, (167, 168)
MINUTES = {0: 1, 1: 60, 2: 1440, 10: 180, 11: 360, 12: 720, 13: 1 / 60, 254: 1 / 60}  # by unit
MEANS = (113, 123, 124, 130, 133)  # the kinds of time range that monthly means have
NEAR_GROUND = {
    ("p", SURFACE, 0): "sp",
    **{(each, ABOVE_GROUND, 2): f"{each}2m" for each in "tdqr"},
    **{(each, ABOVE_GROUND, 80): f"{each}80m" for each in "tq"},
}


class Field(NamedTuple):
    """A field that Refract uses.

    Attributes
    ----------
    name : str
        Its variable, as ERA5's netCDF would name it; "hybrid" for any on model levels.
    pressure : float
        Its level in hPa; 0 near the ground.
    band : int
        Its number in its message, from 0.
    grid : bytes
        The description of its grid; empty unless that is regular in latitude and longitude.
    lead : float
        How many hours after the start of the model's run it holds for.
    """

    name: str
    pressure: float
    time: datetime
    band: int
    bands: int
    grid: bytes
    centre: int
    lead: float
    is_mean: bool


def fields_in(message: bytes) -> list[Field]:
    """The fields of a message that Refract uses. Raises `Unusable` if its headers are damaged."""
    try:
        found = list(_edition_2(message) if message[7] == 2 else _edition_1(message))
    except (IndexError, ValueError, OverflowError) as error:
        raise Unusable(DAMAGED) from error
    return [field._replace(bands=len(found)) for field in found if field and field.name]


def without_idle_scale(message: bytes) -> bytes:
    """A message of edition 1 without the binary scale of a constant field, which GDAL applies."""
    if message[7:8] != b"\1":
        return message
    place, flags = 8 + _number(message[8:11]), _number(message[15:16])
    for is_there in (flags & 0x80, flags & 0x40):  # the grid, and the bitmap
        place += _number(message[place : place + 3]) if is_there else 0
    is_constant = message[place + 10 : place + 11] == b"\0"
    return message[: place + 4] + bytes(2) + message[place + 6 :] if is_constant else message


def _usable_grid(grid: bytes) -> bytes:
    """A grid's description, which ends in its scanning mode; empty unless its rows run eastward."""
    return b"" if not grid or grid[-1] & 0xB0 else grid


def _number(data: bytes) -> int:
    return int.from_bytes(data, "big")


def _variable(element: str, kind: int, level: float) -> tuple[str, float]:
    """The name and the pressure of a field at a level in hPa or m. The name is empty if unused."""
    if kind in (ISOBARIC, HYBRID) and element in ("t", "q", "r", "z", "gh"):
        return (element, level) if kind == ISOBARIC else ("hybrid", 0)
    return NEAR_GROUND.get((element, kind, round(level) if kind == ABOVE_GROUND else 0), ""), 0


def _edition_1(message: bytes) -> Iterator[Field | None]:
    head = message[8 : 8 + _number(message[8:11])]
    grid = message[8 + len(head) :][:32] if head[7] & 0x80 else b""
    centre, code, kind, level = head[4], head[8], OLD_LEVELS.get(head[9], 0), _number(head[10:12])
    element = WMO_ELEMENTS.get(code, "") if head[3] < ECMWF_TABLE else ""
    if head[3] == ECMWF_TABLE:
        element = ECMWF_ELEMENTS.get(code, "")
        kind, level = (ABOVE_GROUND, 2) if code in AT_SCREEN else (kind, level)
    steps = {0: head[18], 1: 0, 10: _number(head[18:20]), **dict.fromkeys(MEANS, 0)}.get(head[20])
    if steps is None or not element or (steps and head[17] not in MINUTES):
        return
    lead = timedelta(minutes=steps * MINUTES.get(head[17], 0))
    time = datetime(100 * (head[24] - 1) + head[12], *head[13:17]) + lead  # type: ignore[arg-type]
    grid = _usable_grid(grid[5:28]) if grid[5:6] == b"\0" and grid[6:8] != b"\xff\xff" else b""
    hours = lead / timedelta(hours=1)
    yield Field(
        *_variable(element, kind, level), time, 0, 1, grid, centre, hours, head[20] in MEANS
    )


def _edition_2(message: bytes) -> Iterator[Field | None]:
    """An item for each field of the message, since GDAL makes a band of each."""
    place, band, sections = 16, 0, dict[int, bytes]()
    while place < len(message) - 4:
        length, number = _number(message[place : place + 4]), message[place + 4]
        if length < 5:
            raise ValueError("a section without length")
        sections[number] = message[place : place + min(length, 100)]
        if number == 4:
            yield _product(
                message[6], sections.get(1, b""), sections.get(3, b""), sections[4], band
            )
            band += 1
        place += length


def _product(discipline: int, origin: bytes, grid: bytes, head: bytes, band: int) -> Field | None:
    element, template = ELEMENTS.get((discipline, head[9], head[10])), _number(head[7:9])
    is_mean = template == 8 and head[46] == 0
    is_layer = element and head[28] != 255 and head[28] == head[22]
    if not element or not (template in (0, 1) or is_mean) or is_layer or head[17] not in MINUTES:
        return None
    scale = -(head[23] & 0x7F) if head[23] & 0x80 else head[23]
    level = 0 if head[23] == 255 else _number(head[24:28]) / 10.0**scale
    lead = timedelta(minutes=_number(head[18:22]) * MINUTES[head[17]])
    time = datetime(_number(origin[12:14]), *origin[14:18]) + lead  # type: ignore[arg-type]
    is_regular = _number(grid[12:14]) == 0 and not grid[10]
    return Field(
        *_variable(element, head[22], level / 100 if head[22] == ISOBARIC else level),
        time, band, 1, _usable_grid(grid[30:72]) if is_regular else b"", _number(origin[5:7]),
        lead / timedelta(hours=1), is_mean,
    )  # fmt: skip
