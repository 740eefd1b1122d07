"""refract:grid_occultations"""

from typing import Any

from ...errors import RefractError
from ...fields import FIELDS, MAP_SYMBOLS
from ...monitor import Monitor
from .. import parameters as p
from .. import settings
from ..base import Algorithm
from ..inputs import Inputs
from ..outputs import Outputs


class GridOccultations(Algorithm):
    ID = "grid_occultations"
    TITLE = "Map refractivity from occultations"
    GROUP = "maps"
    TAGS = "gnss,radio occultation,cosmic,grid,raster,interpolate,n0,delta n,gradient,k-factor"
    HELP = f"""
    Maps N0, ΔN, G and k from GNSS radio occultations in CDAAC wetPrf, wetPf2 or atmPrf files.
    Band 1 is the value and band 2 its standard error. k comes from the mapped G. The NetCDF
    holds all four, with the number of profiles behind each cell.

    <b>idw</b> weighs the nearest profiles within the search radius by inverse square distance.
    <b>mean</b> averages those within the radius, or without a radius those in each cell.
    A cell with no profile in reach is nodata.

    To cross the antimeridian, type an extent such as 170,190,-20,0 [EPSG:4326].

    {settings.SIGNS_HELP}

    Occultations are extended to the ground with a standard atmosphere. They miss surface
    layers, and read low on warm coasts.
    """

    def define(self) -> list[Any]:
        return [
            *settings.occultation_parameters(),
            *settings.grid_parameters(),
            *(p.raster_output(name.upper(), FIELDS[name].alias) for name in MAP_SYMBOLS),
            p.file_output("NETCDF", "All maps as NetCDF", "NetCDF files (*.nc)"),
        ]

    def perform(self, given: Inputs, outputs: Outputs) -> None:
        source, gridding = given.text("INPUT"), settings.grid_options(given)
        options = settings.occultation_options(given, gridding.crs)
        places = {name: outputs.raster(name.upper()) for name in MAP_SYMBOLS}
        places["netcdf"] = outputs.file("NETCDF")
        paths = {name: path for name, path in places.items() if path}
        if not paths:
            raise RefractError("No output is chosen. Give at least one of N0, DN, G, K and NETCDF.")

        def work(monitor: Monitor) -> str:
            from ...jobs.grid_occultations import grid_occultations
            from ...writers.rasters import write_maps

            maps = grid_occultations(source, options, gridding, monitor)
            write_maps(maps, paths, monitor)
            return maps.attrs["title"]

        outputs.style_rasters(given.compute(work))
