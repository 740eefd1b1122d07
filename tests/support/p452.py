"""ITU-R Study Group 3's validation rows for P.452-18, with their profiles."""

import geopandas as gpd
import made
import numpy as np
import pandas as pd
from pyproj import Geod
from shapely.geometry import box

from refract_plugin.core.rows import Rows
from refract_plugin.physics.terrain_profiles import TerrainProfiles


def read_cases(data):
    """The rows, whose columns have lost their units, and the profiles by name."""
    folder, tables, profiles = data / "reference" / "P452-18", [], {}
    for path in sorted((folder / "results").glob("*.csv")):
        name = path.stem.removeprefix("test_result_")
        tables.append(pd.read_csv(path).rename(columns=lambda c: c.split()[0]).assign(profile=name))
        points = pd.read_csv(folder / "profiles" / f"test_profile_{name}.csv").iloc[:, [0, 1, 2, 4]]
        profiles[name] = points.set_axis(["distance", "height", "clutter", "zone"], axis=1)
    return pd.concat(tables, ignore_index=True), profiles


def stacked(rows, profiles):
    """The profile of each row, and the zone of each point."""
    each = [profiles[name].to_numpy() for name in rows["profile"]]
    distance, height, clutter, zone = np.concatenate(each).T
    return TerrainProfiles(Rows([len(one) for one in each]), distance, height, clutter), zone


def turned_round(profiles, clutter=0):
    """The same profiles from B to A."""
    rows = profiles.rows
    order = rows.spread(rows.start + rows.size - 1) - rows.rank
    distance = rows.spread(profiles.length) - profiles.distance[order]
    return TerrainProfiles(rows, distance, profiles.height[order], clutter)


def as_layers(folder, points, lon, lat):
    """A profile as a line, a DEM, a map of clutter and the sea's polygons or None.

    The line runs south, with its centre at a position and a cell's centre at each point.
    """
    metres = 1000 * points["distance"].iloc[-1]
    step, start = metres / (len(points) - 1), Geod(ellps="WGS84").fwd(lon, lat, 0, metres / 2)
    crs = f"+proj=aeqd +lon_0={lon} +lat_0={start[1]} +datum=WGS84"
    bounds = (-1.5 * step, -metres - step / 2, 1.5 * step, step / 2)
    dem, clutter = (
        made.raster(folder / f"{name}.tif", points[[name]].to_numpy(), bounds, step, crs)
        for name in ("height", "clutter")
    )
    wet = np.diff(np.r_[0, points["zone"] == 3, 0]).nonzero()[0].reshape(-1, 2)
    shapes = [box(-step, (0.5 - stop) * step, step, (0.5 - first) * step) for first, stop in wet]
    sea = gpd.GeoDataFrame(geometry=shapes, crs=crs) if shapes else None
    return made.lines([(0, 0), (0, -metres)], crs=crs), dem, clutter, sea


def keywords_of(rows):
    """The rows' settings as the library's keywords, with a value for each row."""
    columns = {
        "frequency": "f", "percent": "p", "height_a": "htg", "height_b": "hrg", "gain_a": "Gt",
        "gain_b": "Gr", "dn": "DN", "n0": "N0", "pressure": "press", "temperature": "temp",
    }  # fmt: skip
    keywords = {key: rows[column].tolist() for key, column in columns.items()}
    return {**keywords, "polarisation": rows["pol"].map({1: "h", 2: "v"}).tolist()}
