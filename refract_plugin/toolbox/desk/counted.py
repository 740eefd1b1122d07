"""Whether the interference that a network's hops count is that of the network as it now is."""

import hashlib
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

from ...core.declarations import Job
from ...core.network.layout import COUNTED_FOR, DOUBT, HOP_COLUMNS, HOPS, SITES
from ...core.network.storage import read_settings, read_shapes
from .findings import design_of
from .sources import lasting_stamp
from .state import Feature, State

OLD = "OLD_DEGRADATION"
# The parameters by which a run would have other interference than the network.
OF_THE_INTERFERENCE = {
    *(column.key for column in HOP_COLUMNS.values()),
    *("RADIOS", "PATTERNS", "ENVELOPE", "REPEATERS"),
} - {"CAPACITY", "AVAILABILITY", "THRESHOLD", "MARGIN"}


def counted_design(network: Path, state: State) -> str:
    """A text that changes with the design, and with what the hops count, as by an undo."""
    counted = sorted(
        repr((hop.points, hop.get("degrad_db") or None, hop.get(DOUBT) or ""))
        for hop in state.hops.values()
    )
    design = design_of(state, lasting_stamp(network))
    return hashlib.sha256(repr((design, counted)).encode()).hexdigest()


def counts_interference(hop: Feature) -> bool:
    """Whether a hop's verdict goes by any."""
    return bool(hop.get("degrad_db") or hop.get(DOUBT))


def saved_features(network: Path, table: str) -> dict[int, Feature]:
    """The sites or the hops as they are in the file."""
    shapes = enumerate(read_shapes(network, table))
    return {key: Feature(points, tuple(row.items())) for key, (points, row) in shapes}


def dating_parameters(
    job: Job,
    network: Path,
    given: Collection[str],
    read: Callable[[Path, str], dict[int, Feature]] = saved_features,
) -> dict[str, Any]:
    """What keeps a run from passing a hop by an old interference, or from counting one twice.

    `given` has the keys that the run sets, and `read` gives the sites or the hops that it takes.
    """
    is_free = any(each.key == OLD for each in job.parameters) and not {OLD, "DEGRADATION"} & {
        *given
    }
    if not is_free or (counted := read_settings(network).get(COUNTED_FOR)) is None:
        return {}
    is_replaced = job.id == "network_interference" or "INTERFERENCE" in given
    if is_replaced or OF_THE_INTERFERENCE.intersection(given):
        return {OLD: True}
    state = State(read(network, SITES), read(network, HOPS))
    return {} if counted == counted_design(network, state) else {OLD: True}
