"""Map a field of points."""

from ...core.declarations import Arguments, Job, Parameter, Products, parameters_of
from ...monitor import Monitor
from ...options.maps import EXTENT, GridOptions
from .common_parameters import METHODS_HELP
from .map_outputs import map_file

HELP = f"""
    Maps a field of any point layer, such as sites, or imported occultations that you have
    filtered. Where the layer has them, a field gap_m makes kriging weigh a profile less the
    further it ends above the ground, and a field time lets months weigh equally.
    A k-factor (k, k_e, k65_p99 and the like) is gridded as its gradient, and converted back.
    In a site layer, the scatter between sites is real local detail, and band 2 includes it.

    {METHODS_HELP}
"""


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ...jobs.grid_points import grid_points, map_name

    field, gridding = arguments["FIELD"], arguments.options(GridOptions)
    maps = grid_points(arguments["INPUT"], field, arguments["EXTENT"], gridding, monitor)
    return {"OUTPUT": map_file(maps, map_name(field), monitor, field)}


JOB = Job(
    "grid_points", "Map a field of points", "maps",
    "kriging,interpolate,idw,grid,raster,sphere,standard error,sites",
    HELP,
    [
        Parameter(
            "INPUT", "points", "Points", "Any point layer, in any CRS.", required=True,
            fields=("gap_m", "time", "note", "count", "first", "last")),
        Parameter(
            "FIELD", "field", "Field to map", "Points without a number in it are left out.",
            parent="INPUT", required=True),
        EXTENT,
        *parameters_of(GridOptions),
        Parameter("OUTPUT", "map", "Map", "A GeoTIFF with its error as band 2.", required=True),
    ],
    run,
)
