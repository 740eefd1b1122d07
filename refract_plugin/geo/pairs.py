"""Every pair of points within a distance, as lines that carry the fields of both ends."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial import cKDTree

from ..core.arrays import Floats, Integers
from ..core.rows import Rows
from ..errors import RefractError
from ..monitor import Monitor
from ..options import WGS84
from .lines import Lines
from .paths import geodesics
from .points import as_texts
from .sphere import chord_to_km, km_to_chord, unit_vectors

MOST_PAIRS = 500_000
SPHERE_SLACK = 1.006  # distances on the sphere differ from the ellipsoid's by less than this factor
_SITE = "(?:site|station|tower|mast|location)"
# Patterns of the fields that name a point, without blanks or signs, from the best.
NAME_FIELDS = (
    f"{_SITE}?name", "nom|nome|nombre|naam|nazwa|название", "site|station|location|standort",
    "label", f"{_SITE}?(?:id|code|no)",
)  # fmt: skip
END_COLUMNS = ["lon_a", "lat_a", "lon_b", "lat_b"]


class Points(NamedTuple):
    """A table with `lon` and `lat`, and the key of its parameter for messages."""

    table: pd.DataFrame
    key: str

    def field(self, name: str) -> str:
        """The name of a field as the layer spells it. Raises `RefractError` if it has none."""
        for own in self.own_fields():
            if str(own).lower() == name.lower():
                return own
        raise RefractError(f"{self.key} has no field {name!r}.")

    def own_fields(self) -> list[str]:
        """The layer's fields, without the position and the added lower-case copies."""
        by_lower_case: dict[str, str] = {}
        for name in self.table.columns:
            by_lower_case.setdefault(str(name).lower(), name)
        return [name for lower, name in by_lower_case.items() if lower not in ("lon", "lat")]

    def names(self, unnamed: str = "{}") -> pd.Series:
        """Each point's name or id, or else its number in the layer, formatted by `unnamed`."""
        names = pd.Series(np.arange(1, len(self.table) + 1), self.table.index).map(unnamed.format)
        for pattern in reversed(NAME_FIELDS):
            for field in reversed(self.own_fields()):
                if re.fullmatch(pattern, re.sub(r"[\W_]", "", str(field).lower())):
                    texts = as_texts(self.table[field]).str.strip()
                    names = texts.where(texts != "", names)
        return names


def pairs_within(
    starts: Points, ends: Points | None, distance: float, monitor: Monitor, both_ways: bool = False
) -> pd.DataFrame:
    """A row for each pair that is at most `distance` km apart on the ellipsoid.

    It has `site_a`, `site_b`, the fields of each end after `a_` and `b_`, the four coordinates and
    `apart_km`. If `ends` is None or the same points, none is paired with itself, and each pair
    comes once unless `both_ways`. Raises `RefractError` for no pairs, and for too many.
    """
    if ends is None or ends.table.equals(starts.table):
        ends = starts
    a, b = _candidate_pairs(starts, ends, distance, both_ways, monitor)
    names_a, names_b = starts.names().to_numpy(), ends.names().to_numpy()
    table = pd.DataFrame({"site_a": names_a[a], "site_b": names_b[b]})
    for points, rows, end in ((starts, a, "a"), (ends, b, "b")):
        fields = points.table[points.own_fields()].iloc[rows].reset_index(drop=True)
        table = table.join(fields.add_prefix(f"{end}_"))
    for points, rows, end in ((starts, a, "a"), (ends, b, "b")):
        table[[f"lon_{end}", f"lat_{end}"]] = points.table[["lon", "lat"]].to_numpy()[rows]
    table["apart_km"] = geodesics(pair_lines(table))[0].length / 1000
    table = table[table["apart_km"] <= distance].reset_index(drop=True)
    if table.empty:
        raise RefractError(f"No two points are within {distance:g} km. Raise DISTANCE a little.")
    monitor.info(f"{len(table)} pairs are within {distance:g} km.")
    return table


def pair_lines(pairs: pd.DataFrame) -> Lines:
    """The rows of `pairs_within` as lines with those fields."""
    ones = np.ones(len(pairs), dtype=int)
    xy = pairs[END_COLUMNS].to_numpy().reshape(-1, 2)
    return Lines(Rows(ones), Rows(2 * ones), xy, WGS84, pairs)


def _candidate_pairs(
    starts: Points, ends: Points, distance: float, both_ways: bool, monitor: Monitor
) -> tuple[Integers, Integers]:
    """The rows of the pairs that may be near enough, in the order of the layers."""
    rows_a, tree_a = _search_tree(starts, monitor)
    rows_b, tree_b = (rows_a, tree_a) if ends is starts else _search_tree(ends, monitor)
    reach = km_to_chord(distance * SPHERE_SLACK)
    count = tree_a.count_neighbors(tree_b, reach)
    if ends is starts:
        count = (count - len(rows_a)) // (1 if both_ways else 2)
    if count > MOST_PAIRS:
        raise RefractError(
            f"About {count:,} pairs are within {distance:g} km, and the limit is {MOST_PAIRS:,}. "
            "Lower DISTANCE, or select fewer points."
        )
    if not count:
        nearest: Floats = tree_b.query(tree_a.data, [2 if ends is starts else 1])[0]
        if np.isinf(nearest).all():
            raise RefractError(f"{starts.key} has only one point, and a pair takes two.")
        raise RefractError(
            f"No two points are within {distance:g} km. The nearest are about "
            f"{chord_to_km(nearest).min():.1f} km apart: raise DISTANCE."
        )
    found = tree_a.sparse_distance_matrix(tree_b, reach, output_type="ndarray")
    found = found[np.lexsort((found["j"], found["i"]))]
    if ends is starts:
        found = found[found["i"] != found["j"] if both_ways else found["i"] < found["j"]]
    return rows_a[found["i"]], rows_b[found["j"]]


def _search_tree(points: Points, monitor: Monitor) -> tuple[Integers, cKDTree]:
    lon, lat = points.table[["lon", "lat"]].to_numpy(dtype=float).T
    rows = np.flatnonzero(np.isfinite(lon))
    if not len(rows):
        raise RefractError(f"{points.key} has no points with a position.")
    if missing := len(lon) - len(rows):
        names = ", ".join(points.names()[np.isnan(lon)][:5])
        monitor.warn(
            f"{missing} points of {points.key} have no position and are left out: {names}."
        )
    return rows, cKDTree(unit_vectors(lon[rows], lat[rows]))
