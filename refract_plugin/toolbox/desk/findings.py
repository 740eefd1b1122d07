"""What a run of Network interference has found on each hop, and for which design that holds."""

import hashlib
import math
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ...core.network.layout import COUNTED, COUNTED_DB, COUNTED_FOR, DOUBT, HOPS
from .state import Change, Feature, State

NOT_OF_THE_DESIGN = (*COUNTED, "mast")


class Finding(NamedTuple):
    """The worse degradation of a hop's receivers in dB, and why any of them does not pass.

    A conflict or an unknown source is in no number, and gives a `doubt` that allows no pass.
    """

    db: float
    is_conflict: bool
    text: str
    doubt: str = ""


NOTHING = Finding(0.0, False, "")


class Findings(NamedTuple):
    """Each hop's finding, by its `bare` form, for the network as `design_of` gives it."""

    design: str
    by_hop: Mapping[Feature, Finding]

    def of(self, hop: Feature) -> Finding | None:
        """A hop's finding."""
        return self.by_hop.get(bare(hop))

    def count_in(self, state: State, digest: str) -> list[Change]:
        """The changes that put each hop's degradation and doubt into it, with a `digest`."""
        changes = []
        for key, hop in state.hops.items():
            found = self.of(hop) or NOTHING
            values = {
                COUNTED_DB: found.db or None,
                DOUBT: found.doubt or None,
                COUNTED_FOR: digest,
            }
            if any(value != hop.get(name) for name, value in values.items()):
                changes.append(Change(HOPS, key, values=values))
        return changes


def bare(feature: Feature) -> Feature:
    """A site or a hop without what has no bearing on the interference."""
    kept = (each for each in feature.values if each[0] not in NOT_OF_THE_DESIGN)
    return feature._replace(values=tuple(each for each in kept if each[1] is not None))


def design_of(state: State, stamp: Any) -> str:
    """A text that changes with anything that the interference rests on. Saving does not count."""
    features = sorted(repr(bare(each)) for layer in state for each in layer.values())
    return hashlib.sha256(repr((features, stamp)).encode()).hexdigest()


def gather_findings(
    design: str, receivers: Iterable[tuple[Feature, Mapping[str, Any]]]
) -> Findings:
    """The findings from receivers, each with a hop that it ends and its own fields."""
    found: dict[Feature, Finding] = {}
    for hop, row in receivers:
        old = found.get(bare(hop), NOTHING)
        db = (
            0.0 if math.isnan(row["degrad_db"]) else math.floor(100 * row["degrad_db"] + 0.99) / 100
        )
        is_conflict = bool(row["conflict"])
        text = (
            "" if row["verdict"] == "pass" else f"Interference at {row['site']}: {row['reason']}."
        )
        text = f"There is a {row['conflict']}." if is_conflict else text
        is_worse = (is_conflict, bool(text), db) > (old.is_conflict, bool(old.text), old.db)
        unknown = "" if row["complete"] else f"the interference at {row['site']} is not fully known"
        doubt = old.doubt if old.is_conflict else row["conflict"] or old.doubt or unknown
        found[bare(hop)] = Finding(
            max(db, old.db), is_conflict or old.is_conflict, text if is_worse else old.text, doubt
        )
    return Findings(design, found)
