"""From rows as they were logged to ascents.

A log may hold several flights, the wait before a launch, and the descent after the burst. Only
the rows from the launch to the top are levels. The work is on a height taken from the pressure,
which is steadier than a logged height.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Integers, Mask, nan_filled
from ...core.rows import Rows
from .ragged import runs_from

SCALE_HEIGHT = 8000.0  # m
LEAST_CLIMB = 250.0  # m that make an ascent, or a descent
LONGEST_PAUSE = 1800.0  # s between two rows of one flight
CLOCK_SLIP = 60.0  # s that a clock may step back within one flight
NEAR_GROUND = 30.0  # m above the ground within which the launch lies
STALL_SPAN, STALL_RISE = 15.0, 3.0  # m: rows that should climb the first and climb under the second
LONG_REST = 10  # such spans
NOISE = 1.0  # m, about 0.1 hPa
DENSE_ROWS = 100  # of a flight that was logged, not listed by chosen levels
ELSEWHERE = 0.05  # degrees between two launch sites


class Log(NamedTuple):
    """A value for each row. Rows of different `group` never share an ascent."""

    group: Integers
    seconds: Floats  # of the row, or of its launch, since any epoch
    elapsed: Floats  # s since the launch; NaN where it is not logged
    pressure: Floats  # hPa
    temperature: Floats  # °C
    moisture: Floats  # in any measure; it only helps to tell two ascents apart
    lon: Floats
    lat: Floats


class Flights(NamedTuple):
    """The rows of each ascent, end to end, and for each ascent what became of the others."""

    order: Integers
    layout: Rows
    part: Integers  # counts the ascents that the log gives one and the same time
    waited: Mask  # rows before the launch were left out
    descended: Mask  # rows after the top were left out
    descents: int  # flights with no ascent at all


class _Ascent(NamedTuple):
    rows: Integers
    part: int = 0
    waited: bool = False
    descended: bool = False


def find_flights(log: Log) -> Flights:
    """The ascents among the rows that have a pressure and a temperature."""
    usable = np.flatnonzero((log.pressure > 0) & np.isfinite(log.temperature))
    with np.errstate(all="ignore"):
        height = -SCALE_HEIGHT * np.log(log.pressure / 1000)
    seconds = nan_filled(log.seconds, nan=-1e15)
    order, records, running = _split_records(usable, log.group, seconds, height)
    step = height[order] - records.before(height[order])
    # Most records rise from their first row to their last, and need no closer look.
    plain = records.count((step < 0) | ((step < NOISE) & (records.rank < 4))) == 0
    found, descents = list[_Ascent](), 0
    for start, size, is_plain in zip(records.start, records.size, plain, strict=True):
        rows = order[start : start + size]
        ascents = [_Ascent(rows)] if is_plain else _ascents_in(rows, log, height, running)
        found += ascents
        descents += not ascents
    return Flights(
        np.concatenate([order[:0], *(ascent.rows for ascent in found)]),
        Rows([len(ascent.rows) for ascent in found]),
        np.array([ascent.part for ascent in found], dtype=np.int64),
        np.array([ascent.waited for ascent in found], dtype=bool),
        np.array([ascent.descended for ascent in found], dtype=bool),
        descents,
    )


def _split_records(
    rows: Integers, group: Integers, seconds: Floats, height: Floats
) -> tuple[Integers, Rows, bool]:
    """The rows in unbroken records, and whether the clock runs from row to row."""
    by_time = rows[np.lexsort((seconds[rows], group[rows]))]
    new_group = np.diff(group[by_time], prepend=-1) != 0
    blocks = runs_from(new_group | (np.diff(seconds[by_time], prepend=-np.inf) != 0))
    low, high = blocks.least(height[by_time]), blocks.greatest(height[by_time])
    groups = runs_from(new_group[blocks.start])
    ground = groups.spread(groups.least(low))
    # Rows that share a minute span a few hundred metres, and few such blocks start low.
    whole = (high - low > 5 * LEAST_CLIMB) | ((high - low > LEAST_CLIMB) & (low < ground + 400))
    if 2 * blocks.size[whole].sum() >= len(rows):
        return by_time, blocks, False
    # The order of the file keeps apart flights that were in the air together.
    order = rows[np.argsort(group[rows], kind="stable")]
    step = np.diff(seconds[order])[~new_group[1:]]
    back, forward = np.sum(step < 0), np.sum(step > 0)
    if min(back, forward) > 0.3 * (back + forward):
        order = by_time
    elif back > forward:
        order = rows[np.lexsort((-rows, group[rows]))]
    step = np.diff(seconds[order], prepend=-np.inf)
    return order, runs_from(new_group | (step > LONGEST_PAUSE) | (step < -CLOCK_SLIP)), True


def _ascents_in(rows: Integers, log: Log, height: Floats, running: bool) -> list[_Ascent]:
    ticks = np.sign(nan_filled(np.diff(log.elapsed[rows])))
    timed = running or abs(ticks.sum()) > len(rows) / 4
    falling = height[rows[0]] > np.median(height[rows]) and np.median(np.diff(height[rows])) <= 0
    if (not running and ticks.sum() < 0) if timed else falling:
        rows = rows[::-1]
    if not timed and not _is_in_flight_order(rows, log, height):
        return [_Ascent(rows)]
    rows = rows[~_spikes(height[rows])]
    z = height[rows]
    spans: list[tuple[int, int]] = []
    for bottom, top in _climbs(z):
        restarts = not timed and z[bottom] < z[bottom - 1] - LEAST_CLIMB
        if not spans or restarts or z[bottom] < z[spans[-1][0]] + LEAST_CLIMB:
            spans.append((bottom, top))
        elif z[top] > z[spans[-1][1]]:  # an iced balloon sinks, and then goes on
            spans[-1] = spans[-1][0], top
    if not spans:
        return [] if z[0] - z[-1] > LEAST_CLIMB else [_Ascent(rows)]
    found = []
    for number, (bottom, top) in enumerate(spans):
        launch = bottom + _launch_index(z[bottom : top + 1])
        climb = z[launch : top + 1]
        rises = np.diff(np.maximum.accumulate(climb), prepend=-np.inf) > 0
        end = spans[number + 1][0] if number + 1 < len(spans) else len(z)
        descended = bool(z[top] - z[top:end].min() > LEAST_CLIMB)
        part = 0 if running else number
        found.append(_Ascent(rows[launch : top + 1][rises], part, launch > bottom, descended))
    return found


def _is_in_flight_order(rows: Integers, log: Log, height: Floats) -> bool:
    """Whether rows without a clock follow each other as they were flown.

    Otherwise they list the levels of one ascent in some other order, such as standard ones first.
    """
    z = height[rows]
    step, top = np.diff(z), int(z.argmax())
    if (step[:top] >= 0).all() and (step[top:] < 0).all() and len(z) - top > 3:
        return True
    pieces = runs_from(np.r_[True, step < -LEAST_CLIMB])
    if len(pieces.size) == 1:
        return bool(np.sum(z < z.min() + LEAST_CLIMB) >= 8)
    if np.sum(pieces.size >= DENSE_ROWS) > 1 or pieces.size[0] >= DENSE_ROWS:
        return True
    if np.median(pieces.size) < 4:
        return False
    launches = rows[pieces.start]
    moved = np.abs(np.diff(log.lon[launches])) + np.abs(np.diff(log.lat[launches])) > ELSEWHERE
    by_pressure = np.argsort(z, kind="stable")
    twice = (np.diff(z[by_pressure]) == 0) & (np.diff(pieces.owner[by_pressure]) != 0)
    differ = np.abs(np.diff(log.temperature[rows[by_pressure]])) > 0.15
    differ |= np.abs(np.diff(log.moisture[rows[by_pressure]])) > 1.5
    return bool(moved.any() or (twice & differ).any())


def _spikes(z: Floats) -> Mask:
    """Single rows far from both of their neighbours, which lie close together."""
    before, after = z[1:-1] - z[:-2], z[1:-1] - z[2:]
    apart = np.minimum(np.abs(before), np.abs(after))
    inner = (before * after > 0) & (apart > LEAST_CLIMB) & (np.abs(before - after) < apart / 3)
    return np.r_[False, inner, False][: len(z)]


def _climbs(z: Floats) -> Iterator[tuple[int, int]]:
    """The first and last row of each climb, with any wait before it."""
    edges = [0, *(np.flatnonzero(np.diff(z) < -LEAST_CLIMB) + 1).tolist(), len(z)]
    for start, stop in pairwise(edges):
        while start < stop - 1:
            rest = z[start:stop]
            fallen = _first_index(np.maximum.accumulate(rest) - rest > LEAST_CLIMB)
            top = int(rest[:fallen].argmax())
            if rest[top] - rest[: top + 1].min() > LEAST_CLIMB:
                yield start, start + top
            after = rest[fallen:]
            risen = _first_index(after - np.minimum.accumulate(after) > LEAST_CLIMB)
            start += fallen + int(after[:risen].argmin()) if risen < len(after) else len(rest)


def _first_index(marks: Mask) -> int:
    """The place of the first mark, or the length if there is none."""
    return int(marks.argmax()) if marks.any() else len(marks)


def _launch_index(z: Floats) -> int:
    """The last row at rest before a climb; the first row if the log starts with the climb."""
    lowest = int(z.argmin())
    upper, high = (
        lowest + _first_index(z[lowest:] > z[lowest] + LEAST_CLIMB / part) for part in (2, 1)
    )
    step = max((z[high] - z[upper - 1]) / (high - upper + 1), 0.1)
    window = int(np.ceil(STALL_SPAN / step))
    # A sonde may be carried uphill to its launch, but a balloon never rests for so long.
    long = max(LONG_REST * window, 3 * LONG_REST)
    rests = np.flatnonzero(np.abs(z[long:high] - z[: max(high - long, 0)]) < STALL_RISE)
    ground = z[rests[-1] + long] if len(rests) else z.min()
    clear = int(np.flatnonzero(z < ground + NEAR_GROUND)[-1])
    rows = np.arange(clear + 1)
    since = np.maximum(rows - window, 0)
    # A surface report and the sonde's first seconds may disagree, which is no wait.
    settling = window if step < STALL_SPAN else 0
    stalled = (rows > settling) & (z[rows] - z[since] < STALL_RISE)
    if not stalled.any():
        return 0
    last = int(np.flatnonzero(stalled)[-1])
    resting = np.median(z[max(last - 3 * window, 0) : last + 1])
    return int(np.flatnonzero(z[: last + 1] <= resting + NOISE)[-1])
