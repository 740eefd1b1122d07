"""Each hop's median and effective k, and how its gradient is distributed above the median."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Mask, nan_outside
from ...core.caveat_codes import Code
from ...core.caveats import Caveats
from ...core.fields import percent_name
from ...geo.points import as_numbers
from ...monitor import SILENT
from ...options.links import STANDARD_K, Lookup, PerLink
from ...options.planning import Weather
from ...physics.gradient import (
    BOITHIAS_SHORTEST_KM,
    DUCTING,
    effective_gradient,
    gradient_of_k,
    k_factor,
)
from .hops import Hops, field_named
from .interpolation import interpolate
from .lookup import look_up, sites_for
from .record import SOURCED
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
    median, effective = _read_median_k(reader, k, weather), _read_effective_k(reader, k_e, weather)
    reader.record.carried |= {"K": median, "K_E": effective}
    reader.record.results |= {"k_mean": median.value, "k_e": effective.value}
    caveats = median.caveats + effective.caveats
    like_gradient = median.stated & np.isfinite(nan_outside(np.abs(median.value), *LIKE_G))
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
    straight = _interpolate_gradients((50, EFFECTIVE_PERCENT), [median, effective])
    lookup = sites_for("g99", Lookup(), sites)
    if lookup.sites is None:
        return straight
    site = look_up("g99", hops.paths, SILENT, lookup, any_site=False).site
    if site is None:
        return straight
    points = (as_numbers(site, f"g80_{percent_name(100 - each)}") for each in SITE_PERCENTS)
    knots = [
        effective_gradient(hops.length, nan_outside(point, np.nextafter(DUCTING, 0), 5000), True)
        for point in points
    ]
    whole = np.isfinite(knots[-1])
    knots[-1] = np.maximum(knots[-1], effective)
    measured = _interpolate_gradients((50, *SITE_PERCENTS), [median, *knots])
    return np.where(whole, measured, np.fmax(straight, measured))


def _interpolate_gradients(percents: tuple[float, ...], gradients: list[Floats]) -> Floats:
    knots = np.array(gradients)
    knots = np.where(np.isnan(knots), np.nan, np.fmax.accumulate(knots))
    rarity = np.broadcast_to(-np.log(percents)[:, None], knots.shape)
    return np.array([interpolate(-np.log(each), rarity, knots) for each in PERCENTS])


def _stated_k(
    reader: SettingReader, key: str, value: PerLink, has_map: bool
) -> tuple[Sourced, Mask]:
    """What this run or the earlier plan was given, and the hops that no other source may serve.

    The earlier plan's yields to a new map, and to an edit of the field that shows it.
    """
    found, is_closed = Sourced.nothing(len(reader.hops.line)), np.zeros(len(reader.hops.line), bool)
    if not reader.is_replaced(key, value, has_map):
        found.take(reader.read(key, value))
        shown, _ = SOURCED[key]
        is_outdated = reader.prior.is_edited(shown) & (value is None)
        if key in reader.record.readings:
            is_closed = reader.record.readings[key].is_closed & ~is_outdated
        found.drop((found.value == 0) | is_outdated)
    return found, is_closed


def _earlier_k(reader: SettingReader, key: str) -> tuple[Sourced, Mask]:
    """What an earlier plan found in a map or at a site, and where its field is an input.

    It is one unless a plan has worked it out and nobody has changed it since.
    """
    prior, (shown, origin) = reader.prior, SOURCED[key]
    carried = prior.carried_values(key, key.lower())
    is_input = carried.is_from(Source.FIELD) | prior.is_edited(shown) | (prior.texts(origin) == "")
    carried.drop(is_input)
    return carried, is_input & prior.has(shown)


def _field_of_k(reader: SettingReader, name: str) -> tuple[Floats, str]:
    """The values of the lines' `k_mean` or `k_e`, and that field as they spell it."""
    field = field_named(name, reader.hops.lines.fields)
    k = reader.hops.setting(f"field:{field}" if field else None)
    return np.where(k == 0, np.nan, k), field


def _read_median_k(reader: SettingReader, value: PerLink, weather: Weather) -> Sourced:
    hops, monitor = reader.hops, reader.monitor
    found, is_closed = _stated_k(reader, "K", value, weather.g.is_set)
    if value is not None and weather.g.is_set and not weather.standard_air:
        monitor.warn("K is set, so the map of G does not set k.")
    lookup, other = sites_for("g", weather.g, weather.sites), Sourced.nothing(len(is_closed))
    is_open = hops.drawn & ~is_closed
    if is_open.any() and not lookup.is_set:
        _fill_median_from_lines(other, reader, weather.standard_air)
    if (is_open & other.missing).any() and weather.standard_air and not lookup.is_set:
        monitor.info("K is not set, so 4/3 is used where the links have no k_mean.")
        other.fill(np.full(len(is_open), STANDARD_K), Source.ASSUMED, "standard air")
    elif (is_open & other.missing).any():
        g = look_up("g", hops.paths, monitor, lookup)
        if (g.value > 0).any() and not (g.value < 0).any():
            monitor.warn("G is negative in normal air, but on no link here. Is the map one of ΔN?")
        g.value = k_factor(g.value)
        other.take(g)
    return _fill_open_hops(found, other, is_open)


