"""The sheets of an .xlsx workbook, as tab-separated text."""

import io
import zipfile
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from itertools import islice
from typing import Any

from ...errors import Unusable
from ..files.sources import Source

ROWS_AT_ONCE = 2000
LARGEST_UNPACKED = 2**30


def sheets(source: Source) -> Iterator[Iterator[bytes]]:
    """For each sheet its text, in pieces."""
    import openpyxl  # only workbooks need it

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
            yield _pieces(sheet.iter_rows(values_only=True), source)


def _pieces(rows: Iterator[Any], source: Source) -> Iterator[bytes]:
    try:
        while part := list(islice(rows, ROWS_AT_ONCE)):
            source.check()
            yield "".join("\t".join(map(_text, row)) + "\n" for row in part).encode()
    except (SyntaxError, ValueError, LookupError) as error:
        raise Unusable("damaged workbook", str(error)) from error


def _text(value: Any) -> str:
    if isinstance(value, datetime):
        return f"{value + timedelta(seconds=0.5):%Y-%m-%d %H:%M:%S}"
    if isinstance(value, time):
        return _text(datetime.combine(datetime(2000, 1, 1), value))[11:]
    if isinstance(value, float):
        return f"{value:.10f}"  # never three decimals, which could pass for thousands
    text = "" if value is None else " ".join(str(value).split())
    return '"{}"'.format(text.replace('"', '""')) if '"' in text else text
