"""Vector layers, from files or from the geometries that QGIS hands over."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import geopandas as gpd
from shapely import wkb
from shapely.errors import ShapelyError

from ..errors import RefractError
from ..monitor import Monitor
from ..options import FilePath


def read_layer(path: FilePath, layer: str | None = None) -> gpd.GeoDataFrame:
    """A layer that has geometry and a CRS."""
    if not Path(path).exists():
        raise RefractError(f"There is no file {path}.")
    try:
        features = gpd.read_file(path, layer=layer)
    except Exception as error:  # fiona and pyogrio share no base class
        raise RefractError(f"{path} cannot be read as a vector layer: {error}") from error
    if not isinstance(features, gpd.GeoDataFrame) or features.crs is None:
        raise RefractError(f"{path} has no geometry or no CRS.")
    return features


def from_wkb(geometries: Sequence[bytes | None], crs: str, monitor: Monitor) -> gpd.GeoDataFrame:
    """Geometries, with None for one that is malformed, such as a line of one vertex."""

    def parsed(geometry: bytes | None) -> Any:
        try:
            return wkb.loads(geometry) if geometry else None
        except ShapelyError:
            return None

    return gpd.GeoDataFrame(
        geometry=[parsed(geometry) for geometry in monitor.watching(geometries)], crs=crs
    )
