"""The ground under planned hops, as the report and the desk draw it."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ...geo.land_classes import WORLDCOVER, LandClass
from ...geo.land_cover import GAP
from ...monitor import SILENT, Monitor
from ..land import open_scene
from .path_profiles import profiles_under
from .planning import Plan

MOST_DRAWN = 200  # hops with a section of their own
MOST_POINTS = 600  # of a terrain profile; each is the highest of those that it stands for


def ground_profiles(
    plan: Plan, monitor: Monitor, shape: Callable[[pd.DataFrame, list[LandClass]], Any]
) -> tuple[list[Any], list[str]]:
    """The first hops' profiles, and the credits of their sources. Without a DEM they are empty.

    `shape` makes a profile of all its points and the classes of the cover, as `thin_profile` does.
    """
    model, survey = plan.model, plan.survey
    if survey.dem is None:
        count = min(len(model.hops.line), MOST_DRAWN)
        return [pd.DataFrame({"fraction": [], "height": []})] * count, []
    profiles = []
    with open_scene(survey.dem, model.land, SILENT) as scene:
        classes = scene.cover.classes if scene.cover else [GAP]
        for _, found in profiles_under(model, scene, survey.obstacles, monitor, MOST_DRAWN):
            terrain, is_open_sea = found.terrain, found.is_water & (found.kind == 0)
            tops = terrain.height + terrain.cover
            points = pd.DataFrame(
                {
                    "fraction": found.ground.fraction,
                    "height": terrain.height,
                    "top": np.where(found.obstacle < 0, tops, terrain.height),
                    "obstacle": np.where(found.obstacle < 0, np.nan, tops),
                    "kind": np.where(is_open_sea, len(classes), found.kind),
                }
            )
            profiles += [
                shape(points[start : start + size], [*classes, WORLDCOVER[80]])
                for start, size in zip(terrain.rows.start, terrain.rows.size, strict=True)
            ]
    return profiles, scene.credits


def thin_profile(points: pd.DataFrame, classes: list[LandClass]) -> pd.DataFrame:
    """By `fraction` the ground's `height`, the clutter's `top` and any `obstacle`'s, in m.

    `cover` and `colour` are those of the highest point's class, or empty.
    """
    fraction, kind = points["fraction"].to_numpy(), points["kind"].to_numpy()
    _, starts, bins, sizes = np.unique((fraction * MOST_POINTS).round(), True, True, True)
    is_void = np.logical_or.reduceat(points["height"].isna().to_numpy(), starts)
    heights = {
        name: np.where(is_void, np.nan, np.fmax.reduceat(points[name].to_numpy(), starts))
        for name in ("height", "top", "obstacle")
    }
    kinds = kind[np.lexsort((-points["top"].fillna(0).to_numpy(), bins))[starts]]
    return pd.DataFrame(
        {
            **heights,
            "fraction": np.add.reduceat(fraction, starts) / sizes,
            "cover": [classes[each].name if each else "" for each in kinds],
            "colour": [classes[each].colour if each else "" for each in kinds],
        }
    )
