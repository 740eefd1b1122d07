"""From the hops of a network to the interference at each of its receivers."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..core.declarations import is_unset
from ..core.fields import SYNTHETIC
from ..errors import RefractError
from ..geo.path_terrain import log_dem_caveats
from ..monitor import SILENT, Monitor
from ..options import FilePath, RasterSource
from ..options.equipment import AntennaOptions, EquipmentOptions
from ..options.interference import NetworkInterferenceOptions
from ..options.links import ClearanceOptions, FadingOptions
from ..options.planning import PlanOptions
from ..radio.interference.ground import GUESSES, open_landscape
from ..radio.links.hops import hops_of
from ..radio.links.labels import label_hops, link_names
from ..radio.links.layers import AnyLines, as_lines
from ..radio.links.planning import plan_hops
from ..radio.network.conflicts import find_conflicts
from ..radio.network.couplings import Couplings
from ..radio.network.receivers import pair_table, receiver_table
from ..radio.network.sums import sum_interference
from ..radio.network.ways import join_ways, read_ways
from .link_interference import COARSE_CELL_M

MOST_HOPS = 5000


class Interference(NamedTuple):
    """A row for each receiver, at `lon` and `lat`, and one for each path that reaches one."""

    receivers: pd.DataFrame
    pairs: pd.DataFrame


def network_interference(
    lines: AnyLines,
    dem: RasterSource | FilePath,
    options: NetworkInterferenceOptions | None = None,
    monitor: Monitor = SILENT,
    *,
    others: AnyLines | None = None,
    name: str = "",
) -> Interference:
    """Sum the interference from every transmitter of a network at every other hop's receiver.

    Parameters
    ----------
    lines : geopandas.GeoDataFrame or Lines
        The links, in any CRS. A sends to B, and B to A where it has a frequency of its own.
    dem : RasterSource or path-like
        Ground heights in m above sea level, also between the hops.
    options : NetworkInterferenceOptions, optional
        The hops' settings as for `plan_links`, the receivers, the air and the surface. None takes
        them from the lines' fields.
    monitor : Monitor, optional
        Receives progress and messages, and can cancel the run.
    others : geopandas.GeoDataFrame or Lines, optional
        Other operators' links, with their settings in their fields. They disturb and are disturbed.
    name : str, optional
        The field that names a link. If empty, one of a usual name.

    Returns
    -------
    Interference
        The receivers with `i_dbm` (the sum), `degrad_db`, `worst`, `avail_pct` (what is left),
        `verdict`, `reason` and `note`; and up to 50 of the strongest paths to each.

    Raises
    ------
    RefractError
        If there are over 5,000 hops, or the DEM cannot be read.

    Notes
    -----
    The levels are those exceeded for a share of the time, all at once, which is cautious. Antennas
    at one site are outside P.452: a high/low conflict there is named, and fails. Scatter by rain,
    and fading of the interference, are left out. See docs/networks.md.

    References
    ----------
    .. [1] ITU-R P.452-18.
    .. [2] ITU-R F.699 and F.1245, for the reference patterns (second-hand).
    """
    options = options or NetworkInterferenceOptions()
    equipment = replace(options.plan.equipment, without_count=True)
    options = replace(options, plan=replace(options.plan, equipment=equipment))
    layers = [as_lines(each, monitor) for each in (lines, others) if each is not None]
    hops = list(map(hops_of, layers))
    if (count := sum(len(each.line) for each in hops)) > MOST_HOPS:
        raise RefractError(f"There are {count:,} hops, and the limit is {MOST_HOPS:,}.")
    plans = [plan_hops(hops[0], dem, options.plan, monitor.part(0, 0.08))]
    ways = read_ways(plans[0], options.channels, monitor)
    names = [link_names(layers[0].fields, name)]
    if others is not None:
        of_others = replace(
            monitor.part(0.08, 0.1), warn=lambda text: monitor.warn(f"OTHERS: {text}")
        )
        plans.append(plan_hops(hops[1], dem, _for_others(options.plan), of_others))
        theirs = read_ways(plans[1], options.channels, of_others, is_other=True)
        ways = join_ways(ways, theirs, len(hops[0].line))
        unnamed = [f"Other link {number + 1}" for number in range(len(layers[1].fields))]
        names.append(link_names(layers[1].fields, "") or unnamed)
    labels = label_hops(plans, names, monitor)
    sites = np.array([labels.sites.number[each.side, each.hop] for each in ways[1:3]])

    surface = replace(options.surface, land=plans[0].model.land)
    with open_landscape(dem, surface, monitor) as landscape:
        remarks = [*log_dem_caveats(landscape.dem, SILENT, COARSE_CELL_M), *landscape.caveats]
        remarks += [SYNTHETIC] * landscape.dem.synthetic
        couplings = Couplings(ways, landscape, options.channels, options.air, monitor)
        sums = sum_interference(ways, sites, couplings, options.channels, monitor.part(0.1, 0.97))
    conflicts = find_conflicts(ways, *sites)
    found = Interference(
        receiver_table(plans, labels, ways, sums, conflicts, remarks, monitor),
        pair_table(labels, ways, sums, remarks),
    )
    _log_results(found, sums.computed, monitor)
    return found


def _for_others(options: PlanOptions) -> PlanOptions:
    """The settings that hold for anyone's hops: the ground, the air and the tables of equipment."""

    def shared(value: Any) -> Any:
        return value if is_unset(value) or isinstance(value, int | float) else None

    own, fading, weather = options.clearance, options.fading, options.weather
    antennas = options.equipment.antennas
    return PlanOptions(
        weather=replace(weather, tail=replace(weather.tail, value=shared(weather.tail.value))),
        clearance=ClearanceOptions(
            k=shared(own.k),
            k_e=shared(own.k_e),
            clutter=shared(own.clutter),
            clearing=shared(own.clearing),
            land=replace(own.land, ground_a=None, ground_b=None),
        ),
        fading=FadingOptions(
            margin=None,
            dn1=replace(fading.dn1, value=shared(fading.dn1.value)),
            rain=replace(fading.rain, value=shared(fading.rain.value)),
        ),
        equipment=EquipmentOptions(
            radios=options.equipment.radios,
            antennas=AntennaOptions(
                patterns=antennas.patterns, envelope=antennas.envelope, only_by_name=True
            ),
            only_by_name=True,
            without_count=True,
        ),
    )


def _log_results(found: Interference, computed: int, monitor: Monitor) -> None:
    receivers, pairs = found
    for guess in GUESSES if len(pairs) else ():
        if count := pairs["note"].str.contains(guess, regex=False).sum():
            monitor.warn(f"On {count} of {len(pairs)} paths {guess}.")
    sources = receivers["sources"].sum()
    monitor.info(f"{sources} pairs share a channel or are neighbours; {computed} were worked out.")
    passed, failed = ((receivers["verdict"] == each).sum() for each in ("pass", "fail"))
    monitor.info(f"Of {len(receivers)} receivers, {passed} pass and {failed} fail.")
    if undecided := len(receivers) - passed - failed:
        monitor.warn(f"{undecided} receivers have no verdict: see their reasons.")
