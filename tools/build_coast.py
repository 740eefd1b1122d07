"""Build refract_plugin/data/coast.npz from Natural Earth's countries at 1:10 million.

apt-get install qgis-common
/usr/bin/python3 tools/build_coast.py

Natural Earth is in the public domain. Only the outline of all the land is kept, and no border.
"""

from pathlib import Path

import geopandas as gpd
import numpy as np
from shapely.ops import unary_union

NATURAL_EARTH = "/usr/share/qgis/resources/data/world_map.gpkg"
TARGET = Path(__file__).parents[1] / "refract_plugin" / "data" / "coast.npz"
STEP = 0.005  # degrees, in which positions are stored and by twice which a line may be moved
LEAST_ISLAND, LEAST_LAKE = 0.002, 1.0  # square degrees; smaller holes are gaps between countries


def main() -> None:
    countries = gpd.read_file(NATURAL_EARTH, layer="countries")
    land = unary_union(countries.geometry.buffer(0).tolist()).simplify(2 * STEP)
    rings = []
    for part in (part for part in land.geoms if part.area >= LEAST_ISLAND):
        lakes = [ring for ring in part.interiors if ring.convex_hull.area >= LEAST_LAKE]
        rings += [np.array(ring.coords) for ring in (part.exterior, *lakes)]
    steps = np.round(np.concatenate(rings) / STEP).astype(np.int32)
    moves = np.diff(steps, axis=0, prepend=0).T
    np.savez_compressed(TARGET, moves=moves, sizes=list(map(len, rings)), step=STEP)


if __name__ == "__main__":
    main()
