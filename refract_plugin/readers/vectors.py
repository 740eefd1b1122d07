"""Vector files that GDAL reads, for use without QGIS."""

import tarfile
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import geopandas as gpd
import pandas as pd

from ..errors import RefractError
from ..options import FilePath
from .wkt_tables import read_wkt_table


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
        import_module("fiona").supported_drivers.update(KML="r", LIBKML="r", ODS="r")
    try:
        if hasattr(gpd, "list_layers"):
            return list(gpd.list_layers(_in_archive(path))["name"])
        return list(import_module("fiona").listlayers(_in_archive(path)))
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
        is_plain = (
            Path(path).suffix.lower() == ".csv" and not Path(path).with_suffix(".prj").exists()
        )
        if is_plain and (features := read_wkt_table(Path(path).read_bytes())) is not None:
            return features
        return gpd.read_file(_in_archive(path), layer=layer)
    except Exception as error:
        raise RefractError(f"{path} cannot be read as a vector layer: {error}") from error


def _in_archive(path: FilePath) -> str:
    """GDAL's name for a file; for an archive of layers, that of the first one's folder."""
    names, file = archived_layers(Path(path)), Path(path).absolute()
    if not names:
        return str(path)
    inner = names[0].rpartition("/")[0] if names[0].lower().endswith(".shp") else names[0]
    return f"/vsi{'zip' if zipfile.is_zipfile(file) else 'tar'}/{file}/{inner}".rstrip("/")


def archived_layers(path: Path) -> list[str]:
    """The Shapefiles and MapInfo layers in a zip or a tar, which GDAL has to read as a whole."""
    names: list[str] = []
    with suppress(OSError, EOFError, tarfile.TarError, zipfile.BadZipFile):
        if path.is_file() and zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                names = archive.namelist()
        elif path.name.lower().endswith((".tar", ".tar.gz", ".tgz")):
            with tarfile.open(path) as packed:
                names = [name.removeprefix("./") for name in packed.getnames()]
    stems = {name.lower()[:-4] for name in names if name.lower().endswith((".shx", ".map", ".mid"))}
    return sorted(
        name
        for name in names
        if name.lower().endswith((".shp", ".tab", ".mif"))
        and name.lower()[:-4] in stems
        and not name.startswith("__MACOSX")
    )


def _with_crs(features: pd.DataFrame, path: FilePath) -> pd.DataFrame:
    if not isinstance(features, gpd.GeoDataFrame):
        return features
    if features.geometry.isna().all() and (features.crs is None or len(features)):
        return pd.DataFrame(features.drop(columns=features.geometry.name))
    if features.crs is None:
        raise RefractError(f"{path} has no CRS. Assign one first.")
    return features
