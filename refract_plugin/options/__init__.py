"""The settings of the jobs. Each field that a user can set declares its parameter.

No scientific package is needed.
"""

from ..core.declarations.values import parse_months
from .common import WGS84, Extent, FilePath, Period, RasterSource, require, require_choice
from .maps import (
    ALOFT_MAPS,
    DEPARTURE_MAPS,
    EXTRA_MAPS,
    ITU_ORIGINS,
    MAP_HEIGHT,
    METHODS,
    PERIODS,
    REFRACTIVITIES,
    SEARCH_RADIUS_KM,
    STATISTICS,
    GridOptions,
    MapProducts,
    OccultationOptions,
)
from .profiles import FORMULAS, SCHEMES, Derivation
from .tables import COLUMN_ROLES, DATE_ORDERS, DECIMALS, TableOptions

__all__ = [
    "ALOFT_MAPS", "COLUMN_ROLES", "DATE_ORDERS", "DECIMALS", "DEPARTURE_MAPS",
    "EXTRA_MAPS", "FORMULAS", "ITU_ORIGINS",
    "MAP_HEIGHT", "METHODS", "PERIODS", "REFRACTIVITIES", "SCHEMES", "SEARCH_RADIUS_KM",
    "STATISTICS", "WGS84", "Derivation", "Extent", "FilePath", "GridOptions", "MapProducts",
    "OccultationOptions", "Period", "RasterSource", "TableOptions", "parse_months", "require",
    "require_choice",
]
