"""The settings of the maps of the built-in climatology."""

from dataclasses import dataclass, replace

from ..core.declarations import Parameter, choice, option
from .common import Extent, FilePath, RasterSource, require, require_choice
from .maps import CELL_SIZE, EXTENT, GROUND, TARGET_CRS
from .profiles import Derivation

# The months of each map that is added to the NetCDF.
PERIOD_MONTHS: dict[str, list[tuple[int, ...]]] = {
    "none": [],
    "month": [(month,) for month in range(1, 13)],
    "season": [(12, 1, 2), (3, 4, 5), (6, 7, 8), (9, 10, 11)],
}
PERIODS_BY_COUNT = {len(each): kind for kind, each in PERIOD_MONTHS.items() if each}
CLIMATOLOGY_EXTRAS = ("ns", "class")


@dataclass(frozen=True)
class ClimatologyOptions:
    """Where, on what ground and for which months the climatology is mapped."""

    extent: Extent | None = option(
        replace(EXTENT, help="The area of interest; if not set, that of the DEM, else the world "
                "or the area that a projected CRS is meant for."))
    cell_size: float | None = option(CELL_SIZE)
    dem: RasterSource | FilePath | None = option(GROUND)
    months: frozenset[int] = option(Parameter(
        "MONTHS", "months", "Months",
        "The maps are the mean of these, such as 6-8 or 12,1,2; if not set, of the year."),
        frozenset())
    periods: str = option(choice(
        "PERIODS", "Also map into the NetCDF by", tuple(PERIOD_MONTHS),
        "Adds a map for each of the twelve months or the four seasons."))
    crs: str = option(TARGET_CRS)
    derivation: Derivation = Derivation()
    extras: frozenset[str] = frozenset()
    evidence: bool = False  # adds the stations' positions and shares, as a figure shows them

    def __post_init__(self) -> None:
        require_choice("kind of period", self.periods, PERIOD_MONTHS)
        require(set(self.months) <= set(range(1, 13)), "Months must be from 1 to 12.")
        for extra in self.extras:
            require_choice("extra map", extra, CLIMATOLOGY_EXTRAS)
