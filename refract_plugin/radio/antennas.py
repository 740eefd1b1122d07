"""Antennas with their gain in any direction, by a reference pattern or by a maker's file."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..core.arrays import Floats, Integers, Mask
from ..physics.antennas import (
    beamwidth,
    dish_gain,
    f699_gain,
    f1245_gain,
    in_wavelengths,
    main_lobe_end,
    size_of_gain,
)
from ..readers.antenna_patterns import Cut, Pattern

REFERENCES = {"f699": f699_gain, "f1245": f1245_gain}
REFERENCE_GHZ = (1.0, 70.0)  # for which those hold
HALF_POWER_DB = 3.0
FINE_ANGLES = np.linspace(0, 180, 18001)


class Response(NamedTuple):
    """The gain towards something in dBi, and how many dB less it has for the other polarisation."""

    gain: Floats
    crossed: Floats


@dataclass(frozen=True)
class Antennas:
    """Many antennas, each at its frequency.

    Attributes
    ----------
    gain : Floats
        On the axis, in dBi.
    frequency : Floats
        In GHz.
    dish : Floats
        The diameter in m; NaN if it is unknown.
    by_dish : Mask
        Whether the gain is worked out from that diameter, and so follows the frequency.
    pattern : Integers
        The place of its file in `patterns`, or -1.
    envelope : str
        The one of `REFERENCES` that serves those without a file.
    """

    gain: Floats
    frequency: Floats
    dish: Floats
    by_dish: Mask
    pattern: Integers
    patterns: Sequence[Pattern]
    envelope: str

    def part(self, rows: Integers | slice) -> "Antennas":
        """Some of the antennas, in any order and number."""
        columns = (self.gain, self.frequency, self.dish, self.by_dish, self.pattern)
        gain, frequency, dish, by_dish, pattern = (each[rows] for each in columns)
        return Antennas(gain, frequency, dish, by_dish, pattern, self.patterns, self.envelope)

    def __add__(self, other: "Antennas") -> "Antennas":
        """These, and then the others."""
        shifted = np.where(other.pattern < 0, -1, other.pattern + len(self.patterns))
        return Antennas(
            np.r_[self.gain, other.gain],
            np.r_[self.frequency, other.frequency],
            np.r_[self.dish, other.dish],
            np.r_[self.by_dish, other.by_dish],
            np.r_[self.pattern, shifted],
            [*self.patterns, *other.patterns],
            self.envelope,
        )

    def at_frequency(self, frequency: Floats) -> "Antennas":
        """The same antennas on other channels."""
        gain = np.where(self.by_dish, dish_gain(self.dish, frequency), self.gain)
        return replace(self, gain=gain, frequency=frequency)

    @property
    def size(self) -> Floats:
        """The diameter in wavelengths, which the gain tells where no dish is stated."""
        stated = in_wavelengths(self.dish, self.frequency)
        return np.where(np.isnan(stated), size_of_gain(self.gain), stated)

    @property
    def beamwidth(self) -> Floats:
        """The horizontal width of the beam between its half-power points, in degrees."""
        return self._beamwidth_in(0)

    @property
    def vertical_beamwidth(self) -> Floats:
        """The same in the vertical plane."""
        return self._beamwidth_in(1)

    @property
    def names(self) -> list[str]:
        """What each is, for a list of equipment."""
        models = [each.model or each.name for each in self.patterns]
        dishes = ["" if np.isnan(metres) else f"{metres:g} m dish" for metres in self.dish]
        return [
            ", ".join(filter(None, [dish, models[number] if number >= 0 else ""]))
            for dish, number in zip(dishes, self.pattern, strict=True)
        ]

    def towards(self, angle: Floats, side: Floats, xpd: float = 0) -> Response:
        """The response in the directions that `physics.antennas.off_axis` gives.

        Without cuts of its own for that, an antenna rejects the crossed polarisation by `xpd` dB
        within its beam, and not at all outside.
        """
        gain = REFERENCES[self.envelope](self.gain, angle, self.size)
        crossed = np.where(gain >= self.gain - HALF_POWER_DB, xpd, 0.0)
        for pattern, rows in self._by_pattern():
            loss = _between_cuts(pattern.cuts, angle[rows], side[rows])
            gain[rows] = self.gain[rows] + loss_on_axis(pattern) - loss
            crossed[rows] = np.where(gain[rows] >= self.gain[rows] - HALF_POWER_DB, xpd, 0)
            if pattern.crossed:
                other = _between_cuts(pattern.crossed, angle[rows], side[rows])
                crossed[rows] = np.maximum(other - loss, 0)
        return Response(gain, crossed)

    def most_from(self, angle: Floats) -> Floats:
        """The greatest gain in dBi at that angle off the axis or any wider one."""
        reference, size = REFERENCES[self.envelope], self.size
        # A reference pattern falls, but for steps at its main lobe's end and at the back.
        past_lobe = np.maximum(angle, main_lobe_end(self.gain, size) + 1e-6).clip(max=180)
        gain = np.max(
            [reference(self.gain, at, size) for at in (angle, past_lobe, 0 * angle + 180)], 0
        )
        for pattern, rows in self._by_pattern():
            angles, least = _least_loss_from(pattern)
            before = np.searchsorted(angles, angle[rows], "right") - 1
            gain[rows] = self.gain[rows] + loss_on_axis(pattern) - least[before]
        return gain

    def _beamwidth_in(self, cut: int) -> Floats:
        width = beamwidth(self.size)
        for pattern, rows in self._by_pattern():
            width[rows] = _width_of(pattern.cuts[cut])
        return width

    def _by_pattern(self) -> list[tuple[Pattern, Mask]]:
        used = np.unique(self.pattern[self.pattern >= 0])
        return [(self.patterns[number], self.pattern == number) for number in used]


def loss_on_axis(pattern: Pattern) -> float:
    """The dB by which a pattern is under its peak at 0°, as a tilted one is."""
    return float(max(cut.at(np.zeros(1))[0] for cut in pattern.cuts))


def _between_cuts(cuts: tuple[Cut, Cut], angle: Floats, side: Floats) -> Floats:
    """The attenuation at an angle off the axis, blended between the two cuts by the side."""
    right, up = np.cos(np.radians(side)), np.sin(np.radians(side))
    horizontal = cuts[0].at(np.where(right < 0, -angle, angle))
    return right**2 * horizontal + up**2 * cuts[1].at(np.where(up < 0, -angle, angle))


def _least_loss_from(pattern: Pattern) -> tuple[Floats, Floats]:
    """The angles of a pattern's points, and the least attenuation from each outwards."""
    angles = np.unique(np.abs(np.concatenate([[0], *(cut.angle for cut in pattern.cuts)])))
    least = np.min([cut.at(sign * angles) for cut in pattern.cuts for sign in (-1, 1)], axis=0)
    return angles, np.minimum.accumulate(least[::-1])[::-1]


def _width_of(cut: Cut) -> float:
    edge = cut.at(np.zeros(1))[0] + HALF_POWER_DB
    within = (np.minimum.accumulate(cut.at(sign * FINE_ANGLES) < edge) for sign in (-1, 1))
    return float(sum(FINE_ANGLES[each][-1] for each in within))
