"""refract:download_occultations"""

from typing import Any

from ...jobs.download_occultations import download_occultations
from ...options.downloads import CDAAC_URL, PRODUCTS, OccultationRequest
from .. import network, settings
from .. import parameters as p
from ..base import Algorithm
from ..compat import advanced
from ..inputs import Inputs
from ..outputs import Outputs


class DownloadOccultations(Algorithm):
    ID = "download_occultations"
    TITLE = "Download occultations"
    GROUP = "data"
    TAGS = "cdaac,cosmic,ucar,gnss,radio occultation,fetch,archive"
    HELP = f"""
    Fetches daily archives from UCAR's CDAAC; without dates, the last seven days. Examples of
    mission, stream and product: cosmic2, nrt, wetPf2 (within 45° of the equator); cosmic1,
    repro2021, wetPf2; cosmic1, repro2013, wetPrf.

    {network.HELP}
    """

    def define(self) -> list[Any]:
        return [
            *settings.period_parameters(),
            p.text("MISSION", "Mission", OccultationRequest.mission),
            p.text("STREAM", "Processing stream", OccultationRequest.stream),
            p.choice("PRODUCT", "Product", PRODUCTS),
            advanced(p.text("BASE_URL", "Address of the archive", CDAAC_URL)),
            *network.parameters(),
        ]

    def perform(self, given: Inputs, outputs: Outputs) -> None:
        request = OccultationRequest(
            settings.period(given),
            mission=given.text("MISSION"),
            stream=given.text("STREAM"),
            product=given.choice("PRODUCT"),
            base_url=given.text("BASE_URL"),
        )
        folder = outputs.results["OUTPUT"] = given.text("OUTPUT")
        download_occultations(folder, request, network.options(given), given.monitor)
