"""The time of a launch, as a sounding's heading or its file's name gives it."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...core.calendar import calendar_times
from ..tables.clock import offset_named
from ..tables.dates import MONTHS

NO_TIME = np.datetime64("NaT", "ns")
LAUNCH_WORDS = ("launch|release", "start", "date|time|datum|zeit|fecha|hora")  # the surest first
NOT_LAUNCH = re.compile(
    r"nominal|reference|process|creat|export|calibr|generat|revis|burst|\bend\b|prepar|manufact"
    r"|ware\b|version|\bsun|response|duration|elapsed|flight\W*time",
    re.IGNORECASE,
)
_YEAR, _MONTH = r"(?P<year>(?:19|20)\d\d)", r"(?P<month>[^\W\d_]{3})[^\W\d_]*"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
DATES = [
    re.compile(rf"(?<![\d:]){pattern}", re.IGNORECASE)
    for pattern in (
        rf"{_YEAR}[-/., ]+(?P<month>\d\d?)[-/., ]+{_DAY}(?![\d:])",
        rf"{_YEAR}[-/. ]{_MONTH}[-/. ]{_DAY}(?![\d:])",
        rf"{_DAY}[-./ ]*(?:of |de )?{_MONTH}[-.,/ ]*(?:de )?{_YEAR}(?!\d)",
        rf"\b{_MONTH}[-. ]+{_DAY}[-, ]+(?P<clock>\d\d?:[\d:]+ (?:[a-z]{{2,4}} )?)?{_YEAR}(?!\d)",
        rf"{_DAY}\.(?P<month>\d\d?)\.{_YEAR}(?!\d)",
        rf"{_YEAR}(?P<month>\d\d)(?P<day>\d\d)(?=(?:\d\d){{0,3}}(?!\d))",
        rf"{_DAY}[- ]?{_MONTH}[- ]?(?P<year>\d\d)(?![\d:])",
    )
]
OPEN_DATE = re.compile(r"(?<![\d/-])(\d\d?)([/-])(\d\d?)\2(\d{4}|\d\d)(?![\d/-])")
CLOCK = re.compile(
    r"(?:at |[T_,;: -])*(?P<hour>\d\d?)(?:(?:[:.h]|, ?)?(?P<minute>\d\d)(?:(?:[:.m]|, ?)?"
    r"(?P<second>\d\d)(?:\.\d+)?)?)?(?![\d/]|\.\d)s? ?(?:(?P<half>[ap])\.?m\b\.?)?(?P<zone>.*)",
    re.IGNORECASE,
)
SIGNED_OFFSET = re.compile(r"\s*(?:Z|UTC?|GMT)? ?(?P<sign>[-+])(\d\d?):?(\d\d)?", re.IGNORECASE)
BARE_OFFSET = re.compile(
    r"[\s:=,;]*(?:\(\w+\)[\s:=]*)?(?=\d)"
)  # what stands before an unsigned one
# Local time, or the capitals of a zone: in brackets in a label, or right after the clock.
OTHER_ZONE = re.compile(
    r"(?i:\b(?:local|lst|lt|[a-z]{1,3}[sd]t)\b)|[(\[|] ?(?![HM]{2})[A-Z]{2,5}\b"
)
OFFSET_LABEL = re.compile(r"(?:utc|gmt)\W?offset|time\W?zone", re.IGNORECASE)
TIME_IN_NAME = re.compile(
    r"(?<!\d)((?:19|20)\d\d)[-_.]?(\d\d)[-_.]?(\d\d)[-_. T]?(\d\d)"
    r"(?:[-_:h]?(\d\d)(?:[-_:]?\d\d)?)?(?!\d)"
)


def launch_times(lines: Sequence[str]) -> dict[str, np.datetime64]:
    """The times in UTC that a heading's launch can mean, by the order of its date.

    A date that has only one order is under "". Date and time may stand on a line each.

    >>> launch_times(["Launch Date : 20210309", "Launch Time (UT) : 23:10"])[""].astype("M8[m]")
    ... # doctest: +ELLIPSIS
    n...datetime64('2021-03-09T23:10')
    >>> list(launch_times(["Release date 06/20/2021", "Release time 17:58:39"]))
    ['mdy']
    """
    entries = [_label_and_value(line) for line in lines]
    zones = (_stated_zone(value) for label, value in entries if OFFSET_LABEL.search(label))
    zone = next(zones, np.nan)
    entries.sort(key=lambda each: offset_named(each[0]) != 0)  # what says UTC goes first
    entries = [each for each in entries if not NOT_LAUNCH.search(each[0])]
    entries = [each for each in entries if not OFFSET_LABEL.search(each[0])]
    for number, words in enumerate(LAUNCH_WORDS):
        about = [each for each in entries if re.search(words, each[0], re.IGNORECASE)]
        # The date may have a plainer label than the launch's time, and so may the time.
        rest = [each for each in entries if re.search(LAUNCH_WORDS[-1], each[0], re.IGNORECASE)]
        for dated, timed in ((about, about), (about, rest), (rest, about))[: 3 - 2 * (number == 2)]:
            if found := _first_moment(dated, timed, zone):
                return found
    return {}


def _label_and_value(line: str) -> tuple[str, str]:
    """A line up to its first digit or month, outside brackets, and the rest."""
    months = "|".join(name for names in MONTHS for name in names.split())
    label = re.match(
        rf"(?:[(\[][^)\]]*[)\]]|(?!\b(?:{months})[a-z]*\.? +\d)[^\d+])*", line, re.IGNORECASE
    )
    cut = len(label[0].removesuffix("-")) if label else 0
    if OFFSET_LABEL.search(line):
        cut = next((each.end() for each in OFFSET_LABEL.finditer(line)), cut)
    return line[:cut], line[cut:]


def _first_moment(
    dated: list[tuple[str, str]], timed: list[tuple[str, str]], zone: float
) -> dict[str, np.datetime64]:
    clocks = [
        (label, value)
        for label, value in timed
        if not _find_days(value)[0]
        and re.search(r"(?i)time|zeit|hora|heure|hour", label + " time" * (":" in value))
    ]
    for label, value in dated:
        days, after = _find_days(value)
        for about, clock in [(label, after), *clocks] if days else []:
            is_mixed = offset_named(about) == 0 and "local" in label.lower()
            if np.isfinite(seconds := _seconds_in_utc(clock, about, zone)) and not is_mixed:
                shift = np.timedelta64(int(seconds), "s")
                return {order: day + shift for order, day in days.items()}
    return {}


def _find_days(text: str) -> tuple[dict[str, Any], str]:
    """The days that a text's first date can be, by its order, and what may be its clock."""
    if found := OPEN_DATE.search(text):
        numbers = int(found[1]), int(found[3]), int(found[4])
        days = {
            order: _day(*(numbers[order.index(part)] for part in "ymd"))
            for order in ("dmy", "mdy", "ymd")
        }
    elif found := next(filter(None, (pattern.search(text) for pattern in DATES)), None):
        month = found["month"].lower()
        named = (number for number, names in enumerate(MONTHS, 1) if month in names.split())
        month_number = int(month) if month.isdigit() else next(named, 0)
        days = {"": _day(int(found["year"]), month_number, int(found["day"]))}
    else:
        return {}, ""
    after = text[found.end() :]
    rest = found.groupdict().get("clock") or (
        after if CLOCK.match(after) else text[: found.start()]
    )
    return {order: day for order, day in days.items() if not np.isnat(day)}, rest


