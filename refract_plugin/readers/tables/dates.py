"""Dates and times as people write them, parsed for a whole column at once.

Cells with digits and letters in the same places share a layout, which one of them reveals.
"""

import re
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...basics.arrays import Floats
from ...basics.calendar import calendar_times
from ...errors import Ambiguous, Unusable

WIDTH = 40
# The rows of the array that `time_fields` returns. FIRST, SECOND and THIRD are the date as written.
FIRST, SECOND, THIRD, SECONDS, OFFSET, ORDER = range(6)
YEAR_FIRST, DAY_FIRST, MONTH_FIRST, YEAR_LAST, ANY_ORDER = range(5)
ORDERS = {"ymd": YEAR_FIRST, "dmy": DAY_FIRST, "mdy": MONTH_FIRST}
MONTHS = [
    month.encode()
    for month in [
        "jan",
        "feb",
        "mar",
        "apr",
        "may",
        "jun",
        "jul",
        "aug",
        "sep",
        "oct",
        "nov",
        "dec",
    ]
]

_CLOCK = (
    r"(?:(?P<h>\d\d?)(?:[:.h]?(?P<m>\d\d)(?:[:.]?(?P<s>\d\d)(?P<f>[.,]\d+)?)?)?)"
    r" ?(?P<noon>[ap]\.?m\.?)? ?(?P<zone>z|utc|gmt)?(?:(?P<sign>[-+])(?P<zh>\d\d):?(?P<zm>\d\d)?)?"
)
_DATES = (
    r"(?P<a>\d{1,4})(?P<mark>[-/. ]) ?(?P<b>\d\d?|[a-z]{3,9})[-/. ] ?(?P<c>\d{4}|\d\d?)\.?",
    r"(?P<a>[a-z]{3,9})\.? (?P<b>\d\d?),? (?P<c>\d{4})",
)
LAYOUTS = [
    *(re.compile(rf"\s*'?{date}(?:(?:t|_|,? +){_CLOCK})?\s*".encode()) for date in _DATES),
    re.compile(rf"\s*(?P<a>(?:18|19|20)\d\d)(?P<b>\d\d)(?P<c>\d\d)(?:[t_ ]?{_CLOCK})?\s*".encode()),
    re.compile(rb"\s*(?P<serial>\d{5}(?:[.,]\d+)?)\s*"),
    re.compile(rb"\s*(?P<epoch>\d{9,10})\s*"),
    re.compile(rf"\s*{_CLOCK}\s*".encode()),
]
_SHAPE = re.sub(rb"[a-z]", b"a", re.sub(rb"\d", b"0", bytes(range(256)).lower()))


