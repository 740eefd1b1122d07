"""Site report."""

from dataclasses import replace

from ...core.declarations import Arguments, Job, Parameter, Products, parameters_of
from ...monitor import Monitor
from ...options import OccultationOptions, Period, TableOptions
from ...options.maps import GROUND
from ...options.profiles import FORMULA
from ...options.sites import Place, SoundingOptions, StudyOptions
from .common_parameters import OCCULTATIONS, SIGNS_HELP, SOUNDINGS, STATIONS, report_file

HELP = f"""
    Writes one self-contained page on the refractivity around a point, from soundings, occultations
    or both. It opens with how often the air ducts, bends rays strongly or bends them too little.
    Mean profiles and monthly means follow with their spreads, and each profile's delay beside
    ITU's for the same ground.

    Soundings add the stations side by side with their daily and yearly cycles, the distributions
    of G and k by launch hour, and yearly anomalies, with a trend where ten years allow one. Their
    gradients over the lowest 80 m are compared with Salamon's prediction from their own surface
    readings, and with that of any surface sites. A figure that the sample cannot support is left
    out.

    Every plotted number is in a table. The tables are saved beside the page as CSV, and can also
    be saved from it. Without a point, the station with most ascents is taken.

    {SIGNS_HELP}
"""


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ...jobs.site_report import site_study
    from ...writers.reports.site import site_page

    study = site_study(
        arguments["INPUT"],
        arguments["OCCULTATIONS"],
        arguments.options(StudyOptions),
        monitor,
        sounding_options=arguments.options(SoundingOptions),
        occultation_options=arguments.options(OccultationOptions),
        stations=arguments["STATIONS"],
        surface_sites=arguments["SURFACE_SITES"],
    )
    return {"OUTPUT": report_file(site_page(study, monitor))}


JOB = Job(
    "site_report",
    "Site report",
    "sites",
    "report,html,climatology,profile,duct,zenith delay,slant delay,radiosonde,occultation,trend",
    HELP,
    [
        replace(SOUNDINGS, required=False),
        replace(OCCULTATIONS, key="OCCULTATIONS", required=False),
        *parameters_of(StudyOptions, Period),
        replace(GROUND, label="Ground heights under occultations", advanced=True),
        *(each for each in parameters_of(OccultationOptions) if each.key == "BACKGROUND"),
        STATIONS,
        FORMULA,
        *parameters_of(Place, TableOptions),
        Parameter(
            "SURFACE_SITES",
            "points",
            "Surface sites to compare",
            "A layer made by surface_sites. The predicted gradients of those within the radius "
            "are compared with the soundings'.",
        ),
        Parameter(
            "OUTPUT",
            "report",
            "Report",
            "A self-contained page, with its tables beside it.",
            required=True,
        ),
    ],
    run,
)
