"""What the downloads' declarations share."""

from ...core.declarations import Arguments, number
from ...core.declarations.parameter import LastingFolder
from ...monitor import Monitor
from ...options import WGS84, Extent
from ...options.downloads import NetworkOptions

DOWNLOAD_HELP = """
    Only what the folder lacks is fetched, into a folder for each year, so a scheduled run keeps
    an archive current. An interrupted file is resumed. A missing, empty or damaged file, or a
    web page in its place, is reported and not saved. The log gives the expected size first.
    QGIS's proxy settings apply.

    The downloads follow the services' documented layouts, and have not been tried on the live
    services.
"""
MARGIN = number(
    "MARGIN", "Margin around the extent", "km", 0.0, (0, 5000),
    "Data this near the extent are fetched too. A map is better at its edges for them.",
    decimals=0, advanced=True)


def archive_folder(proposal: str) -> LastingFolder:
    """The output folder, with the name that a dialog proposes for it."""
    return LastingFolder(
        "OUTPUT", "folder", "Archive folder", "It gets a folder for each year.", required=True,
        proposal=proposal)


def download_region(arguments: Arguments, monitor: Monitor) -> Extent | None:
    """The rectangle in degrees that holds EXTENT and its MARGIN."""
    extent, margin = arguments["EXTENT"], arguments["MARGIN"]
    if extent is None:
        return None

    def in_degrees(_: Monitor) -> Extent:
        from ...geo.extents import reproject_extent, widen_extent

        return widen_extent(extent, margin) if margin else reproject_extent(extent, WGS84)

    return arguments.host.compute(in_degrees, monitor.part(0, 0))


def network_options(arguments: Arguments) -> NetworkOptions:
    """The settings of a download, with the host's proxy."""
    proxy, direct = arguments.host.proxy()
    retries = round(arguments["RETRIES"])
    return arguments.options(NetworkOptions, retries=retries, proxy=proxy, direct=direct)
