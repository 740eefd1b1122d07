"""Each mode's margin and availability, and the capacity that follows from them."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Mask
from ...core.caveat_codes import Code
from ...core.caveats import Caveats
from .directions import Direction

LONG_HOP_KM = 10.0  # from which selective fading is said to be left out


class ModeResults(NamedTuple):
    """A row for each mode and a column for each hop, as in `Modes`.

    Attributes
    ----------
    fade_db, outage, availability : Floats
        In dB and in % of the year.
    passes, fails : Mask
        The verdict on its fading.
    is_rough : Mask
        Whether rain takes it more often than the method can tell.
    is_rare : Mask
        Whether more rarely.
    """

    fade_db: Floats
    outage: Floats
    availability: Floats
    passes: Mask
    fails: Mask
    is_rough: Mask
    is_rare: Mask


class Capacity(NamedTuple):
    """The modes of hops, the Mbit/s that each `held` for its target, and its `mean` in a year."""

    modes: ModeResults
    held: Floats
    mean: Floats
    caveats: Caveats


def compute_capacity(ways: list[Direction]) -> Capacity:
    """The capacity of hops, with each mode in its worse direction."""
    model, radios = ways[0].model, ways[0].service.radios
    results, *others = map(_compute_modes, ways)
    for other in others:
        is_worse = (other.outage > results.outage) | (
            ~(other.outage < results.outage) & (other.fade_db < results.fade_db)
        )
        results = ModeResults(*np.where(is_worse, other, results))._replace(
            passes=results.passes & other.passes,
            fails=results.fails | other.fails,
            is_rough=results.is_rough | other.is_rough,
            is_rare=results.is_rare & other.is_rare,
        )
    mbps, is_mode = radios.modes.mbps, np.isfinite(radios.modes.mbps)
    held = np.fmax.reduce(np.where(results.passes, mbps, np.nan))
    held[radios.has_modes & (results.fails | ~is_mode).all(axis=0)] = 0

    # A rate is there while its own mode or any faster one is up.
    up = np.where(is_mode, 1 - results.outage / 100, 0)
    up = np.maximum.accumulate(up[::-1])[::-1]
    steps = np.where(is_mode, np.diff(mbps, axis=0, prepend=0), 0)
    mean = np.where(radios.has_modes, (steps * up).sum(axis=0), np.nan)

    caveats = Caveats(len(held))
    caveats.add(Code.MODES_ROUGH, results.is_rough.any(axis=0))
    is_long = model.repeaters.total(model.hops.length) > LONG_HOP_KM
    caveats.add(Code.SELECTIVE, is_long & radios.has_modes)
    return Capacity(results, held, mean, caveats)


def _compute_modes(way: Direction) -> ModeResults:
    modes, is_sound = way.service.radios.modes, ~way.model.faults.has()
    margins = np.where(is_sound, way.budget.net_db + modes.power - modes.threshold, np.nan)
    if np.isnan(margins).all():
        nowhere = np.zeros(margins.shape, dtype=bool)
        return ModeResults(margins, margins, margins, nowhere, nowhere, nowhere, nowhere)
    rows = []
    for margin in margins:
        outage, verdict = way.at_margin(margin)
        shares, verdict = outage.shares, verdict.only(np.isfinite(margin))
        rows.append(
            (margin, shares.total, outage.availability, *verdict, shares.common, shares.rare)
        )
    return ModeResults(*map(np.array, zip(*rows, strict=True)))
