"""A quantity for each link, from a number, a field, a map or the nearest site."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial import cKDTree

from ..basics.arrays import Floats, Mask
from ..errors import RefractError
from ..fields import SYNTHETIC
from ..geo.paths import Paths
from ..geo.points import numbers
from ..geo.raster import open_map
from ..geo.sphere import arc, unit_vectors
from ..monitor import Monitor
from ..options.links import Lookup
from .along import along_paths

FAR_KM = 200.0  # beyond which a site gets a note


class Found(NamedTuple):
    """The values; for those from a site, its distance in km and its row; and their honesty."""

    value: Floats
    distance: Floats
    site: pd.DataFrame
    synthetic: Mask


def looked_up(
    lookup: Lookup, own: Floats, paths: Paths, usual: Sequence[str], monitor: Monitor
) -> Found:
    """`own` where it is a number, else the map's path mean, else the site nearest the centre.

    `usual` are the fields of a site layer that hold the quantity, in order of preference.
    """
    value, distance = own.copy(), np.full(len(own), np.nan)
    site, synthetic = pd.DataFrame(index=range(len(own))), np.zeros(len(own), dtype=bool)
    if lookup.raster is not None:
        with open_map(lookup.raster, usual[0]) as raster:
            mapped = along_paths(paths, raster, monitor)["mean"].to_numpy()
        synthetic = np.isnan(value) & raster.synthetic
        value = np.where(np.isnan(value), mapped, value)
    if lookup.sites is not None:
        fields = [lookup.field] if lookup.field else usual
        field = next(
            (
                name
                for name in fields
                if np.isfinite(numbers(lookup.sites, name) + lookup.sites["lon"]).any()
            ),
            None,
        )
        if field is None:
            raise RefractError(f"No site has a position and a value in {' or '.join(fields)}.")
        monitor.info(f"From the nearest site, the field {field} is used.")
        sites = lookup.sites.assign(value=numbers(lookup.sites, field)).dropna(
            subset=["value", "lon"]
        )
        lon, lat = paths.centres()
        rows = np.flatnonzero(np.isnan(value) & np.isfinite(lon))
        tree = cKDTree(unit_vectors(sites["lon"].to_numpy(), sites["lat"].to_numpy()))
        chords, nearest = tree.query(unit_vectors(lon[rows], lat[rows]))
        site = sites.iloc[nearest].set_index(rows).reindex(site.index)
        value[rows], distance[rows] = sites["value"].to_numpy()[nearest], arc(chords)
        if "note" in site:
            synthetic = synthetic | site["note"].astype(str).str.contains(
                SYNTHETIC, na=False
            ).to_numpy(bool)
    return Found(value, distance, site, synthetic)
