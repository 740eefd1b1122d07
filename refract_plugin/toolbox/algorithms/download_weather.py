"""Download weather records."""

from ...core.declarations import Arguments, Job, Products, parameters_of
from ...monitor import Monitor
from ...options.downloads import NetworkOptions, WeatherRequest
from .downloading import DOWNLOAD_HELP, MARGIN, archive_folder, download_region, network_options

HELP = f"""
    Fetches hourly records of weather stations from NOAA's GHCNh, for stations that you give by
    GHCNh id, WMO number or ICAO code, or by an extent. The folder is then the input of <b>Surface
    sites</b> and <b>Rain statistics</b>.

    A file holds a station's whole year. The years of your dates are fetched, or without dates
    last year and this one. Many stations of the list have closed, and the log counts their years
    as not on the server.

    {DOWNLOAD_HELP}
"""


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ...jobs.download_weather import download_weather

    request = arguments.options(WeatherRequest, extent=download_region(arguments, monitor))
    download_weather(arguments["OUTPUT"], request, network_options(arguments), monitor)
    return {}


JOB = Job(
    "download_weather", "Download weather records", "data",
    "ghcnh,noaa,isd,synop,metar,station,surface,rain,fetch,archive",
    HELP,
    [
        *parameters_of(WeatherRequest, without=["MONTHS"]),
        MARGIN,
        *parameters_of(NetworkOptions),
        archive_folder("weather"),
    ],
    run,
    waits=True,
)