def time_fields(column: pd.Series) -> Floats:
    """The parts of each cell's date and time, NaN for those it lacks."""
    cells = column.to_numpy(dtype=object)
    try:
        text = cells.astype(f"S{WIDTH}")
    except UnicodeEncodeError:
        text = np.array([str(cell).replace("\u202f", " ").encode() for cell in cells], f"S{WIDTH}")
    characters = text.view(np.uint8).reshape(-1, WIDTH)
    used = -(-int(np.flatnonzero(characters.any(axis=0)).max(initial=0) + 1) // 8)
    words = np.frombuffer(characters[:, : 8 * used].tobytes().translate(_SHAPE), np.uint64)
    shapes = words.reshape(-1, used) @ np.uint64(1_000_003) ** np.arange(used, dtype=np.uint64)
    kind = pd.factorize(shapes)[0]
    fields = np.full((6, len(text)), np.nan, dtype=np.float32)
    alike = (
        pd.Series(kind).groupby(kind).indices.values()
        if kind.any()
        else [slice(None)] * bool(len(text))
    )
    for rows in alike:
        example = text[rows][0].lower()
        if match := next(filter(None, (layout.fullmatch(example) for layout in LAYOUTS)), None):
            fields[:, rows] = _Layout(match, characters[rows]).fields()
    return fields


class _Layout:
    def __init__(self, example: re.Match[bytes], characters: NDArray[Any]) -> None:
        self._example, self._characters = example, characters
        self._parts = {name: text for name, text in example.groupdict().items() if text}

    def _letters(self, name: str) -> NDArray[Any]:
        return self._characters[:, slice(*self._example.span(name))] | 0x20

    def _number(self, name: str) -> Any:
        if name not in self._parts:
            return np.zeros(len(self._characters))
        letters = self._letters(name)
        if self._parts[name].isalpha():
            start = np.ascontiguousarray(letters[:, :3]).view("S3").ravel()
            return np.select([start == month for month in MONTHS], list(range(1, 13)), np.nan)
        whole, fraction = [*re.split(rb"[.,]", self._parts[name]), b""][:2]
        powers = [
            *range(len(whole) - 1, -1, -1),
            *([-99] if fraction else []),
            *range(-1, -len(fraction) - 1, -1),
        ]
        return (letters - 48.0) @ 10.0 ** np.array(powers)

    def fields(self) -> Floats:
        parts, number = self._parts, self._number
        unknown = np.full(len(self._characters), np.nan)
        if "serial" in parts or "epoch" in parts:
            seconds = number("epoch") if "epoch" in parts else (number("serial") - 25569) * 86400
            time = pd.DatetimeIndex(np.round(seconds).astype("int64").astype("datetime64[s]"))
            clock = time.hour * 3600 + time.minute * 60 + time.second
            zone = 0 * clock if "epoch" in parts else unknown
            return np.array([time.year, time.month, time.day, clock, zone, 0 * clock + YEAR_FIRST])
        hour = number("h")
        if "noon" in parts:
            hour = hour % 12 + 12 * (self._letters("noon")[:, 0] == ord("p"))
        clock = np.where(number("m") < 60, hour * 3600 + number("m") * 60 + number("s"), -1)
        offset = (number("zh") * 3600 + number("zm") * 60) * (
            -1 if parts.get("sign") == b"-" else 1
        )
        if "zone" in parts:
            letters = self._letters("zone")
            stated = np.isin(
                np.ascontiguousarray(letters).view(f"S{letters.shape[1]}").ravel(),
                [b"z", b"utc", b"gmt"],
            )
            offset = np.where(stated, offset, np.nan)
        date = [number(name) for name in "abc"] if "a" in parts else [unknown] * 3
        zoned = "zone" in parts or "sign" in parts
        return np.array(
            [
                *date,
                clock if "h" in parts else unknown,
                offset if zoned else unknown,
                self._order() + 0 * hour,
            ]
        )

    def _order(self) -> float:
        parts = self._parts
        if "a" not in parts:
            return np.nan
        if parts["a"].isalpha():
            return MONTH_FIRST
        if len(parts["a"]) == 4:
            return YEAR_FIRST
        if parts["b"].isalpha() or parts["mark"] == b".":
            return DAY_FIRST
        return YEAR_LAST if len(parts["c"]) == 4 or parts["mark"] == b"/" else ANY_ORDER


def times_from(fields: Floats, stated: str, source: str) -> NDArray[Any]:
    """The clock times as written. `stated` is the user's order of a date, or auto."""
    first, second, third, order = fields[FIRST], fields[SECOND], fields[THIRD], fields[ORDER]
    open_rows = order >= YEAR_LAST
    if open_rows.any():
        order = np.where(open_rows, ORDERS.get(stated, -1), order)
        if stated not in ORDERS:
            order[open_rows] = _evident_order(fields[:, open_rows], source)
    year = np.where(order == YEAR_FIRST, first, third)
    year = np.where(year < 100, year + np.where(year < 50, 2000, 1900), year)
    month = np.where(order == MONTH_FIRST, first, second)
    day = np.select([order == YEAR_FIRST, order == DAY_FIRST], [third, first], second)
    return calendar_times(year, month, day, np.nan_to_num(fields[SECONDS]))


def _evident_order(fields: Floats, source: str) -> int:
    first, second = fields[FIRST], fields[SECOND]
    day_first, month_first = (first > 12).any(), (second > 12).any()
    if day_first and month_first:
        raise Unusable("dates are day first in some rows and month first in others")
    if (fields[ORDER] == YEAR_LAST).all() and (day_first or month_first or (first == second).all()):
        return MONTH_FIRST if month_first else DAY_FIRST
    example = "/".join(f"{part:02.0f}" for part in fields[:3, np.argmax(first != second)])
    raise Ambiguous(source, f"a date such as {example} can be read in several orders", "DATE_ORDER")
