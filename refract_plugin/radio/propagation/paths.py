"""Each hop as the solver's `Link`: its ground, its polarisation and its beams."""

import math
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, nan_filled
from ...core.caveat_codes import Code
from ...options.links import STANDARD_K
from ...options.propagation import Beams, PropagationOptions
from ...physics.clearance import earth_bulge
from ...physics.parabolic import Beam, Link
from ..land import SEA_LEVEL_M
from ..links.model import HopModel
from ..links.radio_settings import nearest_polarisation
from ..links.settings import SettingReader
from ..links.sources import Sourced
from ..links.survey import Survey, elevation_angles
from .ground import HopGround, find_sea_by_height, permittivities
from .remarks import Remarks

LEVEL_WITHIN_M = 0.01
WIDEST_BEAM = 180.0  # degrees; a wider one is the same all round
NOTEWORTHY_DB = 3.0  # off a beam's axis
FLOOR_SAMPLES, FLOOR_PERCENT = 1001, 5  # of the path lies under its floor
LOWEST_ANTENNA_M = 0.1


class Aims(NamedTuple):
    """The beams of all hops in degrees, with a row for A and one for B.

    `tilt` is the user's own at A, and `aimed` that towards the other antenna in usual air.
    """

    width: Floats
    tilt: Sourced
    aimed: Floats


class HopPath(NamedTuple):
    """One hop for the solver. `surface` names what it is over, where that is not water."""

    link: Link
    ground: HopGround
    surface: str

    @property
    def lowest(self) -> float:
        """The height of the lowest bare ground, in m."""
        return float(self.ground.terrain.height.min())

    @property
    def floor(self) -> float:
        """The m on which the air stands: the low ground, less any pit, gorge or clearing."""
        terrain = self.ground.terrain
        evenly = np.linspace(0, terrain.distance[-1], FLOOR_SAMPLES)
        return float(
            np.percentile(np.interp(evenly, terrain.distance, terrain.height), FLOOR_PERCENT)
        )

    @property
    def is_level(self) -> bool:
        """Whether the bare ground has one height."""
        return _is_level(self.ground)

    @property
    def sea_share(self) -> float:
        """The share of its length that is at sea."""
        steps = np.diff(self.link.distance)
        return float(steps[self.ground.is_sea[:-1]].sum() / steps.sum())


def read_aims(reader: SettingReader, beams: Beams, model: HopModel, survey: Survey) -> Aims:
    """Each end's width as it is stated, else its antenna's; NaN where nothing tells it."""
    stated = reader.read("BEAMWIDTH", beams.width_a), reader.read("BEAMWIDTH_B", beams.width_b)
    widths = [
        np.where(own.missing, end.antennas.vertical_beamwidth, own.value)
        for own, end in zip(stated, (model.end_a, model.end_b), strict=True)
    ]
    tilt = reader.read("TILT", beams.tilt)
    for own in (*stated, tilt):
        reader.caveats += own.caveats
    for key in ("BEAMWIDTH", "BEAMWIDTH_B", "TILT"):
        reader.caveats.warn(Code.UNUSABLE, reader.is_unusable(key), reader.monitor, what=key)
    return Aims(np.array(widths), tilt, nan_filled(elevation_angles(model, survey)))


