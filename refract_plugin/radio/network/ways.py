"""Each direction of each hop as a transmitter and a receiver, with what they send and hear."""

from dataclasses import replace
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

OF_REPEATERS = (
    Code.LEGS_DIFFER,
    Code.LEGS_CROSSED,
    Code.LEGS_UNJOINED,
    Code.REPEATER_ASTRAY,
    Code.REPEATERS_GONE,
)
WIDEST_MHZ, WIDEST_E_BAND_MHZ, E_BAND_FROM_GHZ = 112.0, 2000.0, 57.0  # of usual channels


class Stations(NamedTuple):
    """Antennas where they stand: positions and aims in degrees, and heights in m.

    `hop` is the row of the leg that each is on, `side` 0 for its A and 1 for its B, and `foot` the
    stated ground under the mast or NaN. One that is not `is_radio` is a passive repeater.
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
    is_radio: Mask

    @property
    def is_usable(self) -> Mask:
        """Which have all that a level can be worked out from, if only by assumption."""
        return np.isfinite(self.lon + self.height + self.antennas.gain)


class Ways(NamedTuple):
    """A row for each direction in which a hop sends, or a leg through a passive repeater.

    Attributes
    ----------
    link : Integers
        The row of its hop, or of the first leg through a passive repeater.
    last : Integers
        The row of the way that ends at its radio: its own, or that of a later leg.
    frequency, other_frequency : Floats
        Its GHz, and those of the opposite direction or NaN.
    bandwidth : Floats
        In MHz; `widest` is what it may be at most, where it is assumed.
    tilt : Floats
        The polarisation in degrees from the horizontal; NaN where it is not known.
    power : Floats
        What the strongest mode feeds to the sender's antenna, in dBm.
    loss : Floats
        From the receiver's antenna to its radio, in dB.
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
    last: Integers
    frequency: Floats
    other_frequency: Floats
    bandwidth: Floats
    widest: Floats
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
        of_radio = radios.of_channel(by_mode)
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

    link, way = np.nonzero(np.array([np.ones(count, dtype=bool), model.sends_back]).T)
    frequency, equipment, tilt = model.channels[way, link], plan.service.equipment, model.radio.tilt
    is_sound = ~model.faults.has() & ~model.radio.frequency.assumed & ~bandwidth.assumed
    is_sound &= ~plan.budget.problems.has(*OF_REPEATERS)
    # Where the fields give each end its own power or polarisation, only A's is read.
    has_two_powers = equipment.power.caveats.has(Code.RIVAL_FIELD) & model.sends_back
    known = is_sound & ~has_two_powers, is_sound & ~noise_figure.assumed
    levels = np.array([_leg_levels(plan, each) for each in (0, 1)])[way, :, link].T
    gains, before, after = levels[:2], levels[2], levels[3]
    sender, receiver = (
        _stations(plan, link, side, frequency, gains[side, np.arange(len(link))], is_known[link])
        for side, is_known in zip((way, 1 - way), known, strict=True)
    )
    first, last = np.array([sections.head, sections.tail])[[way, 1 - way], [link, link]]
    rows = np.zeros((2, count), dtype=np.int64)
    rows[way, link] = np.arange(len(link))
    is_unsure = tilt.assumed | tilt.caveats.has(Code.RIVAL_FIELD)
    widest = np.where(frequency < E_BAND_FROM_GHZ, WIDEST_MHZ, WIDEST_E_BAND_MHZ)
    return Ways(
        link=sections.head[link],
        sender=sender,
        receiver=receiver,
        last=np.where(model.sends_back[last] | (way == 0), rows[way, last], rows[way, link]),
        frequency=frequency,
        other_frequency=model.channels[1 - way, link],
        bandwidth=bandwidth.value[link],
        widest=np.where(bandwidth.assumed[link], widest, bandwidth.value[link]),
        tilt=np.where(is_unsure, np.nan, tilt.value)[link],
        power=plan.service.most_power[first] - plan.service.end_losses[way, first] + before,
        loss=plan.service.end_losses[1 - way, last] - after,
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


def _leg_levels(plan: Plan, way: int) -> Floats:
    """Four rows by leg in one direction, 0 from A or 1 from B.

    They are the gains at A and at B, where a repeater has half of its own on each side; and the dB
    that the legs before it add to a signal, and those after it.
    """
    direction = plan.ways[min(way, len(plan.ways) - 1)]
    model, sections = direction.model, direction.model.repeaters
    elevations, frequency = elevation_angles(model, plan.survey), model.radio.frequency.value
    half = sections.gains(model.hops, elevations, frequency)[0] / 2
    gains = np.array([model.gain_a.value, model.gain_b.value])
    arriving = np.flatnonzero(sections.following >= 0)
    gains[1, arriving] = gains[0, sections.following[arriving]] = half[arriving]
    net = gains.sum(axis=0) - model.free_space_db - direction.budget.gas_db
    towards_a, legs = np.zeros(len(net)), arriving[sections.head[arriving] == arriving]
    while len(legs):
        towards_a[sections.following[legs]] = towards_a[legs] + net[legs]
        legs = np.intersect1d(sections.following[legs], arriving)
    towards_b = np.where(sections.is_passive, sections.total(net) - towards_a - net, 0)
    return np.array([*gains, *((towards_b, towards_a) if way else (towards_a, towards_b))])


def _stations(
    plan: Plan, hop: Integers, side: Integers, frequency: Floats, gain: Floats, known: Mask
) -> Stations:
    model, count = plan.ways[0].model, len(plan.number)
    elevation = elevation_angles(model, plan.survey)[side, hop]
    is_radio = np.array([model.repeaters.head, model.repeaters.tail])[side, hop] == hop
    own = (model.end_a.antennas + model.end_b.antennas).part(side * count + hop)
    antennas = replace(
        own.at_frequency(frequency),
        gain=gain,
        dish=np.where(is_radio, own.dish, np.nan),
        pattern=np.where(is_radio, own.pattern, -1),
    )
    return Stations(
        hop=hop,
        side=side,
        lon=model.hops.ends[2 * side, hop],
        lat=model.hops.ends[2 * side + 1, hop],
        height=model.radio.masts[side, hop],
        foot=model.feet[side, hop],
        azimuth=model.hops.azimuths[side, hop],
        elevation=np.where(np.isnan(elevation), 0, elevation),
        antennas=antennas,
        is_known=known & ~model.radio.masts_assumed[hop],
        is_radio=is_radio,
    )


def join_ways(own: Ways, others: Ways, hops: int) -> Ways:
    """The ways of two plans, where the first has so many `hops`."""

    def join(first: Any, second: Any) -> Any:
        if isinstance(first, tuple):
            return first._make(map(join, first, second))  # type: ignore[attr-defined]
        return first + second if isinstance(first, Antennas) else np.concatenate([first, second])

    sender, receiver = (each._replace(hop=each.hop + hops) for each in others[1:3])
    return join(
        own,
        others._replace(
            link=others.link + hops,
            last=others.last + len(own.link),
            sender=sender,
            receiver=receiver,
        ),
    )
