"""Why a table does not fit, and the value of COLUMNS that would make it fit."""

from collections.abc import Sequence

from ...errors import Unusable
from .choice import CLOCK_ROLES, Choice, Wanted
from .headers import Header

MOST_HEADERS = 40
PLAIN_NAMES = {
    "pressure": "station pressure",
    "sea_pressure": "sea-level pressure",
    "dew_point": "dew point",
    "mixing_ratio": "mixing ratio",
    "vapour": "vapour pressure",
    "altimeter": "altimeter setting",
}


def refusal(wanted: Wanted, choice: Choice, headers: Sequence[Header], stated: str) -> Unusable:
    """The missing roles, the headers, and COLUMNS as `stated` with a gap for each role."""
    unmet = [["time"] if group == CLOCK_ROLES else group for group in choice.unmet(wanted)]
    missing = ", nor ".join(" or ".join(PLAIN_NAMES.get(r, r) for r in group) for group in unmet)
    listed = [f"{number} {header.text!r}" for number, header in enumerate(headers, 1)]
    if len(listed) > MOST_HEADERS:
        listed[MOST_HEADERS:] = [f"and {len(listed) - MOST_HEADERS} more"]
    value = "; ".join(filter(None, [stated.strip("; "), *(f"{group[0]}=?" for group in unmet)]))
    instead = "".join(
        f". In place of {group[0]} the role can be {' or '.join(group[1:])}"
        for group in unmet
        if group[1:]
    )
    return Unusable(
        f"no column of {missing}",
        f"its columns are {', '.join(listed)}. If a column has it, set COLUMNS to "
        f'"{value}" with a name or number for each ?. A unit may follow, as in 3:F or '
        f"3:0.1 hPa{instead}",
    )