def _fill_median_from_lines(found: Sourced, reader: SettingReader, standard_air: bool) -> None:
    prior, (k, field) = reader.prior, _field_of_k(reader, "k_mean")
    carried, is_input = _earlier_k(reader, "K")
    found.take(carried)
    taken = found.fill(np.where(is_input, k, np.nan), Source.FIELD, f"field {field}")
    if taken.any():
        reader.monitor.info(f"K is not set, so the links' field {field} is used.")
    found.caveats.quote(prior.texts("k_note"), taken)
    found.caveats.add(Code.K_GAP, is_input & found.missing, field=field)
    if standard_air:  # a plan's own k is better than 4/3
        taken = found.fill(k, Source.FIELD, f"field {field}")
        found.caveats.add(Code.EARLIER_K, taken, origin=prior.texts("k_src"))


def _read_effective_k(reader: SettingReader, value: PerLink, weather: Weather) -> Sourced:
    hops, monitor = reader.hops, reader.monitor
    found, is_closed = _stated_k(reader, "K_E", value, weather.tail.is_set)
    if value is not None:
        if weather.tail.is_set:
            monitor.warn("K_E is set, so the tail value does not set k_e.")
        return found
    lookup, other = sites_for("tail", weather.tail, weather.sites), Sourced.nothing(len(is_closed))
    own = np.full(len(is_closed), np.nan)
    if not reader.is_replaced("TAIL", lookup.value, lookup.raster is not None):
        own = reader.read("TAIL", lookup.value, bounded=False).value
    if not lookup.is_set:
        _fill_effective_from_lines(other, reader, np.isfinite(own))
    if lookup.is_set or np.isfinite(own).any():
        tail = look_up("tail", hops.paths, monitor, lookup, own, any_site=False)
        k_e = k_factor(effective_gradient(hops.length, tail.value, True))
        other.caveats += tail.caveats.only(other.missing)
        other.fill(k_e, tail.source, "Harvey's formula, from " + tail.origin, tail.synthetic)
    by_length = k_factor(effective_gradient(hops.length, np.nan, False))
    taken = other.fill(by_length, Source.BUILT_IN, BOITHIAS)
    is_short = hops.length < BOITHIAS_SHORTEST_KM
    other.caveats.add(Code.K_E_HELD, taken & is_short, km=BOITHIAS_SHORTEST_KM)
    return _fill_open_hops(found, other, hops.drawn & ~is_closed)


def _fill_effective_from_lines(found: Sourced, reader: SettingReader, has_tail: Mask) -> None:
    """Take the lines' `k_e`. That of Link gradients for a whole chain would flatter its hops."""
    prior, length, (k_e, field) = reader.prior, reader.hops.length, _field_of_k(reader, "k_e")
    carried, is_input = _earlier_k(reader, "K_E")
    found.take(carried)
    is_input &= ~has_tail | prior.is_edited("k_e")
    tail, harvey, used, of_line = map(prior.numbers, ("g_tail", "g_harvey", "g_eff", "g_boithias"))
    for_hop = k_factor(effective_gradient(length, tail, np.isclose(used, np.minimum(harvey, tail))))
    is_other = np.abs(of_line - effective_gradient(length, np.nan, False)) > OTHER_LENGTH
    # Any other k_e is the user's, or a plan's for a hop that has moved and that it may flatter.
    for_line = k_factor(np.where(np.isnan(used), of_line, used))
    is_worked_out = np.isclose(k_e, for_line, 1e-3) | np.isclose(k_e, for_hop, 1e-3)
    is_anew = is_other & (is_worked_out | ((k_e > for_hop) & ~prior.unmoved))
    values = np.where(is_input, np.where(is_anew, for_hop, k_e), np.nan)
    taken = found.fill(values, Source.FIELD, f"field {field}")
    if taken.any():
        reader.monitor.info(f"K_E is not set, so the links' field {field} is used.")
    found.caveats.add(Code.K_E_ANEW, taken & is_anew)
    is_held = taken & is_worked_out & np.isnan(tail) & (length < BOITHIAS_SHORTEST_KM)
    found.caveats.add(Code.K_E_HELD, is_held, km=BOITHIAS_SHORTEST_KM)
    found.caveats.quote(prior.texts("tail_note"), taken)


def _fill_open_hops(found: Sourced, other: Sourced, is_open: Mask) -> Sourced:
    """The stated values, and on the open hops the others."""
    other.drop(~is_open)
    found.fill(other.value, other.source, other.origin, other.synthetic)
    found.caveats += other.caveats.only(is_open)
    return found
