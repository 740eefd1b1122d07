"""The availability and the capacity between the sites of a chain, a ring or a mesh."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Integers, Mask
from ...core.caveat_codes import Code
from ...core.fields import SYNTHETIC
from ...core.tally import list_some
from ...errors import RefractError
from ...monitor import Monitor
from ...readers.radios import name_key
from ..links.capacity import LONG_HOP_KM
from ..links.labels import Labels
from ..links.planning import Plan
from .route_search import Graph, Routes, Step

MOST_SITES, MOST_FROM_ONE = 100, 2000  # between all of which routes are given, and from one site
ALWAYS = 100.0  # the outage of a hop that is down, or is not known to be up
UNKNOWN_COST, LEAST_COST = 1000.0, 1e-7
COLUMNS = [
    *("site_a", "site_b", "avail_low", "avail_high", "mbps", "mbps_max", "hops", "route", "spare"),
    *("spare_pct", "mbps_plan", "note", "lon_a", "lat_a", "lon_b", "lat_b"),
]


class _Links(NamedTuple):
    """The hops that join sites. The legs through a passive repeater count as one.

    Attributes
    ----------
    sites : Integers
        At both ends, as two rows.
    outage : Floats
        In % of the year: a row for the mode that was planned, and one for each of `rates`.
    least : Floats
        The outage of the planned mode that is certain, also without a verdict.
    top, planned : Floats
        The Mbit/s in usual air, and those of the planned mode.
    remarks : dict[str, Mask]
        What is said of a route that takes a marked hop, with {} for the names of those.
    """

    name: Any
    sites: Integers
    outage: Floats
    rates: Floats
    least: Floats
    top: Floats
    planned: Floats
    allowed: Floats
    is_unknown: Mask
    remarks: dict[str, Mask]


def route_table(plan: Plan, labels: Labels, hub: str, monitor: Monitor) -> pd.DataFrame:
    """`COLUMNS` for each pair of sites that hops join, or only for those with the site `hub`.

    The outages along a route add. Where two routes run side by side, `avail_low` takes the smaller
    of their outages and `avail_high` the product. A hop without a verdict on its fading is down,
    except in `avail_high`.
    """
    links, sites = _gather_links(plan, labels), labels.sites
    starts = _starts(labels, hub)
    cost = np.where(links.is_unknown, UNKNOWN_COST, links.outage[0] + LEAST_COST)
    graph, rows = Graph(links.sites, cost), []
    for number, start in enumerate(starts):
        monitor.step(number / len(starts))
        found = graph.routes_from(start, (-1 if hub else start).__lt__)
        for routes in monitor.watching(found, every=8):
            a, b = start, routes.best[-1].end
            places = sites.lon[a], sites.lat[a], sites.lon[b], sites.lat[b]
            rows.append([*sites.name[[a, b]], *_describe(routes, links, sites.name), *places])
    return pd.DataFrame(rows, columns=COLUMNS)


def _starts(labels: Labels, hub: str) -> list[int]:
    names = list(labels.sites.name)
    if len(names) > (most := MOST_FROM_ONE if hub else MOST_SITES):
        advice = "Select fewer links" if hub else "Set ROUTES_FROM to the name of one"
        raise RefractError(
            f"ROUTES takes up to {most} sites, and there are {len(names)}. {advice}."
        )
    starts = [n for n, name in enumerate(names) if not hub or name_key(name) == name_key(hub)]
    if hub and not starts:
        raise RefractError(f"ROUTES_FROM is {hub}, but the sites are {list_some(names, 12)}.")
    return starts


def _gather_links(plan: Plan, labels: Labels) -> _Links:
    sections, radios, modes = plan.model.repeaters, plan.service.radios, plan.capacity.modes
    rows = np.flatnonzero((sections.head == np.arange(len(labels.name))) & plan.model.hops.drawn)
    is_unknown = ~(plan.fading.passes | plan.fading.fails)
    planned = np.where(is_unknown, ALWAYS, np.fmin(plan.outage.shares.total, ALWAYS))
    by_mode = np.where(modes.passes | modes.fails, np.fmin(modes.outage, ALWAYS), ALWAYS)
    rates = np.unique(radios.modes.mbps[np.isfinite(radios.modes.mbps)])
    by_rate = [np.where(radios.modes.mbps >= rate, by_mode, ALWAYS).min(axis=0) for rate in rates]
    top = np.where(modes.fade_db >= 0, radios.modes.mbps, 0 * modes.fade_db)
    clearance, caveats = plan.clearance.through(sections), plan.caveats()
    is_long = sections.total(plan.model.hops.length) > LONG_HOP_KM
    remarks = {
        "there is no verdict on the fading of {}, which counts as down": is_unknown,
        "the clearance of {} fails": clearance.fails,
        "the clearance of {} is unchecked": ~clearance.passes & ~clearance.fails,
        "there is no radio on {}, and so no capacity": ~radios.has_modes & radios.has_modes.any(),
        Code.RAIN_EXTRAPOLATED.value: caveats.has(Code.RAIN_EXTRAPOLATED, Code.RAIN_BOUND_ONLY),
        Code.RAIN_COMMON.value: caveats.has(Code.RAIN_COMMON),
        Code.RADIO_GENERIC.value: caveats.has(Code.RADIO_GENERIC),
        Code.SELECTIVE.value: is_long & radios.has_modes,
        SYNTHETIC: plan.synthetic,
    }
    ends = labels.sites.number[0, rows], labels.sites.number[1, sections.tail[rows]]
    return _Links(
        labels.name[rows],
        np.array(ends),
        np.array([planned, *by_rate])[:, rows],
        rates,
        np.where(is_unknown, 0, planned)[rows],
        np.fmax.reduce(top)[rows],
        radios.of_key(radios.modes.mbps)[rows],
        plan.service.allowed[rows],
        is_unknown[rows],
        {text: holds[rows] for text, holds in remarks.items()},
    )


def _describe(routes: Routes, links: _Links, names: Any) -> list[Any]:
    """The cells of `COLUMNS` from `avail_low` to `note`."""

    def outage_of(hops: list[int]) -> Floats:
        return np.minimum(links.outage[:, hops].sum(axis=1), ALWAYS)

    def sites_of(route: list[Step]) -> str:
        return " > ".join(names[[route[0].start, *(step.end for step in route)]])

    best = [step.hop for step in routes.best]
    together, apart, top = np.zeros(len(links.outage)), 0.0, np.inf
    for first, second in routes.stretches():
        together += np.minimum(outage_of(first), outage_of(second))
        one, other = (min(links.least[hops].sum(), ALWAYS) for hops in (first, second))
        apart += one if first == second else one * other / 100
        top = np.minimum(top, np.fmax(links.top[first].min(), links.top[second].min()))
    together = np.minimum(together, outage_of(best))
    apart = min(apart, links.least[best].sum(), ALWAYS)
    used = sorted({step.hop for route in routes for step in route})
    is_lost = together[0] >= ALWAYS and links.is_unknown[used].any()
    held = links.rates[together[1:] <= np.fmin.reduce(links.allowed[used])]
    if_none = np.nan if np.isnan(top) or links.is_unknown[used].any() else 0
    spare = routes.second if routes.first == routes.best else routes.first
    notes = [
        text.format(list_some([links.name[hop] for hop in used if holds[hop]], 3))
        for text, holds in links.remarks.items()
        if holds[used].any()
    ]
    return [
        np.nan if is_lost else 100 - together[0],
        np.nan if is_lost else 100 - apart,
        held.max() if len(held) else if_none,
        top,
        len(best),
        sites_of(routes.best),
        "" if spare == routes.best else sites_of(spare),
        np.nan if spare == routes.best else 100 - outage_of([step.hop for step in spare])[0],
        links.planned[used].min(),
        "; ".join(notes),
    ]
