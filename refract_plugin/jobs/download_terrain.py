"""From lines, points or an extent to the ground's heights and its land cover."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..downloads.terrain import TerrainDownload, Wish, require_within_limit
from ..downloads.tile_layout import COARSE, FINE
from ..errors import Cancelled, RefractError
from ..geo.areas import Area
from ..geo.lines import lines_from_frame
from ..geo.patchwork import FetchedRaster
from ..geo.points import with_positions
from ..monitor import SILENT, Monitor
from ..options import Extent
from ..options.downloads import NetworkOptions
from ..options.land import TerrainRequest
from ..radio.links.hops import hops_of

HAIR = (0, 0, 1e-7, 1e-7)  # so that every shape has a box
Compute = Callable[[Callable[[Monitor], Any], Monitor], Any]


class Terrain(NamedTuple):
    """Rasters that any job takes. Their cells stay in the data folder until they are read.

    Attributes
    ----------
    dem : FetchedRaster
        The surface's heights in m above sea level.
    land_cover : FetchedRaster or None
        WorldCover's classes.
    """

    dem: FetchedRaster
    land_cover: FetchedRaster | None


def download_terrain(
    places: Any,
    request: TerrainRequest | None = None,
    network: NetworkOptions | None = None,
    monitor: Monitor = SILENT,
    *,
    land_cover: bool = False,
    compute: Compute = lambda work, monitor: work(monitor),
) -> Terrain | None:
    """Fetch what the data folder lacks of the Copernicus DEM around some places.

    Parameters
    ----------
    places : geopandas.GeoDataFrame or Extent
        Lines, points or polygons in any CRS, or a rectangle.
    request : TerrainRequest, optional
        The DEM, the margin and the mirror. None means the defaults.
    network : NetworkOptions, optional
        The time-out, the retries and the proxy. None means the defaults.
    monitor : Monitor, optional
        Receives progress and messages, and can cancel the run.
    land_cover : bool, optional
        Whether ESA WorldCover is wanted for the same ground.
    compute : callable, optional
        Runs the steps that need pyproj, for a host that keeps those on a thread of their own.

    Returns
    -------
    Terrain or None
        The rasters; None if `network` asks only for the size.

    Raises
    ------
    RefractError
        If the area touches over 250 squares of one degree, or a request fails.

    Notes
    -----
    The DEM is a surface model. It is 0 m only where neither GLO-30 nor GLO-90 has a tile and the
    built-in grid has no land. It has not been tried on the live services.
    """
    request, network = request or TerrainRequest(), network or NetworkOptions()
    area = compute(lambda each: area_around(places, request.margin, each), monitor.part(0, 0))
    require_within_limit(area)
    download = TerrainDownload(request, network, monitor)
    # The coarse level is small, and lets a plan that fetches its own ground work offline later.
    download.find([Wish(area, FINE), Wish(area, COARSE)], area if land_cover else None)
    download.fetch(monitor)
    if network.estimate_only:
        return None

    def assemble(each: Monitor) -> Terrain:
        dem = download.heights(area, None, each)
        found = Terrain(dem, download.classes(area, each) if land_cover else None)
        for raster in filter(None, found):
            if caveats := raster.patchwork.tags()["caveats"]:
                each.warn(f"{caveats[0].upper()}{caveats[1:]}.")
        return found

    return compute(assemble, monitor.part(1, 1))


def fetch_ground(
    area: Area,
    surroundings: Area | None,
    cover_area: Area | None,
    request: TerrainRequest,
    network: NetworkOptions,
    monitor: Monitor,
) -> Terrain:
    """Fetch only what one run needs of the ground, and write no file of it.

    Parameters
    ----------
    area : Area
        Where the heights are needed at full resolution.
    surroundings : Area or None
        Where the roughness and the report's maps need them, in cells of about 250 m.
    cover_area : Area or None
        Where the land cover is needed. If that fails, it is left out with a warning.
    request : TerrainRequest
        The DEM and the mirror.
    network : NetworkOptions
        The time-out, the retries and the proxy.
    monitor : Monitor
        Receives progress and messages, and can cancel the run.

    Returns
    -------
    Terrain
        The rasters.

    Raises
    ------
    RefractError
        If the area is too large, or a request for heights fails.
    """
    require_within_limit(area if surroundings is None else area | surroundings)
    download = TerrainDownload(request, network, monitor)
    download.find([Wish(area, FINE), *([Wish(surroundings, COARSE)] if surroundings else [])])
    download.fetch(monitor.part(0, 0.9))
    dem = download.heights(area, surroundings, monitor)
    if cover_area is None:
        return Terrain(dem, None)
    try:
        download.find(classes=cover_area)
        download.fetch(monitor.part(0.9, 1))
    except Cancelled:
        raise
    except RefractError as error:
        monitor.warn(f"The run goes on without land cover. {error}")
        return Terrain(dem, None)
    return Terrain(dem, download.classes(cover_area, monitor))


def area_around(places: Any, margin: float, monitor: Monitor = SILENT) -> Area:
    """Find the area that a download for some places covers.

    Parameters
    ----------
    places : geopandas.GeoDataFrame or Extent
        Lines, points or polygons in any CRS, or a rectangle.
    margin : float
        The km around the rectangle, each polygon, each point and each hop's centre.
    monitor : Monitor, optional
        Can cancel the run.

    Returns
    -------
    Area
        That, with a narrow band along each hop.
    """
    if isinstance(places, Extent):
        return Area.of_extent(places, margin)
    places = places[~(places.geometry.isna() | places.geometry.is_empty)].reset_index(drop=True)
    is_line = places.geom_type.str.endswith("LineString").to_numpy(bool)
    parts = places[~is_line].explode(ignore_index=True).explode(ignore_index=True)
    points = with_positions(parts[parts.geom_type == "Point"])
    area = Area.around(points["lon"], points["lat"], margin)
    if is_line.any():
        paths = hops_of(lines_from_frame(places[is_line], monitor)).paths
        area |= Area.along(paths) | Area.around(*paths.centres(), margin)
    bounds, crs = parts[parts.geom_type != "Point"].bounds.to_numpy(), places.crs.to_wkt()
    boxes = [
        Area.of_extent(Extent(west, south, east, north, crs), margin).boxes
        for west, south, east, north in monitor.watching(bounds + HAIR)
    ]
    return Area(np.vstack([area.boxes, *boxes]))
