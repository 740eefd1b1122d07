"""Text for files that spreadsheets open."""

import re
from typing import Any

FORMULA = re.compile(r"\s*[=+\-@]")
NUMBER = re.compile(r"[-+]?\d+([.,]\d+)?")


def as_text(value: Any) -> Any:
    """A value that a spreadsheet will not run as a formula.

    >>> [as_text(value) for value in ("=A1", "-5", "Wien", -5)]
    ["'=A1", '-5', 'Wien', -5]
    """
    risky = isinstance(value, str) and FORMULA.match(value) and not NUMBER.fullmatch(value)
    return f"'{value}" if risky else value
