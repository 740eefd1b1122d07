"""Interference that the desk has counted into the hops' fields, and whether it still holds.

The fields name their design by a digest of what a plan has read. So they are checked alike in a
network, in an export of its hops and in a plan of those, whatever gave each setting.
"""

import hashlib
from typing import Any

import numpy as np

from ...core.arrays import Texts
from ...core.caveat_codes import Code
from ...core.caveats import Caveats
from ...core.network.layout import COUNTED_FOR, DOUBT, design_digest
from ...monitor import SILENT
from ...options.equipment import ChannelOptions
from ...readers.antenna_patterns import Pattern
from ..antennas import Antennas
from .degradation import TRAITS, Degradation
from .model import HopModel, Service, way_traits
from .settings import SettingReader
from .survey import Survey

OFF_ROUND = 0.37  # of a step, so that no typed number lies where its last bits would decide
UNKNOWN = -1e9


def with_count(reader: SettingReader, model: HopModel, service: Service, survey: Survey) -> Service:
    """The service with the doubts on a counted interference.

    If any hop is not as it was counted, none can pass: each may disturb the others.
    """
    hops, (db, doubts, caveats) = model.hops, service.degradation
    counted = reader.prior.texts(COUNTED_FOR)
    found = Caveats(len(counted))
    if (counted[hops.drawn] != "").any():
        design = design_digest(hop_digests(model, service, survey)[hops.drawn])
        found.add(Code.OLD_COUNT, hops.drawn & (counted[hops.drawn] != design).any())
    found.quote(reader.prior.texts(DOUBT), ~found.has())
    found.log(reader.monitor)
    return service._replace(degradation=Degradation(db, doubts + found, caveats))


def hop_digests(model: HopModel, service: Service, survey: Survey) -> Texts:
    """For each hop a text that changes with what it sends and how it hears, and with its ground."""
    traits, radio = way_traits(model, service.most_power, service.end_losses), model.radio
    modes, antennas = service.radios.modes, (model.end_a.antennas, model.end_b.antennas)
    reader, usual = SettingReader(model.hops, ChannelOptions, SILENT), ChannelOptions()
    channel = (
        reader.read("BANDWIDTH", usual.bandwidth),
        reader.read("NOISE_FIGURE", usual.noise_figure),
    )
    hundredths = [
        *(*service.end_losses, *radio.masts, *model.feet),
        *(each.dish for each in antennas),
        *map(service.radios.of_channel, (modes.bandwidth, modes.noise_figure)),
        *(each.value for each in channel),
        *(model.repeaters.dish, model.repeaters.area, model.cover.clutter, model.cover.clearing),
    ]
    # What is assumed or in doubt gives other interference than the same number when it is stated.
    settings = radio.frequency, radio.tilt, service.equipment.power, *channel
    flags = [
        *(each.assumed | each.caveats.has(Code.RIVAL_FIELD) for each in settings),
        *(radio.masts_assumed, model.sends_back, model.faults.has()),
    ]
    steps = np.vstack(
        [
            *(traits / np.array(list(TRAITS.values()))[:, None]),
            100 * np.array(hundredths),
            flags,
            *(survey.clearances.ground_a, survey.clearances.ground_b),  # in whole metres
        ]
    )
    rows = np.floor(np.where(np.isfinite(steps), steps, UNKNOWN) + OFF_ROUND).astype(np.int64).T
    patterns = map(_pattern_digests, antennas)
    has_cover = model.land.cover is not None
    return np.array(
        [_digest((*each, has_cover)) for each in zip(rows.tolist(), *patterns, strict=True)], object
    )


def _pattern_digests(antennas: Antennas) -> list[str]:
    """Each antenna's file's, or its reference pattern's name. Files that none has are passed by."""
    numbers = antennas.pattern.tolist()
    used = {each: _pattern_digest(antennas.patterns[each]) for each in set(numbers) - {-1}}
    return [used.get(each, antennas.envelope) for each in numbers]


def _pattern_digest(pattern: Pattern) -> str:
    cuts = (*pattern.cuts, *(pattern.crossed or ()))
    return _digest([np.round(part, 2).tolist() for cut in cuts for part in cut])


def _digest(value: Any) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()
