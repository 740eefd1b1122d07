"""Download radiosondes."""

from ...core.declarations import Arguments, Job, Products, parameters_of
from ...monitor import Monitor
from ...options.downloads import NetworkOptions, SoundingRequest
from .downloading import DOWNLOAD_HELP, MARGIN, archive_folder, download_region, network_options

HELP = f"""
    Fetches the ascents of stations that you give by IGRA id or WMO number, or by an extent.

    <b>igra</b> suits a climatology. The years of your dates are kept, or without dates all. A
    station's whole record is fetched once, and then kept current from IGRA's small recent files.
    <b>wyoming</b> serves one ascent a request; without dates, those of the last seven days. A
    station's series keeps to one resolution, because ducts and thin layers depend on it.

    {DOWNLOAD_HELP}
"""


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ...jobs.download_radiosondes import download_radiosondes

    request = arguments.options(SoundingRequest, extent=download_region(arguments, monitor))
    download_radiosondes(arguments["OUTPUT"], request, network_options(arguments), monitor)
    return {}


JOB = Job(
    "download_radiosondes", "Download radiosondes", "data",
    "igra,noaa,wyoming,sounding,balloon,fetch,archive",
    HELP,
    [
        *parameters_of(SoundingRequest),
        MARGIN,
        *parameters_of(NetworkOptions),
        archive_folder("radiosondes"),
    ],
    run,
    waits=True,
)
