"""Map refractivity from occultations."""

from ..declaring import Arguments, Job, Parameter, Products, number, parameters_of
from ..errors import RefractError
from ..fields import FIELDS, MAP_SYMBOLS, described
from ..monitor import Monitor
from ..options import EXTRA_MAPS, MAP_HEIGHT, GridOptions, MapProducts, OccultationOptions
from .shared import METHODS_HELP, OCCULTATIONS, SIGNS_HELP, map_file

HELP = f"""
    Maps N0, ΔN, G and k from GNSS radio occultations or from ERA5 on pressure levels. k comes
    from the mapped G. The NetCDF holds every map with counts, and on request maps by month,
    season, year or local solar time: add it as a mesh layer to use the temporal controller.

    {METHODS_HELP}

    Occultations are extended to the ground with a standard atmosphere. They miss surface
    layers, and read low on warm coasts. A site layer from the same period removes that bias.

    {SIGNS_HELP}
"""


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ..jobs.grid_occultations import grid_occultations

    names = {key.lower() for key in arguments.wanted}
    if not names:
        raise RefractError("No output is chosen. Give at least one of N0, DN, G, K and NETCDF.")
    height = arguments["HEIGHT"] if names & {"n_height", "g_height"} else None
    maps = grid_occultations(
        arguments["INPUT"], arguments.options(OccultationOptions, height=height),
        arguments.options(GridOptions), monitor,
        products=arguments.options(MapProducts, extras=frozenset(names.intersection(EXTRA_MAPS))),
        stations=arguments["STATIONS"])
    months = ",".join(map(str, sorted(arguments["MONTHS"] or ())))
    remark = f"month {months}" if months else ""  # tells the layers of a batch run apart
    return {key: map_file(maps, key.lower(), monitor, remark) for key in arguments.wanted}


JOB = Job(
    "grid_occultations", "Map refractivity from occultations", "maps",
    "gnss,radio occultation,cosmic,grid,raster,interpolate,n0,delta n,gradient,k-factor",
    HELP,
    [
        OCCULTATIONS,
        *parameters_of(OccultationOptions),
        Parameter(
            "STATIONS", "points", "Sites that correct the bias",
            "Radiosonde or surface sites of the same period."),
        *parameters_of(GridOptions, MapProducts),
        number(
            "HEIGHT", "Chosen height", "m above sea level", MAP_HEIGHT, (-400, 50000),
            "The height of the maps N_HEIGHT and G_HEIGHT.", decimals=0, advanced=True),
        *(
            Parameter(
                name.upper(), "map", FIELDS[name].alias, "A GeoTIFF with its error as band 2.")
            for name in MAP_SYMBOLS
        ),
        Parameter("NETCDF", "netcdf", "All maps as NetCDF", "It also has counts and periods."),
        *(
            Parameter(
                name.upper(), "map", described("points" if name == "count" else name).alias,
                "A further GeoTIFF, made on request.", advanced=True, extra=True, on_request=True)
            for name in EXTRA_MAPS
        ),
    ],
    run,
)
