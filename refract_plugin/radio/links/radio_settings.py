"""Each hop's frequency, antennas and polarisation, and the clutter under it."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Mask, nan_outside
from ...core.caveat_codes import Code
from ...core.caveats import Caveats
from ...options.links import AUTOMATIC, USUAL_GHZ, USUAL_MAST, PerLink, Radio
from ...physics.clutter import CLEARING_M
from .clearance import HIGHEST_ANTENNA
from .hops import Hops
from .settings import SettingReader
from .sources import Source, Sourced


class HopRadio(NamedTuple):
    """The frequency in GHz, the antennas in m above the ground, and the tilt from level in °.

    `faults` are those of the caveats that leave nothing to compute.
    """

    frequency: Sourced
    height_a: Sourced
    height_b: Sourced
    tilt: Sourced
    faults: Caveats
    caveats: Caveats

    @property
    def masts(self) -> Floats:
        """The heights at A and at B, as two rows."""
        return np.array([self.height_a.value, self.height_b.value])

    @property
    def masts_assumed(self) -> Mask:
        """Which hops have a height that is only assumed."""
        return self.height_a.assumed | self.height_b.assumed


class Cover(NamedTuple):
    """The height of trees and buildings, and the radius round each site without them, in m."""

    clutter: Floats
    clearing: Floats
    caveats: Caveats


def read_radio(reader: SettingReader, radio: Radio) -> HopRadio:
    """The radio of each hop. What nothing states is assumed, with a warning and a caveat."""
    hops = reader.hops
    frequency = reader.read("FREQUENCY", radio.frequency, USUAL_GHZ)
    height_a = _read_height(reader, "a", radio.height_a)
    height_b = _read_height(reader, "b", radio.height_b)
    tilt = reader.read("POLARISATION", radio.polarisation, 0.0)
    settings = frequency, height_a, height_b, tilt
    caveats = Caveats(len(hops.line), *(each.caveats for each in settings))
    _share_masts_at_bends(reader, height_a, height_b, caveats)
    assumptions = {
        "FREQUENCY": (frequency, "{:g} GHz"),
        "HEIGHT_A": (height_a, "{:g} m at A"),
        "HEIGHT_B": (height_b, "{:g} m at B"),
    }
    for key, (found, words) in assumptions.items():
        for value in np.unique(found.value[found.assumed & hops.drawn]):
            holds, what = found.assumed & hops.drawn & (found.value == value), words.format(value)
            reader.monitor.warn(f"{key} is not set, so {what} is assumed. That gives no verdict.")
            caveats.add(Code.ASSUMED, holds, what=what)
    if count := frequency.missing.sum():
        reader.monitor.warn(
            f"{count} hops have no usable frequency. It is in GHz, unless its cell or the name of "
            "its field states another unit, as freq_mhz does."
        )
    faults = Caveats(len(hops.line))
    faults.add(Code.UNUSABLE, frequency.missing, what="frequency from 0.03 to 1000 GHz")
    no_height = height_a.missing | height_b.missing
    faults.add(Code.UNUSABLE, no_height, what="antenna height of 0 m or more")
    caveats.add(Code.UNUSABLE, tilt.missing, what="polarisation")
    ignored_a = height_a.assumed & np.isfinite(_drawn_heights(hops, "a"))
    ignored_b = height_b.assumed & np.isfinite(_drawn_heights(hops, "b"))
    caveats.warn(Code.Z_IGNORED, ignored_a | ignored_b, reader.monitor)
    return HopRadio(frequency, height_a, height_b, tilt, faults, caveats + faults)


def read_cover(reader: SettingReader, clutter: PerLink, clearing: PerLink) -> Cover:
    """The clutter of each hop. It is NaN where it or its clearing is unusable."""
    height = reader.read("CLUTTER", clutter, 0)
    radius = reader.read("CLEARING", clearing, CLEARING_M)
    caveats = height.caveats + radius.caveats
    caveats.add(Code.UNUSABLE, height.missing, what="clutter height of 0 m or more")
    caveats.add(Code.UNUSABLE, radius.missing, what="clearing")
    return Cover(np.where(radius.missing, np.nan, height.value), radius.value, caveats)


def _read_height(reader: SettingReader, end: str, value: PerLink) -> Sourced:
    """An end's height. A KML line's own goes before an assumption."""
    hops, prior = reader.hops, reader.prior
    found = reader.read(f"HEIGHT_{end.upper()}", value, USUAL_MAST)
    is_above_ground = prior.texts("altitudemode") == "relativeToGround"
    drawn = np.where(found.assumed & is_above_ground, _drawn_heights(hops, end), np.nan)
    if np.isfinite(drawn).any():
        reader.monitor.info(
            f"HEIGHT_{end.upper()} is not set, so it is the lines' own height above the ground."
        )
        found.drop(np.isfinite(drawn))
        found.fill(drawn, Source.FIELD, "the line's Z")
    # site_pairs marks the masts that it assumed. One that has been edited since is known.
    is_guess = np.isin(prior.texts("mast_guess"), [end, "ab"]) & (found.value == USUAL_MAST)
    is_guess &= prior.numbers(f"mast_{end}") == USUAL_MAST
    is_guess &= found.is_from(Source.FIELD) | (isinstance(value, str) and value != AUTOMATIC)
    found.source = np.where(is_guess, Source.ASSUMED, found.source)
    return found


def _drawn_heights(hops: Hops, end: str) -> Floats:
    """The Z of each hop's vertex at an end; NaN for none, and for 0."""
    if hops.lines.z is None:
        return np.full(len(hops.line), np.nan)
    vertex = hops.paths.vertex if end == "a" else hops.last_vertex
    return nan_outside(hops.per_hop(hops.lines.z[vertex]), 0.01, HIGHEST_ANTENNA)


def _share_masts_at_bends(reader: SettingReader, a: Sourced, b: Sourced, caveats: Caveats) -> None:
    """Give the two hops that meet at a site one height: a doubtful one, else the lower."""
    leaving = np.flatnonzero(reader.hops.follows)
    arriving = leaving - 1
    takes_a = np.where(
        a.assumed[leaving] == b.assumed[arriving],
        a.value[leaving] < b.value[arriving],
        a.assumed[leaving],
    )
    takes_a = (takes_a | a.missing[leaving]) & ~b.missing[arriving]
    differs = ~np.isclose(a.value[leaving], b.value[arriving])
    height = np.where(takes_a, a.value[leaving], b.value[arriving])
    source = np.where(takes_a, a.source[leaving], b.source[arriving])
    lowered = np.full(len(a.value), np.nan)
    for found, rows in ((a, leaving), (b, arriving)):
        found.value, found.source = found.value.copy(), found.source.copy()
        found.value[rows], found.source[rows] = height, source
        told = differs & (source != Source.ASSUMED) & np.isfinite(height)
        lowered[rows[told]] = height[told]
    caveats.warn(Code.MIDDLE_MAST, np.isfinite(lowered), reader.monitor, metres=lowered)
