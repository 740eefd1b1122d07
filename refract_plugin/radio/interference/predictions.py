"""P.452's losses of many paths over a landscape, batch by batch."""

from collections.abc import Callable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Integers, batches
from ...geo.paths import Paths
from ...monitor import Monitor
from .ground import Landscape, Profiles
from .loss import median_horizons, transmission_losses
from .mechanisms import Conditions
from .zones import coastal_land, measure_zones, recommended_beta0

POINTS_AT_ONCE = 150_000
LOSSES = ["loss_db", "los_db", "diffr_db", "scatter_db", "duct_db"]  # in the order of `Losses`
RESULTS = [*LOSSES, "mechanism", "path_type", "sea_pct", "beta0", "note"]

# From rows of the settings, and the degrees at which their paths leave A and B, to columns with at
# least `gain_a` and `gain_b` in dBi.
Aim = Callable[[Integers, Floats, Floats], Mapping[str, Floats]]


def predict_losses(
    paths: Paths,
    settings: pd.DataFrame,
    landscape: Landscape,
    aim: Aim,
    monitor: Monitor,
    at_once: int = POINTS_AT_ONCE,
) -> pd.DataFrame:
    """`RESULTS` and the columns of `aim` for single legs, under the index of their `settings`.

    Those are as `PathSettings.table`, and within the method's range. A void leaves only a note.
    A batch has about `at_once` points.
    """
    steps, coming = landscape.steps(paths), list[Future[dict[str, Any]]]()
    # A second thread does the arithmetic of one batch while this one reads the next.
    with ThreadPoolExecutor(1, "refract-losses") as helper:
        for run in batches(steps, at_once):
            monitor.step(run.start / len(steps))
            some = settings.iloc[run]
            ground = landscape.profiles(paths.part(run), steps[run], some, monitor)
            wait(coming[-2:-1])
            coming.append(helper.submit(_batch_losses, ground, some, aim))
    parts = [each.result() for each in coming]
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    table = pd.DataFrame(columns, settings.index)
    if (is_void := table["loss_db"].isna()).any():
        table.loc[is_void, table.columns != "note"] = np.nan
    return table


def _batch_losses(ground: Profiles, settings: pd.DataFrame, aim: Aim) -> dict[str, Any]:
    terrain, is_sea = ground.terrain, ground.is_sea
    zones = measure_zones(terrain, is_sea, coastal_land(terrain, is_sea))
    conditions = Conditions(*(settings[name].to_numpy() for name in Conditions._fields))
    by_formula = recommended_beta0(settings["latitude"], zones)
    beta0 = np.where(np.isnan(conditions.beta0), by_formula, conditions.beta0)
    with np.errstate(invalid="ignore"):  # a void runs through the formulas as NaN
        path = median_horizons(terrain, conditions)
        elevations = (np.degrees(end.elevation / 1000) for end in (path.a, path.b))
        aimed = aim(settings.index.to_numpy(), *elevations)
        conditions = conditions._replace(
            beta0=beta0, gain_a=aimed["gain_a"], gain_b=aimed["gain_b"]
        )
        losses = transmission_losses(terrain, zones, conditions, path)
    return {
        **dict(zip(LOSSES, losses, strict=False)),
        **aimed,
        "mechanism": losses.mechanism,
        "path_type": np.where(losses.beyond_horizon, "trans-horizon", "line of sight").astype(
            object
        ),
        "sea_pct": 100 * zones.sea,
        "beta0": beta0,
        "note": ground.note,
    }
