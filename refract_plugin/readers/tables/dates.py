"""Dates and times as people write them, parsed for a whole column at once.

Cells with digits and letters in the same places share a layout, which one of them reveals.
"""

import re
import unicodedata
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...core.arrays import Floats, Texts
from ...core.calendar import calendar_times
from ...errors import Ambiguous, Unusable

WIDTH = 40
# The rows of the array that `time_fields` returns. FIRST, SECOND and THIRD are the date as written.
FIRST, SECOND, THIRD, SECONDS, OFFSET, ORDER = range(6)
YEAR_FIRST, DAY_FIRST, MONTH_FIRST, YEAR_LAST, ANY_ORDER = range(5)
ORDERS = {"ymd": YEAR_FIRST, "dmy": DAY_FIRST, "mdy": MONTH_FIRST}
# The first three letters of the months, in English and in its neighbours' languages.
MONTHS = (
    "jan ene gen", "feb fev", "mar mrz mrt", "apr abr avr", "may mai mei mag", "jun giu", "jul lug",
    "aug ago", "sep set", "oct okt out ott", "nov", "dec dez dic",
)  # fmt: skip
# Hours from UTC, for the names that stand for one zone only.
ZONES = {
    "z": 0, "utc": 0, "gmt": 0, "ut": 0, "wet": 0, "west": 1, "cet": 1, "mez": 1, "cest": 2,
    "mesz": 2, "eet": 2, "eest": 3, "msk": 3, "jst": 9, "aest": 10, "aedt": 11, "est": -5,
    "edt": -4, "mdt": -6, "mst": -7, "pst": -8, "pdt": -7, "brt": -3,
}  # fmt: skip

_CLOCK = (
    r"(?:(?P<h>\d\d?)(?:[:.h]?(?P<m>\d\d)(?:[:.]?(?P<s>\d\d)(?P<f>[.,]\d+)?)?)?)"
    r" ?(?:(?P<noon>[ap])(?:\.? ?m\.?)?(?![a-z]))? ?(?P<zone>[a-z]{1,4})?"
    r" ?(?:(?P<sign>[-+])(?P<zh>\d\d?):?(?P<zm>\d\d)?(?: utc)?)?"
)
_DATES = (
    r"(?:[a-z]{2,9},? )?(?P<a>\d{1,4})(?P<mark>[-/. ]) ?"
    r"(?P<b>\d\d?|[a-z]{3,9})[-/. ] ?(?P<c>\d{4}|\d\d?)\.?",
    r"(?:[a-z]{2,9},? )?(?P<a>[a-z]{3,9})\.?[- ](?P<b>\d\d?),?[- ](?P<c>\d{4})",
    r"(?P<a>\d\d?)(?P<b>[a-z]{3})(?P<c>\d{4})",
)
LAYOUTS = [
    *(re.compile(rf"\s*'?{date}(?:(?:[t_:]|,? +| ?- ?){_CLOCK})?\s*".encode()) for date in _DATES),
    re.compile(
        rf"\s*(?P<a>(?:18|19|20)\d\d)(?P<b>\d\d)(?P<c>\d\d)(?:[t_ :/-]?{_CLOCK})?\s*".encode()
    ),
    re.compile(rb"\s*(?P<serial>\d{5}(?:[.,]\d+)?)\s*"),
    re.compile(rb"\s*(?P<epoch>\d{9,10})(?:\.\d+|(?<=\d{10})\d{3})?\s*"),
    re.compile(rf"\s*{_CLOCK}\s*".encode()),
]
_SHAPE = re.sub(rb"[a-z]", b"a", re.sub(rb"\d", b"0", bytes(range(256)).lower()))


DECIMAL_HOUR = re.compile(rb"\s*(?P<hours>\d\d?[.,](?:\d|\d{3,}))\s*")
DECIMAL_HOURS = re.compile(rb"\s*(?P<hours>\d\d?[.,]\d+)\s*")


def time_fields(column: pd.Series | Texts, is_hour: bool = False) -> Floats:
    """The parts of each cell's date and time, NaN for those it lacks.

    In a column of hours, 13.25 is a quarter past one. Where 130 is half past one, 30 is half past
    midnight.
    """
    cells = column.to_numpy(dtype=object) if isinstance(column, pd.Series) else column
    try:
        text = cells.astype(f"S{WIDTH}")
    except UnicodeEncodeError:
        text = np.array([str(cell).encode() for cell in cells], f"S{WIDTH}")
    if (text.view(np.uint8) > 127).any():
        text = np.array([_in_ascii(cell) for cell in text.tolist()], f"S{WIDTH}")
    characters = text.view(np.uint8).reshape(-1, WIDTH)
    # A cell's shape, with its digits as 0 and its letters as a, is hashed in words of 8 bytes.
    used = int(np.flatnonzero(characters.any(axis=0)).max(initial=0)) // 8 + 1
    words = np.frombuffer(characters[:, : 8 * used].tobytes().translate(_SHAPE), np.uint64)
    shapes = words.reshape(-1, used) @ np.uint64(1_000_003) ** np.arange(used, dtype=np.uint64)
    kind = pd.factorize(shapes)[0]
    fields = np.full((6, len(text)), np.nan, dtype=np.float32)
    # One layout for all, which is usual, needs no grouping.
    is_uniform = len(text) > 0 and not kind.any()
    alike = [slice(None)] if is_uniform else pd.Series(kind).groupby(kind).indices.values()
    examples = [(rows, text[rows][0].lower()) for rows in alike]
    has_hhmm = any(re.fullmatch(rb"\s*\d{3,4}\s*", example) for _, example in examples)
    is_decimal = is_hour or any(DECIMAL_HOUR.fullmatch(example) for _, example in examples)
    layouts = [DECIMAL_HOURS, *LAYOUTS] if is_decimal else LAYOUTS
    for rows, example in examples:
        if match := next(filter(None, (layout.fullmatch(example) for layout in layouts)), None):
            fields[:, rows] = _Layout(match, characters[rows]).fields()
            if has_hhmm and re.fullmatch(rb"\s*\d\d?\s*", example):
                fields[SECONDS, rows] /= 60
    return fields


