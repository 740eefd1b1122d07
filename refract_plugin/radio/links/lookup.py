"""A quantity for each path from the best source at hand, with that source's name and caveats.

The order is: the user's value, the user's map, the nearest sound site, the climatology or ITU's
installed maps, and last a site that is far away or known to be wrong.
"""

from dataclasses import replace
from pathlib import PurePath
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ... import climatology
from ...core.arrays import Floats, Integers, Mask, nan_filled, nan_outside
from ...core.calendar import format_months
from ...core.caveat_codes import Code
from ...core.caveats import Caveats
from ...errors import RefractError
from ...geo.paths import Paths
from ...geo.raster import Raster, open_map
from ...monitor import Monitor
from ...options.links import Lookup
from ...physics.gradient import DUCTING
from ...readers.itu.installed import ITU_MAPS, itu_values
from .own_ground import MapOnGround, map_months
from .path_climatology import QUANTITIES as IN_CLIMATOLOGY
from .path_climatology import climate_means
from .sites import nearest_sites, select_sites
from .sources import Source, Sourced

FAR_KM = 200.0  # beyond which a site gets a note
TOO_FAR_KM = 500.0  # beyond which the climatology and ITU's maps come first
NO_LOOKUP = Lookup()


class Quantity(NamedTuple):
    """Its name in notes, its fields in site layers with the best first, and its possible values."""

    label: str
    fields: tuple[str, ...]
    limits: tuple[float, float]
    itu_map: str = ""


QUANTITIES = {
    "g": Quantity("G", ("g",), (-5000, 5000)),
    "n0": Quantity("N0", ("n0",), (100, 600)),
    "dn": Quantity("ΔN", ("dn",), (-500, 500)),
    "beta0": Quantity("β0", ("beta0",), (0, 100)),
    "tail": Quantity("the tail of G", ("g80_p9999",), (np.nextafter(DUCTING, 0), 5000)),
    "g99": Quantity("G at 99 %", ("g80_p99",), (np.nextafter(DUCTING, 0), 5000)),
    "dn1": Quantity("dN1", ("g65_p01", "g80_p01"), (-3000, 0), "dn1"),
    "rain": Quantity("the rain rate", ("r001_1m", "r001"), (0, 500), "r001"),
    "roughness": Quantity("roughness", ("roughness",), (0, 3000), "roughness"),
    "logk": Quantity("log K", (), (-12, 0), "logk"),
    "dn75": Quantity("dN75", (), (0, 300), "dn75"),
}


def look_up(
    quantity: str,
    paths: Paths,
    monitor: Monitor,
    lookup: Lookup = NO_LOOKUP,
    own: Floats | None = None,
    *,
    any_site: bool = True,
    earlier: Sourced | None = None,
) -> Sourced:
    """One of `QUANTITIES` for each path. `own` has the user's values, with NaN for none.

    A map gives its mean along the path. Sites and ITU's maps are taken at the path's centre.
    The caveats of the user's map and sites are also logged as warnings. Without `any_site`, a
    site that is too far away or known to be wrong is never used. What an `earlier` plan found
    stands in for a map and sites if there are none.
    """
    wanted, drawn = QUANTITIES[quantity], paths.lines.size > 0
    found = Sourced.nothing(len(drawn))
    if own is not None:
        found.fill(np.where(drawn, nan_outside(own, *wanted.limits), np.nan), Source.GIVEN)
        (low, high), impossible = wanted.limits, drawn & np.isfinite(own) & found.missing
        found.caveats.add(Code.IMPOSSIBLE, impossible, label=wanted.label, low=low, high=high)
    if earlier is not None and lookup.raster is None and lookup.sites is None:
        found.take(earlier)
    if lookup.raster is not None:
        _fill_from_map(found, wanted, lookup, paths, monitor)
    sites = None
    if lookup.sites is not None and len(lookup.sites):
        sites = _Sites(wanted, lookup, paths)
    elif lookup.sites is not None:
        monitor.warn(f"The layer of sites for {wanted.label} is empty.")
    if sites:
        sites.fill_from_sound_sites(found)
    found.caveats.log(monitor)
    if (found.missing & drawn).any():
        _fill_from_built_in(found, quantity, paths, monitor)
    if sites:
        sites.fill_from_any_site(found, any_site).log(monitor)
    return found


def sites_for(quantity: str, lookup: Lookup, sites: pd.DataFrame | None) -> Lookup:
    """The lookup, with sites of any kind if it has none of its own and they hold the quantity."""
    wanted = QUANTITIES[quantity]
    if lookup.sites is not None or sites is None:
        return lookup
    fields = [lookup.field] if lookup.field else wanted.fields
    usable = select_sites(sites, fields, wanted.limits)
    return replace(lookup, sites=sites) if len(usable) else lookup


def map_caveats(raster: Raster, label: str) -> str:
    """What a map's tags say against it, as a note."""
    found, months = [raster.tag("caveats")], sorted(map_months(raster))
    if 0 < len(months) < 12 and (not found[0] or raster.tag("periods")):
        found.append(f"it stands for the months {format_months(months)} only")
    if (raster.quantity or "").endswith("_departure"):
        found.append(f"it holds departures from the climatology, and not {label} itself")
    caveats = "; ".join(filter(None, found))
    return f"the map of {label}: {caveats}" if caveats else ""


