"""The antenna at each end of hops: a gain, a dish or a pattern file, whichever is stated best."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Integers, Mask
from ...core.caveat_codes import Code
from ...core.caveats import Caveats
from ...core.tally import list_some
from ...errors import RefractError
from ...options.equipment import AntennaOptions
from ...options.links import PerLink
from ...physics.antennas import dish_gain, in_wavelengths
from ...readers.antenna_patterns import Pattern, index_patterns, read_patterns
from ...readers.radios import name_key
from ..antennas import Antennas, loss_on_axis
from .named_settings import read_names
from .settings import SettingReader
from .sources import Source, Sourced

FEWEST_WAVELENGTHS = 2.0  # across a dish
FITTING_DB = (-4.0, 2.6)  # a gain against `dish_gain`, from 22 to 100 % of efficiency
BAND_SLACK = 1.15  # the factor by which a frequency may lie outside a pattern's


class End(NamedTuple):
    """The antennas at one end of hops, and their gain with its source."""

    antennas: Antennas
    gain: Sourced

    def at_frequency(self, frequency: Floats) -> "End":
        """The same end on other channels."""
        antennas = self.antennas.at_frequency(frequency)
        return End(antennas, self.gain.with_values(antennas.gain))


def read_antennas(
    reader: SettingReader, options: AntennaOptions, gains: list[Sourced], frequency: Floats
) -> tuple[End, End]:
    """The ends A and B, from the `gains` that were read for them and from the options.

    A parameter goes before what a plan kept, and that before a field. Among equals a gain goes
    before a pattern's, and that before a dish's.
    """
    patterns = []
    if options.patterns is not None:
        patterns = read_patterns(options.patterns, reader.monitor.part(0, 0))
    envelope = reader.choose("ENVELOPE", options.envelope)
    ends = ("A", options.dish_a, options.pattern_a), ("B", options.dish_b, options.pattern_b)
    a, b = (
        _read_end(reader, *end, gain, frequency, patterns, replace(options, envelope=envelope))
        for end, gain in zip(ends, gains, strict=True)
    )
    return a, b


def _read_end(
    reader: SettingReader,
    end: str,
    diameter: PerLink,
    name: PerLink,
    stated: Sourced,
    frequency: Floats,
    patterns: list[Pattern],
    options: AntennaOptions,
) -> End:
    dish, monitor = reader.read(f"DISH_{end}", diameter), reader.monitor
    caveats = stated.caveats + dish.caveats
    is_small = in_wavelengths(dish.value, frequency) < FEWEST_WAVELENGTHS
    caveats.warn(Code.DISH_TOO_SMALL, is_small, monitor, end=end, least=FEWEST_WAVELENGTHS)
    of_dish = np.where(is_small, np.nan, dish_gain(dish.value, frequency))
    number, pattern_source = _read_pattern(
        reader, end, name, frequency, patterns, not options.only_by_name, caveats
    )
    of_file = np.array([*(each.gain - loss_on_axis(each) for each in patterns), np.nan])[number]

    # A pattern that was asked for and cannot be had keeps its place, so that nothing stands in.
    sources = np.array([stated.source, pattern_source, np.where(is_small, 0, dish.source)])
    best = np.where(sources == Source.NONE, len(Source), sources).argmin(axis=0)
    gain = Sourced.nothing(len(frequency))
    gain.fill(np.where(best == 0, stated.value, np.nan), stated.source, stated.origin)
    gain.fill(np.where(best == 1, of_file, np.nan), pattern_source, "its pattern")
    gain.fill(np.where(best == 2, of_dish, np.nan), dish.source, "its dish")

    is_overruled = (best > 0) & ~stated.missing & ~stated.assumed & ~gain.missing
    antenna = np.where(best == 1, "pattern", "dish")
    names = {"end": end, "antenna": antenna, "dbi": stated.value, "origin": stated.origin}
    caveats.warn(Code.GAIN_OVERRULED, is_overruled, monitor, **names)
    excess = gain.value - of_dish
    misfits = (excess < FITTING_DB[0]) | (excess > FITTING_DB[1])
    caveats.warn(Code.DISH_UNUSED, misfits, monitor, metres=dish.value, end=end, dbi=gain.value)
    _forget_overruled(reader, end, best, sources)
    gain.caveats = caveats
    metres = np.where(misfits | is_small, np.nan, dish.value)
    number = np.where((best == 2) & (number >= 0), -1, number)
    antennas = Antennas(
        gain.value, frequency, metres, best == 2, number, patterns, options.envelope
    )
    return End(antennas, gain)


def _forget_overruled(reader: SettingReader, end: str, best: Integers, sources: Integers) -> None:
    """Keep what has been overruled out of the record, where it would rank as its equal."""
    winner = np.take_along_axis(sources, best[None], axis=0)[0]
    gain, pattern, dish = (sources == Source.KEPT) & (winner == Source.GIVEN)
    reader.record.unused[f"GAIN_{end}"], reader.record.unused[f"DISH_{end}"] = gain, dish
    if entries := reader.record.entries.get(f"PATTERN_{end}"):
        for row in np.flatnonzero(pattern & (best == 2)):
            entries[row] = None


def _read_pattern(
    reader: SettingReader,
    end: str,
    value: PerLink,
    frequency: Floats,
    patterns: list[Pattern],
    are_for_all: bool,
    caveats: Caveats,
) -> tuple[Integers, Integers]:
    """Each hop's place in `patterns` or -1, and the source of its name."""
    key, index = f"PATTERN_{end}", index_patterns(patterns)
    only = patterns[0].name if len(patterns) == 1 and are_for_all else ""
    named = read_names(reader, key, value, index, only)
    places = {name: index.get(name_key(name), -1) for name in set(named.name)}
    number = np.array([places[name] for name in named.name], dtype=np.int64)
    # Without PATTERNS a field of models is only a remark.
    is_asked = named.stated | ((named.name != "") & bool(patterns))
    is_lost: Mask = is_asked & (number < 0)
    if isinstance(value, str) and (is_lost & (named.name == value.strip())).any():
        listed = list_some([each.name for each in patterns]) or "nothing: set it"
        raise RefractError(f"{key} is {value}, but PATTERNS has {listed}.")
    names = {"key": key, "name": named.name, "where": "one pattern in PATTERNS"}
    caveats.warn(Code.NO_SUCH_NAME, is_lost, reader.monitor, **names)
    if len(patterns) > 1 and are_for_all and not is_asked.any():
        reader.monitor.warn(f"PATTERNS has several patterns, and {key} names none of them.")
    lowest, highest = np.array([*(each.band for each in patterns), (np.nan, np.nan)])[number].T
    is_off = (frequency < lowest / BAND_SLACK) | (frequency > highest * BAND_SLACK)
    caveats.warn(Code.PATTERN_BAND, is_off, reader.monitor, end=end, ghz=(lowest + highest) / 2)
    number = np.where(is_off, -1, number)
    guesses = np.array([*(each.guesses for each in patterns), ""], dtype=object)[number]
    caveats.add(Code.PATTERN_GUESSED, guesses != "", end=end, text=guesses)
    return number, np.where((number >= 0) | (named.stated & is_lost), named.source, Source.NONE)
