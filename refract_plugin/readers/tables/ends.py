"""Which columns hold the coordinates of a site, or of the two ends of a link."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations

from .headers import Header
from .roles import LATITUDE, LONGITUDE, Role, has_word
from .units import ANGLE

END_ROLES, PLACE_ROLES = ("lon_a", "lat_a", "lon_b", "lat_b"), ("lon", "lat")
# Words for the first end, and for the second.
MARKS = (
    ("a", "b"), ("0", "1"), ("1", "2"), ("a", "z"), ("near", "far"), ("ne", "fe"),
    ("start* begin* anfang inicio debut", "end* stop finish fin fim"),
    ("tx transmit* sender emet* emis*", "rx receiv* recep* empf*"),
    ("from von src source orig*", "to nach dst dest* target"), ("local", "remote"),
)  # fmt: skip
# Those marks that the usual names of an end's other fields have too.
PLAIN_ENDS = (
    ("a", "1", "tx", "start", "near", "from", "local"),
    ("b", "2", "rx", "end", "far", "to", "remote"),
)
# A coordinate may be spread over columns, of which that of the degrees stands for all.
LESSER_PARTS = "min minutes sec seconds dir direction hem* ns ew"
NO_END = "mid* center centre centroid"
AXES = ((LONGITUDE, LATITUDE), ("x", "y"))
JOINED_AXES = ("longitude", "latitude", "long", "lon", "lng", "lat")
JOINED_MARKS = "a b z tx rx start end from to near far src dst"
JOINED_WORDS = "site station tower gps geo dec decimal dd deg wgs"  # as in sitelat and latdd


def end_columns(headers: Sequence[Header]) -> list[int]:
    """The columns of END_ROLES; none if the headers do not show two ends.

    A longitude and a latitude belong together if their other words are the same. Of two such
    pairs, the words tell which is first, or else their order does.

    >>> from .headers import parse_header
    >>> end_columns([parse_header(text) for text in ("RxLat", "RxLon", "TxLat", "TxLon")])
    [3, 2, 1, 0]
    """
    for axes in AXES:
        places = _places(headers, axes)
        for (one, first), (other, second) in combinations(places, 2):
            if _precedes(one, other):
                return first + second
            if _precedes(other, one):
                return second + first
        if len(places) == 2:
            return places[0][1] + places[1][1]
    return []


def place_columns(headers: Sequence[Header]) -> list[int]:
    """The columns of a site's longitude and latitude; none in a list of links."""
    places = [place for axes in AXES for place in _places(headers, axes)]
    plain = [columns for label, columns in places if not label]
    return plain[0] if plain else places[0][1] if places and not end_columns(headers) else []


def end_labels(headers: Sequence[Header]) -> list[set[str]]:
    """The other words in the headers of A's coordinates and of B's; none without two ends."""
    labels = {columns[0]: label for axes in AXES for label, columns in _places(headers, axes)}
    return [labels[lon] for lon in end_columns(headers)[::2]]


def _places(headers: Sequence[Header], axes: tuple[str, str]) -> list[tuple[set[str], list[int]]]:
    lons, lats = (_coordinates(headers, axis) for axis in axes)
    places = []
    for lon, label in lons.items():
        lat = next((number for number, other in lats.items() if other == label), None)
        if lat is not None:
            places.append((lats.pop(lat), [lon, lat]))
    return places


def _coordinates(headers: Sequence[Header], axis: str) -> dict[int, set[str]]:
    """The columns of one axis, each with its other words."""
    found = {}
    for number, header in enumerate(headers):
        words = [part for word in header.words for part in _parts(word)]
        is_lesser = has_word(words, LESSER_PARTS) and header.unit != "deg"
        if has_word(words, axis) and not (is_lesser or has_word(words, NO_END)):
            aside = f"{axis} n s e w x y north south east west"
            found[number] = {word for word in words if not has_word([word], aside)}
    return found


def _parts(word: str) -> tuple[str, ...]:
    """A word such as "txlat" in its two parts."""
    for axis in JOINED_AXES:
        for mark in (word.removeprefix(axis), word.removesuffix(axis)):
            bare = mark.removeprefix("site") or mark
            if mark != word and has_word([bare], f"{JOINED_MARKS} {JOINED_WORDS}"):
                return axis, bare
    return (word,)


def _precedes(one: set[str], other: set[str]) -> bool:
    return any(
        has_word(list(one - other), first) and has_word(list(other - one), second)
        for first, second in MARKS
    )


def _column(find: Callable[..., list[int]], place: int, headers: Sequence[Header]) -> list[int]:
    return find(headers)[place : place + 1]


PLACES = {
    role: Role(units=ANGLE, kind="angle", find=partial(_column, find, place))
    for roles, find in ((END_ROLES, end_columns), (PLACE_ROLES, place_columns))
    for place, role in enumerate(roles)
}
