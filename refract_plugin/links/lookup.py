"""A quantity for each path from the best source at hand, with that source's name and caveats.

The order is: the user's value, the user's map, the nearest sound site, the climatology or ITU's
installed maps, and last a site that is far away or known to be wrong.
"""

from collections import Counter
from dataclasses import replace
from pathlib import PurePath
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .. import climatology
from ..basics.arrays import Floats, Mask, Texts, nan_filled, within
from ..basics.notes import joined, notes
from ..errors import RefractError
from ..geo.paths import Paths
from ..geo.raster import Raster, open_map
from ..itu.installed import ITU_MAPS, itu_values
from ..monitor import Monitor
from ..options.links import Lookup
from ..physics.gradient import DUCTING
from .climate import QUANTITIES as IN_CLIMATOLOGY
from .climate import climate_means
from .found import Found
from .path_means import along_paths
from .sites import nearest, offers

FAR_KM = 200.0  # beyond which a site gets a note
TOO_FAR_KM = 500.0  # beyond which the climatology and ITU's maps come first
OWN = "your value"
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
}


def looked_up(
    quantity: str,
    paths: Paths,
    monitor: Monitor,
    lookup: Lookup = NO_LOOKUP,
    own: Floats | None = None,
    *,
    any_site: bool = True,
) -> Found:
    """One of `QUANTITIES` for each path. `own` has the user's values, with NaN for none.

    A map gives its mean along the path. Sites and ITU's maps are taken at the path's centre.
    The caveats of the user's map and sites are also logged as warnings. Without `any_site`, a
    site that is too far away or known to be wrong is never used.
    """
    wanted, drawn = QUANTITIES[quantity], paths.lines.size > 0
    found = Found.nothing(len(drawn))
    if own is not None:
        found.fill(np.where(drawn, within(own, *wanted.limits), np.nan), OWN)
        impossible = drawn & np.isfinite(own) & np.isnan(found.value)
        low, high = wanted.limits
        found.remark(impossible, f"your value of {wanted.label} is not from {low:g} to {high:g}")
    if lookup.raster is not None:
        _from_map(found, wanted, lookup, paths, monitor)
    sites = None
    if lookup.sites is not None and len(lookup.sites):
        sites = _Sites(wanted, lookup, paths)
    elif lookup.sites is not None:
        monitor.warn(f"The layer of sites for {wanted.label} is empty.")
    if sites:
        sites.give_sound(found)
    warn_of(found.caveats, monitor)
    if (np.isnan(found.value) & drawn).any():
        _from_fallback(found, quantity, paths, monitor)
    if sites:
        warn_of(sites.give_rest(found, any_site), monitor)
    return found


def sites_for(quantity: str, lookup: Lookup, sites: pd.DataFrame | None) -> Lookup:
    """The lookup, with sites of any kind if it has none of its own and they hold the quantity."""
    wanted = QUANTITIES[quantity]
    if lookup.sites is not None or sites is None:
        return lookup
    fields = [lookup.field] if lookup.field else wanted.fields
    return replace(lookup, sites=sites) if len(offers(sites, fields, wanted.limits)) else lookup


def map_caveats(raster: Raster, label: str) -> str:
    """What a map's tags say against it, as a note."""
    caveats, months = raster.tags.get("caveats", ""), raster.tags.get("months", "")
    if not caveats and months and months.count(",") < 11:
        caveats = f"it stands for the months {months} only"
    return f"the map of {label}: {caveats}" if caveats else ""


def warn_of(caveats: Texts, monitor: Monitor, most: int = 5) -> None:
    """Log the commonest of the paths' caveats as warnings, each once."""
    counts = Counter(caveats[caveats != ""]).most_common()
    for text, count in counts[:most]:
        monitor.warn(f"On {count} of {len(caveats)} paths: {text}.")
    if rest := sum(count for _, count in counts[most:]):
        monitor.warn(f"{rest} more paths have such caveats: see their notes.")


