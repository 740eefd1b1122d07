"""Each hop's radio with its modes, and the mode that its verdict is about."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Integers, Mask, Texts
from ...core.caveat_codes import Code
from ...core.caveats import Caveats
from ...core.network.storage import is_network
from ...core.tally import list_some
from ...errors import RefractError
from ...options.equipment import EquipmentOptions
from ...readers.radios import Mode, RadioType, generic_radios, name_key, read_radios
from .named_settings import Named, read_names
from .settings import SettingReader
from .sources import Sourced

NO_RADIO = RadioType("", ())
NO_MODE = Mode("", np.nan, np.nan, np.nan, np.nan, np.nan)
ROUNDING_GHZ = 1e-9


class Modes(NamedTuple):
    """What `readers.radios.Mode` has, with a row for each mode from the slowest.

    Each hop has a column, which is NaN below its radio's last mode.
    """

    name: Texts
    mbps: Floats
    threshold: Floats
    power: Floats
    bandwidth: Floats
    noise_figure: Floats


class HopRadios(NamedTuple):
    """The radios of hops.

    Attributes
    ----------
    name : Texts
        Empty for a hop that has no usable radio.
    capacity : Floats
        What each hop has to carry, in Mbit/s; NaN for whatever it can.
    key : Integers
        The row of the most robust mode that carries that; -1 if none does.
    is_asked : Mask
        Whether a radio was asked for, so that no other power or threshold may stand in.
    problems : Caveats
        Why a hop has no such mode.
    """

    name: Texts
    modes: Modes
    capacity: Floats
    key: Integers
    is_asked: Mask
    problems: Caveats
    caveats: Caveats

    @property
    def has_modes(self) -> Mask:
        """Which hops have a usable radio."""
        return self.name != ""

    def of_key(self, values: Floats) -> Floats:
        """From rows by mode, each hop's value for its key mode; NaN without one."""
        return np.where(self.key < 0, np.nan, values[self.key, np.arange(len(self.key))])

    def of_channel(self, values: Floats) -> Floats:
        """The same, but without a key mode the largest of any, as interference takes it."""
        return np.where(self.key < 0, np.fmax.reduce(values), self.of_key(values))


def read_hop_radios(
    reader: SettingReader, options: EquipmentOptions, channels: Floats, power: Sourced
) -> HopRadios:
    """The radios for `channels`, two rows of GHz. A `power` that the user states caps them."""
    own = {} if options.radios is None else read_radios(options.radios, reader.monitor.part(0, 0))
    known, count = generic_radios() | own, len(reader.hops.line)
    if options.only_by_name or (own and is_network(Path(str(options.radios)))):
        own = {}  # from here on, those that every hop is expected to have one of
    only = next(iter(own.values())).name if len(own) == 1 else ""
    named = read_names(reader, "RADIO", options.radio, known, only)
    which, names = pd.factorize(named.name)
    types = [known.get(name_key(name), NO_RADIO) for name in names]
    _check_names(options, named, known, own)

    # Without RADIOS, a field that names some maker's radio is only a remark.
    is_known = np.array([each is not NO_RADIO for each in types])[which]
    is_asked = named.stated | is_known | ((named.name != "") & bool(own))
    problems, caveats = Caveats(count), Caveats(count)
    where = "in RADIOS" if own else "a generic example: give RADIOS"
    problems.add(Code.NO_SUCH_NAME, is_asked & ~is_known, key="RADIO", name=named.name, where=where)
    faults = np.array([each.fault for each in types], dtype=object)[which]
    problems.add(Code.RADIO_FAULTY, faults != "", text=faults)
    lowest, highest = np.array([(each.lowest, each.highest) for each in types])[which].T
    for ghz in channels:
        is_off = (ghz < lowest - ROUNDING_GHZ) | (ghz > highest + ROUNDING_GHZ)
        band = {"name": named.name, "lowest": lowest, "highest": highest, "ghz": ghz}
        problems.add(Code.RADIO_BAND, is_off & ~problems.has(), **band)
    has_modes = is_known & ~problems.has()
    modes = _tabulate_modes([*types, NO_RADIO], np.where(has_modes, which, -1))
    is_capped = power.stated & (modes.power > power.value).any(axis=0)
    modes = modes._replace(
        power=np.where(is_capped, np.minimum(modes.power, power.value), modes.power)
    )
    caveats.warn(Code.POWER_CAPPED, is_capped, reader.monitor, dbm=power.value)
    is_generic = np.array([each.is_generic for each in types])[which]
    caveats.warn(Code.RADIO_GENERIC, is_generic & has_modes, reader.monitor)
    caveats.warn(Code.RADIO_UNNAMED, ~is_asked & bool(own), reader.monitor)

    capacity = reader.read("CAPACITY", options.capacity)
    is_unusable = reader.is_unusable("CAPACITY") & has_modes
    problems.add(Code.UNUSABLE, is_unusable, what="CAPACITY")
    problems.add(Code.NEEDS_RADIO, capacity.stated & ~is_asked)
    wanted, most = np.where(has_modes, capacity.value, np.nan), np.fmax.reduce(modes.mbps)
    problems.add(Code.OVER_CAPACITY, wanted > most, most=most, wanted=wanted)
    problems.only(reader.hops.drawn).log(reader.monitor)
    is_enough = (modes.mbps >= np.fmax(wanted, 0)) & ~is_unusable
    robustness = np.where(is_enough, modes.power - modes.threshold, -np.inf)
    # Of equally robust modes the fastest, which is the last.
    key = len(robustness) - 1 - robustness[::-1].argmax(axis=0)
    return HopRadios(
        name=np.where(has_modes, np.array([each.name for each in types], object)[which], ""),
        modes=modes,
        capacity=wanted,
        key=np.where(is_enough.any(axis=0), key, -1),
        is_asked=is_asked | capacity.stated,
        problems=problems,
        caveats=caveats + capacity.caveats.only(has_modes),
    )


def _check_names(
    options: EquipmentOptions, named: Named, known: dict[str, RadioType], own: dict[str, RadioType]
) -> None:
    """Refuse a run whose one radio cannot be had, or that leaves open which is meant."""
    listed = list_some([each.name for each in (own or known).values()], 12)
    if isinstance(options.radio, str) and (named.name == options.radio.strip()).all():
        radio = known.get(name_key(options.radio))
        if radio is None:
            where = f"{options.radios} has" if own else "without RADIOS the names are"
            raise RefractError(f"RADIO is {options.radio}, but {where} {listed}.")
        if radio.fault:
            raise RefractError(f"RADIO cannot be used: {radio.fault}.")
    if own and (named.name == "").all():
        raise RefractError(f"{options.radios} has several radios. Set RADIO to one of {listed}.")


def _tabulate_modes(types: list[RadioType], which: Integers) -> Modes:
    depth = max(1, *(len(each.modes) for each in types))
    padded = [[*each.modes, *[NO_MODE] * (depth - len(each.modes))] for each in types]
    names = np.array([[mode.name for mode in modes] for modes in padded], dtype=object)
    numbers = np.array([[mode[1:] for mode in modes] for modes in padded], dtype=float)
    return Modes(names.T[:, which], *numbers.T[:, :, which])
