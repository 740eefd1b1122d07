"""The University of Wyoming's sounding pages, old and new, saved as HTML or as text."""

import html
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...core.arrays import Floats
from ...core.calendar import calendar_times
from ...core.rows import Rows
from ..files.fixed_columns import Lines
from ..files.text import decode_text, records_in_bulk
from ..profiles.ascents import build_reports
from ..profiles.ragged import Profiles
from .records import as_columns, month_number

KIND = "the University of Wyoming's pages"
MARKER = b"Observations "
HEADING = re.compile(
    rb"Observations (?:for Station (?P<station>\S+) )?(?:at|starting) "
    rb"(?P<hour>\d\d):?(?P<minute>\d\d)? ?(?:Z|UTC) "
    rb"(?P<day>\d\d?) (?P<month>[A-Za-z]{3}) (?P<year>\d{4})"
)
COLUMN_NAMES = re.compile(rb"^ *PRES +HGHT .*", re.MULTILINE)
TAG = re.compile(rb"<[^<>]{0,500}>")
TABLE_END = re.compile(rb"Station (?:information|identifier|number)")
CHECKED = 2**18  # bytes in which the names of the columns are looked for
LONGEST_LINE = 200
COLUMNS = {
    b"PRES": "pressure",
    b"HGHT": "height",
    b"TEMP": "temperature",
    b"DWPT": "dew_point",
    b"RELH": "humidity",
}
FACTS = {
    "lat": re.compile(rb"atitude: *(-?\d+\.\d+)\s"),
    "lon": re.compile(rb"ongitude: *(-?\d+\.\d+)\s"),
    "elevation": re.compile(rb"levation: *(-?\d+\.\d+)\s"),
}
NO_DATA = re.compile(rb"Can't get .{0,200}Observations|Unable to retrieve the data")


def recognises(text: bytes) -> bool:
    """Whether text holds a sounding's heading and its table."""
    if not HEADING.search(text):
        return False
    untagged = TAG.sub(b"", text[:CHECKED]).replace(b"&nbsp;", b" ").expandtabs()
    return COLUMN_NAMES.search(untagged) is not None


def read(pieces: Iterator[bytes]) -> Iterator[Profiles]:
    """The soundings of a page, in one batch for each layout of columns."""
    for page in records_in_bulk(pieces, MARKER):
        by_layout: defaultdict[bytes, list[tuple[bytes, dict[str, Any]]]] = defaultdict(list)
        for heading, before, body in _sections(page):
            if NO_DATA.search(before + MARKER):
                continue
            names = COLUMN_NAMES.search(body)
            table = body[names.end() :] if names else b""
            end = TABLE_END.search(table)
            # A last line with no line end was cut off.
            table = table[: table.rfind(b"\n", 0, end.start() if end else None) + 1]
            layout = names[0][:LONGEST_LINE].rstrip() if names else b""
            by_layout[layout].append((table, _facts(heading, before, body)))
        for layout, soundings in by_layout.items():
            yield _batch(layout, soundings)


def _sections(page: bytes) -> Iterator[tuple[re.Match[bytes], bytes, bytes]]:
    """Each heading, with the text before it on its line and the text up to the next."""
    text = TAG.sub(b"", re.sub(rb"(?i)<(?:/?pre|h2)\b[^<>]{0,500}>", b"\n", page))
    text = text.replace(b"&nbsp;", b" ")
    headings = list(HEADING.finditer(text))
    starts = [text.rfind(b"\n", 0, heading.start()) + 1 for heading in headings]
    for heading, start, end in zip(headings, starts, [*starts[1:], len(text)], strict=False):
        yield heading, text[start : heading.start()], text[heading.end() : end]


def _facts(heading: re.Match[bytes], before: bytes, body: bytes) -> dict[str, Any]:
    if heading["station"]:
        station, name = heading["station"], body.lstrip().partition(b"\n")[0].strip(b"-")
    else:
        # Number, call sign and name are one blank apart, also where the call sign is empty.
        station, _, rest = before.strip().partition(b" ")
        name = re.sub(rb"^[A-Z0-9]{3,4} (?=\S)", b"", rest)
    found = {fact: pattern.search(body) for fact, pattern in FACTS.items()}
    return {
        **{fact: float(match[1]) if match else np.nan for fact, match in found.items()},
        "station": html.unescape(decode_text(station)),
        "name": html.unescape(decode_text(name)).strip(),
        "kind": "Wyoming, by release" if heading["minute"] else "Wyoming",
        "synthetic": name.strip().upper().startswith(b"SYNTHETIC"),
        "date": (
            int(heading["year"]),
            month_number(heading["month"]),
            int(heading["day"]),
            3600 * int(heading["hour"]) + 60 * int(heading["minute"] or 0),
        ),
    }


def _batch(layout: bytes, soundings: list[tuple[bytes, dict[str, Any]]]) -> Profiles:
    tables = [table for table, _ in soundings]
    lines = Lines(b"".join(tables))
    levels: dict[str, Floats] = {"pressure": np.full(len(lines.length), np.nan)}
    first = 1
    for name in re.finditer(rb"\S+", layout):
        if name[0] in COLUMNS:
            values = lines.numbers(max(first, name.end() - 6), name.end())
            levels[COLUMNS[name[0]]] = np.where(lines.has(name.end() + 1, b" "), values, np.nan)
        first = name.end() + 1
    is_level = np.isfinite(levels["pressure"])
    size = Rows([table.count(b"\n") for table in tables]).count(is_level)
    facts = as_columns([each for _, each in soundings])
    facts["time"] = calendar_times(*facts.pop("date").T)
    return build_reports(size, {name: values[is_level] for name, values in levels.items()}, facts)
