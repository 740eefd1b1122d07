"""One occultation as its file gives it, and many of them as profiles."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..profiles.ragged import Profiles, profiles, select_levels, sorted_levels

HIGHEST = 60000.0  # m; above it N is noise, and can be negative


class Occultation(NamedTuple):
    """Levels may come in any order and hold NaN. The position is the lowest observed level's."""

    source: str
    time: datetime
    lon: float
    lat: float
    n_type: str  # analysed or observed
    synthetic: bool
    height: Floats  # m above sea level
    n: Floats


def stacked(occultations: Sequence[Occultation]) -> Profiles:
    """The occultations as one batch, with their usable levels in ascending order."""
    facts = dict(zip(Occultation._fields, zip(*occultations, strict=True), strict=True))
    heights, ns = facts.pop("height"), facts.pop("n")
    levels = {"height": np.concatenate(heights), "n": np.concatenate(ns)}
    time = np.array(facts["time"], dtype="datetime64[s]").astype("datetime64[ns]")
    batch = profiles([len(n) for n in ns], levels, {**facts, "time": time})
    batch = select_levels(batch, (levels["height"] <= HIGHEST) & ~np.isnan(levels["n"]))
    return sorted_levels(batch, batch["height"].values)
