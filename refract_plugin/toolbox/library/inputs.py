"""What a Python caller passes, as the plain types that a job's run takes."""

import os
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

from ...core.declarations import Parameter
from ...core.files import is_path
from ...errors import RefractError
from ...monitor import Monitor
from ...options import WGS84, Extent, RasterSource


class Inputs:
    """Reads one run's inputs. Rasters in memory last as long as `stack`.

    Attributes
    ----------
    layers : dict
        Each vector input as a GeoDataFrame, by its key, for outputs that add to it.
    """

    def __init__(self, stack: ExitStack, monitor: Monitor) -> None:
        self._stack, self._monitor = stack, monitor
        self.layers: dict[str, Any] = {}

    def read(self, parameter: Parameter, value: Any) -> Any:
        """The value of a parameter of any kind."""
        readers: dict[str, Callable[[str, Any], Any]] = {
            **dict.fromkeys(("files", "folder", "store"), _path),
            "file": self._file,
            "raster": self._raster,
            "rasters": self._rasters,
            "points": self._points,
            "links": self._links,
            "polygons": _polygons,
            **dict.fromkeys(("places", "shapes"), partial(self._any, parameter.kind)),
            "extent": _extent,
            "position": _position,
            "crs": _crs,
        }
        if value is None or parameter.kind not in readers:
            return value
        return readers[parameter.kind](parameter.key, value)

    def _file(self, key: str, value: Any) -> Any:
        if key == "MONTHLY" and hasattr(value, "dims"):
            return self._raster(key, value)
        return _path(key, value)

    def _raster(self, key: str, value: Any) -> RasterSource:
        if isinstance(value, RasterSource):
            return value
        if is_path(value):
            return RasterSource(os.path.expanduser(value))  # noqa: PTH111 (it may be no plain path)
        from .rasters import open_in_memory

        return self._stack.enter_context(open_in_memory(key, value))

    def _rasters(self, key: str, value: Any) -> list[RasterSource]:
        several = isinstance(value, list | tuple)
        return [self._raster(key, each) for each in (value if several else [value])]

    def _points(self, key: str, value: Any) -> Any:
        from ...geo.points import with_positions
        from .layers import read_points

        self.layers[key] = read_points(key, value, self._monitor)
        return with_positions(self.layers[key])

    def _links(self, key: str, value: Any) -> Any:
        from ...geo.lines import lines_from_frame
        from .layers import read_links

        self.layers[key] = read_links(key, value, self._monitor)
        return lines_from_frame(self.layers[key], self._monitor)

    def _any(self, kind: str, key: str, value: Any) -> Any:
        from .layers import read_any

        return read_any(key, value, kind, self._monitor)


def _path(key: str, value: Any) -> Path:
    if not is_path(value):
        raise RefractError(
            f"{key} must be the path of a file or folder, not a {type(value).__name__}."
        )
    return Path(value).expanduser()


def _polygons(key: str, value: Any) -> Any:
    from .layers import read_polygons

    return read_polygons(key, value)


def _extent(key: str, value: Any) -> Extent:
    if isinstance(value, Extent):
        return value
    if hasattr(value, "total_bounds"):
        value = (*value.total_bounds, value.crs or WGS84)
    try:
        west, south, east, north, *crs = value
        sides = map(float, (west, south, east, north))
        return Extent(*sides, *(_crs(key, each) for each in crs))  # type: ignore[arg-type]
    except (TypeError, ValueError):
        raise RefractError(
            f"{key} must be (west, south, east, north), with a CRS after those unless they are "
            f"degrees, not {value!r}."
        ) from None


def _position(key: str, value: Any) -> tuple[float, float]:
    try:
        lon, lat = (value.x, value.y) if hasattr(value, "x") else value
        return float(lon), float(lat)
    except (TypeError, ValueError):
        raise RefractError(f"{key} must be (longitude, latitude), not {value!r}.") from None


def _crs(key: str, value: Any) -> str:
    if hasattr(value, "to_wkt"):
        return value.to_wkt()
    return f"EPSG:{value}" if isinstance(value, int) else str(value)
