"""From link lines and maps to the gradient on each path."""

from collections.abc import Mapping

import geopandas as gpd
import numpy as np
import pandas as pd

from ..arrays import Texts
from ..errors import RefractError
from ..fields import MAP_SYMBOLS, SYNTHETIC, renamed
from ..geo.paths import Paths, geodesics
from ..geo.raster import open_map
from ..links import along_paths
from ..monitor import SILENT, Monitor
from ..notes import joined, notes
from ..options import SCHEMES, FilePath, RasterSource
from ..physics.classes import refraction_class
from ..physics.gradient import BOITHIAS_SHORTEST_KM, DUCTING, boithias_gradient, finite_k

# The sign in normal air.
SIGNS = {"g": -1, "dn": 1}


def link_gradients(
    lines: gpd.GeoDataFrame,
    g: RasterSource | FilePath,
    n0: RasterSource | FilePath | None = None,
    dn: RasterSource | FilePath | None = None,
    scheme: str = SCHEMES[0],
    monitor: Monitor = SILENT,
) -> gpd.GeoDataFrame:
    """The lines with their own fields and the path values of the maps of G, N0 and ΔN.

    An input field that has the name of a new one is kept under a name with a number.
    """
    values = path_gradients(lines.geometry, {"g": g, "n0": n0, "dn": dn}, scheme, monitor)
    names = renamed([str(name) for name in lines.columns], list(values.columns), monitor.warn)
    return lines.rename(columns=names).assign(**{name: values[name].to_numpy() for name in values})


def path_gradients(
    geometries: gpd.GeoSeries,
    maps: Mapping[str, RasterSource | FilePath | None],
    scheme: str,
    monitor: Monitor,
) -> pd.DataFrame:
    """The new fields alone, a row for each geometry. `maps` has `g`, and may have `n0` and `dn`."""
    if not len(geometries):
        raise RefractError("There are no lines. Draw or select at least one.")
    paths, note = geodesics(geometries, monitor)
    length = np.where(paths.length > 0, paths.length / 1000, np.nan)
    given = {name: source for name, source in maps.items() if source is not None}
    along, synthetic = {}, False
    for number, (name, source) in enumerate(given.items()):
        part = monitor.part(number / len(given), (number + 1) / len(given))
        along[name], from_sample = _sampled(paths, name, source, part)
        note, synthetic = joined(note, _cover_notes(along[name], name)), synthetic or from_sample
    table = pd.DataFrame({"length_km": length})
    for statistic in ("mean", "min", "max", "centre"):
        table[f"g_{statistic}"] = along["g"][statistic]
    table["k_mean"] = finite_k(table["g_mean"])
    table["class"] = refraction_class(table["g_mean"], scheme)
    table["cover_pct"] = along.pop("g")["cover"]
    table["g_boithias"] = boithias_gradient(length)
    table["k_e"] = finite_k(table["g_boithias"])
    for name, values in along.items():
        table[f"{name}_mean"], table[f"{name}_centre"] = values["mean"], values["centre"]
    short = f"under {BOITHIAS_SHORTEST_KM:g} km: the effective gradient is overstated"
    remarks = {
        "k is infinite": table["g_mean"] == DUCTING,
        short: length < BOITHIAS_SHORTEST_KM,
        SYNTHETIC: synthetic,
    }
    table["note"] = joined(note, notes(remarks))
    _account(table, monitor)
    return table


def _sampled(
    paths: Paths, name: str, source: RasterSource | FilePath, monitor: Monitor
) -> tuple[pd.DataFrame, bool]:
    symbol = MAP_SYMBOLS[name]
    with open_map(source, name) as raster:
        values = along_paths(paths, raster, monitor)
    means = values["mean"].dropna()
    if name in SIGNS and len(means) and (means * SIGNS[name] < 0).all():
        sign = "negative" if SIGNS[name] < 0 else "positive"
        monitor.warn(f"{symbol} is {sign} in normal air, but on no link in {raster.name}.")
    return values, raster.synthetic


def _cover_notes(values: pd.DataFrame, name: str) -> Texts:
    symbol, cover = MAP_SYMBOLS[name], values["cover"]
    return notes(
        {
            f"no {symbol} data on the path": cover == 0,
            f"{symbol} from part of the path only": (cover > 0) & (cover < 100),
            f"no {symbol} data at the centre": (cover > 0) & values["centre"].isna(),
        }
    )


def _account(table: pd.DataFrame, monitor: Monitor) -> None:
    cover = table["cover_pct"]
    monitor.info(f"{(cover > 0).sum()} of {len(table)} links have a gradient.")
    causes = {
        "are empty, of zero length or outside their CRS": cover.isna(),
        "lie wholly outside the G map's data": cover == 0,
        "lie partly outside the G map's data": (cover > 0) & (cover < 100),
    }
    for cause, affected in causes.items():
        if affected.any():
            monitor.warn(f"{affected.sum()} links {cause}: see their notes.")
