"""The caveats of hops that are worked out one by one, gathered for notes and warnings."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ...core.caveat_codes import Code
from ...core.caveats import Caveats
from ...monitor import SILENT, Monitor

UNALARMING = (Code.HIGHEST_TRIED, Code.PROFILES_ON_FLOOR)  # they are only for the note


class Remark(NamedTuple):
    """A caveat on one hop."""

    code: Code
    arguments: dict[str, Any]


class Remarks(list[Remark]):
    """The caveats on one hop, in the order in which they arose."""

    def add(self, code: Code, holds: Any = True, **arguments: Any) -> None:
        """Add a caveat if it holds."""
        if holds:
            self.append(Remark(code, arguments))


def gather_remarks(by_hop: Sequence[Remarks], monitor: Monitor) -> Caveats:
    """The remarks of all hops as `Caveats`. The guesses and doubts are logged as warnings."""
    kinds = defaultdict[tuple[Code, int], dict[int, dict[str, Any]]](dict)
    for row, remarks in enumerate(by_hop):
        for place, (code, arguments) in enumerate(remarks):
            kinds[code, sum(each.code is code for each in remarks[:place])][row] = arguments
    caveats, rows = Caveats(len(by_hop)), range(len(by_hop))
    for (code, _), found in kinds.items():
        columns = {
            name: np.array([found.get(row, {}).get(name) for row in rows], dtype=object)
            for name in next(iter(found.values()))
        }
        told = SILENT if code in UNALARMING else monitor
        caveats.warn(code, [row in found for row in rows], told, **columns)
    return caveats


def some_of(count: int, total: int, noun: str) -> str:
    """The subject and the verb of a caveat on some things.

    >>> some_of(1, 1, "profile"), some_of(1, 9, "profile"), some_of(9, 9, "profile")
    ('the profile is', '1 of 9 profiles is', 'the profiles are')
    """
    if count == total:
        return f"the {noun} is" if total == 1 else f"the {noun}s are"
    return f"{count} of {total} {noun}s {'is' if count == 1 else 'are'}"