def _fill_from_map(
    found: Sourced, wanted: Quantity, lookup: Lookup, paths: Paths, monitor: Monitor
) -> None:
    source: Any = lookup.raster
    with open_map(source, wanted.fields[0]) as raster:
        sampled = MapOnGround(raster, wanted.fields[0]).along(paths, monitor)
    mean = nan_outside(sampled["mean"].to_numpy(), *wanted.limits)
    taken = found.fill(mean, Source.MAP, f"map {PurePath(raster.name).name}", raster.synthetic)
    found.caveats.quote(map_caveats(raster, wanted.label), taken)
    found.caveats.add(Code.OWN_GROUND, taken & sampled["moved"], label=wanted.label)
    found.caveats.add(Code.MAP_PARTIAL, taken & (sampled["cover"] < 100), label=wanted.label)
    found.caveats.add(Code.MAP_EMPTY, found.missing & (paths.lines.size > 0), label=wanted.label)


def _fill_from_built_in(found: Sourced, quantity: str, paths: Paths, monitor: Monitor) -> None:
    wanted = QUANTITIES[quantity]
    if quantity in IN_CLIMATOLOGY:
        origin = climatology.SOURCE
        taken = found.fill(climate_means(paths, quantity, monitor), Source.BUILT_IN, origin)
        found.caveats.add(Code.CLIMATOLOGY, taken, label=wanted.label, caveat=climatology.CAVEAT)
        monitor.info(climatology.CREDIT)
    elif wanted.itu_map:
        origin = ITU_MAPS[wanted.itu_map].source
        taken = found.fill(itu_values(wanted.itu_map, *paths.centres()), Source.BUILT_IN, origin)
    else:
        return
    if taken.any():
        monitor.info(
            f"On {taken.sum()} of {len(taken)} paths, {wanted.label} is from the {origin}."
        )


class _Sites:
    """The sites that could serve each path: the nearest sound one, and the nearest of all."""

    def __init__(self, wanted: Quantity, lookup: Lookup, paths: Paths) -> None:
        fields = [lookup.field] if lookup.field else wanted.fields
        self._label, self._sites = wanted.label, select_sites(lookup.sites, fields, wanted.limits)
        if not len(self._sites):
            raise RefractError(f"No site has a position and a value in {' or '.join(fields)}.")
        centres = paths.centres()
        is_sound = ~self._sites["site_unfit"].to_numpy(bool)
        self._sound = nearest_sites(self._sites[is_sound], *centres)
        self._nearest = nearest_sites(self._sites, *centres)
        self._asked = np.zeros(len(centres[0]), dtype=bool)
        self._used = np.full(len(centres[0]), -1)

    def fill_from_sound_sites(self, found: Sourced) -> None:
        """Fill in from sound sites that are near enough."""
        index, distance = self._sound
        self._asked = found.missing
        _, caveats = self._fill(found, np.where(distance <= TOO_FAR_KM, index, -1), distance)
        found.caveats += caveats

    def fill_from_any_site(self, found: Sourced, any_site: bool) -> Caveats:
        """Fill in from any site if allowed, note those passed over, and give the new caveats."""
        (index, distance), sites = self._nearest, self._sites
        found.unfit, caveats = self._fill(found, np.where(any_site, index, -1), distance)
        why = sites["site_caveats"].where(sites["site_unfit"], f"over {TOO_FAR_KM:g} km away")
        caveats.add(
            Code.SITE_UNUSED,
            self._asked & (index >= 0) & (self._used != index),
            site=self._column("site_name", index),
            label=self._label,
            why=why.to_numpy(object)[index],
        )
        found.caveats += caveats
        found.site = sites.reindex(self._used).reset_index(drop=True)
        found.weak = found.is_from(Source.SITE) & found.caveats.has()
        return caveats

    def _column(self, name: str, index: Integers) -> Any:
        return self._sites[name].to_numpy()[index]

    def _fill(self, found: Sourced, index: Integers, distance: Floats) -> tuple[Mask, Caveats]:
        index = np.where(found.missing, index, -1)
        names, methods = self._column("site_name", index), self._column("site_method", index)
        origin = [
            f"site {name}, {km:.0f} km away" + (f" ({method})" if method else "")
            for name, km, method in zip(names, nan_filled(distance), methods, strict=True)
        ]
        values = np.where(index >= 0, self._column("site_value", index).astype(float), np.nan)
        synthetic = self._column("site_synthetic", index).astype(bool)
        taken = found.fill(values, Source.SITE, origin, synthetic)
        found.distance = np.where(taken, distance, found.distance)
        self._used = np.where(taken, index, self._used)
        caveats, text = Caveats(len(taken)), self._column("site_caveats", index)
        caveats.add(
            Code.SITE_CAVEATS, taken & (text != ""), label=self._label, site=names, text=text
        )
        caveats.add(Code.SITE_FAR, taken & (distance > FAR_KM), label=self._label, km=FAR_KM)
        return taken, caveats
