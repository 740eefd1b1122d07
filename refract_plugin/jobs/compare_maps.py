"""A map against another map, or against a site layer. Differences are map minus reference."""

from pathlib import Path

import numpy as np
import pandas as pd

from ..basics.arrays import Floats, Mask
from ..basics.notes import notes
from ..errors import RefractError
from ..fields import FIELDS, SYNTHETIC, described
from ..geo.crs import in_degrees, transformed
from ..geo.grid import MOST_CELLS
from ..geo.points import numbers
from ..geo.raster import ANY_VALUE, Frame, Raster, open_map, open_raster
from ..maps.comparison import Comparison
from ..monitor import SILENT, Monitor
from ..options import FilePath, RasterSource

CELLS_AT_ONCE = 200_000


def compare_with_map(
    first: RasterSource | FilePath, second: RasterSource | FilePath, monitor: Monitor = SILENT
) -> tuple[Comparison, Floats, Frame]:
    """The comparison, and the difference on the first map's cells."""
    with open_raster(first, ANY_VALUE) as raster, open_map(second, raster.quantity) as other:
        frame = raster.frame
        count = frame.shape[0] * frame.shape[1]
        if count > MOST_CELLS:
            raise RefractError(f"{raster.name} has {count:,} cells; the limit is {MOST_CELLS:,}.")
        mapped, reference, weight = np.ones((3, count))
        for start in range(0, count, CELLS_AT_ONCE):
            monitor.step(start / count)
            cells = np.arange(start, min(start + CELLS_AT_ONCE, count))
            lon, lat = transformed(*frame.centres(cells), frame.crs)
            mapped[cells], reference[cells] = raster.sample(lon, lat), other.sample(lon, lat)
            if in_degrees(frame.crs):
                weight[cells] = np.maximum(np.cos(np.radians(lat)), 1e-6)
        both = _overlap(mapped, reference, raster, other.name)
        names = Path(raster.name).name, Path(other.name).name
        synthetic = raster.synthetic or other.synthetic
        pairs = Comparison(
            mapped[both], reference[both], weight[both], names, raster.unit or other.unit, synthetic
        )
    return _logged(pairs, monitor), (mapped - reference).reshape(frame.shape), frame


def compare_with_sites(
    source: RasterSource | FilePath,
    sites: pd.DataFrame,
    field: str | None = None,
    monitor: Monitor = SILENT,
) -> tuple[Comparison, pd.DataFrame]:
    """The comparison, and new fields for each site. `field` defaults to the map's own quantity."""
    with open_raster(source, ANY_VALUE) as raster:
        field = field or raster.quantity or ""
        if field not in sites:
            raise RefractError(f"Set FIELD to the field of the sites that {raster.name} maps.")
        if field in FIELDS:
            raster.require(field)
        mapped = raster.sample(numbers(sites, "lon"), numbers(sites, "lat"), monitor)
    measured = numbers(sites, field)
    both = _overlap(mapped, measured, raster, f"the sites' {field}")
    note = notes(
        {
            "the map has no data here": np.isnan(mapped),
            f"the site has no {field}": np.isnan(measured),
            SYNTHETIC: raster.synthetic,
        }
    )
    names, unit = (Path(raster.name).name, f"sites, {field}"), raster.unit or described(field).unit
    pairs = Comparison(
        mapped[both], measured[both], np.ones(both.sum()), names, unit, raster.synthetic
    )
    table = pd.DataFrame({"map_value": mapped, "residual": mapped - measured, "note": note})
    return _logged(pairs, monitor), table


def _overlap(mapped: Floats, reference: Floats, raster: Raster, other: str) -> Mask:
    both = np.isfinite(mapped + reference)
    if not both.any():
        raise RefractError(f"{raster.name} and {other} have data at no common place.")
    return both


def _logged(pairs: Comparison, monitor: Monitor) -> Comparison:
    found = pairs.statistics()
    monitor.info(
        f"{len(pairs.mapped)} pairs: bias {found['bias']:+.4g}, rms {found['rms']:.4g} {pairs.unit}"
    )
    return pairs
