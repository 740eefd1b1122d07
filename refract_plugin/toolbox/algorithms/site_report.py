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
    or both: propagation conditions by the k guide, counts by year, mean profiles beside ITU's, the
    gradient's distribution by launch hour, monthly means and ducts, and delays. With several
    stations it adds plots against latitude.

    Its tables are saved beside it as CSV, and can also be saved from the page. Without a point,
    the station with most ascents is taken.

    {SIGNS_HELP}
"""


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ...jobs.site_report import site_study
    from ...writers.reports.site import site_page

    study = site_study(
        arguments["INPUT"], arguments["OCCULTATIONS"], arguments.options(StudyOptions), monitor,
        sounding_options=arguments.options(SoundingOptions),
        occultation_options=arguments.options(OccultationOptions), stations=arguments["STATIONS"])
    return {"OUTPUT": report_file(site_page(study, monitor))}


JOB = Job(
    "site_report", "Site report", "sites",
    "report,html,climatology,profile,duct,zenith delay,slant delay,radiosonde,occultation",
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
            "OUTPUT", "report", "Report", "A self-contained page, with its tables beside it.",
            required=True),
    ],
    run,
)
