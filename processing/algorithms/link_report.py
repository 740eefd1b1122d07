"""refract:link_report"""

from typing import Any

from ...monitor import Monitor
from .. import link_settings
from .. import parameters as p
from ..base import Algorithm
from ..compat import advanced
from ..inputs import Inputs
from ..links import Links
from ..outputs import Outputs


class LinkReport(Algorithm):
    ID = "link_report"
    TITLE = "Link report"
    GROUP = "links"
    TAGS = "report,html,path profile,fresnel,ray trace,duct,fade,verdict"
    HELP = f"""
    Writes one self-contained page. For each of up to 200 hops it shows the terrain with the ray and
    Fresnel zone at both k values, G along the path, the fade curves, the inputs and the verdicts of
    Link clearance and Link fading.

    With a sounding it also traces a fan of rays through the measured profile, which shows the ducts
    and radio holes that a single k hides. Of several ascents, the one with the strongest duct is
    used.

    {link_settings.LINKS_HELP}
    """

    def define(self) -> list[Any]:
        return [
            link_settings.links_parameter(),
            p.field("NAME", "Field that names a link", "INPUT", optional=True),
            p.raster("DEM", "Ground heights (m above sea level)", optional=False),
            p.raster("G", "Map of G (N-units/km)"),
            p.one_file("SOUNDING", "Sounding to trace rays through", optional=True),
            advanced(p.day("SOUNDING_DATE", "Date of that sounding")),
            *link_settings.radio_parameters(),
            *link_settings.clearance_parameters(),
            *link_settings.fading_parameters(),
            p.report_output("OUTPUT", optional=False),
        ]

    def perform(self, given: Inputs, outputs: Outputs) -> None:
        links, dem, g = Links(given), given.required_raster("DEM"), given.raster("G")
        radio, clearance = link_settings.radio(links), link_settings.clearance_options(given, links)
        fading, names = link_settings.fading_options(given, links), links.column(given.text("NAME"))
        sounding, day = given.text("SOUNDING"), given.date("SOUNDING_DATE")
        path = outputs.required_file("OUTPUT")

        def work(monitor: Monitor) -> None:
            from ...jobs.link_report import chosen_ascent, link_study
            from ...reports.links import links_page

            ascent = chosen_ascent(sounding, day, monitor.part(0, 0.05)) if sounding else None
            study = link_study(
                links.lines(monitor), dem, radio, clearance, fading(), monitor.part(0.05, 0.2),
                g=g, ascent=ascent, names=names,
            )  # fmt: skip
            links_page(study, monitor.part(0.2, 1)).write(path)

        given.compute(work)
