"""refract:grid_points"""

from typing import Any

from ...monitor import Monitor
from .. import parameters as p
from .. import settings
from ..base import Algorithm
from ..inputs import Inputs
from ..outputs import Outputs


class GridPoints(Algorithm):
    ID = "grid_points"
    TITLE = "Map a field of points"
    GROUP = "maps"
    TAGS = "kriging,interpolate,idw,grid,raster,sphere,standard error,sites"
    HELP = f"""
    Maps a field of any point layer, such as sites, or imported occultations that you have
    filtered. Where the layer has them, a field gap_m makes kriging weigh a profile less the
    further it ends above the ground, and a field time lets months weigh equally.
    A k-factor (k, k_e, k65_p99 and the like) is gridded as its gradient, and converted back.

    {settings.METHODS_HELP}
    """

    def define(self) -> list[Any]:
        return [
            p.features("INPUT", "Points", p.POINTS),
            p.field("FIELD", "Field to map", "INPUT"),
            p.extent("EXTENT", "Extent"),
            *settings.grid_parameters(),
            p.raster_output("OUTPUT", "Map", optional=False),
        ]

    def perform(self, given: Inputs, outputs: Outputs) -> None:
        field, gridding = given.text("FIELD"), settings.grid_options(given)
        extent, path = given.extent("EXTENT", gridding.crs), outputs.required_raster("OUTPUT")
        points = given.point_table("INPUT", (field, "gap_m", "time", "note"))

        def work(monitor: Monitor) -> str:
            from ...jobs.grid_points import grid_points
            from ...writers.rasters import write_map

            maps = grid_points(points(), field, extent, gridding, monitor)
            write_map(maps, field, path)
            return maps.attrs["title"]

        outputs.style_rasters(given.compute(work), field)
