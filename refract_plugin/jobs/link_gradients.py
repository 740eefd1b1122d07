"""From link lines and maps to the gradient on each path."""

from collections.abc import Mapping
from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd

from ..basics.arrays import Floats, Texts, within
from ..basics.notes import joined, notes
from ..fields import MAP_SYMBOLS, SYNTHETIC
from ..geo.lines import Lines, from_frame
from ..geo.paths import Paths, geodesics
from ..geo.points import with_fields
from ..geo.raster import open_map, open_raster, stated
from ..links.along import along_paths, sample_points
from ..links.hops import per_line
from ..links.lookup import FAR_KM, looked_up
from ..links.months import worst_month
from ..monitor import SILENT, Monitor
from ..options import SCHEMES, FilePath, RasterSource
from ..options.links import GradientOptions
from ..physics.classes import refraction_class
from ..physics.gradient import (
    BOITHIAS_SHORTEST_KM,
    DUCTING,
    boithias_gradient,
    finite_k,
    harvey_gradient,
    path_error,
)

SIGNS = {"g": -1, "dn": 1}  # in normal air
Maps = Mapping[str, RasterSource | FilePath | None]


def link_gradients(
    lines: gpd.GeoDataFrame,
    g: RasterSource | FilePath,
    n0: RasterSource | FilePath | None = None,
    dn: RasterSource | FilePath | None = None,
    scheme: str = SCHEMES[0],
    monitor: Monitor = SILENT,
    *,
    options: GradientOptions | None = None,
) -> gpd.GeoDataFrame:
    """The lines with their own fields and the path values of the maps of G, N0 and ΔN.

    An input field that has the name of a new one is kept under a name with a number.
    """
    values = path_gradients(
        from_frame(lines, monitor),
        {"g": g, "n0": n0, "dn": dn},
        scheme,
        options or GradientOptions(),
        monitor,
    )
    return with_fields(lines, values, monitor)


def path_samples(
    lines: Lines, g: RasterSource | FilePath, monitor: Monitor = SILENT
) -> pd.DataFrame:
    """The points at which a map of G is read along the lines."""
    with open_map(g, "g") as raster:
        points = sample_points(geodesics(lines)[0], raster, monitor)
    remarks = {"no G data": points["g"].isna(), SYNTHETIC: raster.synthetic}
    return points.assign(k=finite_k(points["g"]), note=notes(remarks))


def path_gradients(
    lines: Lines, maps: Maps, scheme: str, options: GradientOptions, monitor: Monitor
) -> pd.DataFrame:
    """The new fields alone, a row for each line. `maps` has `g`, and may have `n0` and `dn`."""
    paths, note = geodesics(lines)
    length = np.where(paths.length > 0, paths.length / 1000, np.nan)
    given = {name: source for name, source in maps.items() if source is not None}
    along, synthetic = {}, False
    for number, (name, source) in enumerate(given.items()):
        part = monitor.part(number / len(given), (number + 1) / len(given))
        along[name], from_sample = _sampled(paths, name, source, part)
        note, synthetic = joined(note, _cover_notes(along[name], name)), synthetic or from_sample
    g, rest = along.pop("g"), monitor.part(1, 1)
    table = pd.DataFrame(
        {"length_km": length, **{f"g_{each}": g[each] for each in ("mean", "min", "max", "centre")}}
    )
    table["g_se"] = path_error(_mean_error(paths, given["g"], rest), length, options.error_length)
    table["k_mean"], table["class"] = finite_k(g["mean"]), refraction_class(g["mean"], scheme)
    table["cover_pct"] = g["cover"]
    table = table.join(_effective(lines, paths, length, options, rest))
    note, synthetic = joined(note, table.pop("note")), table.pop("synthetic") | synthetic
    for name, values in along.items():
        table[f"{name}_mean"], table[f"{name}_centre"] = values["mean"], values["centre"]
    remarks = {"k is infinite": table["g_mean"] == DUCTING}
    if options.monthly:
        table = table.join(worst_month(paths, options.monthly, rest))
        remarks["the worst of fewer than 12 months"] = (table.pop("months") < 12) & (length > 0)
    table["note"] = joined(note, notes({**remarks, SYNTHETIC: synthetic}))
    _account(table, monitor)
    return table


def _effective(
    lines: Lines,
    paths: Paths,
    length: Floats,
    options: GradientOptions,
    monitor: Monitor,
) -> pd.DataFrame:
    found = looked_up(
        "tail", paths, monitor, options.tail, per_line(options.tail.value, lines.fields)
    )
    tail = within(found.value, np.nextafter(DUCTING, 0), 5000) + 0 * length
    table = pd.DataFrame({"g_boithias": boithias_gradient(length)})
    chosen = (
        table["g_boithias"] if options.effective == "boithias" else harvey_gradient(tail, length)
    )
    capped = chosen > tail
    effective = np.where(capped, tail, chosen)
    if options.tail.is_set:
        table = table.assign(
            g_tail=tail,
            tail_km=found.distance,
            g_harvey=harvey_gradient(tail, length),
            g_eff=effective,
        )
    remarks = {
        f"under {BOITHIAS_SHORTEST_KM:g} km: the effective gradient is overstated": length
        < BOITHIAS_SHORTEST_KM,
        "no point tail value above -157": np.isnan(tail) & (length > 0) & options.tail.is_set,
        "the effective gradient is capped at the point value": capped,
        f"tail value from a site over {FAR_KM:g} km away": found.distance > FAR_KM,
    }
    return table.assign(k_e=finite_k(effective), note=notes(remarks), synthetic=found.synthetic)


def _mean_error(paths: Paths, source: RasterSource | FilePath, monitor: Monitor) -> Floats:
    """The path mean of a two-band map's standard error."""
    with open_map(source, "g") as raster:
        if raster.bands != 2:
            return np.full(len(paths.length), np.nan)
    with open_raster(replace(stated(source), band=2, nodata=()), (0, 5000)) as errors:
        return along_paths(paths, errors, monitor)["mean"].to_numpy()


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
