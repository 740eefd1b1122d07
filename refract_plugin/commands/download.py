"""Fetch the occultations or radiosonde ascents that a folder lacks."""

from argparse import ArgumentParser, Namespace

from ..jobs.download_occultations import download_occultations
from ..jobs.download_radiosondes import download_radiosondes
from ..monitor import Monitor
from ..options import WGS84
from ..options.downloads import (
    CDAAC_URL,
    PRODUCTS,
    SOUNDING_SOURCES,
    NetworkOptions,
    OccultationRequest,
    SoundingRequest,
)
from ..writers.staging import Staging
from . import arguments


def define(parser: ArgumentParser) -> None:
    parser.add_argument("source", choices=("cdaac", *SOUNDING_SOURCES))
    parser.add_argument("output", help="the folder of the year folders")
    arguments.add_period(parser)
    parser.add_argument("--mission", default=OccultationRequest.mission, help=arguments.DEFAULT)
    parser.add_argument("--stream", default=OccultationRequest.stream, help=arguments.DEFAULT)
    parser.add_argument("--product", choices=PRODUCTS, default=PRODUCTS[0], help=arguments.DEFAULT)
    parser.add_argument("--stations", default="", help="IGRA ids or WMO numbers, with commas")
    arguments.add_extent(parser)
    parser.add_argument("--hours", default=SoundingRequest.hours, help=f"UTC {arguments.DEFAULT}")
    parser.add_argument("--base-url", default="", help="a mirror of the source")
    parser.add_argument("--list-url", default="", help="a mirror of IGRA, for Wyoming by extent")
    parser.add_argument(
        "--pause", type=float, default=NetworkOptions.pause, help="s between requests"
    )
    parser.add_argument("--estimate-only", action="store_true", help="only report the size")


def run(given: Namespace, staging: Staging, monitor: Monitor) -> None:
    from ..geo.extents import reprojected

    period, box = arguments.period(given), arguments.extent(given)
    network = NetworkOptions(pause=given.pause, estimate_only=given.estimate_only)
    if given.source == "cdaac":
        days = OccultationRequest(
            period, given.mission, given.stream, given.product, given.base_url or CDAAC_URL
        )
        download_occultations(given.output, days, network, monitor)
    else:
        ascents = SoundingRequest(
            period, given.source, given.stations, box and reprojected(box, WGS84),
            given.hours, given.base_url, given.list_url,
        )  # fmt: skip
        download_radiosondes(given.output, ascents, network, monitor)
