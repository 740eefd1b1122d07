"""The sheets of an .xlsx workbook, as tab-separated text."""

import io
import zipfile
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from itertools import islice
from typing import Any

import numpy as np

from ...core.packages.dependencies import remedy
from ...errors import Unusable
from ..files.sources import Source

ROWS_AT_ONCE = 2000
LARGEST_UNPACKED = 2**30


def sheets(source: Source) -> Iterator[tuple[str, Iterator[bytes]]]:
    """For each sheet its title, and its text in pieces."""
    try:
        import openpyxl  # only workbooks need it
    except ImportError as error:
        raise Unusable(
            "a workbook, which needs the package openpyxl; install it, or save the sheet as CSV",
            remedy(["openpyxl"]),
        ) from error

    packed = io.BytesIO(source.whole())
    if sum(part.file_size for part in zipfile.ZipFile(packed).infolist()) > LARGEST_UNPACKED:
        raise Unusable("a workbook that unpacks to more than the limit of 1 GB")
    try:
        book = openpyxl.load_workbook(packed, read_only=True, data_only=True)
    except Exception as error:  # openpyxl lets the errors of its XML parser through
        raise Unusable("damaged workbook", str(error)) from error
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            sheet.reset_dimensions()
            yield sheet.title, _pieces(sheet.iter_rows(values_only=True), source)


def _pieces(rows: Iterator[Any], source: Source) -> Iterator[bytes]:
    try:
        while part := list(islice(rows, ROWS_AT_ONCE)):
            source.check()
            yield "".join("\t".join(map(_text, row)) + "\n" for row in part).encode()
    except (SyntaxError, ValueError, LookupError) as error:
        raise Unusable("damaged workbook", str(error)) from error


def _text(value: Any) -> str:
    if isinstance(value, datetime):
        return f"{value + timedelta(seconds=0.5):%Y-%m-%d %H:%M:%S}".removesuffix(" 00:00:00")
    if isinstance(value, time):
        return f"{datetime.combine(datetime(2000, 1, 1), value) + timedelta(seconds=0.5):%H:%M:%S}"
    if isinstance(value, float):
        return np.format_float_positional(value, 15, fractional=False, trim="-")
    text = "" if value is None else str(value).replace("\t", " ").replace("\r", "")
    return '"{}"'.format(text.replace('"', '""')) if '"' in text or "\n" in text else text
