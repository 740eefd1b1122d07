"""What the lines above a table say about its station."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from .cells import angle, number

_VALUE = r"\s*[:=][\s,;\"]*([^;\t\"]+?)\s*(?:,\s|,?$|[;\t\"]|,,|\s\w+\s*[:=])"
PATTERNS = {
    "station": re.compile(
        r"(?:WMO_ID|METAR|station[ _]?(?:id|number))\s*[:=]\s*(\w+)", re.IGNORECASE
    ),
    "name": re.compile(
        rf"(?:\b(?:station|site|estação|estación)(?: name)?{_VALUE}"
        r"|(?:Метеостанция|Weather station) ([^,]+),)",
        re.IGNORECASE,
    ),
    "lat": re.compile(rf"\blat(?:itude)?{_VALUE}", re.IGNORECASE),
    "lon": re.compile(rf"\blon(?:gitude)?{_VALUE}", re.IGNORECASE),
    "elevation": re.compile(
        r"\b(?:elev(?:ation)?|altitude)\s*[:=]\s*(-?\d+(?:[.,]\d\d?)?)\s*(m|ft)\b", re.IGNORECASE
    ),
}


def title_facts(titles: Sequence[str]) -> dict[str, Any]:
    """Any of `station`, `name`, `lon`, `lat` and `elevation`.

    >>> title_facts(["Station: Santa Cruz", "Latitude: 22°30'S, Elevation: 25 m"])
    {'name': 'Santa Cruz', 'lat': -22.5, 'elevation': 25.0}
    """
    facts: dict[str, Any] = {}
    for role, pattern in PATTERNS.items():
        if match := next(filter(None, (pattern.search(title[:500]) for title in titles)), None):
            facts[role] = next(filter(None, match.groups())).strip()
            if role == "elevation":
                facts[role] = number(facts[role], ".") * (0.3048 if match[2].lower() == "ft" else 1)
            elif role in ("lat", "lon"):
                facts[role] = angle(facts[role], ".")
    return {
        role: value for role, value in facts.items() if isinstance(value, str) or np.isfinite(value)
    }
