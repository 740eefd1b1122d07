"""Each hop's median and effective k, and how its gradient is distributed above the median."""

import numpy as np
import pandas as pd

from ..basics.arrays import Floats, within
from ..basics.notes import notes
from ..fields import percent_name
from ..geo.points import numbers
from ..monitor import SILENT, Monitor
from ..options.links import STANDARD_K, ClearanceOptions, Lookup, PerLink
from ..options.planning import Weather
from ..physics.gradient import (
    BOITHIAS_SHORTEST_KM,
    DUCTING,
    boithias_gradient,
    effective_gradient,
    gradient_of_k,
    k_factor,
)
from .curves import broken_line
from .earlier import k_caveats, k_is_from_a_plan, tail_caveats
from .found import Found
from .hops import Hops, field_named
from .lookup import OWN, looked_up, sites_for
from .remarks import merged

EFFECTIVE_PERCENT = 0.01  # of the time that k is below k_e
SITE_PERCENTS = (10, 1, 0.1, EFFECTIVE_PERCENT)  # for which sites may have a G that is exceeded
PERCENTS = np.array([50, 20, *np.logspace(1, -5, 13)])  # at which `exceeded_gradients` are given
OTHER_LENGTH = 0.1  # N-units/km in Boithias's gradient, which no rounding explains
LIKE_G = (15.0, -DUCTING)  # sizes that a median gradient has, and a median k has not
K_LIKE_G = "K looks like G or ΔN: k is 157/(157 + G), about 1.33"
BOITHIAS = "Boithias's formula for the length"
STANDARD_AIR = Weather(standard_air=True)


def hop_refraction(
    hops: Hops, options: ClearanceOptions, weather: Weather, monitor: Monitor
) -> pd.DataFrame:
    """`k`, `k_e`, their sources `k_src` and `k_e_src`, `note` and `synthetic` for each hop.

    Each is the user's number, else from the user's map or sites, else the lines' field `k_mean` or
    `k_e`, else the usual one.
    """
    median, effective = _median(hops, options.k, weather, monitor), Found.nothing(len(hops.line))
    if options.k_e is None:
        _fill_effective(effective, hops, weather, monitor)
    else:
        effective.fill(_own_k(hops, options.k_e), OWN)
        if weather.tail.is_set:
            monitor.warn("K_E is set, so the tail value does not set k_e.")
    drawn = np.isfinite(hops.length)
    like_gradient = (median.source == OWN) & np.isfinite(within(np.abs(median.value), *LIKE_G))
    if like_gradient.any():
        monitor.warn(f"On {like_gradient.sum()} hops {K_LIKE_G}.")
    remarks = {
        K_LIKE_G: like_gradient,
        "no k other than 0": np.isnan(median.value) & drawn,
        "no k_e other than 0": np.isnan(effective.value) & drawn,
        f"under {BOITHIAS_SHORTEST_KM:g} km: k_e is overcautious": (options.k_e is None)
        & (hops.length < BOITHIAS_SHORTEST_KM),
    }
    return pd.DataFrame(
        {
            "k": median.value,
            "k_e": effective.value,
            "k_src": median.source,
            "k_e_src": effective.source,
            "note": merged(median.caveats, effective.caveats, notes(remarks)),
            "synthetic": median.synthetic | effective.synthetic,
        }
    )


def exceeded_gradients(hops: Hops, k: Floats, k_e: Floats, sites: pd.DataFrame | None) -> Floats:
    """The path's G that is exceeded for each of `PERCENTS` of the time: a column for each hop.

    G rises with the logarithm of the percentage, from the median's through k_e's. The percentiles
    of a near site, taken to the path by Harvey's formula, shape that rise. If they end before
    99.99 %, as a radiosonde's do, they can only raise it.
    """
    median, effective = gradient_of_k(k), gradient_of_k(k_e)
    plain = _through_percents((50, EFFECTIVE_PERCENT), [median, effective])
    lookup = sites_for("g99", Lookup(), sites)
    if lookup.sites is None:
        return plain
    site = looked_up("g99", hops.paths, SILENT, lookup, any_site=False).site
    points = (numbers(site, f"g80_{percent_name(100 - each)}") for each in SITE_PERCENTS)
    knots = [
        effective_gradient(hops.length, within(point, np.nextafter(DUCTING, 0), 5000), True)
        for point in points
    ]
    whole = np.isfinite(knots[-1])
    knots[-1] = np.maximum(knots[-1], effective)
    measured = _through_percents((50, *SITE_PERCENTS), [median, *knots])
    return np.where(whole, measured, np.fmax(plain, measured))


