"""The settings of the jobs that read occultations and make maps."""

import math
from dataclasses import dataclass

from ..core.declarations import Parameter, choice, number, option
from .common import WGS84, Extent, FilePath, Period, RasterSource, require, require_choice
from .profiles import Derivation
from .tables import TableOptions

REFRACTIVITIES = ("analysed", "observed")
METHODS = ("kriging", "idw", "mean")
STATISTICS = ("mean", "median", "percentile")
PERIODS = ("none", "month", "season", "year", "hour")
BACKGROUNDS = ("climatology", "none")
# The extra maps that compare the map with the climatology, and those that it has nothing of.
DEPARTURE_MAPS = ("n0_departure", "dn_departure", "g_departure", "share")
ALOFT_MAPS = ("ztd", "n_height", "g_height")
EXTRA_MAPS = ("ns", "class", "ztd", "count", "n_height", "g_height", *DEPARTURE_MAPS)
MAP_HEIGHT = 1500.0  # m above sea level, for n_height and g_height
ITU_ORIGINS = ("auto", "90N 0E", "90N 180W", "90S 180W", "90S 0E")
SEARCH_RADIUS_KM = 500.0

EXTENT = Parameter("EXTENT", "extent", "Extent", "The area of interest; if not set, all the data.")
GROUND = Parameter(
    "DEM", "raster", "Ground heights",
    "A DEM of the area; if not set, a built-in grid of 9 km cells.", unit="m")
CELL_SIZE = number(
    "CELL_SIZE", "Cell size", "units of the output CRS", None, (0, None),
    "In degrees unless you change the CRS; if not set, a size that suits the extent.", decimals=4)
TARGET_CRS = Parameter(
    "TARGET_CRS", "crs", "Output CRS", "The coordinate system of the maps.", WGS84, advanced=True)


@dataclass(frozen=True)
class OccultationOptions:
    """Which occultations are read, and how they are taken to the ground."""

    dem: RasterSource | FilePath | None = option(GROUND)
    max_gap: float = option(number(
        "MAX_GAP", "Largest gap to the ground", "m", 1000.0, (0, None),
        "A profile that ends further above the ground gives no values.", decimals=0))
    refractivity: str = option(choice(
        "REFRACTIVITY", "Refractivity", REFRACTIVITIES,
        "Analysed N blends in a weather model; observed N is the measurement alone.",
        advanced=True))
    extent: Extent | None = option(EXTENT)
    period: Period = Period()
    derivation: Derivation = Derivation()
    height: float | None = None  # m above sea level, at which N and G are also wanted
    tables: TableOptions = TableOptions()
    levels: bool = False  # each row also carries N on common levels
    background: str = option(choice(
        "BACKGROUND", "Background", BACKGROUNDS,
        "The built-in climatology gives the air below and between the profiles; with none, "
        "a standard atmosphere gives the air below.", advanced=True))
    delay: bool = True  # False saves time, and leaves the zenith delay out

    def __post_init__(self) -> None:
        require(self.max_gap >= 0, "The largest gap must be 0 m or more.")
        require_choice("refractivity", self.refractivity, REFRACTIVITIES)
        require_choice("background", self.background, BACKGROUNDS)


@dataclass(frozen=True)
class GridOptions:
    """How points become a map. Without `cell_size` one is chosen to suit the extent."""

    cell_size: float | None = option(CELL_SIZE)
    method: str = option(choice(
        "METHOD", "Method", METHODS, "How the points become a value for each cell."))
    radius: float | None = option(number(
        "RADIUS", "Search radius", "km", None, (0, 20016),
        f"How far a point reaches; if not set, {SEARCH_RADIUS_KM:g} km, or for mean the cell.",
        decimals=0))
    crs: str = option(TARGET_CRS)
    statistic: str = option(choice(
        "STATISTIC", "Statistic", STATISTICS, "What is mapped of the values around a cell."))
    percentile: float = option(number(
        "PERCENTILE", "Percentile", "%", 90.0, (0, 100),
        "For the statistic percentile, the share of values that do not exceed the mapped one.",
        decimals=2, advanced=True))
    equal_months: bool = option(Parameter(
        "EQUAL_MONTHS", "flag", "Weigh months equally",
        "Keeps a season with many points from outweighing the others.", True, advanced=True))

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
    periods: str = option(choice(
        "PERIODS", "Also map into the NetCDF by", PERIODS,
        "Adds a map for each month, season, year or three hours of local solar time."))
    whole_year: bool = option(Parameter(
        "WHOLE_YEAR", "flag", "Estimate the whole year",
        "The climatology supplies the seasons that the profiles lack; if not set, the maps stand "
        "for the profiles' own days.", False))
    fill: bool = option(Parameter(
        "FILL", "flag", "Fill gaps with the climatology",
        "Cells with no profile in reach get the climatology and its error, and not nodata.",
        False))
    evidence: bool = False  # adds the profiles' positions and shares, as a figure shows them

    def __post_init__(self) -> None:
        require_choice("kind of period", self.periods, PERIODS)
        for extra in self.extras:
            require_choice("extra map", extra, EXTRA_MAPS)
