"""Each hop's median and effective k, and how its gradient is distributed above the median."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..basics.arrays import Floats, within
from ..fields import percent_name
from ..geo.points import numbers
from ..monitor import SILENT
from ..options.links import STANDARD_K, Lookup, PerLink
from ..options.planning import Weather
from ..physics.gradient import (
    BOITHIAS_SHORTEST_KM,
    DUCTING,
    effective_gradient,
    gradient_of_k,
    k_factor,
)
from .caveats import Caveats
from .codes import Code
from .curves import broken_line
from .hops import Hops, field_named
from .lookup import look_up, sites_for
from .settings import SettingReader
from .sources import Source, Sourced

EFFECTIVE_PERCENT = 0.01  # of the time that k is below k_e
SITE_PERCENTS = (10, 1, 0.1, EFFECTIVE_PERCENT)  # for which sites may have a G that is exceeded
PERCENTS = np.array([50, 20, *np.logspace(1, -5, 13)])  # at which `exceeded_gradients` are given
OTHER_LENGTH = 0.1  # N-units/km in Boithias's gradient, which no rounding explains
LIKE_G = (15.0, -DUCTING)  # sizes that a median gradient has, and a median k has not
BOITHIAS = "Boithias's formula for the length"
STANDARD_AIR = Weather(standard_air=True)


class Refraction(NamedTuple):
    """The median k, and the effective k that is exceeded 99.99 % of the time."""

    k: Sourced
    k_e: Sourced
    caveats: Caveats


def read_refraction(
    reader: SettingReader, k: PerLink, k_e: PerLink, weather: Weather
) -> Refraction:
    """Each hop's k and k_e.

    Each is the user's number, else from the user's map or sites, else what an earlier plan or Link
    gradients left on the lines, else the usual one.
    """
    hops = reader.hops
    median, effective = _median(reader, k, weather), _effective(reader, k_e, weather)
    caveats = median.caveats + effective.caveats
    like_gradient = median.stated & np.isfinite(within(np.abs(median.value), *LIKE_G))
    caveats.warn(Code.K_LIKE_G, like_gradient, reader.monitor)
    caveats.add(Code.UNUSABLE, median.missing & hops.drawn, what="k")
    caveats.add(Code.UNUSABLE, effective.missing & hops.drawn, what="k_e")
    return Refraction(median, effective, caveats)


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
    site = look_up("g99", hops.paths, SILENT, lookup, any_site=False).site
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


def _stated_k(reader: SettingReader, key: str, value: PerLink, is_replaced: bool) -> Sourced:
    """What this run is given, or else the earlier plan unless that `is_replaced` by a new map."""
    found = Sourced.nothing(len(reader.hops.line))
    if value is not None or not is_replaced:
        found.take(reader.read(key, value))
        found.drop(found.value == 0)
    return found


def _field_of_k(reader: SettingReader, name: str) -> tuple[Floats, str]:
    """The values and the source's name of the lines' `k_mean` or `k_e`."""
    field = field_named(name, reader.hops.lines.fields)
    k = reader.hops.setting(f"field:{field}")
    return np.where(k == 0, np.nan, k), f"field {field}"


def _median(reader: SettingReader, value: PerLink, weather: Weather) -> Sourced:
    hops, monitor = reader.hops, reader.monitor
    found = _stated_k(reader, "K", value, weather.g.is_set)
    if value is not None:
        if weather.g.is_set and not weather.standard_air:
            monitor.warn("K is set, so the map of G does not set k.")
        return found
    lookup = sites_for("g", weather.g, weather.sites)
    field = "" if lookup.is_set else _fill_median_from_lines(found, reader, weather)
    missing = found.missing & hops.drawn
    if missing.any() and weather.standard_air and not lookup.is_set:
        if not field:
            monitor.info("K is not set and the links have no field k_mean, so 4/3 is used.")
        found.fill(np.full(len(missing), STANDARD_K), Source.ASSUMED, "standard air")
    elif missing.any():
        g = look_up("g", hops.paths, monitor, lookup)
        if (g.value > 0).any() and not (g.value < 0).any():
            monitor.warn("G is negative in normal air, but on no link here. Is the map one of ΔN?")
        g.value = k_factor(g.value)
        found.take(g)
    found.caveats.add(Code.K_GAP, missing & bool(field), field=field)
    reader.record.carry("K", found, found_again=reader.prior.has("g_mean"))
    return found


def _fill_median_from_lines(found: Sourced, reader: SettingReader, weather: Weather) -> str:
    """Take the k that earlier algorithms left, and name the field if every line should have one."""
    prior, is_plan = reader.prior, reader.prior.is_from("plan_links")
    found.take(prior.carried("K", "k", "k_mean", "k_src"))
    if not prior.has("k_mean") or not found.missing.any():
        return ""
    k, origin = _field_of_k(reader, "k_mean")
    if is_plan and prior.has("g_mean"):  # the plan has put its own k in place of the gradients'
        k = k_factor(prior.numbers("g_mean"))
    elif is_plan:
        if weather.standard_air:
            taken = found.fill(k, Source.FIELD, origin)
            found.caveats.add(Code.EARLIER_K, taken, origin=prior.texts("k_src"))
        return ""
    reader.monitor.info(f"K is not set, so the links' {origin} is used.")
    found.caveats.quote(prior.texts("k_note"), found.fill(k, Source.FIELD, origin))
    return origin.removeprefix("field ")


def _effective(reader: SettingReader, value: PerLink, weather: Weather) -> Sourced:
    hops, monitor = reader.hops, reader.monitor
    found = _stated_k(reader, "K_E", value, weather.tail.is_set)
    if value is not None:
        if weather.tail.is_set:
            monitor.warn("K_E is set, so the tail value does not set k_e.")
        return found
    lookup, own = sites_for("tail", weather.tail, weather.sites), None
    if lookup.raster is None or lookup.value is not None:
        own = reader.read("TAIL", lookup.value, bounded=False).value
    if lookup.is_set or (own is not None and np.isfinite(own).any()):
        tail = look_up("tail", hops.paths, monitor, lookup, own, any_site=False)
        k_e = k_factor(effective_gradient(hops.length, tail.value, True))
        found.caveats += tail.caveats.only(found.missing & hops.drawn)
        found.fill(k_e, tail.source, "Harvey's formula, from " + tail.origin, tail.synthetic)
    if not lookup.is_set:
        found.take(reader.prior.carried("K_E", "k_e", "k_e", "k_e_src"))
        _fill_effective_from_lines(found, reader)
    found.fill(k_factor(effective_gradient(hops.length, np.nan, False)), Source.BUILT_IN, BOITHIAS)
    of_gradients = reader.prior.has("g_boithias")
    is_boithias = found.is_from(Source.BUILT_IN) | (
        found.is_from(Source.FIELD) & of_gradients & np.isnan(reader.prior.numbers("g_tail"))
    )
    reader.record.carry("K_E", found, found_again=of_gradients)
    is_held = is_boithias & (hops.length < BOITHIAS_SHORTEST_KM)
    found.caveats.add(Code.K_E_HELD, is_held, km=BOITHIAS_SHORTEST_KM)
    return found


def _fill_effective_from_lines(found: Sourced, reader: SettingReader) -> None:
    """Take the lines' `k_e`. That of Link gradients for a whole chain would flatter its hops."""
    prior, length, is_plan = reader.prior, reader.hops.length, reader.prior.is_from("plan_links")
    if not prior.has("k_e") or (is_plan and not prior.has("g_boithias")):
        return
    k_e, origin = _field_of_k(reader, "k_e")
    reader.monitor.info(f"K_E is not set, so the links' {origin} is used.")
    tail, harvey, used = map(prior.numbers, ("g_tail", "g_harvey", "g_eff"))
    for_this_hop = effective_gradient(length, tail, np.isclose(used, np.minimum(harvey, tail)))
    of_line = prior.numbers("g_boithias")
    is_other = np.abs(of_line - effective_gradient(length, np.nan, False)) > OTHER_LENGTH
    k_e = np.where(is_other | is_plan, k_factor(for_this_hop), k_e)
    taken = found.fill(k_e, Source.FIELD, origin)
    found.caveats.add(Code.K_E_ANEW, taken & is_other)
    found.caveats.quote(prior.texts("tail_note"), taken)
