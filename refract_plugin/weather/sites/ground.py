"""The ground under each ascent, settled with all that is known of its station."""

import numpy as np
import pandas as pd

from ...geo.terrain import highest_ground_near

OUTLIER = 30.0  # m
LISTED_TOLERANCE = 60.0  # m; a listed elevation may be that of another year's site
TERRAIN_MARGIN = 300.0  # m that a station may stand above the coarse elevation grid
STANDARD_LEVELS = (1000.0, 925.0, 850.0, 700.0)  # hPa


def starts_aloft(ascents: pd.DataFrame, stations: pd.DataFrame) -> pd.Series:
    """Which of the ascents whose first level was assumed to be the ground start above it.

    The evidence is the station's elevation. Without one it is the station's other ascents, and
    then the terrain or, with no position either, a first level at a standard pressure.
    """
    terrain = pd.Series(
        highest_ground_near(stations["lon"].to_numpy(), stations["lat"].to_numpy()), stations.index
    )
    start, station = ascents["ground_m"], ascents["station"]
    elevation, usual = station.map(stations["elev_m"]), start.groupby(station).transform("median")
    lone = station.map(terrain).isna() & (start.groupby(station).transform("size") < 5)
    doubtful = (start > usual + OUTLIER) | (start > station.map(terrain) + TERRAIN_MARGIN)
    doubtful |= lone & ascents["first_hpa"].isin(STANDARD_LEVELS)
    return ascents["assumed"] & np.where(
        elevation.isna(), doubtful, start > elevation + LISTED_TOLERANCE
    )


def settle_ground(ascents: pd.DataFrame, stations: pd.DataFrame) -> pd.Series:
    """Ground heights, with the neighbouring ascents' median in place of an outlier.

    A height worked down from pressures carries their errors. A station that moves keeps its
    step. A table that counts heights from the ground gets the station's elevation.
    """
    ground, elevation = ascents["ground_m"], ascents["station"].map(stations["elev_m"])
    ground = ground.mask(ascents["assumed"] & (ground < elevation - LISTED_TOLERANCE), elevation)
    ordered = ground[ascents["time"].sort_values().index].dropna().groupby(ascents["station"])
    usual = ordered.transform(lambda heights: heights.rolling(15, 5, center=True).median())
    ground = ground.mask((ground - usual.reindex(ground.index)).abs() > OUTLIER, usual)
    return ground.fillna(elevation.where(ascents["ns"].notna()))
