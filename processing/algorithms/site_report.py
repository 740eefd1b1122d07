"""refract:site_report"""

from typing import Any

from ...monitor import Monitor
from ...options import Derivation, OccultationOptions
from ...options.sites import StudyOptions
from .. import parameters as p
from .. import settings
from ..base import Algorithm
from ..compat import advanced
from ..inputs import Inputs
from ..outputs import Outputs


class SiteReport(Algorithm):
    ID = "site_report"
    TITLE = "Site report"
    GROUP = "sites"
    TAGS = "report,html,climatology,profile,duct,zenith delay,slant delay,radiosonde,occultation"
    HELP = f"""
    Writes one self-contained page on the refractivity around a point, from soundings, occultations
    or both: propagation conditions by the k guide, counts by year, mean profiles beside ITU's, the
    gradient's distribution by launch hour, monthly means and ducts, and delays. With several
    stations it adds plots against latitude.

    Its tables are saved beside it as CSV, and can also be saved from the page. Without a point,
    the station with most ascents is taken.

    {settings.SIGNS_HELP}
    """

    def define(self) -> list[Any]:
        return [
            p.files("INPUT", "Soundings (a folder, or the path of a file or archive)", True),
            p.files(
                "OCCULTATIONS", "Occultations (a folder, or the path of a file or store)", True
            ),
            p.point("POINT", "Point"),
            p.number("RADIUS", "Radius (° of arc)", StudyOptions.radius, 0.001, 180),
            p.number("ANGLE", "Elevation for the slant delay (°)", StudyOptions.angle, 4, 90, 1),
            *settings.period_parameters(),
            advanced(p.raster("DEM", "Ground heights under occultations (m)")),
            *settings.station_parameters(),
            settings.formula_parameter(),
            *settings.table_parameters(),
            p.report_output("OUTPUT", optional=False),
        ]

    def perform(self, given: Inputs, outputs: Outputs) -> None:
        soundings, occultations = given.text("INPUT"), given.text("OCCULTATIONS")
        options = StudyOptions(
            given.position("POINT"), given.number("RADIUS"), given.number("ANGLE")
        )
        sondes, stations = settings.sounding_options(given, Derivation()), settings.stations(given)
        profiles = OccultationOptions(
            given.raster("DEM"), period=sondes.period, tables=sondes.tables
        )
        path = outputs.required_file("OUTPUT")

        def work(monitor: Monitor) -> None:
            from ...jobs.site_report import site_study
            from ...reports.site import site_page

            study = site_study(
                soundings, occultations, options, monitor,
                sounding_options=sondes, occultation_options=profiles, stations=stations(),
            )  # fmt: skip
            site_page(study, monitor).write(path)

        given.compute(work)
