"""The parameters and paragraphs of help that several jobs have, and their report as a file."""

from collections.abc import Iterable, Sequence
from typing import Any

from ...core.declarations import File, Parameter
from .map_outputs import advanced_except

SIGNS_HELP = """
    N0 is surface refractivity reduced to sea level, in N-units. ΔN is the fall of N over the
    first kilometre above the ground: positive in normal air. G is the gradient over the chosen
    layer in N-units/km: negative in normal air. k = 157 / (157 + G).
"""
METHODS_HELP = """
    Band 1 is the value and band 2 its standard error. <b>kriging</b> fits the covariance and the
    noise to the data; its error is that of the mapped value, not of a single point. With data at
    fewer than 20 places it falls back on <b>idw</b>, which weighs the nearest points by inverse
    square distance. <b>mean</b> takes all points within the search radius, or without one those in
    each cell. A cell with no point in reach is nodata.

    To cross the antimeridian, type an extent such as 170,190,-20,0 [EPSG:4326].
"""
LINKS_HELP = """
    Links are lines, or a table with the fields lon_a, lat_a, lon_b and lat_b in degrees. A setting
    with a data-defined button can come from a field. A faulty link keeps its row, with a note.
"""

OCCULTATIONS = Parameter(
    "INPUT", "files", "Occultations",
    "A folder, an archive, a file or a profile store.", required=True)
SOUNDINGS = Parameter(
    "INPUT", "files", "Soundings", "A folder, an archive or a file of ascents.", required=True)
RECORDS = Parameter(
    "INPUT", "files", "Records", "A folder, an archive or a file of readings.", required=True)
STATIONS = Parameter(
    "STATIONS", "points", "Stations, for files without positions",
    "Points that are matched by a field station, id or name, with an elevation in elev_m.")
LINKS = Parameter(
    "INPUT", "links", "Links", "Lines, or a table with the coordinates of both ends.",
    required=True)
LINK_NAME = Parameter(
    "NAME", "field", "Field that names a link",
    "If not set, a field called name or link, else a number.", parent="INPUT", advanced=True)
OF_LINK_REPORTS = [
    Parameter("TITLE", "text", "Title of the project", "It heads the report.", advanced=True),
    Parameter(
        "ROUTES_FROM", "text", "Site that the routes start at",
        "The name of a hub. If not set, routes are given between all sites.", advanced=True),
]
TERRAIN = Parameter(
    "DEM", "raster", "Ground heights", "A DEM that covers the places; or else set DOWNLOAD.",
    unit="m above sea level")
REPORT = Parameter(
    "REPORT", "report", "Report", "A self-contained page with plots and tables.", on_request=True)


def report_file(page: Any) -> File:
    """A page as an HTML file."""
    return File(page, page.write)


def basic_first(keys: Sequence[str], parameters: Iterable[Parameter]) -> list[Parameter]:
    """The parameters of some keys in that order, and then all the others under Advanced."""
    found = advanced_except(keys, parameters)
    return sorted(found, key=lambda each: len(keys) if each.advanced else keys.index(each.key))
