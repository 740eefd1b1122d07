"""The fields that are shown of a hop: that of its one air, or those that tell most of many."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...core.rows import Rows
from ...monitor import Monitor
from ...physics.parabolic import Air, Field, Profile, TooLarge, TooSteep, solve_field
from ...readers.profiles.ducts import trapping_layers
from .paths import HopPath
from .study import HopStudy, Propagation

MOST_PICTURED = 20  # hops
LEAST_TOP_M, HIGHEST_DUCT_M = 100.0, 1500.0  # above the lowest ground
WEAKEST_DUCT = 0.5  # M-units


class Picture(NamedTuple):
    """The field in one air, with that ascent's number and name, and the source of the air.

    `role` says why it is shown, and is empty for the only one.
    """

    role: str
    number: int
    ascent: str
    source: str
    air: Air
    field: Field


def picture_hops(found: Propagation, monitor: Monitor) -> dict[int, list[Picture]]:
    """By their rows, the pictures of the first `MOST_PICTURED` hops that have a loss."""
    rows = [row for row, study in enumerate(found.hops) if study.solved]
    if len(rows) > MOST_PICTURED:
        monitor.warn(f"Only the first {MOST_PICTURED} of {len(rows)} hops get their fields drawn.")
    rows = rows[:MOST_PICTURED]
    return {
        row: picture_hop(found.hops[row], monitor.part(done / len(rows), (done + 1) / len(rows)))
        for done, row in enumerate(rows)
    }


def picture_hop(study: HopStudy, monitor: Monitor) -> list[Picture]:
    """The field in a hop's median ascent, in that of its deepest fade and in its strongest."""
    path, _, ascents, signal = study
    if path is None or ascents is None or signal is None:
        return []
    order, pictures = signal.order.tolist(), []
    roles = {order[(len(order) - 1) // 2]: "median" if len(order) > 1 else ""}
    if len(order) > 1:
        roles |= {order[-1]: "deepest fade", order[0]: "strongest signal"}
    for done, (number, role) in enumerate(roles.items()):
        air, stage = ascents.airs[number], monitor.part(done / len(roles), (done + 1) / len(roles))
        try:
            field = solve_field(path.link, air, _top(path, air), stage, signal.fineness)
        except (TooLarge, TooSteep) as error:
            monitor.warn(f"A field is not drawn: {error}.")
        else:
            name = ascents.table["ascent"].iloc[number]
            pictures.append(Picture(role, number, name, ascents.source, air, field))
    return pictures


def ducts_in(profile: Profile) -> pd.DataFrame:
    """The `base`, `top` and `strength` of a profile's ducts, in m and M-units."""
    ducts = trapping_layers(Rows([len(profile.m)]), *profile)
    return ducts[ducts["strength"] > WEAKEST_DUCT]


def _top(path: HopPath, air: Air) -> float:
    """A height that shows the antennas, the ground, and the ducts that are low enough to matter."""
    link = path.link
    highest = max(*link.altitudes, link.ground.max()) - path.lowest
    reach = highest + min(link.length / 100, HIGHEST_DUCT_M)
    tops = np.concatenate([ducts_in(each)["top"] for each in air.profiles]) - path.lowest
    zone = math.sqrt(link.wavelength * link.length)
    least = max(LEAST_TOP_M, 1.3 * highest + 2 * zone, 1.3 * tops[tops < reach].max(initial=0))
    return path.lowest + least
