"""The tables of a network file. docs/desk.md describes them; a change needs a new `VERSION`."""

import hashlib
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ..fields import Field

VERSION = 1
SITES, HOPS, RADIOS, SETTINGS = "sites", "hops", "radios", "refract_network"
OWN = "own_"  # begins the name of a field that a setting points to
# The fields of a hop into which the desk counts the interference.
COUNTED_DB = "deg_count"  # the degradation, which adds to one that is typed
DOUBT = "deg_doubt"  # why it allows no pass
COUNTED_FOR = "deg_for"  # the digest of the design that it was found for
COUNTED = (COUNTED_DB, DOUBT, COUNTED_FOR)


class Column(NamedTuple):
    """A field of the hops, and the parameter whose value it holds."""

    about: Field
    key: str = ""


SITE_COLUMNS = {
    "name": Field("Name", kind="text"),
    "mast": Field("Antenna height of new hops", "m above ground"),
    "passive_dish": Field("Passive repeater: two dishes", "m"),
    "passive_area": Field("Passive repeater: reflector", "m²"),
}
# All but the ground have usual names, so the hops mean the same when they are copied elsewhere.
HOP_COLUMNS = {
    "name": Column(Field("Name", kind="text")),
    "site_a": Column(Field("Site at A", kind="text")),
    "site_b": Column(Field("Site at B", kind="text")),
    "freq_ghz": Column(Field("Frequency", "GHz"), "FREQUENCY"),
    "freq_b": Column(Field("Frequency from B", "GHz"), "FREQUENCY_B"),
    "pol": Column(Field("Polarisation", kind="text"), "POLARISATION"),
    "height_a": Column(Field("Antenna at A", "m"), "HEIGHT_A"),
    "height_b": Column(Field("Antenna at B", "m"), "HEIGHT_B"),
    "radio": Column(Field("Radio", kind="text"), "RADIO"),
    "capacity": Column(Field("Capacity wanted", "Mbit/s"), "CAPACITY"),
    "target_pct": Column(Field("Target", "% of the year"), "AVAILABILITY"),
    "dish_a": Column(Field("Dish at A", "m"), "DISH_A"),
    "dish_b": Column(Field("Dish at B", "m"), "DISH_B"),
    "losses": Column(Field("Losses of both ends", "dB"), "LOSSES"),
    "degrad_db": Column(Field("Degradation by interference", "dB"), "DEGRADATION"),
    COUNTED_DB: Column(Field("Degradation that the desk has counted", "dB")),
    DOUBT: Column(Field("Why the interference allows no pass", kind="text")),
    COUNTED_FOR: Column(Field("Design whose interference is counted", kind="text")),
    "tx_dbm": Column(Field("Power without a radio", "dBm"), "POWER"),
    "sens_dbm": Column(Field("Threshold without a radio", "dBm"), "THRESHOLD"),
    "margin": Column(Field("Margin without a budget", "dB"), "MARGIN"),
    "gain_a": Column(Field("Gain at A", "dBi"), "GAIN_A"),
    "gain_b": Column(Field("Gain at B", "dBi"), "GAIN_B"),
    "pattern_a": Column(Field("Pattern at A", kind="text"), "PATTERN_A"),
    "pattern_b": Column(Field("Pattern at B", kind="text"), "PATTERN_B"),
    "foot_a": Column(Field("Ground at A", "m"), "GROUND_A"),
    "foot_b": Column(Field("Ground at B", "m"), "GROUND_B"),
}
RADIO_COLUMNS = {
    "radio": Field("Radio", kind="text"),
    "mode": Field("Mode", kind="text"),
    **{
        name: Field(name)
        for name in (
            *("mbps", "threshold_dbm", "power_dbm", "bandwidth_mhz", "noise_figure_db"),
            *("f_min_ghz", "f_max_ghz"),
        )
    },
}

Position = tuple[float, float]  # longitude and latitude
Row = dict[str, Any]


class Network(NamedTuple):
    """What a network file holds. A row may have further fields, and a missing one is NULL.

    Attributes
    ----------
    sites : list
        Each site's position and row.
    hops : list
        Each hop's two ends, which are the positions of sites, and its row.
    settings : dict
        Values by the keys of parameters. A data source is the path of a file.
    """

    sites: list[tuple[Position, Row]]
    hops: list[tuple[Sequence[Position], Row]]
    radios: list[Row]
    settings: dict[str, Any]


def design_digest(of_hops: Iterable[str]) -> str:
    """The `COUNTED_FOR` of a whole network, from the digests of its hops in any order."""
    return "d" + hashlib.sha256(" ".join(sorted(of_hops)).encode()).hexdigest()[:15]
