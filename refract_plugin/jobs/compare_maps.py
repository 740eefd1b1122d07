"""A map against another map, or against a site layer. Differences are map minus reference."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from ..core.arrays import Floats, Mask, Texts
from ..core.fields import FIELDS, SYNTHETIC, describe_field
from ..core.notes import join_notes, notes_where
from ..errors import RefractError
from ..geo.crs import in_degrees, transform_xy
from ..geo.grid import MOST_CELLS
from ..geo.points import as_numbers
from ..geo.raster import ANY_VALUE, Frame, Raster, as_source, open_map, open_raster
from ..monitor import SILENT, Monitor
from ..options import FilePath, RasterSource
from ..weather.maps.comparison import Comparison, DifferenceGrid, SitePlaces

CELLS_AT_ONCE = 200_000
LABEL_FIELDS = ("name", "station", "site", "id")


def compare_with_map(
    first: RasterSource | FilePath, second: RasterSource | FilePath, monitor: Monitor = SILENT
) -> tuple[Comparison, Floats, Frame]:
    """Compare a map with a reference map, on the cells of the first.

    Parameters
    ----------
    first : RasterSource or path-like
        The map to judge.
    second : RasterSource or path-like
        The reference, which is sampled bilinearly at the centres of those cells.
    monitor : Monitor, optional
        Receives progress and messages, and can cancel the run.

    Returns
    -------
    comparison : Comparison
        The pairs of values where both have data. Its `statistics` gives the bias and the rms.
    difference : numpy.ndarray
        Map minus reference, by row and column, in the map's unit. NaN where either has no data.
    frame : Frame
        Where those cells lie.

    Raises
    ------
    RefractError
        If `first` has over 10 million cells, `second` is tagged as another quantity, or they have
        data at no common place.

    Notes
    -----
    Cells in degrees weigh by their area, and other cells equally.
    """
    with open_raster(first, ANY_VALUE) as raster, open_map(second, raster.quantity) as other:
        frame = raster.frame
        count = frame.shape[0] * frame.shape[1]
        if count > MOST_CELLS:
            raise RefractError(f"{raster.name} has {count:,} cells; the limit is {MOST_CELLS:,}.")
        mapped, reference, weight = np.ones((3, count))
        for start in range(0, count, CELLS_AT_ONCE):
            monitor.step(start / count)
            cells = np.arange(start, min(start + CELLS_AT_ONCE, count))
            lon, lat = transform_xy(*frame.centres(cells), frame.crs)
            mapped[cells], reference[cells] = raster.sample(lon, lat), other.sample(lon, lat)
            if in_degrees(frame.crs):
                weight[cells] = np.maximum(np.cos(np.radians(lat)), 1e-6)
        both = _require_overlap(mapped, reference, raster, other.name)
        names = Path(raster.name).name, Path(other.name).name
        synthetic = raster.synthetic or other.synthetic
        grid = DifferenceGrid((mapped - reference).reshape(frame.shape), frame)
        pairs = Comparison(
            mapped[both], reference[both], weight[both], names, raster.unit or other.unit,
            synthetic, grid=grid, caveats=(*_map_caveats(raster), *_map_caveats(other)),
        )  # fmt: skip
    _log_comparison(pairs, monitor)
    return pairs, grid.difference, frame


def compare_with_sites(
    source: RasterSource | FilePath,
    sites: pd.DataFrame,
    field: str | None = None,
    monitor: Monitor = SILENT,
) -> tuple[Comparison, pd.DataFrame]:
    """Compare a map with the values that sites measured.

    Parameters
    ----------
    source : RasterSource or path-like
        The map, which is sampled bilinearly at the sites.
    sites : pandas.DataFrame
        A table with `lon` and `lat` in degrees.
    field : str, optional
        The sites' column of values, in the map's unit. None means the map's own quantity.
    monitor : Monitor, optional
        Receives progress and messages, and can cancel the run.

    Returns
    -------
    comparison : Comparison
        The pairs of values, which weigh equally, and the sites that were left out.
    table : pandas.DataFrame
        For each site `map_value`, `residual` (map minus site) and `note`.

    Raises
    ------
    RefractError
        If the sites lack the field, the map is tagged as another quantity, or no site has both
        values.

    Notes
    -----
    Agreement with stations that corrected the map proves nothing, so such a map gets a caveat.
    """
    lon, lat = as_numbers(sites, "lon"), as_numbers(sites, "lat")
    with open_raster(source, ANY_VALUE) as raster:
        field = field or raster.quantity or ""
        if field not in sites:
            raise RefractError(f"Set FIELD to the field of the sites that {raster.name} maps.")
        if field in FIELDS:
            raster.require(field)
        mapped = raster.sample(lon, lat, monitor)
    measured, error = as_numbers(sites, field), _standard_errors(source, raster, lon, lat)
    both = _require_overlap(mapped, measured, raster, f"the sites' {field}")
    gaps = {
        "the site has no position": np.isnan(lon + lat),
        "the map has no data here": np.isnan(mapped) & ~np.isnan(lon + lat),
        f"the site has no {field}": ~np.isfinite(measured),
    }
    labels = _site_labels(sites)
    left_out = {reason: labels[which].tolist() for reason, which in gaps.items() if which.any()}
    places = SitePlaces(labels[both], lon[both], lat[both], error[both], left_out)
    caveats = _map_caveats(raster)
    if field in raster.tags.get("corrected_by_stations", "").split(", "):
        caveats += ("The map was corrected by stations. Agreement with those proves nothing.",)
    names, unit = (
        (Path(raster.name).name, f"sites, {field}"),
        raster.unit or describe_field(field).unit,
    )
    pairs = Comparison(
        mapped[both], measured[both], np.ones(both.sum()), names, unit, raster.synthetic,
        sites=places, caveats=caveats,
    )  # fmt: skip
    of_map = np.where(np.isnan(mapped), "", raster.tags.get("caveats", ""))
    note = join_notes(notes_where({**gaps, SYNTHETIC: raster.synthetic}), of_map)
    residual = np.where(both, mapped - measured, np.nan)
    table = pd.DataFrame({"map_value": mapped, "residual": residual, "note": note})
    _log_comparison(pairs, monitor)
    return pairs, table


def _standard_errors(
    source: RasterSource | FilePath, raster: Raster, lon: Floats, lat: Floats
) -> Floats:
    """Sample band 2 of one of Refract's maps. Any other raster gives NaN."""
    if not raster.quantity or raster.bands != 2 or as_source(source).band != 1:
        return np.full(len(lon), np.nan)
    with open_raster(replace(as_source(source), band=2), ANY_VALUE) as errors:
        return errors.sample(lon, lat)


