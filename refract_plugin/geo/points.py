"""Tables of positions as point layers."""

import geopandas as gpd
import pandas as pd

from ..options import WGS84


def point_layer(table: pd.DataFrame) -> gpd.GeoDataFrame:
    """The table with a point from `lon` and `lat`, and no geometry where those are NaN."""
    points = gpd.points_from_xy(table["lon"].fillna(0), table["lat"].fillna(0), crs=WGS84)
    points[table["lon"].isna().to_numpy()] = None
    return gpd.GeoDataFrame(table, geometry=points)
