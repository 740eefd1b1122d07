"""Vector files, for use without QGIS."""

from contextlib import suppress
from importlib import import_module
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


def read_features(path: FilePath, layer: str | None = None, kind: str = "") -> pd.DataFrame:
    """A layer with a CRS, or a plain table if the file has no geometry.

    A KML is read with all its folders, unless `layer` names one. Of its features, those of a
    `kind` such as LineString are kept.
    """
    if not Path(path).exists():
        raise RefractError(f"There is no file {path}.")
    try:
        is_kml = Path(path).suffix.lower() in (".kml", ".kmz")
        features = _read_kml(path, layer, kind) if is_kml else gpd.read_file(path, layer=layer)
    except Exception as error:  # fiona and pyogrio share no base class
        raise RefractError(f"{path} cannot be read as a vector layer: {error}") from error
    if not isinstance(features, gpd.GeoDataFrame):
        return features
    if features.crs is not None:
        return features
    if features.geometry.notna().any():
        raise RefractError(f"{path} has no CRS. Assign one first.")
    return pd.DataFrame(features.drop(columns=features.geometry.name))


def _read_kml(path: FilePath, layer: str | None, kind: str) -> gpd.GeoDataFrame:
    with suppress(ImportError):  # fiona has to be told that it may read KML
        import_module("fiona").supported_drivers.update(KML="r", LIBKML="r")
    folders = [gpd.read_file(path, layer=name) for name in ([layer] if layer else _folders(path))]
    features = pd.concat([folder for folder in folders if len(folder)], ignore_index=True)
    has_kind = [shape is not None and kind.upper() in shape.wkt for shape in features.geometry]
    features = features[has_kind].reset_index(drop=True)
    empty = [name for name in features if name != "geometry" and features[name].isna().all()]
    return features.drop(columns=empty)


def _folders(path: FilePath) -> range:
    """The numbers of a KML's layers, since folders may share a name."""
    if hasattr(gpd, "list_layers"):
        return range(len(gpd.list_layers(path)))
    return range(len(import_module("fiona").listlayers(str(path))))
