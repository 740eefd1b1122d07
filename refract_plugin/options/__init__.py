"""The settings of the jobs, with their defaults and checks. No scientific package is needed."""

import math
import re
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from os import PathLike

from ..errors import RefractError

FilePath = str | PathLike[str]

WGS84 = "EPSG:4326"
FORMULAS = ("p453-14", "p453-9")
SCHEMES = ("radicella", "pham", "radar", "guide")
REFRACTIVITIES = ("analysed", "observed")
METHODS = ("kriging", "idw", "mean")
STATISTICS = ("mean", "median", "percentile")
PERIODS = ("none", "month", "season", "year", "hour")
EXTRA_MAPS = ("ns", "class", "ztd", "count", "n_height", "g_height")
MAP_HEIGHT = 1500.0  # m above sea level, for n_height and g_height
ITU_ORIGINS = ("auto", "90N 0E", "90N 180W", "90S 180W", "90S 0E")
DATE_ORDERS = ("auto", "dmy", "mdy", "ymd")
DECIMALS = ("auto", "point", "comma")
COLUMN_ROLES = [
    "time",
    "date",
    "year",
    "month",
    "day",
    "hour",
    "minute",
    "station",
    "name",
    "lon",
    "lat",
    "elevation",
    "height",
    "pressure",
    "sea_pressure",
    "altimeter",
    "temperature",
    "dew_point",
    "depression",
    "humidity",
    "refractivity",
    "profile",
    "bad",
    "rain",
    "lon_a",
    "lat_a",
    "lon_b",
    "lat_b",
]
SEARCH_RADIUS_KM = 500.0


def require(condition: bool, message: str) -> None:
    """Refuse a setting, with a message for the user."""
    if not condition:
        raise RefractError(message)


def require_choice(what: str, value: str, choices: Collection[str]) -> None:
    """Refuse a value that is none of the choices."""
    require(value in choices, f"The {what} must be one of {', '.join(choices)}, not {value!r}.")


def parse_months(text: str) -> frozenset[int]:
    """The months in a list of numbers and ranges. A range may pass December.

    >>> sorted(parse_months("11-2, 7"))
    [1, 2, 7, 11, 12]
    """
    months: set[int] = set()
    for item in re.findall(r"[^,;\s]+", re.sub(r"\s*[-\u2013]\s*", "-", text)):
        if not re.fullmatch(r"(0?[1-9]|1[0-2])(-(0?[1-9]|1[0-2]))?", item):
            raise RefractError(f"Months are numbers from 1 to 12, as in 6-8,12, not {item!r}.")
        first, last = int(item.split("-")[0]), int(item.split("-")[-1])
        months.update((first + step - 1) % 12 + 1 for step in range((last - first) % 12 + 1))
    return frozenset(months)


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
class Derivation:
    """How quantities come from a profile. The layer of G is in metres above the ground."""

    layer_base: float = 0.0
    layer_top: float = 1000.0
    scale_height: float = 7.35  # km, for N0
    scheme: str = SCHEMES[0]

    def __post_init__(self) -> None:
        require(
            0 <= self.layer_base < self.layer_top < math.inf,
            f"The layer's top ({self.layer_top:g} m) must lie above its base "
            f"({self.layer_base:g} m), and the base at or above the ground.",
        )
        require(1 <= self.scale_height <= 20, "The scale height must be from 1 to 20 km.")
        require_choice("class scheme", self.scheme, SCHEMES)

    @property
    def layer(self) -> str:
        """The layer of G as text, such as 0-1000."""
        return f"{self.layer_base:g}-{self.layer_top:g}"


@dataclass(frozen=True)
class Period:
    """Dates, both ends included, and months. What is not set does not filter."""

    start: date | None = None
    end: date | None = None
    months: frozenset[int] = frozenset()

    def __post_init__(self) -> None:
        require(
            (self.start or date.min) <= (self.end or date.max),
            f"The first date, {self.start}, is after the last, {self.end}.",
        )


@dataclass(frozen=True)
class TableOptions:
    """What a table does not say itself.

    >>> TableOptions("temperature=T 2m:F; pressure=:mmHg").overrides
    [('temperature', 'T 2m', 'F'), ('pressure', '', 'mmHg')]
    """

    columns: str = ""
    date_order: str = DATE_ORDERS[0]
    decimal: str = DECIMALS[0]

    def __post_init__(self) -> None:
        require_choice("order of dates", self.date_order, DATE_ORDERS)
        require_choice("decimal mark", self.decimal, DECIMALS)
        for role, _, _ in self.overrides:
            require_choice("role of a column", role, COLUMN_ROLES)

    @property
    def overrides(self) -> list[tuple[str, str, str]]:
        """Each stated role, with its column's name or number and its unit. Either may be empty."""
        found = []
        for entry in filter(str.strip, self.columns.split(";")):
            role, _, rest = entry.partition("=")
            name, _, unit = rest.rpartition(":") if ":" in rest else (rest, "", "")
            found.append((role.strip().lower(), name.strip(), unit.strip()))
        return found


@dataclass(frozen=True)
class OccultationOptions:
    """Which occultations are read, and how they are taken to the ground."""

    dem: RasterSource | FilePath | None = None
    max_gap: float = 1000.0  # m above the ground
    refractivity: str = REFRACTIVITIES[0]
    extent: Extent | None = None
    period: Period = Period()
    derivation: Derivation = Derivation()
    height: float | None = None  # m above sea level, at which N and G are also wanted
    tables: TableOptions = TableOptions()
    levels: bool = False  # each row also carries N on common levels

    def __post_init__(self) -> None:
        require(self.max_gap >= 0, "The largest gap must be 0 m or more.")
        require_choice("refractivity", self.refractivity, REFRACTIVITIES)


@dataclass(frozen=True)
class GridOptions:
    """How points become a map. Without `cell_size` one is chosen to suit the extent."""

    cell_size: float | None = None  # in the units of `crs`
    method: str = METHODS[0]
    radius: float | None = None  # km
    crs: str = WGS84
    statistic: str = STATISTICS[0]
    percentile: float = 90.0  # the percentage of values that do not exceed the mapped one
    equal_months: bool = True

    def __post_init__(self) -> None:
        require_choice("statistic", self.statistic, STATISTICS)
        require(0 < self.percentile < 100, "The percentile must be above 0 and below 100.")
        for what, value in (("cell size", self.cell_size), ("search radius", self.radius)):
            require(value is None or 0 < value < math.inf, f"The {what} must be above 0.")
        require_choice("method", self.method, METHODS)

    @property
    def share(self) -> float | None:
        """The quantile to map, from 0 to 1, or None for the mean."""
        return {"mean": None, "median": 0.5, "percentile": self.percentile / 100}[self.statistic]

    @property
    def reach(self) -> float | None:
        """The search radius in km, or None for the mean of the points in each cell."""
        return self.radius or (None if self.method == "mean" else SEARCH_RADIUS_KM)


@dataclass(frozen=True)
class MapProducts:
    """What is mapped besides N0, ΔN, G and k over the whole period."""

    extras: frozenset[str] = frozenset()
    periods: str = PERIODS[0]

    def __post_init__(self) -> None:
        require_choice("kind of period", self.periods, PERIODS)
        for extra in self.extras:
            require_choice("extra map", extra, EXTRA_MAPS)
