"""From link lines and maps to the gradient on each path."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .. import climatology
from ..core.arrays import Floats, Texts
from ..core.caveat_codes import Code
from ..core.fields import MAP_SYMBOLS, SYNTHETIC
from ..core.notes import join_notes, note_where, notes_where
from ..geo.lines import Lines
from ..geo.path_means import path_statistics, sample_points
from ..geo.paths import Paths, geodesics
from ..geo.raster import as_source, open_map, open_raster
from ..monitor import SILENT, Monitor
from ..options import SCHEMES, FilePath, RasterSource
from ..options.links import GradientOptions
from ..physics.classes import refraction_class
from ..physics.gradient import (
    BOITHIAS_SHORTEST_KM,
    DUCTING,
    effective_gradient,
    finite_k,
    harvey_gradient,
    path_error,
)
from ..radio.links.hops import line_values
from ..radio.links.layers import AnyLines, as_lines, with_results
from ..radio.links.lookup import look_up, map_caveats
from ..radio.links.monthly_gradients import pick_worst_month, worst_month
from ..radio.links.own_ground import MapOnGround
from ..radio.links.path_climatology import climate_gradient, path_climate

CLIMATE_CELL_M = 10_000.0  # about that of the built-in ground
SIGNS = {"g": -1, "dn": 1}  # in normal air
Maps = Mapping[str, RasterSource | FilePath | None]


def link_gradients(
    lines: AnyLines,
    g: RasterSource | FilePath | None = None,
    n0: RasterSource | FilePath | None = None,
    dn: RasterSource | FilePath | None = None,
    scheme: str = SCHEMES[0],
    monitor: Monitor = SILENT,
    *,
    options: GradientOptions | None = None,
) -> Any:
    """Average the refractivity gradient along each link, and derive its median and effective k.

    Parameters
    ----------
    lines : geopandas.GeoDataFrame or Lines
        The links, in any CRS. A line with bends is taken as a whole.
    g : RasterSource or path-like, optional
        A map of G in N-units/km. With None, the built-in climatology stands in for every map that
        is missing.
    n0, dn : RasterSource or path-like, optional
        Maps of N0 and ΔN in N-units. With None and a map of G, their fields are left out.
    scheme : str, optional
        The scheme of refraction classes: one of `SCHEMES`.
    monitor : Monitor, optional
        Receives progress and messages, and can cancel the run.
    options : GradientOptions, optional
        The method of the effective k, its point value, and monthly maps. None means Boithias's
        method and no such maps.

    Returns
    -------
    geopandas.GeoDataFrame or AddedFields
        The lines, with their own fields and those of `path_gradients`. `Lines` give `AddedFields`.
        An input field that has the name of a new one is kept under a name with a number, unless it
        is left from an earlier run of this job.

    Raises
    ------
    RefractError
        If a map cannot be read, or is tagged as another quantity.

    Notes
    -----
    The effective gradient is for 99.99 % of the time. Boithias's formula is for a continental
    temperate climate, and Harvey's needs a point value above -157 N-units/km. Both grow without
    bound on short paths, so the gradient is capped at the point value, or without one held at that
    of 20 km.

    References
    ----------
    .. [1] Boithias's and Harvey's formulas, as docs/methods/links.md states them.
    """
    maps, options = {"g": g, "n0": n0, "dn": dn}, options or GradientOptions()
    values = path_gradients(as_lines(lines, monitor), maps, scheme, options, monitor)
    return with_results(lines, values, None, "link_gradients", monitor)


def path_samples(
    lines: Lines, g: RasterSource | FilePath | None, monitor: Monitor = SILENT
) -> pd.DataFrame:
    """Return the points at which G is read along the lines.

    Parameters
    ----------
    lines : Lines
        The links.
    g : RasterSource or path-like or None
        A map of G in N-units/km. None means the built-in climatology.
    monitor : Monitor, optional
        Receives progress and messages, and can cancel the run.

    Returns
    -------
    pandas.DataFrame
        A row for each point: `link_no` (from 1), `dist_km` along the link, `lon` and `lat`
        (degrees), `g` (N-units/km), `k` and `note`.

    Raises
    ------
    RefractError
        If there would be over 20 million points.
    """
    paths = geodesics(lines)[0]
    if g is None:
        points = sample_points(paths, CLIMATE_CELL_M, climate_gradient)
        return points.assign(k=finite_k(points["g"]), note=climatology.CAVEAT)
    with open_map(g, "g") as raster:
        g_at = MapOnGround(raster, "g")
        points = sample_points(paths, g_at.cell_metres, partial(g_at.sample, monitor=monitor))
    remarks = notes_where({"no G data": points["g"].isna(), SYNTHETIC: raster.synthetic})
    note = join_notes(map_caveats(raster, "G"), remarks)
    return points.assign(k=finite_k(points["g"]), note=note)


class _PathValues(NamedTuple):
    """What the maps give along the paths.

    Attributes
    ----------
    values : dict of str to pandas.DataFrame
        The table of `path_statistics`, by quantity.
    error : numpy.ndarray
        The standard error of the mean of G, in N-units/km.
    worst : pandas.DataFrame or None
        The fields of the worst month, if months are known.
    note : numpy.ndarray
        The caveats of each path.
    """

    values: dict[str, pd.DataFrame]
    error: Floats
    worst: pd.DataFrame | None
    note: Texts


def path_gradients(
    lines: Lines, maps: Maps, scheme: str, options: GradientOptions, monitor: Monitor
) -> pd.DataFrame:
    """Compute the fields of `link_gradients`, without making a layer.

    Parameters
    ----------
    lines : Lines
        The links.
    maps : mapping of str to RasterSource or path-like or None
        The maps `g`, `n0` and `dn`. Without `g`, the climatology stands in for every map that is
        missing, the monthly ones too.
    scheme : str
        The scheme of refraction classes: one of `SCHEMES`.
    options : GradientOptions
        The method of the effective k, its point value, and monthly maps.
    monitor : Monitor
        Receives progress and messages, and can cancel the run.

    Returns
    -------
    pandas.DataFrame
        A row for each line. The main columns are `length_km`; `g_mean`, `g_min`, `g_max`,
        `g_centre` and the mean's error `g_se` (N-units/km); `k_mean`, `k_e`, `class`, `cover_pct`
        (% of the length) and `note`. N0 and ΔN each add `_mean` and `_centre` (N-units).
    """
    paths, problems = geodesics(lines)
    length = np.where(paths.length > 0, paths.length / 1000, np.nan)
    values, error, worst, note = _sample_paths(paths, length, maps, options, monitor)
    g, rest = values.pop("g"), monitor.part(1, 1)
    table = pd.DataFrame(
        {"length_km": length, **{f"g_{each}": g[each] for each in ("mean", "min", "max", "centre")}}
    )
    table["g_se"], table["k_mean"] = error, finite_k(g["mean"])
    table["class"], table["cover_pct"] = refraction_class(g["mean"], scheme), g["cover"]
    effective, of_effective = _effective_fields(lines, paths, length, options, rest)
    table = table.join(effective)
    for name, found in values.items():
        table[f"{name}_mean"], table[f"{name}_centre"] = found["mean"], found["centre"]
    remarks = {"k is infinite": table["g_mean"] == DUCTING}
    if worst is not None:
        table = table.join(worst)
        remarks["the worst of fewer than 12 months"] = (table.pop("months") < 12) & (length > 0)
        if "worst_seas" in worst:
            is_season = worst["worst_seas"].notna() & worst["worst_mon"].isna()
            remarks["the worst season: a single month can be worse"] = is_season
    table["note"] = join_notes(problems, note, of_effective, notes_where(remarks))
    table["k_note"] = note
    _log_coverage(table, monitor)
    return table


def _sample_paths(
    paths: Paths, length: Floats, maps: Maps, options: GradientOptions, monitor: Monitor
) -> _PathValues:
    sources = {name: source for name, source in maps.items() if source is not None}
    values: dict[str, pd.DataFrame] = {}
    worst, remarks = None, []
    if "g" in sources:
        error = _mean_error(paths, sources["g"], monitor.part(0, 0))
        error = path_error(error, length, options.error_length)
    else:
        monitor.warn(f"Without a map of G, the values are {climatology.CAVEAT}.")
        monitor.info(climatology.CREDIT)
        values, by_month = path_climate(paths, monitor)
        error = path_error(values["g"]["error"], length, climatology.ERROR_LENGTH_KM)
        worst, remarks = (
            pick_worst_month(by_month),
            [note_where(length > 0, f"G is {climatology.CAVEAT}")],
        )
    for number, (name, source) in enumerate(sources.items()):
        stage = monitor.part(number / len(sources), (number + 1) / len(sources))
        values[name], note = _sample_map(paths, name, source, stage)
        remarks.append(note)
    if options.monthly:
        worst = worst_month(paths, options.monthly, monitor.part(1, 1))
    return _PathValues(values, error, worst, join_notes(*remarks))


def _effective_fields(
    lines: Lines, paths: Paths, length: Floats, options: GradientOptions, monitor: Monitor
) -> tuple[pd.DataFrame, Texts]:
    """Return the fields of the effective gradient, and their notes."""
    own = line_values(options.tail.value, lines.fields)
    found = look_up("tail", paths, monitor, options.tail, own)
    tail_caveats = found.caveats.texts()
    tail, by_harvey = found.value, options.effective == "harvey"
    effective = effective_gradient(length, tail, by_harvey)
    capped, is_short = effective == tail, length < BOITHIAS_SHORTEST_KM
    table = pd.DataFrame({"g_boithias": effective_gradient(length, np.nan, False)})
    if options.tail.is_set:
        harvey = harvey_gradient(tail, length)
        table = table.assign(g_tail=tail, tail_km=found.distance, g_harvey=harvey, g_eff=effective)
        table["tail_note"] = join_notes(tail_caveats, note_where(found.synthetic, SYNTHETIC))
    unused = np.isfinite(tail) & ~capped & (not by_harvey)
    if unused.any():
        monitor.warn(
            f"The tail value does not set k_e on {unused.sum()} links, since Boithias's method "
            "needs only the length. To use it, set EFFECTIVE to harvey."
        )
    too_short = f"under {BOITHIAS_SHORTEST_KM:g} km"
    remarks = {
        f"{too_short}: the effective gradient is held": is_short & np.isnan(tail),
        f"{too_short}: the effective gradient is overstated": is_short & np.isfinite(tail),
        "no point tail value above -157": np.isnan(tail) & (length > 0) & options.tail.is_set,
        "the effective gradient is capped at the point value": capped,
        "k_e is Boithias's, and not from the tail value": unused,
        SYNTHETIC: found.synthetic,
    }
    return table.assign(k_e=finite_k(effective)), join_notes(tail_caveats, notes_where(remarks))


def _mean_error(paths: Paths, source: RasterSource | FilePath, monitor: Monitor) -> Floats:
    """Return the path mean of a two-band map's standard error, and NaN for any other map."""
    with open_map(source, "g") as raster:
        if raster.bands != 2:
            return np.full(len(paths.length), np.nan)
    with open_raster(replace(as_source(source), band=2, nodata=()), (0, 5000)) as errors:
        return path_statistics(paths, errors, monitor)["mean"].to_numpy()


