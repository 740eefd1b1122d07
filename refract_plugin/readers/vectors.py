"""Vector files that GDAL reads, for use without QGIS."""

from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import geopandas as gpd
import pandas as pd

from ..errors import RefractError
from ..options import WGS84, FilePath

WKT_COLUMNS = ("wkt", "geometry", "geom", "the_geom", "wkt_geom", "shape")


def read_layer(path: FilePath, layer: str | None = None) -> gpd.GeoDataFrame:
    """A layer that has geometry and a CRS."""
    features = read_features(path, layer)
    if not isinstance(features, gpd.GeoDataFrame):
        raise RefractError(f"{path} has no geometry.")
    return features


def read_features(path: FilePath, layer: str | None = None, kind: str = "") -> pd.DataFrame:
    """A layer with a CRS, or a plain table if the file has no geometry.

    With a `kind` such as LineString, it is the first layer that has such features, and only those.
    """
    layers = _layers_of_kind(path, [layer] if layer else layer_names(path), (kind,) if kind else ())
    return next(layers)[1]


def read_kind(
    path: FilePath, layer: str | None, kinds: tuple[str, ...]
) -> tuple[pd.DataFrame, list[str]]:
    """The first layer with features of some kinds, and the names of all layers that have such."""
    names = [layer] if layer else layer_names(path)
    (first, features), *others = _layers_of_kind(path, names, kinds)
    return features, [first, *(name for name, _ in others)]


def layer_names(path: FilePath) -> list[str]:
    """The layers of a file."""
    if not Path(path).exists():
        raise RefractError(f"There is no file {path}.")
    with suppress(ImportError):  # fiona has to be told that it may read KML
        import_module("fiona").supported_drivers.update(KML="r", LIBKML="r")
    try:
        if hasattr(gpd, "list_layers"):
            return list(gpd.list_layers(path)["name"])
        return list(import_module("fiona").listlayers(str(path)))
    except Exception as error:  # fiona and pyogrio share no base class
        raise RefractError(f"{path} cannot be read as a vector layer: {error}") from error


def _layers_of_kind(
    path: FilePath, names: list[str], kinds: tuple[str, ...]
) -> Iterator[tuple[str, pd.DataFrame]]:
    """The layers that have some kinds of feature, with only those; failing that, the first."""
    if not names:
        raise RefractError(f"{path} has no layer.")
    first, is_found = None, False
    for name in names:
        features = _read(path, name)
        first = features if first is None else first
        if not kinds:
            break
        if isinstance(features, gpd.GeoDataFrame):
            types = features.geom_type.fillna("").str.removeprefix("Multi")
            if (is_wanted := types.isin(kinds)).any():
                is_wanted |= types.isin(["", "GeometryCollection"])
                is_found = True
                yield name, _with_crs(features[is_wanted].reset_index(drop=True), path)
    if not is_found:
        yield names[0], _with_crs(first, path)


def _read(path: FilePath, layer: str) -> pd.DataFrame:
    try:
        if Path(path).suffix.lower() == ".csv" and (features := _read_wkt(path)) is not None:
            return features
        return gpd.read_file(path, layer=layer)
    except Exception as error:
        raise RefractError(f"{path} cannot be read as a vector layer: {error}") from error


def _read_wkt(path: FilePath) -> gpd.GeoDataFrame | None:
    """A CSV with its shapes as WKT in degrees, as Refract writes it; None for any other."""
    try:
        table = pd.read_csv(path, keep_default_na=False, na_values=[""], encoding="utf-8-sig")
        name = next(name for name in table if name.lower() in WKT_COLUMNS)
        shapes = gpd.GeoSeries.from_wkt(table[name].astype(object).where(table[name].notna(), None))
    except Exception:  # pandas and shapely raise all kinds
        return None
    if Path(path).with_suffix(".prj").exists() or (abs(shapes.total_bounds) > (360, 90) * 2).any():
        return None
    return gpd.GeoDataFrame(table.drop(columns=name), geometry=shapes, crs=WGS84)


def _with_crs(features: pd.DataFrame, path: FilePath) -> pd.DataFrame:
    if not isinstance(features, gpd.GeoDataFrame):
        return features
    if features.geometry.isna().all() and (features.crs is None or len(features)):
        return pd.DataFrame(features.drop(columns=features.geometry.name))
    if features.crs is None:
        raise RefractError(f"{path} has no CRS. Assign one first.")
    return features
