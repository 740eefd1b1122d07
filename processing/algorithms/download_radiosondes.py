"""refract:download_radiosondes"""

from typing import Any

from ...jobs.download_radiosondes import download_radiosondes
from ...monitor import Monitor
from ...options import WGS84, Extent
from ...options.downloads import SOUNDING_SOURCES, SoundingRequest
from .. import network, settings
from .. import parameters as p
from ..base import Algorithm
from ..compat import advanced
from ..inputs import Inputs
from ..outputs import Outputs


class DownloadRadiosondes(Algorithm):
    ID = "download_radiosondes"
    TITLE = "Download radiosondes"
    GROUP = "data"
    TAGS = "igra,noaa,wyoming,sounding,balloon,fetch,archive"
    HELP = f"""
    Fetches the ascents of stations that you give by IGRA id or WMO number, or by an extent.

    <b>igra</b> serves a station's whole record in one file, which suits a climatology. The years
    of your dates are kept, or without dates all. <b>wyoming</b> serves one ascent a request;
    without dates, those of the last seven days.

    {network.HELP}
    """

    def define(self) -> list[Any]:
        return [
            p.choice("SOURCE", "Source", SOUNDING_SOURCES),
            p.text("STATIONS", "Stations (such as 87576, AUM00011035)"),
            p.extent("EXTENT", "And the stations in this extent"),
            *settings.period_parameters(),
            advanced(p.text("HOURS", "Launch hours, for Wyoming (UTC)", SoundingRequest.hours)),
            advanced(p.text("BASE_URL", "Address of the source, if not the usual one")),
            advanced(p.text("LIST_URL", "Address of IGRA, for Wyoming by extent")),
            *network.parameters(),
        ]

    def perform(self, given: Inputs, outputs: Outputs) -> None:
        extent = given.extent("EXTENT")

        def in_degrees(monitor: Monitor) -> Extent | None:
            from ...geo.extents import reprojected

            return extent and reprojected(extent, WGS84)

        request = SoundingRequest(
            settings.period(given),
            source=given.choice("SOURCE"),
            stations=given.text("STATIONS"),
            extent=extent and given.compute(in_degrees),
            hours=given.text("HOURS"),
            base_url=given.text("BASE_URL"),
            list_url=given.text("LIST_URL"),
        )
        folder = outputs.results["OUTPUT"] = given.text("OUTPUT")
        download_radiosondes(folder, request, network.options(given), given.monitor)
