"""What keeps hops tied to their sites, whichever tool has changed one of them."""

from itertools import count

from ...core.network.layout import HOPS, SITES, Position
from .state import ENDS, SAME_SITE_KM, Change, Feature, State, distance_km

SAME_LENGTH = 0.005  # the share by which a hop may change under a stated margin


def follow(before: State, after: State) -> list[Change]:
    """The further changes that tie the hops to their sites again after an edit.

    A hop moves with its sites, takes their names, and goes when one is deleted. An end that is
    drawn or moved by itself joins a site within 50 m, or else gets a new one.
    """
    changes: list[Change] = []
    for key, old in before.sites.items():
        new = after.sites.get(key)
        if new is old or (new and (new.points, new.get("name")) == (old.points, old.get("name"))):
            continue
        for hop_key, end in before.ends_at(key):
            hop = after.after(changes).hops.get(hop_key)
            if hop is None or hop.end(end) != old.points[0]:
                continue
            if new is None:
                changes.append(Change(HOPS, hop_key, deletes=True))
            elif new.points:
                changes.append(_onto(hop_key, hop, end, new))
    for key, hop in after.hops.items():
        earlier = before.hops.get(key, Feature((), ()))
        if hop.points == earlier.points:
            continue
        # A hop that is turned round with its fields has not moved.
        is_reversed = hop.points == earlier.points[::-1] and hop.get("site_a") == earlier.get(
            "site_b"
        )
        for end in ENDS:
            if hop.end(end) != earlier.end(end) and not is_reversed:
                changes += tie_end(after.after(changes), key, end, earlier)
    return changes


def tie_end(state: State, key: int, end: str, earlier: Feature | None = None) -> list[Change]:
    """Put a hop's end on the site within 50 m of it, or on a new one. It was as `earlier`."""
    hop = state.hops.get(key)
    if hop is None or (place := hop.end(end)) is None:
        return []
    near = state.site_of(hop, end)
    near = state.nearest_site(place, SAME_SITE_KM) if near is None else near
    added = [new_site(state, place)] if near is None else []
    site = Feature((place,), tuple(added[0].values.items())) if near is None else state.sites[near]
    change = _onto(key, hop, end, site, earlier)
    return added + ([] if state.after([change]).hops[key] == hop else [change])


def tie_by_name(state: State, key: int) -> list[Change]:
    """Tie the loose ends of a hop, which was edited without Refract, to the sites that it names."""
    changes: list[Change] = []
    for end in ENDS:
        now = state.after(changes)
        hop = now.hops[key]
        name = hop.get(f"site_{end}")
        named = [each for each in now.sites.values() if each.points and each.get("name") == name]
        if now.site_of(hop, end) is None:
            is_plain = name and len(named) == 1
            changes += [_onto(key, hop, end, named[0])] if is_plain else tie_end(now, key, end)
    return changes


def new_site(state: State, place: Position) -> Change:
    """A site with the first free name such as Site 3."""
    taken = {site.get("name") for site in state.sites.values()}
    name = next(each for n in count(1) if (each := f"Site {n}") not in taken)
    return Change(SITES, None, (place,), {"name": name})


def _onto(
    key: int, hop: Feature, end: str, site: Feature, earlier: Feature | None = None
) -> Change:
    """A hop's end on a site. A stated ground holds for one place, and a margin for one length."""
    points, values, earlier = list(hop.points), {f"site_{end}": site.get("name")}, earlier or hop
    points[ENDS[end]] = site.points[0]
    if earlier.points and earlier.end(end) != site.points[0]:
        old, new = (distance_km(each[0], each[-1]) for each in (earlier.points, points))
        outdated = [f"foot_{end}", *["margin"] * (abs(new - old) > SAME_LENGTH * old)]
        values |= dict.fromkeys(name for name in outdated if hop.get(name) is not None)
    return Change(HOPS, key, tuple(points), values)
