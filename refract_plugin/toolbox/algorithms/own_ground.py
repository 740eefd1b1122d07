"""The switches by which a job fetches its own ground and ITU's maps."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from ...core.declarations import Arguments, Parameter, parameters_of
from ...errors import Cancelled, RefractError
from ...monitor import Monitor
from ...options import require
from ...options.downloads import NetworkOptions
from ...options.itu import ItuRequest
from ...options.land import ROUGHNESS_MARGIN_KM, TerrainRequest
from .downloading import network_options

DOWNLOAD = Parameter(
    "DOWNLOAD", "flag", "Without a DEM, download the ground",
    "Fetches the Copernicus DEM and ESA WorldCover for these places, and keeps them for later "
    "runs. A hop takes about 10 MB.", False)
INSTALL_ITU = Parameter(
    "INSTALL_ITU", "flag", "Download ITU's maps if they are missing",
    "Runs Install ITU maps once, with WHEEL. The maps are ITU's, and for your own use only.", False,
    advanced=True)
OF_THE_DOWNLOAD = [
    Parameter(
        "HELD_GROUND", "flag", "Without a DEM, use ground that was downloaded before",
        "Like DOWNLOAD, but it asks no server. A network file sets it.", False, advanced=True),
    *(replace(each, advanced=True) for each in parameters_of(TerrainRequest, without=["MARGIN"])),
    *(each for each in parameters_of(NetworkOptions) if each.key == "RETRIES"),
]
GROUND_HELP = """
    In place of a DEM, DOWNLOAD fetches the ground. That is a surface model: a mast among trees or
    buildings stands on their tops, unless you give the ground's height there.
"""
SHARE = 0.5  # of the progress bar
AROUND_SITE_KM = 0.2
CIRCLE_MARGIN = 1.02  # a range in km on the ellipsoid, against the same on a sphere

# Gives the areas of the heights, of their surroundings and of the land cover, and the sites'
# longitudes and latitudes.
Needs = Callable[[], tuple[Any, Any, Any, Any]]


def ground_for_paths(
    arguments: Arguments,
    monitor: Monitor,
    hops: Any = None,
    *,
    required: bool = True,
    fading: bool = False,
    between: bool = False,
) -> tuple[Arguments, Monitor]:
    """The arguments with what the switches fetch for some hops, by default those of INPUT.

    With `fading`, the roughness and ITU's maps are needed too; with `between`, the ground
    between all hops, and those of OTHERS. The monitor is for the job itself.
    """

    def needs() -> tuple[Any, Any, Any, Any]:
        from ...geo.areas import Area
        from ...radio.links.hops import hops_of
        from ...radio.links.model import placed_paths

        paths = placed_paths(hops or hops_of(arguments["INPUT"]))
        band = Area.along(paths)
        if between:
            layers = filter(None, (arguments["INPUT"], arguments["OTHERS"]))
            band = Area.spanning([placed_paths(hops_of(lines)) for lines in layers])
        around = Area.around(*paths.centres(), ROUGHNESS_MARGIN_KM) if fading else None
        return band, around, band, paths.samples(paths.lines.size)[1:3]

    arguments, rest = _with_ground(arguments, monitor, needs, required)
    if fading and arguments["INSTALL_ITU"]:
        _install_itu_maps(arguments, monitor.part(SHARE, SHARE))
    return arguments, rest


def ground_for_sites(
    arguments: Arguments, monitor: Monitor, km: float
) -> tuple[Arguments, Monitor]:
    """The same for the ground within a range of the points of INPUT."""

    def needs() -> tuple[Any, Any, Any, Any]:
        from ...core.arrays import floats
        from ...geo.areas import Area

        sites = [floats(arguments["INPUT"][axis]) for axis in ("lon", "lat")]
        reach = Area.around(sites[0], sites[1], CIRCLE_MARGIN * km + AROUND_SITE_KM)
        at_sites = Area.around(sites[0], sites[1], AROUND_SITE_KM)
        return reach, None, reach if arguments["DEM_KIND"] == "bare" else at_sites, sites

    return _with_ground(arguments, monitor, needs, required=True)


def _with_ground(
    arguments: Arguments, monitor: Monitor, needs: Needs, required: bool
) -> tuple[Arguments, Monitor]:
    dem = arguments["DEM"]
    if not arguments["DOWNLOAD"]:
        if dem is None and arguments["HELD_GROUND"]:
            return _with_held_ground(arguments, monitor, needs, required), monitor
        require(dem is not None or not required, "DEM is required: give one, or set DOWNLOAD.")
        return arguments, monitor
    from ...geo.terrain import covers_any

    area, around, cover_area, sites = needs()
    if dem is not None and covers_any(dem, *sites):
        monitor.warn(f"{PurePath(dem.path).name} is the DEM, so no ground is downloaded.")
        return arguments, monitor
    if dem is not None:
        monitor.warn("Your DEM covers none of the places, so the ground is downloaded.")
    if not len(area.boxes) and not required:
        return arguments, monitor
    areas, network = (area, around, cover_area), network_options(arguments)
    return _fetch(arguments, areas, network, monitor.part(0, SHARE)), monitor.part(SHARE, 1)


def _with_held_ground(
    arguments: Arguments, monitor: Monitor, needs: Needs, required: bool
) -> Arguments:
    try:
        return _fetch(arguments, needs()[:3], NetworkOptions(offline=True), monitor.part(0, 0))
    except Cancelled:
        raise
    except RefractError as error:
        require(not required, f"There is no ground: give a DEM, or set DOWNLOAD. {error}")
        monitor.warn(f"No hop has its ground, since that of some is lacking. {error}")
        return arguments


def _fetch(
    arguments: Arguments, areas: tuple[Any, Any, Any], network: NetworkOptions, monitor: Monitor
) -> Arguments:
    from ...jobs.download_terrain import fetch_ground

    own_cover, request = arguments["LAND_COVER"], arguments.options(TerrainRequest, margin=0)
    area, around, cover_area = areas
    found = fetch_ground(area, around, None if own_cover else cover_area, request, network, monitor)
    values = {**arguments.values, "DEM": found.dem, "LAND_COVER": own_cover or found.land_cover}
    return replace(arguments, values=values)


def _install_itu_maps(arguments: Arguments, monitor: Monitor) -> None:
    """Install the maps if one is missing that this run would use. A failure is only a warning."""
    from ...jobs.install_itu_maps import install_itu_maps
    from ...readers.itu.installed import is_installed

    keys = {"dn1": "DN1", "r001": "RAIN"}
    if all(is_installed(name) or isinstance(arguments[key], float) for name, key in keys.items()):
        return
    try:
        install_itu_maps(ItuRequest(wheel=True), network_options(arguments), monitor)
    except Cancelled:
        raise
    except RefractError as error:
        monitor.warn(f"The run goes on without ITU's maps. {error}")
