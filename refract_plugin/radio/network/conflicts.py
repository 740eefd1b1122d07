"""Transmitters that stand at another hop's receiver, where P.452 does not hold."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Integers, Mask
from ...physics.channels import channel_rejection
from ..links.radio_settings import WIDEST_DUPLEX
from .ways import Ways


class Conflicts(NamedTuple):
    """For each receiver the way of a transmitter at its site, or -1.

    Attributes
    ----------
    high_low : Integers
        One that sends in the half of the band in which it receives.
    neighbour : Integers
        Any other on its channel or a neighbouring one, also at a passive repeater.
    is_sure : Mask
        Whether `high_low` rests on known frequencies.
    is_one_way : Mask
        Whether nothing is known to be sent back, by its own hop or by one between the same sites.
    """

    high_low: Integers
    neighbour: Integers
    is_sure: Mask
    is_one_way: Mask


def find_conflicts(ways: Ways, sender_site: Integers, receiver_site: Integers) -> Conflicts:
    """Compare each receiver with the transmitters of other hops at its site."""
    sides = [
        pd.DataFrame({"site": site, name: np.arange(len(site))})[site >= 0]
        for name, site in (("sender", sender_site), ("receiver", receiver_site))
    ]
    tx, rx = sides[0].merge(sides[1], on="site")[["sender", "receiver"]].to_numpy().T
    tx, rx = (each[ways.link[tx] != ways.link[rx]] for each in (tx, rx))

    frequency, other = ways.frequency, _return_channels(ways, sender_site, receiver_site)
    spacing = frequency - other
    spacing = np.where(spacing == 0, np.nan, spacing)  # one channel for both ways has no halves
    offset = np.abs(frequency[tx] - frequency[rx])
    widths = ways.bandwidth[tx], ways.bandwidth[rx]
    is_coupled = np.isfinite(channel_rejection(1000 * offset, *widths, 0))
    overlaps = 1000 * offset < (widths[0] + widths[1]) / 2 - 1e-6
    has_halves = np.isfinite(spacing[tx]) * 1 + np.isfinite(spacing[rx])
    duplex = np.fmax(np.abs(spacing[tx]), np.abs(spacing[rx]))
    # Two high channels, or two low ones, are of one band if they are under a duplex spacing apart.
    in_one_half = np.select(
        [has_halves == 2, has_halves == 1],
        [(spacing[tx] * spacing[rx] > 0) & (offset < duplex), offset < duplex / 2],
        is_coupled,
    )
    is_conflict = (in_one_half | overlaps) & ways.sender.is_radio[tx] & ways.receiver.is_radio[rx]

    def nearest(holds: Mask) -> Integers:
        found = np.full(len(frequency), -1)
        order = np.lexsort((-offset[holds], ways.is_tuned[tx[holds]]))
        found[ways.last[rx[holds][order]]] = tx[holds][order]
        return found

    high_low = nearest(is_conflict)
    is_sure = (high_low >= 0) & ways.is_tuned & ways.is_tuned[high_low]
    return Conflicts(high_low, nearest(is_coupled & ~is_conflict), is_sure, np.isnan(other))


def _return_channels(ways: Ways, start: Integers, end: Integers) -> Floats:
    """The GHz of the opposite direction, which a register may list as a hop of its own."""
    own = pd.DataFrame({"start": start, "end": end, "ghz": ways.frequency}).reset_index()
    own = own[np.isnan(ways.other_frequency) & (start >= 0)]
    both = own.merge(
        own, left_on=["start", "end"], right_on=["end", "start"], suffixes=("", "_back")
    )
    both = both[(both["ghz_back"] / both["ghz"] - 1).abs() <= WIDEST_DUPLEX]
    listed = both.groupby("index")["ghz_back"].mean().reindex(range(len(start))).to_numpy()
    return np.where(np.isnan(ways.other_frequency), listed, ways.other_frequency)