def _through_percents(percents: tuple[float, ...], gradients: list[Floats]) -> Floats:
    knots = np.array(gradients)
    knots = np.where(np.isnan(knots), np.nan, np.fmax.accumulate(knots))
    rarity = np.broadcast_to(-np.log(percents)[:, None], knots.shape)
    return np.array([broken_line(-np.log(each), rarity, knots) for each in PERCENTS])


def _own_k(hops: Hops, value: PerLink) -> Floats:
    k = hops.setting(value)
    return np.where(k == 0, np.nan, k)


def _earlier_field(hops: Hops, name: str, weather: Weather) -> str:
    """The lines' field of that name, unless it is left from a plan that is now made anew."""
    planned_anew = k_is_from_a_plan(hops) and not weather.standard_air
    return "" if planned_anew else field_named(name, hops.lines.fields)


def _median(hops: Hops, own: PerLink, weather: Weather, monitor: Monitor) -> Found:
    found = Found.nothing(len(hops.line))
    if own is not None:
        found.fill(_own_k(hops, own), OWN)
        if weather.g.is_set and not weather.standard_air:
            monitor.warn("K is set, so the map of G does not set k.")
        return found
    lookup = sites_for("g", weather.g, weather.sites)
    field = "" if lookup.is_set else _earlier_field(hops, "k_mean", weather)
    if field:
        monitor.info(f"K is not set, so the links' field {field} is used.")
        found.fill(_own_k(hops, f"field:{field}"), f"field {field}", k_caveats(hops))
    missing = np.isnan(found.value) & np.isfinite(hops.length)
    if not missing.any():
        return found
    if weather.standard_air and not lookup.is_set:
        if not field:
            monitor.info("K is not set and the links have no field k_mean, so 4/3 is used.")
        found.fill(np.full(len(missing), STANDARD_K), "standard air")
    else:
        g = looked_up("g", hops.paths, monitor, lookup)
        found.fill(k_factor(g.value), g.source, g.caveats, g.synthetic)
        if (g.value > 0).any() and not (g.value < 0).any():
            monitor.warn("G is negative in normal air, but on no link here. Is the map one of ΔN?")
    found.remark(missing & bool(field), f"no {field} on this link: k is that of the usual air")
    return found


def _fill_effective(found: Found, hops: Hops, weather: Weather, monitor: Monitor) -> None:
    length, lookup = hops.length, sites_for("tail", weather.tail, weather.sites)
    if lookup.is_set:
        own = hops.setting(lookup.value)
        tail = looked_up("tail", hops.paths, monitor, lookup, own, any_site=False)
        k_e = k_factor(effective_gradient(length, tail.value, True))
        found.fill(k_e, "Harvey's formula, from " + tail.source, synthetic=tail.synthetic)
        found.remark(np.isfinite(length), tail.caveats)
    elif field := _earlier_field(hops, "k_e", weather):
        monitor.info(f"K_E is not set, so the links' field {field} is used.")
        k_e = _own_k(hops, f"field:{field}")
        of_line = numbers(hops.lines.fields, "g_boithias")[hops.line]
        other_length = np.abs(of_line - boithias_gradient(length)) > OTHER_LENGTH
        other_length &= np.isfinite(k_e)
        k_e = np.where(other_length, _for_own_length(hops), k_e)
        found.remark(other_length, "k_e is worked out anew for this hop's own length")
        found.fill(k_e, f"field {field}", tail_caveats(hops))
    found.fill(k_factor(effective_gradient(length, np.nan, False)), BOITHIAS)


def _for_own_length(hops: Hops) -> Floats:
    """The k_e of Link gradients for each hop alone. A whole chain's would flatter its hops."""
    tail, harvey, used = (
        numbers(hops.lines.fields, name)[hops.line] for name in ("g_tail", "g_harvey", "g_eff")
    )
    by_harvey = np.isclose(used, np.minimum(harvey, tail))
    return k_factor(effective_gradient(hops.length, tail, by_harvey))
