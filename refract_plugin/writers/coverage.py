"""Maps of coverage as styled GeoTIFFs."""

from collections.abc import Mapping
from pathlib import Path

import xarray as xr

from ..core.fields import QUANTITY_TAG, described
from ..core.files.staging import writing
from ..geo.raster import Frame
from .coverage_styles import best_site_style, height_style
from .rasters import geotiff_bytes
from .styles import write_style


def write_coverage(
    maps: xr.Dataset, name: str, frame: Frame, sites: Mapping[int, str], path: Path
) -> None:
    """Write one of the maps. `sites` has the name of each site by its number."""
    field, tags = described(name), {**maps.attrs, QUANTITY_TAG: name}
    with writing(path):
        path.write_bytes(geotiff_bytes(frame, {field.alias: maps[name].values}, field.unit, tags))
        write_style(path, best_site_style(sites) if name == "best_site" else height_style())
