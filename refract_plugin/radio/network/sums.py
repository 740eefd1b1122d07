"""The sum of all interference at each receiver.

In a large network each path first gets an upper bound. A receiver's paths are then worked out from
the strongest bound down, until all the rest together could not change its sum.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Integers, Mask, batches
from ...monitor import Monitor
from ...options.equipment import ChannelOptions
from ...physics.channels import channel_rejection
from .couplings import Couplings, Pairs
from .ways import Ways

TOLERANCE_DB = 0.01  # by which the paths that are left out could raise a sum
FLOOR_DB = 30.0  # under the noise; a weaker sum is only as exact as one of that level
ALL_UP_TO = 5000  # pairs, of which none is left out
PAIRS_AT_ONCE = 150_000
FIRST_ROUND, GROWTH = 4, 3  # of the paths to each receiver that are worked out at a time
MOST_LISTED = 50  # paths to one receiver


class Sums(NamedTuple):
    """What each way's receiver hears.

    Attributes
    ----------
    total, sure : Floats
        The sum in mW, and the part of it that rests on known inputs and on P.452.
    sources : Integers
        How many transmitters at other sites are on its channel or on a neighbouring one.
    unknown : Integers
        The way of such a transmitter whose level is assumed or unknown, or -1.
    bounded : Integers
        How many paths count at their strongest, for want of a loss.
    pairs : pandas.DataFrame
        The strongest paths to each receiver, as `Couplings.levels` gives them, strongest first.
    computed : int
        How many paths were worked out in all.
    """

    total: Floats
    sure: Floats
    sources: Integers
    unknown: Integers
    bounded: Integers
    pairs: pd.DataFrame
    computed: int


def can_send(ways: Ways) -> Mask:
    """Which transmitters have all that their level needs."""
    return ways.sender.is_usable & np.isfinite(ways.power + ways.bandwidth)


def can_hear(ways: Ways) -> Mask:
    """Which receivers have all that their sum needs."""
    known = ways.loss + ways.bandwidth + ways.frequency + ways.noise + ways.clutter
    return ways.receiver.is_usable & np.isfinite(known)


def sum_interference(
    ways: Ways, sites: Integers, couplings: Couplings, options: ChannelOptions, monitor: Monitor
) -> Sums:
    """Every transmitter into every receiver of another hop and site. `sites` has two rows."""
    count, sends, hears = len(ways.link), can_send(ways), can_hear(ways)
    is_sure = sends & ways.sender.is_known
    total, sure = np.zeros((2, count))
    sources, bounded, unknown = *np.zeros((2, count), dtype=np.int64), np.full(count, -1)
    listed, computed = [], 0
    for run in batches(np.full(count, count), PAIRS_AT_ONCE):
        monitor.step(run.start / count)
        rejection = _rejections(ways, ways.bandwidth, sites, run, options.adjacent)
        is_coupled = is_doubtful = np.isfinite(rejection)
        if not is_sure.all():
            is_doubtful = np.isfinite(_rejections(ways, ways.widest, sites, run, options.adjacent))
        is_doubtful = is_doubtful & ~is_sure
        sources[run] = is_coupled.sum(axis=1)
        unknown[run] = np.where(is_doubtful.any(axis=1), is_doubtful.argmax(axis=1), -1)
        rx, tx = np.nonzero(is_coupled & sends & hears[run, None])
        if not len(rx):
            continue
        pairs = couplings.pairs(tx, rx + run.start, rejection[rx, tx])
        if options.prune and len(rx) * count / len(rejection) > ALL_UP_TO:
            found = _levels_that_matter(pairs, couplings, ways.noise)
        else:
            found = couplings.levels(pairs)
        power, is_bound = _milliwatts(found["i_dbm"].to_numpy()), found["is_bound"].to_numpy()
        radio = ways.last[found["rx"]]  # what a passive repeater picks up goes on to its radio
        total += np.bincount(radio, power, count)
        sure += np.bincount(radio, power * (is_sure[found["tx"]] & ~is_bound), count)
        bounded += np.bincount(radio[is_bound], minlength=count)
        computed += len(found)
        in_order = found.sort_values(["rx", "i_dbm"], ascending=[True, False])
        listed.append(in_order.groupby("rx").head(MOST_LISTED))
    table = pd.concat(listed, ignore_index=True) if listed else pd.DataFrame()
    np.maximum.at(unknown, ways.last, unknown.copy())
    sources = np.bincount(ways.last, sources, count).astype(np.int64)
    hears &= np.bincount(ways.last, ~hears, count) == 0
    return Sums(np.where(hears, total, np.nan), sure, sources, unknown, bounded, table, computed)


def _rejections(ways: Ways, sent: Floats, sites: Integers, run: slice, adjacent: float) -> Floats:
    """A row for each of some receivers, by transmitter; infinite where that is not to be summed."""
    offset = 1000 * (ways.frequency - ways.frequency[run, None])
    sent = np.where(np.isnan(sent), ways.bandwidth[run, None], sent)
    rejection = channel_rejection(offset, sent, ways.bandwidth[run, None], adjacent)
    is_apart = (ways.link != ways.link[run, None]) & (sites[0] != sites[1][run, None])
    return np.where(is_apart, rejection, np.inf)


def _levels_that_matter(pairs: Pairs, couplings: Couplings, noise: Floats) -> pd.DataFrame:
    """The levels of all pairs but those whose bounds add up to less than the tolerance."""
    receivers, row = np.unique(pairs.rx, return_inverse=True)
    most = _milliwatts(couplings.most_levels(pairs))
    order = np.lexsort((-most, row))
    rank = np.empty_like(order)
    rank[order] = np.arange(len(row)) - np.searchsorted(row[order], row[order])
    by_rank = np.zeros((len(receivers), rank.max() + 1))
    by_rank[row, rank] = most
    from_here_on = by_rank[:, ::-1].cumsum(axis=1)[:, ::-1][row, rank]

    share, floor = _milliwatts(TOLERANCE_DB) - 1, _milliwatts(noise[receivers] - FLOOR_DB)
    found = list[pd.DataFrame]()
    heard, done, reach = np.zeros(len(receivers)), 0, FIRST_ROUND
    while True:
        matters = (from_here_on > (share * np.maximum(heard, floor))[row]) | (rank < FIRST_ROUND)
        rows = np.flatnonzero(matters & (rank >= done) & (rank < reach))
        if not len(rows):
            return pd.concat(found, ignore_index=True)
        found.append(levels := couplings.levels(pairs.part(rows)))
        exact = _milliwatts(levels["i_dbm"].to_numpy()) * ~levels["is_bound"].to_numpy()
        heard += np.bincount(row[rows], exact, len(receivers))
        done, reach = reach, GROWTH * reach


def _milliwatts(dbm: Floats | float) -> Floats:
    return np.power(10, np.divide(dbm, 10))
