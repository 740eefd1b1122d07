"""What interference takes off the margin of each hop, in each direction."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial import cKDTree

from ...core.arrays import Floats, Mask
from ...core.caveat_codes import Code
from ...core.caveats import Caveats
from ...errors import RefractError
from ...geo.points import as_numbers
from ...geo.sphere import km_to_chord, unit_vectors
from ...options.equipment import EquipmentOptions
from .repeaters import Repeaters
from .settings import SettingReader

RECEIVER_FIELDS = ("lon", "lat", "from_lon", "from_lat", "f_used", "degrad_db", "complete")
SAME_PLACE_KM, SAME_GHZ = 0.01, 1e-5


class Degradation(NamedTuple):
    """The dB at B and then at A, as two rows, and the `doubts` that allow no pass."""

    db: Floats
    doubts: Caveats
    caveats: Caveats


def read_degradation(
    reader: SettingReader, options: EquipmentOptions, channels: Floats, repeaters: Repeaters
) -> Degradation:
    """The greater of the stated degradation and that of the layer of receivers."""
    count, stated = len(reader.hops.line), reader.read("DEGRADATION", options.degradation, 0)
    doubts, caveats = Caveats(count), Caveats(count, stated.caveats)
    doubts.add(Code.UNUSABLE, reader.is_unusable("DEGRADATION"), what="DEGRADATION")
    db = np.tile(np.fmax(stated.value, 0), (2, 1))
    if options.interference is None:
        is_gone = reader.prior.has_entry("INTERFERENCE")
        caveats.warn(Code.INPUT_GONE, is_gone, reader.monitor, key="INTERFERENCE")
        return Degradation(db, doubts, caveats)
    reader.record.choices["INTERFERENCE"] = "yes"
    if lacking := [name for name in RECEIVER_FIELDS if name not in options.interference]:
        raise RefractError(
            f"INTERFERENCE has no field {lacking[0]}. Give the receivers of Network interference."
        )
    table = pd.DataFrame({name: as_numbers(options.interference, name) for name in RECEIVER_FIELDS})
    table, ends = table.dropna(subset=list(RECEIVER_FIELDS[:5])), reader.hops.ends
    sends = reader.hops.drawn & np.isfinite(channels)
    # Each receiver stands at the end of its section, and is aimed along that leg.
    ways = ("B", ends[[2, 3, 0, 1]][:, repeaters.tail]), ("A", ends[:, repeaters.head])
    is_lost = np.zeros(count, dtype=bool)
    for way, (end, places) in enumerate(ways):
        found, is_complete = _look_up(table, places, channels[way], sends[way])
        is_lost |= sends[way] & np.isnan(is_complete)
        doubts.add(Code.INTERFERENCE_OPEN, is_complete == 0, end=end)
        db[way] = np.fmax(db[way], found)
    doubts.add(Code.NOT_IN_INTERFERENCE, is_lost)
    doubts.log(reader.monitor)
    return Degradation(db, doubts, caveats)


def _look_up(
    table: pd.DataFrame, places: Floats, frequency: Floats, sends: Mask
) -> tuple[Floats, Floats]:
    """The degradation and `complete` of receivers; NaN for those that the table lacks.

    Of several with the same ends and channel, as on two polarisations, the worst counts.
    """

    def keys(lon: Floats, lat: Floats, from_lon: Floats, from_lat: Floats, ghz: Floats) -> Floats:
        vectors = np.hstack([unit_vectors(lon, lat), unit_vectors(from_lon, from_lat)])
        return np.column_stack([vectors / km_to_chord(SAME_PLACE_KM), ghz / SAME_GHZ])

    db, is_complete = np.full((2, len(frequency)), np.nan)
    if len(table) and sends.any():
        tree = cKDTree(keys(*table[list(RECEIVER_FIELDS[:5])].to_numpy().T))
        lon, lat, from_lon, from_lat = places[:, sends]
        matches = tree.query_ball_point(keys(lon, lat, from_lon, from_lat, frequency[sends]), 1)
        degradation, complete = table["degrad_db"].to_numpy(), table["complete"].to_numpy() == 1
        for hop, rows in zip(np.flatnonzero(sends), matches, strict=True):
            if rows:
                db[hop], is_complete[hop] = np.fmax.reduce(degradation[rows]), complete[rows].all()
    return db, is_complete
