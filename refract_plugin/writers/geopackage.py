"""The names that a GeoPackage keeps for itself."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path


def geopackage_options(columns: Sequence[str], is_key: Callable[[str], bool]) -> dict[str, str]:
    """Choose the names of a GeoPackage's key and geometry, such that every column is kept.

    Parameters
    ----------
    columns : sequence of str
        The layer's columns.
    is_key : callable
        Tells whether the column of a name holds distinct integers. Only then does a column called
        `fid` become the key.

    Returns
    -------
    dict of str to str
        GDAL's layer options `FID` and `GEOMETRY_NAME`.

    Examples
    --------
    >>> geopackage_options(["FID", "geom"], lambda name: False)
    {'FID': 'fid_1', 'GEOMETRY_NAME': 'geom_1'}
    """
    taken = {name.lower(): name for name in columns}
    endings = ["", *(f"_{number}" for number in range(1, len(taken) + 1))]
    keys, shapes = ([stem + ending for ending in endings] for stem in ("fid", "geom"))
    return {
        "FID": next(taken.get(key, key) for key in keys if key not in taken or is_key(taken[key])),
        "GEOMETRY_NAME": next(name for name in shapes if name not in taken),
    }


def layer_name(path: Path) -> str:
    """Return the name for a GeoPackage's only layer.

    Parameters
    ----------
    path : pathlib.Path
        The file.

    Returns
    -------
    str
        The file's stem, after `layer_` if GDAL refuses how it begins.

    Examples
    --------
    >>> [layer_name(Path(name)) for name in ("my plan.gpkg", "(draft)plan.gpkg", "gpkg1.gpkg")]
    ['my plan', 'layer_(draft)plan', 'layer_gpkg1']
    """
    is_refused = re.match(r"\W|gpkg|sqlite_", path.stem, re.IGNORECASE)
    return f"layer_{path.stem}" if is_refused else path.stem
