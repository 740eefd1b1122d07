"""Groups of parameters that several algorithms share, each with the options that it gives."""

from collections.abc import Callable
from typing import Any

from qgis.core import QgsProcessingParameterCrs

from ..fields import STATION_FIELDS
from ..options import (
    DATE_ORDERS,
    DECIMALS,
    FORMULAS,
    METHODS,
    REFRACTIVITIES,
    SCHEMES,
    SEARCH_RADIUS_KM,
    STATISTICS,
    WGS84,
    Derivation,
    GridOptions,
    OccultationOptions,
    Period,
    TableOptions,
    parse_months,
)
from ..options.sites import Place, RecordOptions, SoundingOptions
from . import parameters as p
from .compat import advanced, tr
from .inputs import Inputs

SIGNS_HELP = """
    N0 is surface refractivity reduced to sea level, in N-units. ΔN is the fall of N over the
    first kilometre above the ground: positive in normal air. G is the gradient over the chosen
    layer in N-units/km: negative in normal air. k = 157 / (157 + G).
"""
METHODS_HELP = """
    Band 1 is the value and band 2 its standard error. <b>kriging</b> fits the covariance and the
    noise to the data; its error is that of the mapped value, not of a single point. With data at
    fewer than 20 places it falls back on <b>idw</b>, which weighs the nearest points by inverse
    square distance. <b>mean</b> takes all points within the search radius, or without one those in
    each cell. A cell with no point in reach is nodata.

    To cross the antimeridian, type an extent such as 170,190,-20,0 [EPSG:4326].
"""


def scheme_parameter() -> Any:
    return advanced(p.choice("SCHEME", "Refraction classes", SCHEMES))


def scale_height_parameter() -> Any:
    return advanced(
        p.number("SCALE_HEIGHT", "Scale height for N0 (km)", Derivation.scale_height, 1, 20)
    )


def derivation_parameters() -> list[Any]:
    default = Derivation()
    return [
        p.number(
            "LAYER_TOP", "Top of the layer for G (m above ground)", default.layer_top, 1, 20000, 0
        ),
        advanced(
            p.number(
                "LAYER_BASE",
                "Base of the layer for G (m above ground)",
                default.layer_base,
                0,
                20000,
                0,
            )
        ),
        scale_height_parameter(),
        scheme_parameter(),
    ]


def derivation(given: Inputs) -> Derivation:
    return Derivation(
        layer_base=given.number("LAYER_BASE"),
        layer_top=given.number("LAYER_TOP"),
        scale_height=given.number("SCALE_HEIGHT"),
        scheme=given.choice("SCHEME"),
    )


def period_parameters() -> list[Any]:
    return [
        p.day("START", "First date"),
        p.day("END", "Last date"),
        p.text("MONTHS", "Months (such as 6-8 or 12,1,2)"),
    ]


def period(given: Inputs) -> Period:
    return Period(given.date("START"), given.date("END"), parse_months(given.text("MONTHS")))


def table_parameters() -> list[Any]:
    return [
        advanced(p.text("COLUMNS", "Columns of tables (such as temperature=T2:F; pressure=:mmHg)")),
        advanced(p.choice("DATE_ORDER", "Order of dates in tables", DATE_ORDERS)),
        advanced(p.choice("DECIMAL", "Decimal mark in tables", DECIMALS)),
    ]


def tables(given: Inputs) -> TableOptions:
    return TableOptions(given.text("COLUMNS"), given.choice("DATE_ORDER"), given.choice("DECIMAL"))


def occultation_parameters() -> list[Any]:
    return [
        p.files("INPUT", "Occultations (a folder, or the path of a file, archive or store)"),
        p.raster("DEM", "Ground heights (m; else a built-in 9 km grid)"),
        p.number(
            "MAX_GAP", "Largest gap to the ground (m)", OccultationOptions.max_gap, 0, decimals=0
        ),
        p.extent("EXTENT", "Extent"),
        *period_parameters(),
        advanced(p.choice("REFRACTIVITY", "Refractivity", REFRACTIVITIES)),
        *derivation_parameters(),
        *table_parameters(),
    ]


def occultation_options(given: Inputs, extent_crs: str = WGS84) -> OccultationOptions:
    return OccultationOptions(
        dem=given.raster("DEM"),
        max_gap=given.number("MAX_GAP"),
        refractivity=given.choice("REFRACTIVITY"),
        extent=given.extent("EXTENT", extent_crs),
        period=period(given),
        derivation=derivation(given),
        tables=tables(given),
    )


def grid_parameters() -> list[Any]:
    radius = f"Search radius (km; else {SEARCH_RADIUS_KM:g}, or the cell itself for mean)"
    return [
        p.number(
            "CELL_SIZE", "Cell size (units of the output CRS; else to suit)", None, 0, decimals=4
        ),
        p.choice("METHOD", "Method", METHODS),
        p.number("RADIUS", radius, None, 0, 20016, 0),
        p.choice("STATISTIC", "Statistic", STATISTICS),
        advanced(
            p.number(
                "PERCENTILE",
                "Percentile (% of values not above it)",
                GridOptions.percentile,
                0,
                100,
            )
        ),
        advanced(p.flag("EQUAL_MONTHS", "Weigh months equally", GridOptions.equal_months)),
        advanced(QgsProcessingParameterCrs("TARGET_CRS", tr("Output CRS"), WGS84, optional=True)),
    ]


def grid_options(given: Inputs) -> GridOptions:
    return GridOptions(
        cell_size=given.optional_number("CELL_SIZE"),
        method=given.choice("METHOD"),
        radius=given.optional_number("RADIUS"),
        crs=given.crs("TARGET_CRS"),
        statistic=given.choice("STATISTIC"),
        percentile=given.number("PERCENTILE"),
        equal_months=given.flag("EQUAL_MONTHS"),
    )


def station_parameters() -> list[Any]:
    """What places the stations whose files do not."""
    return [
        p.features("STATIONS", "Stations, for files without positions", p.POINTS, optional=True),
        advanced(p.point("POSITION", "Or the position of a lone station")),
        advanced(p.number("ELEVATION", "Elevation of a lone station (m)", None, -500, 9000, 1)),
    ]


def place(given: Inputs) -> Place:
    return Place(given.position("POSITION"), given.optional_number("ELEVATION"))


def stations(given: Inputs, *more_fields: str) -> Callable[[], Any]:
    wanted = [*STATION_FIELDS["id"], *STATION_FIELDS["elevation"], *more_fields]
    return given.point_table("STATIONS", wanted)


def sounding_options(given: Inputs, layers: Derivation) -> SoundingOptions:
    return SoundingOptions(
        given.choice("FORMULA"), layers, period(given), place(given), tables(given)
    )


def record_parameters() -> list[Any]:
    """How the time series of stations are read."""
    return [
        p.files("INPUT", "Records (a folder, or the path of a file or archive)"),
        *station_parameters(),
        p.text("TIME_ZONE", "Time zone of the stations (such as Europe/Rome or -03:00)"),
        *period_parameters(),
        *table_parameters(),
    ]


def record_options(given: Inputs) -> RecordOptions:
    return RecordOptions(period(given), place(given), tables(given), given.text("TIME_ZONE"))


def formula_parameter() -> Any:
    return advanced(p.choice("FORMULA", "Refractivity formula (ITU-R)", FORMULAS))