def _day(year: int, month: int, day: int) -> Any:
    century = 0 if year > 99 else 2000 if year < 50 else 1900
    return calendar_times(year + century, month, day, 0)[()]


def _seconds_in_utc(text: str, label: str, zone: float) -> float:
    """A clock's seconds after midnight in UTC. NaN for no clock, and for a local one of no zone."""
    found = CLOCK.match(text)
    if not found:
        return np.nan
    hour, minute, second = (int(found[name] or 0) for name in ("hour", "minute", "second"))
    if found["half"]:
        hour = hour % 12 + 12 * (found["half"].lower() == "p")
    is_local = OTHER_ZONE.search(f"{label} |{found['zone'].strip()[:6]}") or np.isinf(zone)
    offsets = [_offset(found["zone"]), offset_named(label), zone]
    offset = next(filter(np.isfinite, offsets), np.nan if is_local else 0)
    return 3600 * hour + 60 * minute + second - offset if hour < 24 and minute < 60 else np.nan


def _stated_zone(text: str) -> float:
    """The `_offset` in the value of a line about the zone: NaN if empty, and inf if unknown."""
    if start := BARE_OFFSET.match(text):
        return _offset("+" + text[start.end() :])
    return np.inf if np.isnan(known := _offset(text)) and re.search(r"\w", text) else known


def _offset(text: str) -> float:
    """The seconds ahead of UTC that a text starts with, or names; else NaN."""
    if found := SIGNED_OFFSET.match(text.lstrip(" :=,;")):
        return (-1 if found["sign"] == "-" else 1) * (
            3600 * int(found[2]) + 60 * int(found[3] or 0)
        )
    return offset_named(text[:20])


def time_in_name(path: str) -> np.datetime64:
    """The date and hour in a file's name, or NaT.

    >>> str(time_in_name("a/edt_20200503_1115.txt"))[:16]
    '2020-05-03T11:15'
    """
    found = TIME_IN_NAME.search(path.rpartition("/")[2])
    if not found:
        return NO_TIME
    year, month, day, hour, minute = (int(part or 0) for part in found.groups())
    time: Any = calendar_times(year, month, day, 3600 * hour + 60 * minute)[()]
    return time


def parse_time(text: str) -> np.datetime64:
    """The first date and time in a text, in UTC. NaT unless the order of its fields is certain.

    >>> texts = "2015, 06, 02, 03:03:00", "3 May 2020 11:15 +02:00"
    >>> [str(parse_time(text))[:16] for text in texts]
    ['2015-06-02T03:03', '2020-05-03T09:15']
    """
    return _first_moment([("", text)], [], np.nan).get("", NO_TIME)
