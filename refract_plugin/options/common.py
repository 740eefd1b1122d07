"""Places, periods and rasters, which jobs of every kind take."""

import math
import re
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

from ..core.declarations import Parameter, option
from ..core.files import FilePath
from ..errors import RefractError

WGS84 = "EPSG:4326"


def require(condition: bool, message: str) -> None:
    """Refuse a setting, with a message for the user."""
    if not condition:
        raise RefractError(message)


def require_choice(what: str, value: str, choices: Collection[str]) -> None:
    """Refuse a value that is none of the choices."""
    require(value in choices, f"The {what} must be one of {', '.join(choices)}, not {value!r}.")


@dataclass(frozen=True)
class Extent:
    """A rectangle in `crs`. In degrees, west may exceed east: it then crosses the antimeridian."""

    west: float
    south: float
    east: float
    north: float
    crs: str = WGS84

    def __post_init__(self) -> None:
        finite = all(map(math.isfinite, (self.west, self.south, self.east, self.north)))
        require(
            finite and self.west != self.east and self.south < self.north,
            f"The extent has no area: {self}.",
        )

    def holds(self, lon: float, lat: float) -> bool:
        """Whether a position lies in an extent that is in degrees."""
        width = self.east - self.west + 360 * (self.east < self.west)
        return self.south <= lat <= self.north and (lon - self.west) % 360 <= width

    def __str__(self) -> str:
        return f"x {self.west:.10g} to {self.east:.10g}, y {self.south:.10g} to {self.north:.10g}"


@dataclass(frozen=True)
class RasterSource:
    """A raster that GDAL reads, with a CRS and nodata ranges that the file may not state."""

    path: FilePath
    crs: str | None = None
    nodata: tuple[tuple[float, float], ...] = ()
    band: int = 1


@dataclass(frozen=True)
class Period:
    """Dates, both ends included, and months. What is not set does not filter."""

    start: date | None = option(Parameter(
        "START", "date", "First date", "Nothing before this day is used."))
    end: date | None = option(Parameter(
        "END", "date", "Last date", "Nothing after this day is used."))
    months: frozenset[int] = option(Parameter(
        "MONTHS", "months", "Months", "Only these months are used, such as 6-8 or 12,1,2."),
        frozenset())

    def __post_init__(self) -> None:
        require(
            (self.start or date.min) <= (self.end or date.max),
            f"The first date, {self.start}, is after the last, {self.end}.",
        )


def require_url(url: str) -> None:
    """Refuse an address that is not http or https."""
    is_url = re.fullmatch(r"https?://[!-~]+", url) is not None
    require(is_url, f"{url!r} is not an http or https address.")
