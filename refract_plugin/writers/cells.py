"""Text for files that spreadsheets open, and for Shapefiles."""

import re
from typing import Any

FORMULA = re.compile(r"\s*[=+\-@]")
SHAPEFILE_BYTES = 254
CUT_SHORT = (
    f"A Shapefile holds texts of {SHAPEFILE_BYTES} bytes, so longer ones in {{}} are cut. "
    "A note can lose caveats that way: choose a GeoPackage."
)
NUMBER = re.compile(r"[-+]?\d+([.,]\d+)?")


def as_text(value: Any) -> Any:
    """A value that a spreadsheet will not run as a formula.

    >>> [as_text(value) for value in ("=A1", "-5", "Wien", -5)]
    ["'=A1", '-5', 'Wien', -5]
    """
    risky = isinstance(value, str) and FORMULA.match(value) and not NUMBER.fullmatch(value)
    return f"'{value}" if risky else value


def overflows_a_shapefile(value: Any) -> bool:
    """Whether a value is a text that a Shapefile would cut."""
    return isinstance(value, str) and len(value.encode(errors="replace")) > SHAPEFILE_BYTES
