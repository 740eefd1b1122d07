"""Coverage from sites."""

from functools import partial
from typing import Any

from ...core.declarations import (
    Arguments,
    File,
    Job,
    Parameter,
    PolygonTable,
    Products,
    parameters_of,
)
from ...core.fields import SYNTHETIC
from ...monitor import Monitor
from ...options.coverage import CoverageOptions
from ...options.land import OF_LINKS, OF_OBSTACLES
from ...writers.coverage_styles import area_style
from .common_parameters import TERRAIN
from .own_ground import DOWNLOAD, GROUND_HELP, OF_THE_DOWNLOAD, ground_for_sites

HELP = f"""
    Maps the least antenna height above the ground at which each cell of the DEM has a clear path
    to a site, with a share of the Fresnel zone kept clear. With several sites it is the least of
    theirs. Cells out of range, and behind a void in the DEM, are nodata.

    k is your number, else that of your map of G at each site, else the built-in climatology's.
    The same map at the <b>effective k</b> shows what is lost in sub-refraction; the covered area
    then marks that part.

    {GROUND_HELP}

    This is geometry, not signal level. Check a hop that matters with Plan links.
"""
MAPS = {"OUTPUT": "least_m", "EFFECTIVE": "least_e_m", "BEST": "best_site"}


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ...jobs.site_coverage import site_coverage
    from ...writers.coverage import write_coverage

    arguments, monitor = ground_for_sites(arguments, monitor, arguments["RANGE"])
    options, extras = arguments.options(CoverageOptions), [key.lower() for key in arguments.wanted]
    found = site_coverage(arguments["INPUT"], arguments["DEM"], options, extras, monitor)
    remark = SYNTHETIC if SYNTHETIC in found.maps.attrs["title"] else ""
    products: dict[str, Any] = {
        key: File(
            found.maps, partial(write_coverage, found.maps, name, found.frame, found.names), remark)
        for key, name in MAPS.items() if name in found.maps}
    if found.areas:
        products["AREA"] = PolygonTable(*found.areas, found.frame.crs)
    return products


JOB = Job(
    "site_coverage", "Coverage from sites", "links",
    "viewshed,line of sight,visibility,fresnel,antenna height,mast,best server,network,dem",
    HELP,
    [
        Parameter("INPUT", "points", "Sites", "One point or many, on the DEM.", required=True),
        TERRAIN,
        DOWNLOAD,
        *parameters_of(CoverageOptions, without=[*OF_LINKS, *OF_OBSTACLES]),
        *OF_THE_DOWNLOAD,
        Parameter(
            "OUTPUT", "map", "Least antenna height",
            "In m above the ground, on the DEM's own cells.", required=True),
        Parameter(
            "EFFECTIVE", "map", "The same at the effective k",
            "The height that stays clear in sub-refraction.", extra=True, on_request=True),
        Parameter(
            "BEST", "map", "Best site",
            "The number of the site that needs the lowest antenna; under 0.5 m, the nearest.",
            extra=True, on_request=True),
        Parameter(
            "AREA", "polygon_layer", "Covered area",
            "For each site, where it is the best and the far antenna has a clear path.",
            style=area_style, extra=True, on_request=True),
    ],
    run,
)
