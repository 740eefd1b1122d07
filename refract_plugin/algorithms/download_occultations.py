"""Download occultations."""

from ..declaring import Arguments, Job, Products, parameters_of
from ..monitor import Monitor
from ..options.downloads import NetworkOptions, OccultationRequest
from .shared import ARCHIVE, DOWNLOAD_HELP, network_options

HELP = f"""
    Fetches daily archives from UCAR's CDAAC; without dates, the last seven days. Examples of
    mission, stream and product: cosmic2, nrt, wetPf2 (within 45° of the equator); cosmic1,
    repro2021, wetPf2; cosmic1, repro2013, wetPrf.

    {DOWNLOAD_HELP}
"""


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ..jobs.download_occultations import download_occultations

    request = arguments.options(OccultationRequest)
    download_occultations(arguments["OUTPUT"], request, network_options(arguments), monitor)
    return {}


JOB = Job(
    "download_occultations", "Download occultations", "data",
    "cdaac,cosmic,ucar,gnss,radio occultation,fetch,archive",
    HELP,
    [
        *parameters_of(OccultationRequest, NetworkOptions),
        ARCHIVE,
    ],
    run,
    waits=True,
)