def _site_labels(sites: pd.DataFrame) -> Texts:
    """Return each site's name, else its id, else its number in the layer."""
    labels = np.array([f"site {number + 1}" for number in range(len(sites))], dtype=object)
    for name in reversed([name for name in LABEL_FIELDS if name in sites]):
        texts = np.array([str(value).strip() for value in sites[name]], dtype=object)
        if pd.api.types.is_float_dtype(sites[name]):  # whole numbers with a NULL among them
            texts = np.array([text.removesuffix(".0") for text in texts], dtype=object)
        labels = np.where(sites[name].notna().to_numpy() & (texts != ""), texts, labels)
    return labels


def _map_caveats(raster: Raster) -> tuple[str, ...]:
    caveats = raster.tags.get("caveats")
    return (f"{Path(raster.name).name}: {caveats}.",) if caveats else ()


def _require_overlap(mapped: Floats, reference: Floats, raster: Raster, other: str) -> Mask:
    """Return where both have a value, or raise `RefractError` if that is nowhere."""
    both = np.isfinite(mapped + reference)
    if not both.any():
        raise RefractError(f"{raster.name} and {other} have data at no common place.")
    return both


def _log_comparison(pairs: Comparison, monitor: Monitor) -> None:
    for caveat in pairs.caveats:
        monitor.warn(caveat)
    found = pairs.statistics()
    monitor.info(
        f"{len(pairs.mapped)} pairs: bias {found['bias']:+.4g}, rms {found['rms']:.4g} {pairs.unit}"
    )
