"""The planner's edits, each as a list of changes. `ties.follow` completes them."""

from collections.abc import Iterable, Mapping
from typing import Any

from ...core.network.layout import (
    COUNTED,
    COUNTED_FOR,
    HOP_COLUMNS,
    HOPS,
    OWN,
    SITES,
    Position,
)
from ...errors import RefractError
from ...options.equipment import GENERIC_RADIOS
from ...options.links import USUAL_MAST
from .state import ENDS, SAME_SITE_KM, Change, Feature, State, distance_km
from .ties import new_site

# What a first hop starts with, up to a length in km.
FIRST_RADIOS = {
    15.0: {"freq_ghz": 18.0, "radio": "generic-18ghz-28mhz", "dish_a": 0.6, "dish_b": 0.6},
    float("inf"): {"freq_ghz": 11.0, "radio": "generic-11ghz-28mhz", "dish_a": 1.2, "dish_b": 1.2},
}
FIRST_SETTINGS = {"pol": "V", "target_pct": 99.99, "losses": 2.0}
# The fields that a new hop takes from the one that it is like.
COPIED = HOP_COLUMNS.keys() - {"name", "margin", "degrad_db", "foot_a", "foot_b", *COUNTED}
OF_A_SECTION = (
    *("freq_ghz", "freq_b", "radio", "capacity", "target_pct", "losses", "degrad_db"),
    *("tx_dbm", "sens_dbm", "margin"),
)
SAME_BAND = 0.06  # the share by which a frequency may change under a stated gain: 0.5 dB
# The stems of the fields that hold only for one path, band or antenna, and what they are called.
DEPENDENT = {"margin": "margin", "gain": "gain", "pattern": "pattern", "foot": "ground"}
GENERIC_FROM_GHZ = {"38ghz": 24.0, "18ghz": 12.2, "11ghz": 0.0}


def add_hop(
    state: State,
    ends: tuple[Position, Position],
    like: Feature | None = None,
) -> list[Change]:
    """A hop with the radio of the one that it is `like`, between sites that are added if need be.

    Its masts are those of its sites, else of the other hops there, else the usual ones.
    """
    length, changes, points = distance_km(*ends), list[Change](), []
    values: dict[str, Any] = {
        **FIRST_SETTINGS,
        **next(radio for km, radio in FIRST_RADIOS.items() if length <= km),
    }
    if like is not None:
        values = {
            name: value for name, value in like.values if name in COPIED or name.startswith(OWN)
        }
    for end, place in zip(ENDS, ends, strict=True):
        if state.nearest_site(place, SAME_SITE_KM) is None:
            changes.append(new_site(state, place))
            state = state.after(changes[-1:])
        key: Any = state.nearest_site(place, SAME_SITE_KM)
        site = state.sites[key]
        masts = [state.hops[hop].get(f"height_{side}") for hop, side in state.ends_at(key)]
        masts = [each for each in (site.get("mast"), *masts[::-1]) if each is not None]
        values |= {f"site_{end}": site.get("name"), f"height_{end}": [*masts, USUAL_MAST][0]}
        points.append(site.points[0])
    if points[0] == points[1]:
        raise RefractError("A hop needs two sites, over 50 m apart.")
    return [*changes, Change(HOPS, None, tuple(points), values)]


def add_site(state: State, place: Position) -> list[Change]:
    """A site without hops."""
    _require_room(state, place)
    return [new_site(state, place)]


def move_site(state: State, key: int, place: Position) -> list[Change]:
    """A site in another place, where there must be none yet."""
    _require_room(state, place, key)
    return [Change(SITES, key, (place,))]


def set_values(state: State, key: int, values: Mapping[str, Any]) -> list[Change]:
    """New values for a hop. A generic radio follows the frequency into its band.

    The other legs through its passive repeaters get those that they have to share. A gain or a
    margin that was stated for another dish or another band is emptied.
    """
    radio, ghz = state.hops[key].get("radio"), values.get("freq_ghz")
    if radio in GENERIC_RADIOS and ghz is not None:
        band = next(name for name, least in GENERIC_FROM_GHZ.items() if ghz >= least)
        values = {"radio": f"generic-{band}-{radio.rpartition('-')[2]}", **values}
    shared = {name: value for name, value in values.items() if name in OF_A_SECTION}
    others = state.section_of(key)[1:] if shared else []
    wanted = {key: values, **dict.fromkeys(others, shared)}
    return [
        Change(HOPS, leg, values={**_outdated_by(own, state.hops[leg]), **own})
        for leg, own in wanted.items()
    ]


def reverse(state: State, key: int) -> list[Change]:
    """The same hop from its other end, as a passive repeater may need it."""
    hop, values = state.hops[key], dict[str, Any]()
    pairs = [(name, f"{name[:-1]}b") for name, _ in hop.values if name.endswith("_a")]
    for one, other in pairs + [("freq_ghz", "freq_b")] * (hop.get("freq_b") is not None):
        if other in dict(hop.values):
            values |= {one: hop.get(other), other: hop.get(one)}
    return [Change(HOPS, key, hop.points[::-1], values)]


def swap_channels(state: State, key: int) -> list[Change]:
    """A hop that sends high where it sent low."""
    there, back = (state.hops[key].get(name) for name in ("freq_ghz", "freq_b"))
    if back is None:
        raise RefractError("This hop has one frequency. Type that from B too, or another.")
    return set_values(state, key, {"freq_ghz": back, "freq_b": there})


def share_radio(state: State, key: int) -> list[Change]:
    """A hop's radio on the other legs through its passive repeaters too."""
    return set_values(state, key, {name: state.hops[key].get(name) for name in OF_A_SECTION})


def forget_interference(state: State) -> list[Change]:
    """The hops without the interference that was counted into them."""
    keys = (key for key, hop in state.hops.items() if hop.get(COUNTED_FOR))
    return [Change(HOPS, key, values=dict.fromkeys(COUNTED)) for key in keys]


def straighten(state: State, key: int) -> list[Change]:
    """A bent hop as one beam between its ends."""
    points = state.hops[key].points
    return [Change(HOPS, key, (points[0], points[-1]))]


def emptied_fields(before: State, after: State, keys: Iterable[int]) -> list[str]:
    """Which of `DEPENDENT` some hops have lost."""

    def count(hop: Feature, stem: str) -> int:
        return sum(hop.get(stem + end) is not None for end in ("", "_a", "_b"))

    both = [(before.hops[k], after.hops[k]) for k in keys if k in before.hops and k in after.hops]
    return [
        words
        for stem, words in DEPENDENT.items()
        if any(count(new, stem) < count(old, stem) for old, new in both)
    ]


def _outdated_by(values: Mapping[str, Any], hop: Feature) -> dict[str, None]:
    ends = [end for end in ENDS if values.get(f"dish_{end}") is not None]
    fields = [f"{name}_{end}" for end in ends for name in ("gain", "pattern")]
    old, new = hop.get("freq_ghz"), values.get("freq_ghz")
    if old and new and abs(new / old - 1) > SAME_BAND:
        fields += ["gain_a", "gain_b"]
    fields += ["margin"] if fields else []
    return dict.fromkeys(name for name in fields if hop.get(name) is not None)


def _require_room(state: State, place: Position, but: int | None = None) -> None:
    if (other := state.nearest_site(place, SAME_SITE_KM, but)) is not None:
        name = state.sites[other].get("name")
        raise RefractError(f"That is within 50 m of {name}, and would count as the same site.")