def _in_ascii(cell: bytes) -> bytes:
    """A cell with plain blanks and digits, and month names without their accents."""
    return unicodedata.normalize("NFKD", cell.decode(errors="ignore")).encode("ascii", "ignore")


class _Layout:
    """Reads cells of one shape, at the places where an example has each part."""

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
            months = [np.isin(start, names.encode().split()) for names in MONTHS]
            return np.select(months, list(range(1, 13)), np.nan)
        whole, fraction = [*re.split(rb"[.,]", self._parts[name]), b""][:2]
        powers = [
            *range(len(whole) - 1, -1, -1),
            *([-99] if fraction else []),  # the decimal mark adds nothing
            *range(-1, -len(fraction) - 1, -1),
        ]
        return (letters - 48.0) @ 10.0 ** np.array(powers)

    def fields(self) -> list[Any]:
        parts, number = self._parts, self._number
        unknown = np.full(len(self._characters), np.nan)
        if "hours" in parts:
            clock = np.round(number("hours") * 60) * 60
            return [unknown, unknown, unknown, clock, unknown, unknown]
        if "serial" in parts or "epoch" in parts:
            seconds = number("epoch") if "epoch" in parts else (number("serial") - 25569) * 86400
            time = pd.DatetimeIndex(np.round(seconds).astype("int64").astype("datetime64[s]"))
            clock = time.hour * 3600 + time.minute * 60 + time.second
            zone = np.zeros_like(unknown) if "epoch" in parts else unknown
            return [time.year, time.month, time.day, clock, zone, np.full_like(unknown, YEAR_FIRST)]
        hour, minute = number("h"), number("m")
        if "noon" in parts:
            hour = hour % 12 + 12 * (self._letters("noon")[:, 0] == ord("p"))
        clock = np.where(minute < 60, hour * 3600 + minute * 60 + number("s"), -1)
        return [
            *([number(name) for name in "abc"] if "a" in parts else [unknown] * 3),
            clock if "h" in parts else unknown,
            self._offset() if "zone" in parts or "sign" in parts else unknown,
            np.full_like(unknown, self._order()),
        ]

    def _offset(self) -> Floats:
        offset = self._number("zh") * 3600 + self._number("zm") * 60
        if "sign" in self._parts:
            return -offset if self._parts["sign"] == b"-" else offset
        letters = np.ascontiguousarray(self._letters("zone"))
        names, which = np.unique(letters.view(f"S{letters.shape[1]}").ravel(), return_inverse=True)
        return 3600 * np.array([ZONES.get(name.decode(), np.nan) for name in names])[which]

    def _order(self) -> float:
        parts = self._parts
        if "a" not in parts:
            return np.nan
        if parts["a"].isalpha():
            return MONTH_FIRST
        if len(parts["a"]) == 4:
            return YEAR_FIRST
        if parts["b"].isalpha() or parts.get("mark") == b".":
            return DAY_FIRST
        return YEAR_LAST if len(parts["c"]) == 4 or parts["mark"] == b"/" else ANY_ORDER


def times_from(fields: Floats, seconds: Floats, stated: str, source: str) -> NDArray[Any]:
    """The dates at `seconds` after midnight. `stated` is the order of a date, or auto."""
    # Neighbouring rows mostly share their date, which is then worked out once.
    is_new = np.ones(fields.shape[1], dtype=bool)
    is_new[1:] = np.any(
        [part[1:] != part[:-1] for part in (*fields[:SECONDS], fields[ORDER])], axis=0
    )
    starts = np.flatnonzero(is_new)
    days = np.repeat(_days(fields[:, starts], stated, source), np.diff(starts, append=len(is_new)))
    is_valid = (seconds >= 0) & (seconds <= 86401)
    days += np.where(is_valid, seconds, 0).astype(np.int64).view("timedelta64[s]")
    days[~is_valid] = np.datetime64("NaT", "D")
    return days


def _days(fields: Floats, stated: str, source: str) -> NDArray[Any]:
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
    return calendar_times(year, month, day, 0)


def _evident_order(fields: Floats, source: str) -> int:
    first, second = fields[FIRST], fields[SECOND]
    day_first, month_first = (first > 12).any(), (second > 12).any()
    if day_first and month_first:
        raise Unusable("dates are day first in some rows and month first in others")
    # In 21/03/15 and 21/03/16 it is hardly the year that moves on.
    is_year_last = (fields[ORDER] == YEAR_LAST).all() and (
        fields[THIRD, 0] > 31
        or np.count_nonzero(np.diff(fields[THIRD])) <= np.count_nonzero(np.diff(first + second))
    )
    if is_year_last and (day_first or month_first or (first == second).all()):
        return MONTH_FIRST if month_first else DAY_FIRST
    example = "/".join(f"{part:02.0f}" for part in fields[:3, np.argmax(first != second)])
    raise Ambiguous(source, f"a date such as {example} can be read in several orders", "DATE_ORDER")
