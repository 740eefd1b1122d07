"""refract:link_clearance"""

from typing import Any

from ...monitor import Monitor
from ...writers.styles import critical_style, verdict_style
from .. import layers, link_settings
from .. import parameters as p
from ..base import Algorithm
from ..inputs import Inputs
from ..links import Links
from ..outputs import Outputs


class LinkClearance(Algorithm):
    ID = "link_clearance"
    TITLE = "Link clearance"
    GROUP = "links"
    TAGS = "microwave,line of sight,fresnel,earth bulge,antenna height,mast,diffraction,dem,p.530"
    HELP = f"""
    Checks each hop against the terrain. Each leg of a line is a hop, with a row of its own. It
    passes if the first Fresnel zone is clear at the median k, and at the effective k a part of it:
    0.3 by the <b>temperate</b> rule, 0 over one sharp obstacle, and 0.6 on <b>tropical</b> hops
    over 30 km. After Link gradients, take the two k values from its fields k_mean and k_e.

    It also gives the least antenna heights that pass, free-space and diffraction loss, the radio
    horizon, and the point and coefficient of the ground reflection. A void in the DEM gives no
    verdict.

    {link_settings.LINKS_HELP}
    """

    def define(self) -> list[Any]:
        return [
            link_settings.links_parameter(),
            p.raster("DEM", "Ground heights (m above sea level)", optional=False),
            *link_settings.radio_parameters(),
            *link_settings.clearance_parameters(),
            p.sink("OUTPUT", "Link clearance", p.LINES),
            p.sink("CRITICAL", "Critical points", p.POINTS, optional=True),
        ]

    def perform(self, given: Inputs, outputs: Outputs) -> None:
        links, dem = Links(given), given.required_raster("DEM")
        radio, options = link_settings.radio(links), link_settings.clearance_options(given, links)
        outputs.reserve_layers("OUTPUT", "CRITICAL")

        def work(monitor: Monitor) -> tuple[Any, Any, Any]:
            from ...jobs.link_clearance import hop_clearance
            from ...links.hops import hops_of

            hops = hops_of(links.lines(monitor))
            return hops.frame(), *hop_clearance(hops, dem, radio, options, monitor)

        frame, table, critical = given.compute(work)
        outputs.layer("OUTPUT", links.as_hops(frame, table), verdict_style)
        outputs.layer("CRITICAL", layers.points(critical), critical_style)
