"""refract:link_gradients"""

from typing import Any

from ...monitor import Monitor
from ...writers.styles import link_style
from .. import layers, settings
from .. import parameters as p
from ..base import Algorithm
from ..inputs import Inputs
from ..outputs import Outputs


class LinkGradients(Algorithm):
    ID = "link_gradients"
    TITLE = "Link gradients"
    GROUP = "links"
    TAGS = "microwave,radio link,path,hop,gradient,k-factor,effective k,boithias,p.452,p.530"
    HELP = f"""
    Averages a map of G along each line. Lines follow the geodesic from vertex to vertex, and
    keep their own fields. The mean is over the part that the map covers, which cover_pct
    states. k_mean comes from the mean G.

    g_boithias and k_e are the effective values for 99.99 % of the time in a continental
    temperate climate. They depend on the length alone, and overstate the gradient under 20 km.

    Maps of N0 and ΔN add path means, and the values at the centre that ITU-R P.452 asks for.

    {settings.SIGNS_HELP}
    """

    def define(self) -> list[Any]:
        return [
            p.features("INPUT", "Links", p.LINES),
            p.raster("G", "Map of G (N-units/km)", optional=False),
            p.raster("N0", "Map of N0 (N-units)"),
            p.raster("DN", "Map of ΔN (N-units)"),
            settings.scheme_parameter(),
            p.sink("OUTPUT", "Link gradients", p.LINES),
        ]

    def perform(self, given: Inputs, outputs: Outputs) -> None:
        links, scheme = given.features("INPUT"), given.choice("SCHEME")
        maps = {name: given.raster(name.upper()) for name in ("g", "n0", "dn")}
        outputs.reserve_layers("OUTPUT")

        def work(monitor: Monitor) -> Any:
            from ...jobs.link_gradients import path_gradients
            from ...readers.vectors import from_wkb

            return path_gradients(from_wkb(links.wkb, links.crs, monitor), maps, scheme, monitor)

        table = given.compute(work)
        outputs.layer("OUTPUT", layers.extended(links, table, given.monitor), link_style)
