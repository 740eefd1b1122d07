"""Maps of coverage as styled GeoTIFFs."""

from collections.abc import Mapping
from pathlib import Path

import xarray as xr

from ..core.fields import QUANTITY_TAG, describe_field
from ..geo.raster import Frame
from .coverage_styles import best_site_style, height_style
from .rasters import write_geotiff


def write_coverage(
    maps: xr.Dataset, name: str, frame: Frame, sites: Mapping[int, str], path: Path
) -> None:
    """Write one map of coverage as a GeoTIFF, with its style beside it.

    Parameters
    ----------
    maps : xarray.Dataset
        The maps of `site_coverage`. Its attributes become tags.
    name : str
        The map to write: "least_m", "least_e_m" or "best_site".
    frame : Frame
        Where the cells lie.
    sites : mapping of int to str
        The name of each site by its number, for the legend of "best_site".
    path : pathlib.Path
        The file to write.

    Raises
    ------
    RefractError
        If the file cannot be written.
    """
    field, tags = describe_field(name), {**maps.attrs, QUANTITY_TAG: name}
    style = best_site_style(sites) if name == "best_site" else height_style()
    write_geotiff(path, frame, {field.alias: maps[name].values}, field.unit, tags, style)