def _sample_map(
    paths: Paths, name: str, source: RasterSource | FilePath, monitor: Monitor
) -> tuple[pd.DataFrame, Texts]:
    """Return a map's values along the paths, and their notes."""
    symbol = MAP_SYMBOLS[name]
    with open_map(source, name) as raster:
        values = MapOnGround(raster, name).along(paths, monitor)
    means = values["mean"].dropna()
    if name in SIGNS and len(means) and (means * SIGNS[name] < 0).all():
        sign = "negative" if SIGNS[name] < 0 else "positive"
        monitor.warn(f"{symbol} is {sign} in normal air, but on no link in {raster.name}.")
    if moved := values["moved"].sum():
        monitor.warn(f"On {moved} links, {Code.OWN_GROUND.value.format(label=symbol)}.")
    if caveats := map_caveats(raster, symbol):
        monitor.warn(f"{caveats[0].upper()}{caveats[1:]}.")
    of_map = join_notes(
        note_where(values["cover"] > 0, caveats), note_where(raster.synthetic, SYNTHETIC)
    )
    return values, join_notes(_cover_notes(values, name), of_map)


def _cover_notes(values: pd.DataFrame, name: str) -> Texts:
    symbol, cover = MAP_SYMBOLS[name], values["cover"]
    return notes_where(
        {
            f"no {symbol} data on the path": cover == 0,
            f"{symbol} from part of the path only": (cover > 0) & (cover < 100),
            f"no {symbol} data at the centre": (cover > 0) & values["centre"].isna(),
            Code.OWN_GROUND.value.format(label=symbol): values["moved"],
        }
    )


def _log_coverage(table: pd.DataFrame, monitor: Monitor) -> None:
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
