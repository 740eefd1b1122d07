"""A network's sites and hops, from any list of links or of sites."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import Integers
from ...core.declarations import Preset
from ...core.fields import rename_clashes
from ...core.network.layout import SITE_COLUMNS, Network, Row
from ...geo.pairs import Points
from ...geo.sphere import distance_km
from ...monitor import Monitor
from ...options import FilePath, RasterSource
from ...options.links import USUAL_MAST
from ..links.hops import Hops, line_values
from ..links.repeaters import read_sizes
from ..links.site_names import find_sites, join_ends
from ..links.stated_heights import site_height_field
from .hop_rows import read_hops

NOTEWORTHY_M = 0.5


def assemble_network(
    hops: Hops | None,
    points: pd.DataFrame | None,
    repeaters: pd.DataFrame | None,
    dem: RasterSource | FilePath | None,
    given: Collection[str],
    monitor: Monitor,
) -> Network:
    """Make a site of each point and of each end, and tie the hops to those.

    Each hop's settings are found as Plan links finds them, and go into the network's own fields.
    What was only assumed stays empty. An end moves to a site within 50 m of it. `given` has the
    keys of the settings that the network gets besides.
    """
    listed = _listed_sites(points, repeaters, monitor)
    table, settings, ends, names = (
        pd.DataFrame(),
        dict[str, Any](),
        np.empty((4, 0)),
        np.empty(0, object),
    )
    if hops is not None:
        table, settings, model = read_hops(hops, dem, given, monitor)
        whole = np.where(hops.in_chain, "", table["name"].fillna("").astype(str).to_numpy(object))
        found = find_sites(hops.ends, np.array(model.site_names), whole, points, monitor)
        if lost := (~hops.drawn).sum():
            monitor.warn(f"{lost} links have no line, and are left out of the network.")
        table, ends = table[hops.drawn], hops.ends[:, hops.drawn]
        names = np.where(found.is_named, found.name, "")[found.number[:, hops.drawn]].T.ravel()
    of_ends = pd.DataFrame({"lon": ends[::2].T.ravel(), "lat": ends[1::2].T.ravel(), "name": names})
    sites, number = _merge_sites(
        pd.concat([listed, of_ends.astype(object)], ignore_index=True), len(listed)
    )
    moved = 1000 * distance_km(
        *of_ends[["lon", "lat"]].to_numpy(float).T,
        *sites.loc[number, ["lon", "lat"]].to_numpy(float).T,
    )
    if (moved > NOTEWORTHY_M).any():
        monitor.warn(
            f"{(moved > NOTEWORTHY_M).sum()} ends move to their site, by up to {moved.max():.0f} m."
        )
    places = list(map(tuple, sites[["lon", "lat"]].to_numpy(float).tolist()))
    site_rows, tied = _rows(sites.drop(columns=["lon", "lat"])), list[Any]()
    for row, a, b in zip(_rows(table), number[::2], number[1::2], strict=True):
        for end, site in (("a", site_rows[a]), ("b", site_rows[b])):
            row[f"site_{end}"] = site["name"]
            if row[f"height_{end}"] is None:
                row[f"height_{end}"] = site["mast"]
        if a == b:
            monitor.warn(f"A hop at {row['site_a']} is under 50 m long, and is left out.")
        else:
            tied.append(((places[a], places[b]), row))
    return Network(list(zip(places, site_rows, strict=True)), tied, [], settings)


def _listed_sites(
    points: pd.DataFrame | None, repeaters: pd.DataFrame | None, monitor: Monitor
) -> pd.DataFrame:
    """`lon`, `lat` and the network's fields of sites, with the points' own after those."""
    parts = [pd.DataFrame(columns=["lon", "lat", *SITE_COLUMNS])]
    if points is not None:
        own = Points(points, "POINTS")
        field = site_height_field(points, "", Preset(USUAL_MAST), monitor)
        masts = line_values(f"field:{field}" if field else None, points, unit="m")
        rest = points[[name for name in own.own_fields() if name not in (field, "fid")]]
        rest = rest.drop(columns=[name for name in rest if str(name).lower() == "name"])
        taken = ["geom", "name", "mast"]
        rest = rest.rename(columns=rename_clashes(list(map(str, rest)), taken, monitor.info))
        parts.append(points[["lon", "lat"]].assign(name=own.names(""), mast=masts).join(rest))
        if lost := points["lon"].isna().sum():
            monitor.warn(f"{lost} points have no position, and are left out of the network.")
    if repeaters is not None:
        sizes = read_sizes(repeaters, monitor)
        names = (
            Points(repeaters, "REPEATERS")
            .names("")
            .groupby([repeaters["lon"], repeaters["lat"]])
            .first()
        )
        sizes["name"] = [names[place] for place in zip(sizes["lon"], sizes["lat"], strict=True)]
        parts.append(sizes.rename(columns={"dish": "passive_dish", "area": "passive_area"}))
    return pd.concat([each.astype(object) for each in parts], ignore_index=True).dropna(
        subset="lon"
    )


def _merge_sites(places: pd.DataFrame, listed: int) -> tuple[pd.DataFrame, Integers]:
    """One row for each site, and the site of each of the places after those that were `listed`."""
    lon, lat = places[["lon", "lat"]].to_numpy(float).T
    number = join_ends(lon, lat, np.full(len(lon), "", dtype=object))
    places["name"] = places["name"].where(places["name"] != "")
    sites = places.groupby(number).first() if len(places) else places
    numbered = pd.Series([f"Site {n + 1}" for n in range(len(sites))], sites.index, dtype=object)
    return sites.assign(name=sites["name"].where(sites["name"].notna(), numbered)), number[listed:]


def _rows(table: pd.DataFrame) -> list[Row]:
    """The rows with plain values, and None for what is empty."""

    def plain(value: Any) -> Any:
        value = value.item() if isinstance(value, np.generic) else value
        if not isinstance(value, list | dict) and (pd.isna(value) or value == ""):
            return None
        return value if type(value) in (int, float, str) else str(value)

    return [dict(zip(table, map(plain, row), strict=True)) for row in table.to_numpy(object)]
