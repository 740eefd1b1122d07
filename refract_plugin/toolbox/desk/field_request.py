"""What the window of the field asks for, and what it gets. The window may import this."""

from pathlib import Path
from typing import Any, NamedTuple

from .state import Feature


class FieldRequest(NamedTuple):
    """All that a view rests on. Without `profiles` or a `duct`'s height in m, the hop's k serves.

    If `ascent` is none of the hop's, that with the strongest duct is taken.
    """

    network: Path
    stamp: Any
    hop: Feature
    profiles: str = ""
    ascent: str = ""
    duct: float | None = None
    file_state: Any = None  # of the profiles


class FieldView(NamedTuple):
    """A picture as PNG, which is empty if the `note` says why there is none, and its numbers.

    `ascents` has the M-units of the strongest low duct by the name of each ascent to choose from,
    and `ascent` is the one that is shown.
    """

    png: bytes
    facts: dict[str, str]
    note: str
    ascents: dict[str, float]
    ascent: str
