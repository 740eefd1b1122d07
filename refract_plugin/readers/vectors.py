"""Vector files, for use without QGIS."""

from pathlib import Path

import geopandas as gpd

from ..errors import RefractError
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
