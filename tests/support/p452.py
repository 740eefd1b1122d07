"""ITU-R Study Group 3's validation rows for P.452-18, with their profiles."""

import numpy as np
import pandas as pd

from refract_plugin.basics.rows import Rows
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