def _from_map(
    found: Found, wanted: Quantity, lookup: Lookup, paths: Paths, monitor: Monitor
) -> None:
    source: Any = lookup.raster
    with open_map(source, wanted.fields[0]) as raster:
        sampled = along_paths(paths, raster, monitor)
    mean = within(sampled["mean"].to_numpy(), *wanted.limits)
    name = f"map {PurePath(raster.name).name}"
    taken = found.fill(mean, name, map_caveats(raster, wanted.label), raster.synthetic)
    remarks = {
        f"{wanted.label} from part of the path only": taken & (sampled["cover"] < 100),
        f"the map of {wanted.label} has no usable value here": np.isnan(found.value)
        & (paths.lines.size > 0),
    }
    found.remark(np.isnan(found.value) | taken, notes(remarks))


def _from_fallback(found: Found, quantity: str, paths: Paths, monitor: Monitor) -> None:
    wanted = QUANTITIES[quantity]
    if quantity in IN_CLIMATOLOGY:
        source, caveat = climatology.SOURCE, f"{wanted.label} is {climatology.CAVEAT}"
        taken = found.fill(climate_means(paths, quantity, monitor), source, caveat)
        monitor.info(climatology.CREDIT)
    elif wanted.itu_map:
        source = ITU_MAPS[wanted.itu_map].source
        taken = found.fill(itu_values(wanted.itu_map, *paths.centres()), source)
    else:
        return
    if taken.any():
        monitor.info(
            f"On {taken.sum()} of {len(taken)} paths, {wanted.label} is from the {source}."
        )


class _Sites:
    """The sites that could serve each path: the nearest sound one, and the nearest of all."""

    def __init__(self, wanted: Quantity, lookup: Lookup, paths: Paths) -> None:
        fields = [lookup.field] if lookup.field else wanted.fields
        self._label, self._sites = wanted.label, offers(lookup.sites, fields, wanted.limits)
        if not len(self._sites):
            raise RefractError(f"No site has a position and a value in {' or '.join(fields)}.")
        centres = paths.centres()
        self._sound = nearest(self._sites[~self._sites["site_unfit"].to_numpy(bool)], *centres)
        self._nearest = nearest(self._sites, *centres)
        self._asked = np.zeros(len(centres[0]), dtype=bool)
        self._used = np.full(len(centres[0]), -1)

    def give_sound(self, found: Found) -> None:
        """Fill in from sound sites that are near enough."""
        index, distance = self._sound
        self._asked = np.isnan(found.value)
        self._give(found, np.where(distance <= TOO_FAR_KM, index, -1), distance)

    def give_rest(self, found: Found, any_site: bool) -> Texts:
        """Fill in from any site if allowed, note those passed over, and give the new caveats."""
        index, distance = self._nearest
        taken = self._give(found, np.where(any_site, index, -1), distance)
        found.unfit = taken
        passed_over = self._asked & (index >= 0) & (self._used != index)
        sites = self._sites
        why = sites["site_caveats"].where(sites["site_unfit"], f"over {TOO_FAR_KM:g} km away")
        remark = "site " + sites["site_name"] + f" is not used for {self._label}: " + why
        remarks = np.where(passed_over, remark.to_numpy(object)[index], "")
        found.remark(passed_over, remarks)
        found.site = sites.reindex(self._used).reset_index(drop=True)
        return np.where(taken, found.caveats, remarks)

    def _give(self, found: Found, index: Floats, distance: Floats) -> Mask:
        sites = self._sites
        index = np.where(np.isnan(found.value), index, -1)
        names, away = sites["site_name"].to_numpy(object)[index], nan_filled(distance).round()
        methods = (" (" + sites["site_method"] + ")").replace(" ()", "").to_numpy(object)[index]
        source = [
            f"site {name}, {km:.0f} km away{method}"
            for name, km, method in zip(names, away, methods, strict=True)
        ]
        named = f"{self._label} from site " + sites["site_name"] + ": " + sites["site_caveats"]
        caveats = joined(
            named.where(sites["site_caveats"] != "", "").to_numpy(object)[index],
            notes({f"{self._label} from a site over {FAR_KM:g} km away": distance > FAR_KM}),
        )
        values = np.where(index >= 0, sites["site_value"].to_numpy(float)[index], np.nan)
        taken = found.fill(values, source, caveats, sites["site_synthetic"].to_numpy(bool)[index])
        found.distance = np.where(taken, distance, found.distance)
        self._used = np.where(taken, index, self._used)
        return taken
