"""refract:link_fading"""

from typing import Any

from ...monitor import Monitor
from ...writers.styles import verdict_style
from .. import link_settings
from .. import parameters as p
from ..base import Algorithm
from ..inputs import Inputs
from ..links import Links
from ..outputs import Outputs


class LinkFading(Algorithm):
    ID = "link_fading"
    TITLE = "Link fading"
    GROUP = "links"
    TAGS = "microwave,multipath,rain,outage,availability,fade margin,crane,p.530,p.838"
    HELP = f"""
    Gives each hop's outage for a fade margin, in percent and minutes, and the margin that a target
    availability needs. Each leg of a line is a hop.

    Multipath follows ITU-R P.530-17. It needs dN1, the gradient over the lowest 65 m that is not
    exceeded 1 % of the year: a large negative number, and not ΔN. Radiosonde sites have it as
    g65_p01, and surface sites predict the like for 80 m.

    Rain follows P.530 or Crane, from the 1-minute rate exceeded 0.01 % of the year. Crane's outage
    needs the whole curve, as Rain statistics gives it. A hop passes only if both causes are known,
    except multipath up to 5 km and rain under 5 GHz. Equipment and gases are not included.

    {link_settings.LINKS_HELP}
    """

    def define(self) -> list[Any]:
        return [
            link_settings.links_parameter(),
            p.raster("DEM", "Ground heights (m above sea level)"),
            *link_settings.radio_parameters(),
            *link_settings.fading_parameters(),
            p.sink("OUTPUT", "Link fading", p.LINES),
        ]

    def perform(self, given: Inputs, outputs: Outputs) -> None:
        links, dem = Links(given), given.raster("DEM")
        radio, options = link_settings.radio(links), link_settings.fading_options(given, links)
        outputs.reserve_layers("OUTPUT")

        def work(monitor: Monitor) -> tuple[Any, Any]:
            from ...jobs.link_fading import hop_fading
            from ...links.hops import hops_of

            hops = hops_of(links.lines(monitor))
            return hops.frame(), hop_fading(hops, radio, options(), dem, monitor)[0]

        outputs.layer("OUTPUT", links.as_hops(*given.compute(work)), verdict_style)
