"""From hops and the air to the field along each, by the parabolic equation."""

from collections.abc import Callable
from typing import Any

from ..monitor import SILENT, Monitor
from ..options import FilePath, RasterSource
from ..options.propagation import PropagationOptions
from ..radio.links.hops import hops_of
from ..radio.links.layers import AnyLines, as_lines, with_results
from ..radio.propagation.study import Propagation, study_propagation
from ..radio.propagation.views import hop_table


def link_propagation(
    lines: AnyLines,
    dem: RasterSource | FilePath | None = None,
    options: PropagationOptions | None = None,
    monitor: Monitor = SILENT,
    *,
    on_study: Callable[[Propagation], None] | None = None,
) -> Any:
    """Compute the loss along each hop in measured air, with its ducts, terrain and reflections.

    Parameters
    ----------
    lines : geopandas.GeoDataFrame or Lines
        The links, in any CRS. On each hop A sends to B.
    dem : RasterSource or path-like, optional
        Ground heights in m above sea level. None means level ground at 0 m.
    options : PropagationOptions, optional
        The radio, the beams, the surface and the air. None means the defaults, with the
        climatology's gradient.
    monitor : Monitor, optional
        Receives progress and messages, and can cancel the run.
    on_study : callable, optional
        Is given all that was found, from which the fields can be drawn.

    Returns
    -------
    geopandas.GeoDataFrame or AddedFields
        The hops with their lines' fields, and with `pe_db`, the solver's basic loss (dB), and
        `loss_db`, that with gases and troposcatter. Of several ascents these are the medians, and
        `loss_p01` to `loss_p99` the percentiles. `Lines` give `AddedFields`.

    Raises
    ------
    RefractError
        If the DEM or the profiles cannot be read, or if every hop's grid is too large.

    Notes
    -----
    A hop gets a note and no loss if the DEM has a void on it, if the signal travels at more than
    15°, or if its grid is too large. The surface is smooth, and rain is left out. The method has
    met no measured signal.

    References
    ----------
    .. [1] ITU-R P.452-18, for the troposcatter.
    .. [2] ITU-R P.676-13, for the gases.
    """
    hops = hops_of(as_lines(lines, monitor))
    found = study_propagation(hops, dem, options or PropagationOptions(), monitor)
    table = hop_table(found)
    if lost := table["loss_db"].isna().sum():
        monitor.warn(f"{lost} of {len(table)} hops have no loss: see their notes.")
    if on_study:
        on_study(found)
    return with_results(lines, table, hops, "link_propagation", monitor)
