"""From maps of ΔN and N0 to files in the layout of ITU's DN50.TXT and N050.TXT."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ..core.arrays import Floats
from ..core.fields import MAP_SYMBOLS
from ..core.files.staging import staged, writing
from ..errors import RefractError
from ..geo.raster import open_map
from ..monitor import SILENT, Monitor
from ..options import FilePath, RasterSource
from ..readers.itu import read_itu_map

FILE_NAMES = {"dn": "DN50.TXT", "n0": "N050.TXT"}
SHAPE, STEP = (121, 241), 1.5
USUAL = {"dn": (0.0, 150.0), "n0": (200.0, 500.0)}  # the bounds of a map's median


def export_itu_maps(
    maps: Mapping[str, RasterSource | FilePath],
    folder: FilePath,
    originals: Mapping[str, FilePath] | None = None,
    monitor: Monitor = SILENT,
) -> dict[str, Path]:
    """Write maps of ΔN and N0 in the layout of ITU's DN50.TXT and N050.TXT.

    Parameters
    ----------
    maps : mapping of str to RasterSource or path-like
        The maps in N-units, under the keys `dn` and `n0`. ΔN is positive in normal air.
    folder : path-like
        Where the files go.
    originals : mapping of str to path-like, optional
        ITU's own files under the same keys, which fill the nodes that a map lacks. With None, the
        maps have to cover the world.
    monitor : Monitor, optional
        Receives progress and messages, and can cancel the run.

    Returns
    -------
    dict of str to pathlib.Path
        The files, by the keys of `maps`.

    Raises
    ------
    RefractError
        If a file would replace an original, a map has gaps and no original, or the median is not
        between 0 and 150 for ΔN, or 200 and 500 for N0.

    Notes
    -----
    The files have 121 by 241 nodes, 1.5° apart from 90° N, 0° E. ITU's maps are annual medians, so
    a map that is tagged with another statistic or with fewer months gets a warning.

    References
    ----------
    .. [1] ITU-R P.452 and P.1812, which use these maps.
    """
    originals = originals or {}
    paths = {name: Path(folder, FILE_NAMES[name]) for name in maps}
    for path in paths.values():
        if any(path.resolve() == Path(original).resolve() for original in originals.values()):
            raise RefractError(f"{path} is one of the originals. Choose another folder.")
    tables = {
        name: _sample_at_nodes(name, maps[name], originals.get(name), monitor) for name in maps
    }
    with staged() as staging:
        for name, table in tables.items():
            with writing(paths[name]):
                np.savetxt(staging.path(paths[name]), table, fmt="%.3f")
        monitor.check()
    return paths


def _sample_at_nodes(
    name: str, source: RasterSource | FilePath, original: FilePath | None, monitor: Monitor
) -> Floats:
    lon, lat = np.meshgrid(STEP * np.arange(SHAPE[1]), 90 - STEP * np.arange(SHAPE[0]))
    with open_map(source, name) as raster:
        values = raster.sample(lon.ravel(), lat.ravel(), monitor).reshape(SHAPE)
    ours, symbol = np.isfinite(values), MAP_SYMBOLS[name]
    if not ours.any():
        raise RefractError(f"{raster.name} has no {symbol} at any node of ITU's {STEP}° grid.")
    _require_plausible(values[ours], name, raster.name)
    if raster.tags.get("statistic", "median") != "median":
        monitor.warn(f"ITU's maps are medians, but {raster.name} is a {raster.tags['statistic']}.")
    if raster.tags.get("months", "," * 11).count(",") < 11:
        monitor.warn(
            f"ITU's maps are annual, but {raster.name} has the months {raster.tags['months']}."
        )
    if raster.synthetic:
        monitor.warn(f"{raster.name} is synthetic, and the exported file cannot say so.")
    for pole in (0, -1):
        if ours[pole].all():
            values[pole] = values[pole, :-1].mean()
    monitor.info(f"{symbol}: {ours.sum()} of {ours.size} nodes come from {raster.name}.")
    if ours.all():
        return values
    if original is None:
        raise RefractError(
            f"{raster.name} has gaps at {(~ours).sum()} of {ours.size} nodes. "
            f"Give ITU's {FILE_NAMES[name]} as {name.upper()}_ORIGINAL to fill them."
        )
    filling = read_itu_map(original).values
    if filling.shape != SHAPE:
        raise RefractError(f"{original} does not have the 121 by 241 nodes of {FILE_NAMES[name]}.")
    _require_plausible(filling, name, original)
    return np.where(ours, values, filling)


def _require_plausible(values: Floats, name: str, path: FilePath) -> None:
    (low, high), median = USUAL[name], np.median(values)
    if not low < median < high:
        raise RefractError(
            f"{path} is no map of {MAP_SYMBOLS[name]}: its median is {median:.4g}, "
            f"not between {low:g} and {high:g}."
        )
