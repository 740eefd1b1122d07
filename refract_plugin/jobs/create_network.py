"""From a list of links or of sites to a network, which the planner's desk edits."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from ..core.network.layout import Network
from ..monitor import SILENT, Monitor
from ..options import FilePath, RasterSource
from ..radio.links.hops import hops_of
from ..radio.links.layers import AnyLines, as_lines
from ..radio.network.assembly import assemble_network
from ..readers.radios import radio_rows, read_radios


def create_network(
    lines: AnyLines | None = None,
    points: pd.DataFrame | None = None,
    repeaters: pd.DataFrame | None = None,
    radios: FilePath | None = None,
    settings: Mapping[str, Any] | None = None,
    monitor: Monitor = SILENT,
) -> Network:
    """Gather links and sites into a network, which `core.network.storage.write_network` saves.

    Parameters
    ----------
    lines : geopandas.GeoDataFrame or Lines, optional
        Links in any CRS, or a plan. Each bend starts a new hop. None means no hops.
    points : pandas.DataFrame, optional
        Sites with `lon` and `lat`, and perhaps a name and an antenna height.
    repeaters : pandas.DataFrame, optional
        Sites with a `dish` in m or an `area` in m², which are passive.
    radios : path-like, optional
        A table of radios, which is copied into the network. An only one serves hops that name none.
    settings : mapping, optional
        Values by the keys of the parameters of Plan links. A raster is a `RasterSource`.
    monitor : Monitor, optional
        Receives messages, and can cancel the run.

    Returns
    -------
    Network
        Its sites, hops, radios and settings.
    """
    own = {key: value for key, value in (settings or {}).items() if value is not None}
    hops = None if lines is None else hops_of(as_lines(lines, monitor))
    given = [*own, *["RADIOS"] * (radios is not None), *["REPEATERS"] * (repeaters is not None)]
    network = assemble_network(hops, points, repeaters, own.get("DEM"), given, monitor)
    rows = [] if radios is None else radio_rows(read_radios(radios, monitor).values())
    if len(names := {row["radio"] for row in rows}) == 1:
        for _, hop in network.hops:
            hop["radio"] = hop["radio"] or min(names)
    stored = {key: _as_stored(key, value, monitor) for key, value in own.items()}
    monitor.info(f"The network has {len(network.sites)} sites and {len(network.hops)} hops.")
    return network._replace(radios=rows, settings={**network.settings, **stored})


def _as_stored(key: str, value: Any, monitor: Monitor) -> Any:
    if not isinstance(value, RasterSource):
        return value
    path = Path(value.path)
    if value.nodata:
        monitor.warn(f"The network keeps only the file of {key}, and not the nodata set in QGIS.")
    return os.fspath(path.absolute() if path.exists() else value.path)
