"""Vector files, for use without QGIS."""

from pathlib import Path

import geopandas as gpd
import pandas as pd

from ..errors import RefractError
from ..options import FilePath


def read_layer(path: FilePath, layer: str | None = None) -> gpd.GeoDataFrame:
    """A layer that has geometry and a CRS."""
    features = read_features(path, layer)
    if not isinstance(features, gpd.GeoDataFrame):
        raise RefractError(f"{path} has no geometry.")
    return features


def read_features(path: FilePath, layer: str | None = None) -> pd.DataFrame:
    """A layer with a CRS, or a plain table if the file has no geometry."""
    if not Path(path).exists():
        raise RefractError(f"There is no file {path}.")
    try:
        features = gpd.read_file(path, layer=layer)
    except Exception as error:  # fiona and pyogrio share no base class
        raise RefractError(f"{path} cannot be read as a vector layer: {error}") from error
    if not isinstance(features, gpd.GeoDataFrame):
        return features
    if features.crs is not None:
        return features
    if features.geometry.notna().any():
        raise RefractError(f"{path} has no CRS. Assign one first.")
    return pd.DataFrame(features.drop(columns=features.geometry.name))
