"""Each direction of each hop as a transmitter and a receiver, with what they send and hear."""

from typing import Any, NamedTuple

import numpy as np

from ...core.arrays import Floats, Integers, Mask, Texts
from ...core.caveat_codes import Code
from ...core.caveats import Caveats
from ...monitor import Monitor
from ...options.equipment import ChannelOptions
from ...physics.channels import noise_level
from ..antennas import Antennas
from ..links.planning import Plan
from ..links.settings import SettingReader
from ..links.sources import Source, Sourced
from ..links.survey import elevation_angles


class Stations(NamedTuple):
    """Antennas where they stand: positions and aims in degrees, and heights in m.

    `hop` is the row of the leg that each is on, `side` 0 for its A and 1 for its B, and `foot` the
    stated ground under the mast or NaN.
    """

    hop: Integers
    side: Integers
    lon: Floats
    lat: Floats
    height: Floats
    foot: Floats
    azimuth: Floats
    elevation: Floats
    antennas: Antennas
    is_known: Mask

    @property
    def is_usable(self) -> Mask:
        """Which have all that a level can be worked out from, if only by assumption."""
        return np.isfinite(self.lon + self.height + self.antennas.gain)


class Ways(NamedTuple):
    """A row for each direction in which a hop sends.

    Attributes
    ----------
    link : Integers
        The row of its hop, or of the first leg through a passive repeater.
    frequency, other_frequency : Floats
        Its GHz, and those of the opposite direction or NaN.
    bandwidth : Floats
        In MHz.
    tilt : Floats
        The polarisation in degrees from the horizontal; NaN where it is not known.
    power : Floats
        That of the strongest mode, in dBm.
    loss : Floats
        Between either radio and its antenna: half of the hop's losses, in dB.
    noise : Floats
        In dBm.
    limit : Floats
        The tolerable degradation, in dB.
    clutter, clearing : Floats
        In m, on the paths to its receiver.
    is_tuned : Mask
        Whether its frequency is known, and not assumed.
    """

    link: Integers
    sender: Stations
    receiver: Stations
    frequency: Floats
    other_frequency: Floats
    bandwidth: Floats
    tilt: Floats
    power: Floats
    loss: Floats
    noise: Floats
    limit: Floats
    clutter: Floats
    clearing: Floats
    is_tuned: Mask
    note: Texts


def read_ways(
    plan: Plan, options: ChannelOptions, monitor: Monitor, is_other: bool = False
) -> Ways:
    """The directions of a plan's hops, each hop's from A before that from B.

    For the hops of `is_other` operators, a number in the options yields to their own fields.
    """
    model, radios, count = plan.ways[0].model, plan.service.radios, len(plan.number)
    reader, caveats = SettingReader(model.hops, ChannelOptions, monitor), Caveats(count)
    of_modes = (
        (radios.modes.bandwidth, "MHz of bandwidth"),
        (radios.modes.noise_figure, "dB of noise figure"),
    )
    settings = []
    for key, (by_mode, what) in zip(("BANDWIDTH", "NOISE_FIGURE"), of_modes, strict=True):
        of_radio = np.fmax(
            radios.of_key(by_mode), np.where(radios.key < 0, np.fmax.reduce(by_mode), np.nan)
        )
        found = _read_setting(reader, key, getattr(options, key.lower()), of_radio, is_other)
        for value in np.unique(found.value[found.assumed]):
            caveats.warn(
                Code.ASSUMED, found.assumed & model.hops.drawn, monitor, what=f"{value:g} {what}"
            )
        caveats.add(Code.UNUSABLE, found.missing, what=key)
        caveats += found.caveats
        settings.append(found)
    bandwidth, noise_figure = settings
    limit = _read_setting(reader, "LIMIT", options.limit, np.full(count, np.nan), is_other)
    caveats.add(Code.UNUSABLE, limit.missing, what="LIMIT")
    sections = model.repeaters
    caveats.add(Code.BY_REPEATER, sections.is_passive)

    sends = np.array([np.ones(count, dtype=bool), np.isfinite(model.channels[1])])
    link, way = np.nonzero((sends & (sections.head == np.arange(count))).T)
    frequency, terminals = model.channels[way, link], np.array([link, sections.tail[link]])
    ways = np.arange(len(link))
    is_sound = ~model.faults.has() & ~model.radio.frequency.assumed & ~bandwidth.assumed
    is_sound &= ~sections.problems.has()
    sender, receiver = (
        _stations(plan, terminals[side, ways], side, frequency, known[link])
        for side, known in ((way, is_sound), (1 - way, is_sound & ~noise_figure.assumed))
    )
    equipment, tilt = plan.service.equipment, model.radio.tilt
    return Ways(
        link=link,
        sender=sender,
        receiver=receiver,
        frequency=frequency,
        other_frequency=model.channels[1 - way, link],
        bandwidth=bandwidth.value[link],
        tilt=np.where(tilt.assumed, np.nan, tilt.value)[link],
        power=np.fmax(np.fmax.reduce(radios.modes.power), equipment.power.value)[link],
        loss=equipment.losses.value[link] / 2,
        noise=noise_level(bandwidth.value, noise_figure.value)[link],
        limit=limit.value[link],
        clutter=model.cover.clutter[link],
        clearing=model.cover.clearing[link],
        is_tuned=~model.radio.frequency.assumed[link],
        note=caveats.texts()[link],
    )


def _read_setting(
    reader: SettingReader, key: str, value: Any, of_radio: Floats, is_other: bool
) -> Sourced:
    """The parameter's value, else the radio's, else a field's, else the assumed one."""
    own = reader.read(key, getattr(ChannelOptions(), key.lower()) if is_other else value)
    found = own.without(~own.stated & np.isfinite(of_radio))
    found.fill(of_radio, Source.FIELD, "the radio")
    if is_other and type(value) in (int, float):
        is_open = found.assumed
        found.drop(is_open)
        found.fill(np.where(is_open, value, np.nan), Source.GIVEN)
    return found


def _stations(
    plan: Plan, hop: Integers, side: Integers, frequency: Floats, known: Mask
) -> Stations:
    model, count = plan.ways[0].model, len(plan.number)
    elevation = elevation_angles(model, plan.survey)[side, hop]
    antennas = (model.end_a.antennas + model.end_b.antennas).part(side * count + hop)
    return Stations(
        hop=hop,
        side=side,
        lon=model.hops.ends[2 * side, hop],
        lat=model.hops.ends[2 * side + 1, hop],
        height=model.radio.masts[side, hop],
        foot=model.feet[side, hop],
        azimuth=model.hops.azimuths[side, hop],
        elevation=np.where(np.isnan(elevation), 0, elevation),
        antennas=antennas.at_frequency(frequency),
        is_known=known & ~model.radio.masts_assumed[hop],
    )


def join_ways(own: Ways, others: Ways, hops: int) -> Ways:
    """The ways of two plans, where the first has so many `hops`."""

    def join(first: Any, second: Any) -> Any:
        if isinstance(first, tuple):
            return first._make(map(join, first, second))  # type: ignore[attr-defined]
        return first + second if isinstance(first, Antennas) else np.concatenate([first, second])

    sender, receiver = (each._replace(hop=each.hop + hops) for each in others[1:3])
    return join(own, others._replace(link=others.link + hops, sender=sender, receiver=receiver))
