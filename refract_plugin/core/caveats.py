"""The caveats on many hops, as codes with arguments. They become English only when written out."""

from collections import Counter
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..monitor import Monitor
from .arrays import Mask, Texts
from .caveat_codes import Code
from .notes import join_notes

MOST_WARNINGS = 5  # of one step; the rest are counted


class Caveat(NamedTuple):
    """A code, the hops that it holds for, and its arguments: each one value, or one by hop."""

    code: Code
    holds: Mask
    arguments: dict[str, Any]

    def texts(self) -> Texts:
        """Its wording for each hop, and an empty text where it does not hold."""
        varying = [name for name, value in self.arguments.items() if np.ndim(value)]
        columns = [np.asarray(self.arguments[name])[self.holds].tolist() for name in varying]
        texts = np.full(len(self.holds), "", dtype=object)
        if not varying:
            texts[self.holds] = self.code.value.format(**self.arguments)
            return texts
        which, cases = pd.factorize(pd.Series(list(zip(*columns, strict=True))))
        worded = [
            self.code.value.format(**{**self.arguments, **dict(zip(varying, case, strict=True))})
            for case in cases
        ]
        texts[self.holds] = np.array(worded, dtype=object)[which]
        return texts


class Caveats:
    """The caveats on a number of hops, in the order in which they arose.

    >>> caveats = Caveats(2)
    >>> caveats.add(Code.ASSUMED, [False, True], what="7 GHz")
    >>> caveats.has(Code.ASSUMED).tolist(), caveats.texts().tolist()
    ([False, True], ['', '7 GHz is assumed'])
    """

    def __init__(self, count: int, *parts: "Caveats") -> None:
        self.count = count
        self._caveats: list[Caveat] = [each for part in parts for each in part._caveats]

    def __add__(self, other: "Caveats") -> "Caveats":
        return Caveats(self.count, self, other)

    def add(self, code: Code, holds: ArrayLike, **arguments: Any) -> None:
        """Add a caveat to the hops for which it holds."""
        mask = np.broadcast_to(np.asarray(holds, dtype=bool), self.count)
        if mask.any():
            self._caveats.append(Caveat(code, mask.copy(), arguments))

    def quote(self, text: ArrayLike, holds: ArrayLike = True) -> None:
        """Add what an input says of itself: one text, or one for each hop. It may be empty."""
        words = np.asarray(text, dtype=object)
        self.add(Code.QUOTED, np.asarray(holds) & (words != ""), text=words[()])

    def warn(self, code: Code, holds: ArrayLike, monitor: Monitor, **arguments: Any) -> None:
        """Add a caveat, and log it as a warning."""
        new = Caveats(self.count)
        new.add(code, holds, **arguments)
        new.log(monitor)
        self._caveats += new._caveats

    def has(self, *codes: Code) -> Mask:
        """Which hops have one of these caveats; without codes, any caveat."""
        found = np.zeros(self.count, dtype=bool)
        for each in self._caveats:
            if not codes or each.code in codes:
                found |= each.holds
        return found

    def only(self, hops: ArrayLike = True, *codes: Code) -> "Caveats":
        """Those on some of the hops; with codes, only those of these kinds."""
        kept = Caveats(self.count)
        for each in self._caveats:
            if not codes or each.code in codes:
                kept.add(each.code, each.holds & np.asarray(hops), **each.arguments)
        return kept

    def without(self, *codes: Code) -> "Caveats":
        """All but those of some kinds."""
        kept = Caveats(self.count)
        kept._caveats = [each for each in self._caveats if each.code not in codes]
        return kept

    def texts(self) -> Texts:
        """Each hop's note."""
        empty = np.full(self.count, "", dtype=object)
        return join_notes(empty, *(each.texts() for each in self._caveats))

    def log(self, monitor: Monitor) -> None:
        """Log the commonest notes as warnings, each once."""
        if not self._caveats:
            return
        counts = Counter(self.texts()[self.has()]).most_common()
        for text, count in counts[:MOST_WARNINGS]:
            monitor.warn(f"On {count} of {self.count} paths: {text}.")
        if rest := sum(count for _, count in counts[MOST_WARNINGS:]):
            monitor.warn(f"{rest} more paths have such caveats: see their notes.")
