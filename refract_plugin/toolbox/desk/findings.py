"""What a run of Network interference has found on each hop, and for which design that holds."""

import hashlib
import math
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ...core.network.layout import HOPS
from .state import Change, Feature, State

NOT_OF_THE_DESIGN = ("degrad_db", "mast")


class Finding(NamedTuple):
    """The worse degradation of a hop's receivers in dB, and why any of them does not pass."""

    db: float
    is_conflict: bool
    text: str


class Findings(NamedTuple):
    """Each hop's finding, by its `bare` form, for the network as `design_of` gives it."""

    design: str
    by_hop: Mapping[Feature, Finding]

    def of(self, hop: Feature) -> Finding | None:
        """A hop's finding."""
        return self.by_hop.get(bare(hop))

    def count_in(self, state: State) -> list[Change]:
        """The changes that put each hop's degradation into its `degrad_db`."""
        found = {key: self.of(hop) for key, hop in state.hops.items()}
        wanted = {key: each.db if each and each.db else None for key, each in found.items()}
        return [
            Change(HOPS, key, values={"degrad_db": db})
            for key, db in wanted.items()
            if db != state.hops[key].get("degrad_db")
        ]


def bare(feature: Feature) -> Feature:
    """A site or a hop without what has no bearing on the interference."""
    kept = (each for each in feature.values if each[0] not in NOT_OF_THE_DESIGN)
    return feature._replace(values=tuple(each for each in kept if each[1] is not None))


def design_of(state: State, stamp: Any) -> str:
    """A text that changes with anything that the interference rests on. Saving does not count."""
    features = sorted(repr(bare(each)) for layer in state for each in layer.values())
    return hashlib.sha256(repr((features, stamp)).encode()).hexdigest()


def counted_design(design: str, state: State) -> str:
    """A text that also changes with the hops' degradations, as when their counting is undone."""
    counted = sorted((hop.points, hop.get("degrad_db") or 0) for hop in state.hops.values())
    return hashlib.sha256(repr((design, counted)).encode()).hexdigest()


def gather_findings(
    design: str, receivers: Iterable[tuple[Feature, Mapping[str, Any]]]
) -> Findings:
    """The findings from receivers, each with a hop that it ends and its own fields."""
    found: dict[Feature, Finding] = {}
    for hop, row in receivers:
        old = found.get(bare(hop), Finding(0.0, False, ""))
        db = (
            0.0 if math.isnan(row["degrad_db"]) else math.floor(100 * row["degrad_db"] + 0.99) / 100
        )
        is_conflict = bool(row["conflict"])
        text = (
            "" if row["verdict"] == "pass" else f"Interference at {row['site']}: {row['reason']}."
        )
        text = f"There is a {row['conflict']}." if is_conflict else text
        is_worse = (is_conflict, bool(text), db) > (old.is_conflict, bool(old.text), old.db)
        found[bare(hop)] = Finding(
            max(db, old.db), is_conflict or old.is_conflict, text if is_worse else old.text
        )
    return Findings(design, found)
