"""Map the built-in climatology."""

from ...core.declarations import Arguments, Job, Parameter, Products, parameters_of
from ...monitor import Monitor
from ...options.climatology import CLIMATOLOGY_EXTRAS, ClimatologyOptions
from .common_parameters import SIGNS_HELP
from .map_outputs import (
    FIGURE_OPTIONS,
    advanced_except,
    map_outputs,
    map_products,
    require_wanted_maps,
)

HELP = f"""
    Maps N0, ΔN, G and k anywhere on Earth, with no data of your own: for the year, for chosen
    months, or in the NetCDF for each month. A cell holds the mean over its area. The figure is a
    sheet for a paper, with the four maps or with one quantity by season or month.

    They are <b>climatology, not measurement</b>. Band 2 is the error that was found at
    radiosonde stations: about 5 N-units in a year's N0 and 3.5 in its ΔN, and more in a single
    month. The climatology has no daily cycle and no surface layers, so it gives no ducts and no
    gradient for multipath.

    Sites draw the maps towards their own values over a few hundred kilometres, and a month
    or season towards their values for it. One is enough.

    The climatology is converted from the GPT2w grid of TU Wien's VMF Data Server
    (doi:10.17616/R3RD2H), which is fitted to ECMWF's ERA-Interim; CC BY 4.0.

    {SIGNS_HELP}
"""


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ...jobs.climatology_maps import climatology_maps

    names = require_wanted_maps(arguments)
    options = arguments.options(
        ClimatologyOptions, extras=names.intersection(CLIMATOLOGY_EXTRAS),
        evidence="figure" in names)
    maps = climatology_maps(options, monitor, stations=arguments["STATIONS"])
    return map_products(maps, arguments, monitor, "climatology")


JOB = Job(
    "climatology_maps", "Climatology maps", "maps",
    "climatology,climate,gpt2w,built-in,refractivity,raster,n0,delta n,gradient,k-factor",
    HELP,
    [
        *advanced_except(
            {"EXTENT", "CELL_SIZE", "DEM", "MONTHS", "PERIODS"}, parameters_of(ClimatologyOptions)),
        Parameter(
            "STATIONS", "points", "Sites that correct the maps",
            "Radiosonde or surface sites, with a field n0, dn or g."),
        *FIGURE_OPTIONS,
        *map_outputs(CLIMATOLOGY_EXTRAS, "It also has the maps by month or season."),
    ],
    run,
)
