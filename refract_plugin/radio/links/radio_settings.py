"""Each hop's frequency, antennas and polarisation, and the clutter under it."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Mask, nan_outside
from ...core.caveat_codes import Code
from ...core.caveats import Caveats
from ...core.tally import list_some
from ...geo.terrain import open_terrain
from ...options import FilePath, RasterSource
from ...options.land import Land
from ...options.links import AUTOMATIC, USUAL_GHZ, USUAL_MAST, PerLink, Radio
from ...physics.clutter import CLEARING_M
from .settings import SettingReader
from .sources import Source, Sourced
from .stated_heights import ALTITUDE_FIELD, drawn_heights, fields_like_heights

LEAST_DRAWN_MAST = 1.0  # m; a line that is drawn lower only follows the ground
SAME_MAST = 0.05  # m
WIDEST_DUPLEX = 0.25  # of the frequency; E band's 10 GHz are 14 %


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


def read_radio(
    reader: SettingReader, radio: Radio, dem: RasterSource | FilePath | None, feet: Floats
) -> HopRadio:
    """The radio of each hop. What nothing states is assumed, with a warning and a caveat.

    The `mast_feet`, or else the `dem`, turn antennas that are drawn above sea level into masts.
    """
    hops = reader.hops
    frequency = reader.read("FREQUENCY", radio.frequency, USUAL_GHZ)
    height_a = _read_height(reader, "a", radio.height_a, dem, feet[0])
    height_b = _read_height(reader, "b", radio.height_b, dem, feet[1])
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
    _name_unused_heights(reader, height_a, height_b, caveats)
    return HopRadio(frequency, height_a, height_b, tilt, faults, caveats + faults)


def read_return_channel(
    reader: SettingReader, value: PerLink, frequency: Sourced
) -> tuple[Floats, Caveats]:
    """The GHz on which B sends, or NaN. One that was left behind in another band is not used."""
    back = reader.read("FREQUENCY_B", value)
    is_far = np.abs(back.value / frequency.value - 1) > WIDEST_DUPLEX
    is_far &= ~back.is_from(Source.GIVEN)
    reader.record.unused["FREQUENCY_B"] = is_far
    back.caveats.warn(Code.OTHER_BAND, is_far, reader.monitor, ghz=back.value)
    return np.where(is_far | frequency.missing, np.nan, back.value), back.caveats


def read_ground(reader: SettingReader, at_a: PerLink, at_b: PerLink) -> tuple[Sourced, Sourced]:
    """The ground that the user states at a line's ends, which says nothing of its bends."""
    ground_a, ground_b = reader.read("GROUND_A", at_a), reader.read("GROUND_B", at_b)
    ground_a.drop(reader.hops.follows)
    ground_b.drop(np.roll(reader.hops.follows, -1))
    return ground_a, ground_b


def mast_feet(ground_a: Sourced, ground_b: Sourced, is_surface: bool) -> Floats:
    """The stated ground as two rows where it carries the masts, which is on a surface model."""
    return np.where(is_surface, [ground_a.value, ground_b.value], np.nan)


def read_cover(
    reader: SettingReader, clutter: PerLink, clearing: PerLink, land: Land, is_surface: bool
) -> Cover:
    """The clutter that is added to each hop's DEM. It is NaN if it or its clearing is unusable."""
    height = reader.read("CLUTTER", clutter, 0)
    radius = reader.read("CLEARING", clearing, CLEARING_M)
    caveats = height.caveats + radius.caveats
    caveats.add(Code.UNUSABLE, height.missing, what="clutter height of 0 m or more")
    caveats.add(Code.UNUSABLE, radius.missing, what="clearing")
    if is_surface or land.cover is not None:
        code = Code.CLUTTER_IN_DEM if is_surface else Code.CLUTTER_BY_COVER
        caveats.warn(code, (height.value > 0) & reader.hops.drawn, reader.monitor)
    added = height.value * (not is_surface)
    return Cover(np.where(radius.missing, np.nan, added), radius.value, caveats)


def _read_height(
    reader: SettingReader,
    end: str,
    value: PerLink,
    dem: RasterSource | FilePath | None,
    foot: Floats,
) -> Sourced:
    """An end's height. A KML line's own goes before an assumption."""
    hops, prior, key = reader.hops, reader.prior, f"HEIGHT_{end.upper()}"
    found, stated = reader.read(key, value, USUAL_MAST), drawn_heights(hops, prior, end)
    drawn = np.where(found.assumed, stated.above_ground, np.nan)
    is_absolute = found.assumed & np.isfinite(stated.above_sea) & hops.drawn
    if dem is not None and is_absolute.any():
        lon, lat = (hops.ends[:2] if end == "a" else hops.ends[2:])[:, is_absolute]
        with open_terrain(dem) as terrain:
            ground, is_void = terrain.heights(lon, lat)
        ground = np.where(np.isnan(foot[is_absolute]), ground, foot[is_absolute])
        masts = np.where(is_void, np.nan, stated.above_sea[is_absolute] - ground)
        drawn[is_absolute] = nan_outside(masts, LEAST_DRAWN_MAST, np.inf)
        is_absolute &= np.isfinite(drawn)
        found.caveats.warn(Code.Z_ABSOLUTE, is_absolute, reader.monitor, end=end.upper())
    if np.isfinite(drawn).any():
        reader.monitor.info(f"{key} is not set, so it is the lines' own height above the ground.")
        found.drop(np.isfinite(drawn))
        found.fill(drawn, Source.FIELD, "the line's Z")
    is_unused = np.isfinite(stated.unknown) & found.assumed
    is_unused |= np.isfinite(stated.above_sea) & np.isnan(drawn) & ~found.is_from(Source.KEPT)
    is_unused |= np.abs(stated.above_ground - found.value) > SAME_MAST
    found.caveats.warn(Code.Z_IGNORED, is_unused, reader.monitor)
    # site_pairs marks the masts that it assumed. One that has been edited since is known.
    is_guess = np.isin(prior.texts("mast_guess"), [end, "ab"]) & (found.value == USUAL_MAST)
    is_guess &= prior.numbers(f"mast_{end}") == USUAL_MAST
    is_guess &= found.is_from(Source.FIELD) | (isinstance(value, str) and value != AUTOMATIC)
    found.source = np.where(is_guess, Source.ASSUMED, found.source)
    return found


def _name_unused_heights(reader: SettingReader, a: Sourced, b: Sourced, caveats: Caveats) -> None:
    """Where a height is assumed, name the fields that may hold it."""
    is_assumed = (a.assumed | b.assumed) & reader.hops.drawn
    if is_assumed.any():
        own = [ALTITUDE_FIELD.format(end) for end in "ab"]
        own += [each.removeprefix("field ") for each in {*a.origin, *b.origin}]
        names = [name for name in fields_like_heights(reader.hops.lines.fields) if name not in own]
        if names:
            caveats.warn(Code.HEIGHTS_UNUSED, is_assumed, reader.monitor, fields=list_some(names))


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


def nearest_polarisation(tilt: Floats) -> tuple[Mask, Mask]:
    """For methods that know only two: whether each tilt in ° counts as vertical, and is slanted.

    >>> [each.tolist() for each in nearest_polarisation(np.array([0.0, 30.0, 45.0, 90.0]))]
    [[False, False, True, True], [False, True, True, False]]
    """
    upright = np.sin(np.radians(tilt)) ** 2
    return upright > 0.499, (upright > 0.001) & (upright < 0.999)
