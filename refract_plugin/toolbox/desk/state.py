"""A network's sites and hops at one moment, and the changes that lead to the next."""

import math
from collections.abc import Iterable, Mapping
from itertools import count
from types import MappingProxyType
from typing import Any, NamedTuple

from ...core.network.layout import HOPS, SITES, Position

SAME_SITE_KM = 0.05  # within which the algorithms take two ends for one site
EARTH_KM = 6371.0
ENDS = {"a": 0, "b": -1}  # the places among a hop's points


class Feature(NamedTuple):
    """A site or a hop. Equal ones get the same answer, so it serves as a key.

    A site has one point and a hop two, unless it was edited elsewhere. NULL is None.
    """

    points: tuple[Position, ...]
    values: tuple[tuple[str, Any], ...]

    def get(self, field: str) -> Any:
        """The value of a field; None if it is NULL or there is no such field."""
        for name, value in self.values:
            if name == field:
                return value
        return None

    @property
    def is_passive(self) -> bool:
        """Whether it is a site with a passive repeater."""
        return bool(self.points and (self.get("passive_dish") or self.get("passive_area")))

    def end(self, end: str) -> Position | None:
        """The position of a hop's end, `a` or `b`."""
        return self.points[ENDS[end]] if self.points else None


class Change(NamedTuple):
    """New points or values for a feature of `SITES` or `HOPS`. One without an id is added."""

    layer: str
    id: int | None
    points: tuple[Position, ...] | None = None
    values: Mapping[str, Any] = MappingProxyType({})
    deletes: bool = False


class State(NamedTuple):
    """The sites and the hops by their ids."""

    sites: Mapping[int, Feature]
    hops: Mapping[int, Feature]

    def after(self, changes: Iterable[Change]) -> "State":
        """The state with some changes. Like unsaved ones in QGIS, new features get negative ids."""
        layers = {SITES: dict(self.sites), HOPS: dict(self.hops)}
        for change in changes:
            features, key = layers[change.layer], change.id
            if key is None:
                key = next(each for each in count(-1, -1) if each not in features)
            old = features.get(key, Feature((), ()))
            values = tuple({**dict(old.values), **change.values}.items())
            features[key] = Feature(old.points if change.points is None else change.points, values)
            if change.deletes:
                del features[key]
        return State(layers[SITES], layers[HOPS])

    def site_of(self, hop: Feature, end: str) -> int | None:
        """The site that a hop's end lies on. Of several in one place, the one that it names."""
        place = (hop.end(end),)
        found = [key for key, site in self.sites.items() if site.points == place]
        named = [key for key in found if self.sites[key].get("name") == hop.get(f"site_{end}")]
        return next(iter(named + found), None)

    def ends_at(self, site: int) -> list[tuple[int, str]]:
        """The hops that are tied to a site, each with that end."""
        place = self.sites[site].points
        near = [(key, hop) for key, hop in self.hops.items() if place and place[0] in hop.points]
        return [(key, end) for key, hop in near for end in ENDS if self.site_of(hop, end) == site]

    def section_of(self, hop: int) -> list[int]:
        """A hop, and the others that share its radios through passive repeaters."""
        section = [hop]
        for leg in section:
            for site in (self.site_of(self.hops[leg], end) for end in ENDS):
                if site is not None and self.sites[site].is_passive:
                    section += [key for key, _ in self.ends_at(site) if key not in section]
        return section

    def nearest_site(self, place: Position, km: float, but: int | None = None) -> int | None:
        """The nearest site within some km."""
        reach = math.degrees(km / EARTH_KM)
        near = [
            (distance_km(place, site.points[0]), key)
            for key, site in self.sites.items()
            if site.points and key != but and abs(site.points[0][1] - place[1]) <= reach
        ]
        return min(near)[1] if near and min(near)[0] <= km else None


def hop_name(hop: Feature) -> str:
    """Its own name, or else those of its sites, as a report has them."""
    return hop.get("name") or " \u2013 ".join(hop.get(f"site_{end}") or "?" for end in ENDS)


def distance_km(one: Position, other: Position) -> float:
    """On a sphere, which is enough to tell what is near.

    >>> round(distance_km((0, 0), (1, 0)))
    111
    """
    lon, lat, other_lon, other_lat = map(math.radians, (*one, *other))
    across = math.cos(lat) * math.cos(other_lat) * math.sin((lon - other_lon) / 2) ** 2
    return 2 * EARTH_KM * math.asin(min(math.sin((lat - other_lat) / 2) ** 2 + across, 1) ** 0.5)
