"""What interference takes off the margin of each hop, in each direction."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial import cKDTree

from ...core.arrays import Floats, nan_filled
from ...core.caveat_codes import Code
from ...core.caveats import Caveats
from ...core.network.layout import COUNTED_DB
from ...errors import RefractError
from ...geo.points import as_numbers
from ...options.equipment import EquipmentOptions
from .settings import SettingReader
from .sources import Source

# The fields by which a receiver is known again, and by how much each may differ.
TRAITS = {
    **dict.fromkeys(("lon", "lat", "from_lon", "from_lat"), 1e-4),
    "f_used": 1e-5,
    **dict.fromkeys(("h_used", "from_h", "g_used", "from_eirp", "pol_used"), 0.02),
}
UNKNOWN = -1e4  # stands for NULL among those


class Degradation(NamedTuple):
    """The dB at B and then at A, as two rows, and the `doubts` that allow no pass."""

    db: Floats
    doubts: Caveats
    caveats: Caveats


def add_degradations(one: Floats, other: Floats) -> Floats:
    """The dB by two sources together, whose interference adds as power.

    >>> print(add_degradations(np.array(3.0), np.array(3.0)).round(1))
    4.8
    """
    return 10 * np.log10(10 ** (one / 10) + 10 ** (other / 10) - 1)


def subtract_degradation(both: Floats, one: Floats) -> Floats:
    """The dB that give `both` when `one` is added to them; 0 if that is all of it.

    >>> print(subtract_degradation(np.array(4.76), np.array(3.0)).round(1))
    3.0
    """
    return 10 * np.log10(np.fmax(10 ** (both / 10) - 10 ** (one / 10), 0) + 1)


def read_degradation(
    reader: SettingReader, options: EquipmentOptions, traits: Floats
) -> Degradation:
    """The stated degradation with that of a layer of receivers. `traits` are by way and hop.

    If any hop is not as that layer has it, the layer holds for none: each may disturb the others.
    """
    count, stated = len(reader.hops.line), reader.read("DEGRADATION", options.degradation, 0)
    doubts, caveats = Caveats(count), Caveats(count, stated.caveats)
    doubts.add(Code.UNUSABLE, reader.is_unusable("DEGRADATION"), what="DEGRADATION")
    db = np.tile(np.fmax(stated.value, 0), (2, 1))
    if options.takes_count:
        counted = reader.prior.numbers(COUNTED_DB)
        db = np.where(counted > 0, add_degradations(db, nan_filled(counted)), db)
    if options.interference is None:
        is_gone = reader.prior.has_entry("INTERFERENCE") & ~stated.is_from(Source.GIVEN)
        doubts.warn(Code.INTERFERENCE_GONE, is_gone, reader.monitor)
        if is_gone.any():
            reader.record.entries["INTERFERENCE"] = ["yes" if each else None for each in is_gone]
        return Degradation(db, doubts, caveats)
    reader.record.choices["INTERFERENCE"] = "yes"
    names = [*TRAITS, "degrad_db", "complete"]
    if lacking := [name for name in names if name not in options.interference]:
        raise RefractError(
            f"INTERFERENCE has no field {lacking[0]}. Give the receivers of Network interference."
        )
    table = pd.DataFrame({name: as_numbers(options.interference, name) for name in names})
    sends = np.isfinite(traits[:, :5]).all(axis=1)  # they have a place and a frequency
    found, is_complete = np.full((2, *sends.shape), np.nan)
    found[sends], is_complete[sends] = _look_up(table, traits.transpose(0, 2, 1)[sends])
    if np.isnan(is_complete[sends]).any():
        doubts.add(Code.NOT_IN_INTERFERENCE, reader.hops.drawn)
    else:
        db = np.where(found > 0, add_degradations(db, nan_filled(found)), db)
        for end, holds in zip("BA", is_complete == 0, strict=True):
            doubts.add(Code.INTERFERENCE_OPEN, holds, end=end)
    doubts.log(reader.monitor)
    return Degradation(db, doubts, caveats)


def _look_up(table: pd.DataFrame, traits: Floats) -> Floats:
    """The degradation and `complete` of rows of traits; NaN for those that the table lacks."""
    found, scale = np.full((2, len(traits)), np.nan), list(TRAITS.values())
    if len(table) and len(traits):
        tree = cKDTree(nan_filled(table[list(TRAITS)].to_numpy(), UNKNOWN) / scale)
        matches = tree.query_ball_point(nan_filled(traits, UNKNOWN) / scale, 1, p=np.inf)
        degradation, complete = table["degrad_db"].to_numpy(), table["complete"].to_numpy() == 1
        for way, rows in enumerate(matches):
            if rows:
                found[:, way] = np.fmax.reduce(degradation[rows]), complete[rows].all()
    return found
