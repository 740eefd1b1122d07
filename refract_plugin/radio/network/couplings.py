"""The level that a transmitter gives at another hop's receiver: exactly, and at its most."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Integers, Mask, Texts, nan_outside
from ...core.rows import Rows
from ...geo.crs import call_pyproj
from ...geo.paths import GEOD, Paths
from ...monitor import Monitor
from ...options.equipment import ChannelOptions
from ...options.interference import Air
from ...physics.antennas import off_axis
from ...physics.gases import specific_attenuation
from ...physics.refractivity import KELVIN
from ..interference.bounds import Climate, least_free_loss, least_loss, outline_paths
from ..interference.ground import Landscape
from ..interference.mechanisms import LAND_VAPOUR, SCATTER_VAPOUR
from ..interference.predictions import predict_losses
from ..interference.settings import DUCTING_DN, HIGHEST_GHZ, LONGEST_KM, LOWEST_GHZ, read_air
from .ways import Stations, Ways

AIR_STEP = 0.005  # degrees, to which a path's centre is rounded for its air
CROSSED_WITHIN = 1.0  # degrees of a right angle
OUT_OF_RANGE = "outside P.452's range"


class Pairs(NamedTuple):
    """Paths from the senders of some ways to the receivers of others.

    Attributes
    ----------
    tx, rx : Integers
        Those ways.
    rejection : Floats
        By the offset of their channels, in dB.
    turns : Floats
        The path's azimuth less the antenna's at each end, in degrees, as two rows.
    """

    tx: Integers
    rx: Integers
    rejection: Floats
    paths: Paths
    turns: Floats
    climate: Climate
    air_note: Texts

    def part(self, rows: Integers) -> "Pairs":
        """Some of the pairs."""
        climate = Climate(*(each[rows] for each in self.climate))
        tx, rx, rejection, note = (each[rows] for each in (*self[:3], self.air_note))
        return Pairs(tx, rx, rejection, self.paths.part(rows), self.turns[:, rows], climate, note)

    @property
    def in_range(self) -> Mask:
        """Which lie within the range of P.452."""
        climate = self.climate
        is_sound = np.isfinite(nan_outside(climate.frequency, LOWEST_GHZ, HIGHEST_GHZ) + climate.n0)
        is_sound &= (climate.dn >= 0) & (climate.dn < DUCTING_DN)
        is_sound &= ~((climate.beta0 <= 0) | (climate.beta0 >= 50))
        return is_sound & (self.paths.metres <= 1000 * LONGEST_KM)


class Couplings:
    """Works out the levels between the ways of a network over a landscape."""

    def __init__(
        self, ways: Ways, landscape: Landscape, options: ChannelOptions, air: Air, monitor: Monitor
    ) -> None:
        self._ways, self._landscape, self._options, self._air = ways, landscape, options, air
        self._log, self._quiet = monitor.part(0, 0), Monitor(cancelled=monitor.cancelled)
        lon = np.r_[ways.sender.lon, ways.receiver.lon]
        lat = np.r_[ways.sender.lat, ways.receiver.lat]
        self._is_inland = landscape.hold_around(lon, lat)
        pressure, celsius = np.array([air.pressure, air.temperature], dtype=float)
        self._gases = [
            specific_attenuation(ways.frequency, pressure, celsius + KELVIN, vapour)
            for vapour in (LAND_VAPOUR, SCATTER_VAPOUR)
        ]

    def pairs(self, tx: Integers, rx: Integers, rejection: Floats) -> Pairs:
        """The paths between some ways, with their air."""
        sender, receiver = self._ways.sender, self._ways.receiver
        ends = sender.lon[tx], sender.lat[tx], receiver.lon[rx], receiver.lat[rx]
        forth, back, metres = call_pyproj(GEOD.inv, *ends)
        one_each = Rows(np.ones(len(tx)))
        paths = Paths(one_each, *ends[:2], forth, metres, np.column_stack(ends), one_each.start)
        turns = np.array([forth - sender.azimuth[tx], back - receiver.azimuth[rx]])
        lon, lat = paths.along(one_each.start, metres / 2)
        which, cells = pd.factorize((lon / AIR_STEP).round() + 1j * (lat / AIR_STEP).round())
        air, caveats = read_air(
            AIR_STEP * cells.real, AIR_STEP * cells.imag, self._air,
            lambda value: np.full(len(cells), np.nan if value is None else value), self._log,
        )  # fmt: skip
        self._log = self._quiet  # each source and caveat is logged once
        dn, n0, beta0 = (air[name].to_numpy()[which] for name in ("dn", "n0", "beta0"))
        gases, scatter_gases = (each[tx] for each in self._gases)
        frequency, percent = self._ways.frequency[tx], np.full(len(tx), self._options.percent)
        climate = Climate(frequency, percent, dn, n0, beta0, lat, gases, scatter_gases)
        return Pairs(tx, rx, rejection, paths, turns, climate, caveats.texts()[which])

    def most_levels(self, pairs: Pairs) -> Floats:
        """The dBm that each level cannot exceed, at any elevation and polarisation."""
        ways, tx, rx = self._ways, pairs.tx, pairs.rx
        length, in_range = pairs.paths.metres / 1000, np.flatnonzero(pairs.in_range)
        mildest = pairs.climate._replace(beta0=nan_outside(pairs.climate.beta0, 1e-9, 49.999))
        loss = least_free_loss(length, mildest)
        if len(in_range):
            some = pairs if len(in_range) == len(tx) else pairs.part(in_range)
            ends = np.array(list(self._ends(some).values()))
            outline = outline_paths(some.paths, ends, some.climate.dn, self._landscape, self._quiet)
            loss[in_range] = least_loss(length[in_range], outline, some.climate, self._is_inland)
        gains = _most_gain(ways.sender, tx, pairs.turns[0])
        gains += _most_gain(ways.receiver, rx, pairs.turns[1])
        return self._sent(pairs) + gains - loss

    def levels(self, pairs: Pairs) -> pd.DataFrame:
        """Each pair's `i_dbm` with its terms. One that `is_bound` has no loss, and is the most."""
        ways, in_range = self._ways, np.flatnonzero(pairs.in_range)
        columns = ["loss_db", "gain_a", "gain_b", "off_a", "off_b", "xpd_db", "mechanism", "note"]
        table = pd.DataFrame(np.nan, range(len(pairs.tx)), columns)
        if len(in_range):
            some = pairs.part(in_range)
            upright = np.sin(np.radians(ways.tilt[some.tx])) ** 2 > 0.499
            given = {**some.climate._asdict(), **self._ends(some)}
            settings = pd.DataFrame(given, in_range).assign(
                vertical=upright, gain_a=np.nan, gain_b=np.nan, clutter=ways.clutter[some.rx],
                pressure=self._air.pressure, temperature=self._air.temperature,
            )  # fmt: skip

            def aim(rows: Integers, *elevations: Floats) -> dict[str, Floats]:
                return self._aim(pairs.tx[rows], pairs.rx[rows], pairs.turns[:, rows], *elevations)

            found = predict_losses(some.paths, settings, self._landscape, aim, self._quiet)
            table = found[columns].reindex(table.index)
        gain_a, gain_b, crossed, loss = table[["gain_a", "gain_b", "xpd_db", "loss_db"]].T.to_numpy(
            float
        )
        level = self._sent(pairs) + gain_a + gain_b - crossed - loss
        if (is_bound := np.isnan(level)).any():
            level[is_bound] = self.most_levels(pairs.part(np.flatnonzero(is_bound)))
        return table.assign(
            tx=pairs.tx,
            rx=pairs.rx,
            i_dbm=level,
            is_bound=is_bound,
            channel_db=pairs.rejection,
            length_km=pairs.paths.metres / 1000,
            note=table["note"].where(pairs.in_range, OUT_OF_RANGE),
            air_note=pairs.air_note,
        )

    def _sent(self, pairs: Pairs) -> Floats:
        """The dBm that would reach each receiver between antennas of 0 dBi with no path between."""
        ways = self._ways
        return ways.power[pairs.tx] - ways.loss[pairs.rx] - pairs.rejection

    def _ends(self, pairs: Pairs) -> dict[str, Any]:
        sender, receiver = self._ways.sender, self._ways.receiver
        return {
            "height_a": sender.height[pairs.tx],
            "height_b": receiver.height[pairs.rx],
            "foot_a": sender.foot[pairs.tx],
            "foot_b": receiver.foot[pairs.rx],
            "clearing": self._ways.clearing[pairs.rx],
        }

    def _aim(
        self, tx: Integers, rx: Integers, turns: Floats, *elevations: Floats
    ) -> dict[str, Floats]:
        ways, columns, crossed = self._ways, dict[str, Floats](), []
        for side, (end, stations, rows) in enumerate(
            (("a", ways.sender, tx), ("b", ways.receiver, rx))
        ):
            angle, around = off_axis(turns[side], elevations[side], stations.elevation[rows])
            response = stations.antennas.part(rows).towards(angle, around, self._options.xpd)
            columns |= {f"gain_{end}": response.gain, f"off_{end}": angle}
            crossed.append(response.crossed)
        is_crossed = np.abs((ways.tilt[tx] - ways.tilt[rx]) % 180 - 90) <= CROSSED_WITHIN
        # A tilt of 45° also stands for circular, which no linear one is crossed with.
        is_crossed &= np.abs(ways.tilt[tx] % 90 - 45) >= 45 - CROSSED_WITHIN
        return {**columns, "xpd_db": np.where(is_crossed, np.minimum(*crossed), 0)}


def _most_gain(stations: Stations, rows: Integers, turn: Floats) -> Floats:
    """The most dBi towards an azimuth that is so many degrees off the antenna's, at any height."""
    turn, level = np.radians(turn), np.cos(np.radians(stations.elevation[rows]))
    sideways = np.where(np.cos(turn) > 0, np.abs(np.sin(turn)), 1)
    return stations.antennas.part(rows).most_from(np.degrees(np.arcsin(level * sideways)))
