"""The gains of the two antennas of each path along it, from where they are aimed."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Integers
from ...core.caveat_codes import Code
from ...core.caveats import Caveats
from ...options.interference import Pointing
from ...physics.antennas import off_axis
from ..antennas import REFERENCE_GHZ, Antennas
from ..links.antenna_settings import End
from ..links.settings import SettingReader


class Aims(NamedTuple):
    """The antennas at A and at B, with rows of degrees for each.

    `turn` is the path's azimuth less the antenna's, and NaN where its gain is that along the path.
    """

    antennas: tuple[Antennas, Antennas]
    turn: Floats
    tilt: Floats

    def gains(self, rows: Integers, *elevations: Floats) -> dict[str, Floats]:
        """The gains along some paths that leave both ends at those elevations, and the angles."""
        columns = {}
        for side, end in enumerate("ab"):
            antennas, turn = self.antennas[side].part(rows), self.turn[side, rows]
            angle, around = off_axis(turn, elevations[side], self.tilt[side, rows])
            gain = antennas.towards(angle, around).gain
            columns[f"gain_{end}"] = np.where(np.isnan(turn), antennas.gain, gain)
            columns[f"off_{end}"] = angle
        return columns


def read_aims(
    reader: SettingReader, pointing: Pointing, ends: tuple[End, End]
) -> tuple[Aims, Caveats]:
    """Where the antennas point. Without a usable azimuth that is along the path, the worst case."""
    caveats, turns, tilts = Caveats(len(reader.hops.line)), [], []
    for side, (end, (antennas, gain)) in enumerate(zip("AB", ends, strict=True)):
        stated = getattr(pointing, f"azimuth_{end.lower()}")
        azimuth = reader.read(f"AZIMUTH_{end}", stated)
        tilt = reader.read(f"ELEVATION_{end}", getattr(pointing, f"elevation_{end.lower()}"), 0)
        turn = reader.hops.azimuths[side] - azimuth.value + 0 * tilt.value
        turn = np.where(gain.assumed, np.nan, turn)
        has_beam = antennas.by_dish | (antennas.pattern >= 0) | (stated is not None)
        caveats.warn(Code.UNAIMED, has_beam & np.isnan(turn), reader.monitor, end=end)
        caveats += reference_caveats(antennas).only(np.isfinite(turn))
        turns.append(turn)
        tilts.append(tilt.value)
    return Aims((ends[0].antennas, ends[1].antennas), np.array(turns), np.array(tilts)), caveats


def reference_caveats(antennas: Antennas) -> Caveats:
    """Tell the antennas whose reference pattern is used outside its range."""
    caveats, (lowest, highest) = Caveats(len(antennas.gain)), REFERENCE_GHZ
    is_outside = (antennas.frequency < lowest) | (antennas.frequency > highest)
    caveats.add(
        Code.ENVELOPE_RANGE, is_outside & (antennas.pattern < 0), lowest=lowest, highest=highest
    )
    return caveats
