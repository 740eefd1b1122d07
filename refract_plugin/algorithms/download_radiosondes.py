"""Download radiosondes."""

from ..declaring import Arguments, Job, Products, parameters_of
from ..monitor import Monitor
from ..options import WGS84, Extent
from ..options.downloads import NetworkOptions, SoundingRequest
from .shared import ARCHIVE, DOWNLOAD_HELP, network_options

HELP = f"""
    Fetches the ascents of stations that you give by IGRA id or WMO number, or by an extent.

    <b>igra</b> serves a station's whole record in one file, which suits a climatology. The years
    of your dates are kept, or without dates all. <b>wyoming</b> serves one ascent a request;
    without dates, those of the last seven days.

    {DOWNLOAD_HELP}
"""


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ..jobs.download_radiosondes import download_radiosondes

    def in_degrees(_: Monitor) -> Extent:
        from ..geo.extents import reprojected

        return reprojected(arguments["EXTENT"], WGS84)

    extent = arguments.host.compute(in_degrees, monitor) if arguments["EXTENT"] else None
    request = arguments.options(SoundingRequest, extent=extent)
    download_radiosondes(arguments["OUTPUT"], request, network_options(arguments), monitor)
    return {}


JOB = Job(
    "download_radiosondes", "Download radiosondes", "data",
    "igra,noaa,wyoming,sounding,balloon,fetch,archive",
    HELP,
    [
        *parameters_of(SoundingRequest, NetworkOptions),
        ARCHIVE,
    ],
    run,
    waits=True,
)
