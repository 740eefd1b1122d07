"""The kinds of file that people bring by mistake, told from their first bytes."""

import re

from .text import wide_encoding

CONTROL = re.compile(rb"[\x01-\x08\x0e-\x19\x1c-\x1f]")
BUSY = re.compile(
    rb"too busy|server is busy|too many requests|service (temporarily )?unavailable"
    rb"|try again later|over capacity",
    re.IGNORECASE,
)
MARKUP = re.compile(rb"\s*<(!doctype html|html|head|body|title|h[1-3]\b)", re.IGNORECASE)
# A bulletin's heading may come before BUFR and GRIB.
SIGNATURES = {
    rb"(?s).{0,100}?BUFR...[\x00-\x05]": "BUFR, which is read only for profiles",
    rb"(?s).{0,100}?GRIB...[\x01\x02]": "GRIB, which is read only in place of occultations",
    rb'\s*(\{\s*["}]|\[\s*[\[{])': "JSON, which is not read; get the data as CSV",
    rb"CDF[\x01\x02\x05]|\x89HDF": "netCDF, but not of a kind that is read here",
    rb"%PDF": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8|II\*\0|MM\0\*": "an image",
    rb"SQLite format 3": "a GeoPackage or another database",
    rb"PAR1": "Parquet, which is not read; save it as CSV",
    rb"7z\xbc\xaf|Rar!": "a 7z or RAR archive; unpack it first",
    rb"\s*<(\?xml|kml)": "XML, which is not read here",
}


def foreign_kind(head: bytes) -> str:
    """What a file is, if it is of a well-known kind that holds no table; else an empty string.

    >>> foreign_kind(b'{"hourly": []}'), foreign_kind(b"time,temperature")
    ('JSON, which is not read; get the data as CSV', '')
    """
    head = head.removeprefix(b"\xef\xbb\xbf")
    is_page = MARKUP.match(head) or re.match(rb"\s*<\?xml[^>]*>\s*<(!DOCTYPE )?html", head)
    if BUSY.search(head) and (is_page or head.count(b"\n") < 4):
        return 'a "server too busy" page in place of the data; download it again'
    if is_page:
        return "" if re.search(rb"<pre", head, re.IGNORECASE) else "a web page"
    return next((kind for sign, kind in SIGNATURES.items() if re.match(sign, head)), "")


def is_text(head: bytes) -> bool:
    """Whether a file starts as text. Loggers leave NUL bytes in theirs."""
    return bool(wide_encoding(head)) or len(CONTROL.findall(head)) <= len(head) // 200
