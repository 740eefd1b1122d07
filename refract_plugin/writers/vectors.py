"""Tables as styled vector files, for use without QGIS."""

from pathlib import Path

import geopandas as gpd
import pandas as pd

from ..core.files.staging import trial_beside, writing
from ..core.files.write_checks import geopackage_layers, not_written, require_whole_layer
from ..errors import RefractError
from ..geo.points import point_layer
from .cells import as_text
from .geopackage import geopackage_options, layer_name
from .styles import write_style

DRIVERS = {".gpkg": "GPKG", ".geojson": "GeoJSON", ".shp": "ESRI Shapefile"}
ISO_TIME = "%Y-%m-%dT%H:%M:%SZ"


def write_vector(table: pd.DataFrame, path: Path, style: str) -> None:
    """Write a table as a layer, in the format that the file's name says.

    Parameters
    ----------
    table : pandas.DataFrame
        A GeoDataFrame, or a table with `lon` and `lat` in degrees. Times are in UTC.
    path : pathlib.Path
        The file to write, ending in .gpkg, .geojson, .shp or .csv.
    style : str
        The QML that is saved beside it. A CSV gets none.

    Raises
    ------
    RefractError
        If the file cannot be written whole.
    """
    ending = path.suffix.lower()
    with writing(path):
        if ending == ".csv":
            write_csv(table, path)
            return
        _write_features(table, path)
        require_whole_layer(path, len(table))
        write_style(path, style)


def add_layer(table: pd.DataFrame, path: Path, name: str) -> None:
    """Add a layer to a GeoPackage, or replace the one of that name. Its other layers stay.

    Parameters
    ----------
    table : pandas.DataFrame
        A GeoDataFrame, or a table with `lon` and `lat` in degrees. Times are in UTC.
    path : pathlib.Path
        The GeoPackage, which is made if it is missing.
    name : str
        The layer's name.

    Raises
    ------
    RefractError
        If the file is no GeoPackage, or the layer cannot be written whole.
    """
    if path.exists() and not geopackage_layers(path):
        raise RefractError(f"{path} is no GeoPackage, so no layer can be added to it.")
    with writing(path):
        with trial_beside(path) as trial:
            _write_features(table, trial)
            require_whole_layer(trial, len(table))
        _write_features(table, path, layer=name)
    if geopackage_layers(path).get(name) != len(table):
        raise not_written(path, f"the layer {name} is cut short")


def _write_features(table: pd.DataFrame, path: Path, **options: str) -> None:
    ending = path.suffix.lower()
    layer = table.copy() if isinstance(table, gpd.GeoDataFrame) else point_layer(table.copy())
    for name in layer.select_dtypes("datetime").columns:
        times = layer[name].dt
        layer[name] = times.strftime(ISO_TIME) if ending == ".shp" else times.tz_localize("UTC")
    if ending == ".gpkg":
        options.setdefault("layer", layer_name(path))
        options |= geopackage_options(list(map(str, layer)), lambda name: _is_key(layer[name]))
    layer.to_file(path, driver=DRIVERS[ending], encoding="utf-8", index=False, **options)


def _is_key(column: pd.Series) -> bool:
    return column.dtype.kind in "iu" and column.is_unique and bool((column >= 0).all())


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Write a table as `csv_text`, in UTF-8 with the mark by which spreadsheets know that.

    Parameters
    ----------
    table : pandas.DataFrame
        The table.
    path : pathlib.Path
        The file to write.

    Raises
    ------
    RefractError
        If the file cannot be written.
    """
    with writing(path):
        path.write_bytes(csv_text(table).encode("utf-8-sig"))


def csv_text(table: pd.DataFrame) -> str:
    """Format a table as CSV whose texts a spreadsheet will not run as formulas.

    Parameters
    ----------
    table : pandas.DataFrame
        The table. Geometry is written as WKT, and times as ISO 8601 in UTC.

    Returns
    -------
    str
        A header and the rows, without the index.

    Examples
    --------
    >>> csv_text(pd.DataFrame({"name": ["=A1"], "g": [-40]})).splitlines()
    ['name,g', "'=A1,-40"]
    """
    plain = pd.DataFrame(table).copy()
    for name in plain.columns:
        if pd.api.types.is_string_dtype(plain[name].dtype):
            plain[name] = plain[name].map(as_text)
    return plain.rename(columns=as_text).to_csv(
        index=False, date_format=ISO_TIME, lineterminator="\n"
    )
