"""The sites at which hops end, and their names."""

import re
from collections import defaultdict
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from ...core.arrays import Floats, Integers, Mask, Texts
from ...geo.pairs import Points
from ...geo.sphere import km_to_chord, unit_vectors
from ...monitor import Monitor
from .sites import nearest_sites

SAME_SITE_KM = 0.05
SAME_NAME_KM = 0.5  # within which ends of one name are one site, and a named point is theirs
# What parts the sites in a link's name, from the surest.
DASHES = (r"\s*(?:<-+>|-+>|[\u2013\u2014\u2192\u2194])\s*", r"\s+(?:-+|to|/)\s+", "-", "/")


class Sites(NamedTuple):
    """The sites of some hops.

    Attributes
    ----------
    number : Integers
        The site at A and at B of each hop, as two rows; -1 for a hop without a path.
    name, lon, lat
        Of each site.
    is_named : Mask
        Which have a name of their own, and not a number.
    are_guessed : bool
        Whether some names were read from those of the links.
    """

    number: Integers
    name: Texts
    lon: Floats
    lat: Floats
    is_named: Mask
    are_guessed: bool

    @property
    def of_ends(self) -> Texts:
        """The names at A and at B, as two rows; empty for a hop without a path."""
        return np.append(self.name, "")[self.number]


def find_sites(
    ends: Floats, stated: Texts, labels: Texts, points: pd.DataFrame | None, monitor: Monitor
) -> Sites:
    """Join the ends of hops into sites, and name those.

    Parameters
    ----------
    ends : Floats
        As `Hops.ends`.
    stated : Texts
        The names that fields give A and B, as two rows.
    labels : Texts
        Names of hops, which may be those of both sites; empty where there is none.
    points : pandas.DataFrame or None
        Named points with `lon` and `lat`, which go before `stated`.
    monitor : Monitor
        Is warned of guessed names.
    """
    lon, lat, names = ends[::2].T.ravel(), ends[1::2].T.ravel(), stated.T.ravel().copy()
    if points is not None:
        points = points[points["lon"].notna()].reset_index(drop=True)
        nearest, km = nearest_sites(points, lon, lat)
        own = np.append(Points(points, "SITE_NAMES").names("").to_numpy(object), "")[nearest]
        names = np.where((km <= SAME_NAME_KM) & (own != ""), own, names)
    number = join_ends(lon, lat, names)
    first = np.unique(number[number >= 0], return_index=True)[1]
    lon, lat = lon[number >= 0][first], lat[number >= 0][first]
    found = np.full(len(first), "", dtype=object)
    is_named = (names != "") & (number >= 0)
    found[number[is_named][::-1]] = names[is_named][::-1]
    number = number.reshape(-1, 2).T
    guessed = np.where(found == "", _names_in_labels(number, labels, found), "")
    if are_guessed := bool((guessed != "").any()):
        monitor.warn(
            "The sites' names are read from the links' names, from A to B. To be sure of them, "
            "give SITE_NAMES or the fields site_a and site_b."
        )
    shown = [name or f"Site {n}" for n, name in enumerate(found + guessed, 1)]
    return Sites(number, _told_apart(shown), lon, lat, found + guessed != "", are_guessed)


def join_ends(lon: Floats, lat: Floats, names: Texts) -> Integers:
    """The site of each end, numbered in order of first appearance; -1 without a position."""
    number, placed = np.full(len(lon), -1), np.isfinite(lon)
    if not placed.any():
        return number
    keys = pd.MultiIndex.from_arrays([lon[placed].round(7), lat[placed].round(7), names[placed]])
    which, places = pd.factorize(keys)
    x, y, name = (np.array(each) for each in zip(*places, strict=True))
    vectors = unit_vectors(x, y)
    a, b = cKDTree(vectors).query_pairs(km_to_chord(SAME_NAME_KM), output_type="ndarray").T
    is_near = np.linalg.norm(vectors[a] - vectors[b], axis=1) <= km_to_chord(SAME_SITE_KM)
    is_same = is_near | ((name[a] == name[b]) & (name[a] != ""))
    graph = coo_matrix((np.ones(is_same.sum()), (a[is_same], b[is_same])), (len(x), len(x)))
    number[placed] = pd.factorize(connected_components(graph, directed=False)[1][which])[0]
    return number


def _names_in_labels(number: Integers, labels: Texts, known: Texts) -> Texts:
    """The names on which all labels of a site's hops agree, and that no other site has."""
    options: list[tuple[int, int, str, str]] = []
    for a, b, label in zip(*number, labels, strict=True):
        for dash in DASHES if a >= 0 else ():
            parts = [part.strip() for part in re.split(dash, label)]
            if len(parts) == 2 and all(re.search(r"[^\W\d_]", part) for part in parts):
                options.append((a, b, parts[0], parts[1]))
                break
    # A site with several hops has the name that they all share, whichever way they were drawn.
    shared: dict[int, set[str]] = {n: {name} for n, name in enumerate(known) if name}
    for a, b, *both in options:
        for site in (a, b):
            shared[site] = shared.get(site, set(both)) & set(both)
    votes: dict[int, set[str]] = defaultdict(set)
    for a, b, first, second in options:
        is_reversed = shared[a] == {second} or shared[b] == {first}
        votes[a].add(second if is_reversed else first)
        votes[b].add(first if is_reversed else second)
    names = [next(iter(votes[n])) if len(votes[n]) == 1 else "" for n in range(len(known))]
    found = pd.Series(np.where(known == "", names, known), dtype=object)
    return found.where(~found.duplicated(keep=False), "").to_numpy(object)


def _told_apart(names: list[str]) -> Texts:
    """Names with a number after each that comes again."""
    column = pd.Series(names, dtype=object)
    repeats = column.groupby(column).cumcount()
    return column.where(repeats == 0, column + " (" + (repeats + 1).astype(str) + ")").to_numpy()
