"""refract:grid_occultations"""

from dataclasses import replace
from typing import Any

from ...errors import RefractError
from ...fields import FIELDS, MAP_SYMBOLS, described
from ...monitor import Monitor
from ...options import EXTRA_MAPS, MAP_HEIGHT, PERIODS, MapProducts
from .. import parameters as p
from .. import settings
from ..base import Algorithm
from ..compat import advanced
from ..inputs import Inputs
from ..outputs import Outputs

SITE_FIELDS = ("n0", "dn", "g", "layer_m", "count", "first", "last", "months")


class GridOccultations(Algorithm):
    ID = "grid_occultations"
    TITLE = "Map refractivity from occultations"
    GROUP = "maps"
    TAGS = "gnss,radio occultation,cosmic,grid,raster,interpolate,n0,delta n,gradient,k-factor"
    HELP = f"""
    Maps N0, ΔN, G and k from GNSS radio occultations or from ERA5 on pressure levels. k comes
    from the mapped G. The NetCDF holds every map with counts, and on request maps by month,
    season, year or local solar time: add it as a mesh layer to use the temporal controller.

    {settings.METHODS_HELP}

    Occultations are extended to the ground with a standard atmosphere. They miss surface
    layers, and read low on warm coasts. A site layer from the same period removes that bias.

    {settings.SIGNS_HELP}
    """

    def define(self) -> list[Any]:
        extras = {name: described("points" if name == "count" else name) for name in EXTRA_MAPS}
        return [
            *settings.occultation_parameters(),
            p.features("STATIONS", "Sites that correct the bias", p.POINTS, optional=True),
            *settings.grid_parameters(),
            p.choice("PERIODS", "Also map into the NetCDF by", PERIODS),
            advanced(
                p.number("HEIGHT", "Chosen height (m above sea level)", MAP_HEIGHT, -400, 50000, 0)
            ),
            *(p.raster_output(name.upper(), FIELDS[name].alias) for name in MAP_SYMBOLS),
            p.file_output("NETCDF", "All maps as NetCDF", "NetCDF files (*.nc)"),
            *(
                advanced(p.raster_output(name.upper(), field.alias, extra=True))
                for name, field in extras.items()
            ),
        ]

    def perform(self, given: Inputs, outputs: Outputs) -> None:
        source, gridding = given.text("INPUT"), settings.grid_options(given)
        options = settings.occultation_options(given, gridding.crs)
        places = {name: outputs.raster(name.upper()) for name in (*MAP_SYMBOLS, *EXTRA_MAPS)}
        places["netcdf"] = outputs.file("NETCDF")
        paths = {name: path for name, path in places.items() if path}
        if not paths:
            raise RefractError("No output is chosen. Give at least one of N0, DN, G, K and NETCDF.")
        if paths.keys() & {"n_height", "g_height"}:
            options = replace(options, height=given.number("HEIGHT"))
        products = MapProducts(frozenset(paths.keys() & EXTRA_MAPS), given.choice("PERIODS"))
        sites = settings.stations(given, *SITE_FIELDS)

        def work(monitor: Monitor) -> str:
            from ...jobs.grid_occultations import grid_occultations
            from ...writers.rasters import write_maps

            maps = grid_occultations(
                source, options, gridding, monitor, products=products, stations=sites()
            )
            write_maps(maps, paths, monitor)
            return maps.attrs["title"]

        months = given.text("MONTHS")  # tells the layers of a batch run apart
        outputs.style_rasters(given.compute(work), months and f"month {months}")
