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
    """Protect a value from being run as a formula by a spreadsheet.

    Parameters
    ----------
    value : object
        The content of a cell.

    Returns
    -------
    object
        The value, with an apostrophe before it if it is a text that begins like a formula.

    Examples
    --------
    >>> [as_text(value) for value in ("=A1", "-5", "Wien", -5)]
    ["'=A1", '-5', 'Wien', -5]
    """
    risky = isinstance(value, str) and FORMULA.match(value) and not NUMBER.fullmatch(value)
    return f"'{value}" if risky else value


def overflows_a_shapefile(value: Any) -> bool:
    """Tell whether a Shapefile would cut a value short.

    Parameters
    ----------
    value : object
        The content of a field.

    Returns
    -------
    bool
        Whether it is a text of over 254 bytes in UTF-8.

    Examples
    --------
    >>> overflows_a_shapefile("a" * 254), overflows_a_shapefile("ä" * 128)
    (False, True)
    """
    return isinstance(value, str) and len(value.encode(errors="replace")) > SHAPEFILE_BYTES