def build_path(
    model: HopModel,
    row: int,
    ground: HopGround,
    aims: Aims,
    options: PropagationOptions,
    has_dem: bool,
    remarks: Remarks,
) -> HopPath:
    """The path of the hop in a row. What is assumed or odd goes into `remarks`."""
    ground, surface = _find_surface(model, row, ground, options, has_dem, remarks)
    frequency = float(model.radio.frequency.value[row])
    vertical, slanted = map(bool, nearest_polarisation(model.radio.tilt.value[row]))
    remarks.add(Code.SLANTED, slanted, word="vertical" if vertical else "horizontal")
    is_guess = options.surface.kind is None and options.surface.permittivity is None
    is_guess &= vertical and not ground.is_sea.all()
    remarks.add(Code.SURFACE_ASSUMED, is_guess, surface=surface)

    if aims.tilt.missing[row]:
        tilts = np.zeros(2) if _is_level(ground) else aims.aimed[:, row]
    else:
        tilts = np.array([aims.tilt.value[row], aims.aimed[1, row]])
    widths = np.where(aims.width[:, row] <= WIDEST_BEAM, aims.width[:, row], math.inf)
    remarks.add(Code.NO_BEAM, np.isnan(aims.width[0, row]))
    a, b = map(Beam, model.radio.masts[:, row].tolist(), widths.tolist(), tilts.tolist())
    terrain = ground.terrain
    link = Link(
        frequency,
        vertical,
        a,
        b,
        1000 * terrain.distance,
        terrain.height + terrain.cover,
        permittivities(ground, options.surface, surface, frequency),
    )
    _check_beams(link, nan_filled(model.refraction.k.value, STANDARD_K)[row], remarks)
    own = options.surface
    if own.permittivity is not None:
        surface = f"permittivity {own.permittivity:g}, {own.conductivity:g} S/m"
    return HopPath(link, ground, surface)


def _is_level(ground: HopGround) -> bool:
    return bool(np.ptp(ground.terrain.height) < LEVEL_WITHIN_M)


def _find_surface(
    model: HopModel,
    row: int,
    ground: HopGround,
    options: PropagationOptions,
    has_dem: bool,
    remarks: Remarks,
) -> tuple[HopGround, str]:
    """The ground with all its sea marked, and the kind of the rest.

    A stated kind goes before the sea that only the DEM tells, which then counts for P.452 alone.
    """
    is_flat_sea = _is_level(ground) and abs(ground.terrain.height[0]) <= SEA_LEVEL_M
    kind = options.surface.kind or ("sea" if options.is_at_sea and is_flat_sea else model.surface)
    is_sea = ground.is_sea | (kind == "sea" and is_flat_sea)
    if has_dem and model.land.cover is None:
        by_height = find_sea_by_height(model, row, ground.terrain)
        remarks.add(Code.SEA_BY_HEIGHT, (by_height & ~is_sea).any())
        is_sea = is_sea | by_height
    is_water = ground.is_water | (is_sea & (options.surface.kind is None))
    return ground._replace(is_sea=is_sea, is_water=is_water), kind


def _check_beams(link: Link, k: float, remarks: Remarks) -> None:
    """Remark on a beam that misses the way of the signal in usual air, or that cannot be built."""
    ends = (
        ("A", "leaves", link.a, link.distance, 0),
        ("B", "arrives", link.b, link.length - link.distance, -1),
    )
    for end, way, beam, distance, own in ends:
        tops = link.ground.copy()
        tops[-1 - own] = link.altitudes[-1 - own]
        x, rise = distance[distance > 0], tops[distance > 0] - link.altitudes[own]
        angle = math.atan(np.max(rise / x - earth_bulge(x / 1000, x / 1000, k) / x))
        db = -20 / math.log(10) * beam.log_amplitude(math.sin(angle))
        names = {"way": way, "end": end, "degrees": math.degrees(angle), "db": db}
        sine = math.sin(math.radians(min(beam.width, WIDEST_BEAM) / 2))
        waist = math.sqrt(math.log(4)) / link.wavenumber / sine
        far_field = 2 * link.wavenumber * waist**2
        if math.isfinite(beam.width) and (waist > beam.height or far_field > link.length):
            remarks.add(Code.BEAM_TOO_NARROW, end=end, metres=2 * waist)
        else:
            remarks.add(Code.OFF_BEAM, db > NOTEWORTHY_DB, **names)
    is_low = min(link.a.height, link.b.height) < LOWEST_ANTENNA_M
    remarks.add(Code.ON_THE_GROUND, is_low and not link.vertical, metres=LOWEST_ANTENNA_M)
