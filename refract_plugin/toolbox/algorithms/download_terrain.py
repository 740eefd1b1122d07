"""Download terrain."""

from functools import partial
from typing import Any

from ...core.declarations import Arguments, File, Job, Parameter, Products, parameters_of
from ...monitor import Monitor
from ...options import require
from ...options.downloads import NetworkOptions
from ...options.land import MOST_SQUARES, TerrainRequest
from .downloading import network_options

HELP = f"""
    Makes one DEM for lines, points or an extent from the Copernicus DEM: GLO-30, with GLO-90 where
    that is missing and 0 m on the open sea. It is a <b>surface model</b>, with trees and buildings
    in its heights, and is tagged so that no clutter is added to it. On request you get ESA
    WorldCover's land cover for the same ground.

    The log gives the size first: about 100 MB for one hop with its margin. Only the parts of tiles
    that are needed are fetched. They are kept in your data folder, so a cancelled run goes on where
    it was, and the same ground is there offline. <b>Downloaded terrain</b> shows their size and
    clears them. QGIS's proxy settings apply. An area that touches over {MOST_SQUARES} squares
    of one degree is refused.

    For a verdict alone you need no file: Plan links can download the little that it needs.

    The download follows the services' documented layouts, and has not been tried on the live
    services.
"""


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ...jobs.download_terrain import download_terrain
    from ...writers.terrain import write_terrain

    layer, extent = arguments["INPUT"], arguments["EXTENT"]
    require((layer is None) != (extent is None), "Give either INPUT or EXTENT.")
    found = download_terrain(
        extent or layer, arguments.options(TerrainRequest), network_options(arguments),
        monitor.part(0, 0.7), land_cover="LAND_COVER" in arguments.wanted,
        compute=arguments.host.compute)
    rasters: dict[str, Any] = dict(zip(("OUTPUT", "LAND_COVER"), found or (), strict=False))
    parts = {"OUTPUT": monitor.part(0.7, 0.85), "LAND_COVER": monitor.part(0.85, 1)}
    return {
        key: File(raster, partial(write_terrain, raster, parts[key]))
        for key, raster in rasters.items() if raster}


JOB = Job(
    "download_terrain", "Download terrain", "data",
    "dem,dsm,elevation,ground,copernicus,glo-30,glo-90,worldcover,land cover,clutter,fetch",
    HELP,
    [
        Parameter(
            "INPUT", "places", "Links or sites", "Lines, points, or a table of their positions."),
        Parameter("EXTENT", "extent", "Or an extent", "To cross 180°, type it as 179,181,-18,-16."),
        *parameters_of(TerrainRequest, NetworkOptions),
        Parameter(
            "OUTPUT", "map", "Terrain", "The surface in m above sea level.", required=True),
        Parameter(
            "LAND_COVER", "map", "Land cover", "WorldCover's classes, in cells of 10 m.",
            extra=True, on_request=True),
    ],
    run,
    waits=True,
)
