"""Map refractivity from occultations."""

from ...core.declarations import Arguments, Job, Parameter, Products, number, parameters_of
from ...monitor import Monitor
from ...options import EXTRA_MAPS, MAP_HEIGHT, GridOptions, MapProducts, OccultationOptions
from .common_parameters import METHODS_HELP, OCCULTATIONS, SIGNS_HELP
from .map_outputs import (
    FIGURE_OPTIONS,
    advanced_except,
    map_outputs,
    map_products,
    require_wanted_maps,
)

HELP = f"""
    Maps N0, ΔN, G and k from GNSS radio occultations or from ERA5 or GFS on pressure levels. k
    comes
    from the mapped G. The NetCDF holds every map with counts, and on request maps by month,
    season, year or local solar time: add it as a mesh layer to use the temporal controller.
    The figure is a sheet for a paper, which shows the profiles and is hatched where the
    climatology rules.

    The built-in climatology (GPT2w, from TU Wien and ECMWF) takes each profile down to the
    ground, and supplies coasts and mountains between the profiles as far as they bear it out.
    The maps stand for the days that the profiles are from, unless you ask for an estimate of
    the whole year. Occultations miss surface layers, which leaves a local bias of 3 to 4
    N-units. Band 2 includes it, and a site layer from the same period removes it.

    {METHODS_HELP}

    {SIGNS_HELP}
"""
SHOWN = {"EXTENT", "CELL_SIZE", "MONTHS", "WHOLE_YEAR"}  # the other options lie under Advanced


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ...jobs.grid_occultations import grid_occultations

    names = require_wanted_maps(arguments)
    height = arguments["HEIGHT"] if names & {"n_height", "g_height"} else None
    maps = grid_occultations(
        arguments["INPUT"], arguments.options(OccultationOptions, height=height),
        arguments.options(GridOptions), monitor,
        products=arguments.options(
            MapProducts, extras=names.intersection(EXTRA_MAPS), evidence="figure" in names),
        stations=arguments["STATIONS"])
    kind = "estimate for the year" if arguments["WHOLE_YEAR"] else ""
    return map_products(maps, arguments, monitor, kind)


JOB = Job(
    "grid_occultations", "Map refractivity from occultations", "maps",
    "gnss,radio occultation,cosmic,grid,raster,interpolate,n0,delta n,gradient,k-factor",
    HELP,
    [
        OCCULTATIONS,
        *advanced_except(SHOWN, parameters_of(OccultationOptions)),
        Parameter(
            "STATIONS", "points", "Sites that correct the bias",
            "Radiosonde or surface sites of the same period."),
        *advanced_except(SHOWN, parameters_of(GridOptions, MapProducts)),
        number(
            "HEIGHT", "Chosen height", "m above sea level", MAP_HEIGHT, (-400, 50000),
            "The height of the maps N_HEIGHT and G_HEIGHT.", decimals=0, advanced=True),
        *FIGURE_OPTIONS,
        *map_outputs(EXTRA_MAPS, "It also has counts and periods."),
    ],
    run,
)
