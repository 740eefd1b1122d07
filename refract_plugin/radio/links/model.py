"""The model of a hop: every input of every step, with its source.

`HopModel` is what the terrain needs, and `Service` what the budget and the outage add to it.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Mask, Texts
from ...core.caveat_codes import Code
from ...core.caveats import Caveats
from ...errors import RefractError
from ...geo.patchwork import FetchedRaster
from ...geo.paths import Paths
from ...monitor import SILENT, Monitor
from ...options import FilePath, RasterSource
from ...options.land import Land
from ...options.links import RULES, FadingOptions, Lookup
from ...options.planning import PlanOptions
from ...physics.clearance import free_space_loss
from ..land import is_surface_model
from .antenna_settings import End, read_antennas
from .degradation import Degradation, read_degradation
from .hops import Hops
from .lookup import NO_LOOKUP, QUANTITIES, look_up, sites_for
from .radio_modes import HopRadios, read_hop_radios
from .radio_settings import (
    Cover,
    HopRadio,
    mast_feet,
    read_cover,
    read_ground,
    read_radio,
    read_return_channel,
)
from .refraction import Refraction, read_refraction
from .repeaters import Repeaters, read_repeaters
from .settings import SettingReader
from .sources import Source, Sourced
from .usual_names import usual_fields

HIGHEST_GHZ = 100.0  # where P.530 ends
LONGEST_KM = 500.0  # beyond any line of sight between masts on the ground
AT_NULL_DEGREES = 1e-7
TROPICAL_FROM_KM = 30.0
MOST_BENDS = 10  # a line with more may be a trace, and not a chain of sites
PARAMETERS = {"dn1": "DN1", "rain": "RAIN"}  # by quantity


class HopModel(NamedTuple):
    """The hops with their antennas, and what lies between those.

    Attributes
    ----------
    site_names : tuple[Texts, Texts]
        Of A and of B; empty where the lines do not tell them.
    named_points : pandas.DataFrame | None
        A layer that names the sites too.
    radio : HopRadio
        With the frequency at which the steps work.
    channels : Floats
        The GHz on which A sends and on which B does, as two rows; NaN where B does not.
    sends_back : Mask
        Whether B sends, also on a channel that is unusable.
    end_a, end_b : End
        The antennas.
    allowance : Floats
        The clearance wanted at k_e, in Fresnel radii.
    ground_a, ground_b : Sourced
        The user's own, in m above sea level.
    land : Land
        What stands on the DEM.
    is_surface : bool
        Whether the DEM is a surface model.
    surface : str
        The kind of ground or water that reflects the ray.
    faults : Caveats
        The caveats that leave no verdict to be given.
    caveats : Caveats
        Those of the line, the radio and the choices.
    """

    hops: Hops
    site_names: tuple[Texts, Texts]
    named_points: pd.DataFrame | None
    radio: HopRadio
    channels: Floats
    sends_back: Mask
    end_a: End
    end_b: End
    repeaters: Repeaters
    ground_a: Sourced
    ground_b: Sourced
    land: Land
    is_surface: bool
    cover: Cover
    refraction: Refraction
    allowance: Floats
    rule: str
    surface: str
    faults: Caveats
    caveats: Caveats

    @property
    def gain_a(self) -> Sourced:
        """In dBi."""
        return self.end_a.gain

    @property
    def gain_b(self) -> Sourced:
        """In dBi."""
        return self.end_b.gain

    @property
    def radio_gains(self) -> Floats:
        """The gains at the radios of each hop's section, at its start and its end, as two rows."""
        ends = self.gain_a.value[self.repeaters.head], self.gain_b.value[self.repeaters.tail]
        return np.array(ends)

    def at_frequency(self, frequency: Floats) -> "HopModel":
        """The same hops at other frequencies in GHz, which the gains of dishes follow."""
        return self._replace(
            radio=self.radio._replace(frequency=self.radio.frequency.with_values(frequency)),
            end_a=self.end_a.at_frequency(frequency),
            end_b=self.end_b.at_frequency(frequency),
        )

    @property
    def feet(self) -> Floats:
        """The ground that carries the masts at A and at B, as two rows; NaN for the DEM's."""
        return mast_feet(self.ground_a, self.ground_b, self.is_surface)

    @property
    def free_space_db(self) -> Floats:
        """The free-space loss of each hop."""
        return free_space_loss(self.hops.length, self.radio.frequency.value)


class Equipment(NamedTuple):
    """The rest of the budget in dBm and dB, and the margin that may be stated in its place."""

    power: Sourced
    losses: Sourced
    threshold: Sourced
    margin: Sourced


class Climate(NamedTuple):
    """The weather and the land. `roughness`, in m, is only the user's own."""

    dn1: Sourced
    rain: Sourced
    log_k: Sourced
    dn75: Sourced
    roughness: Sourced
    sites: pd.DataFrame | None  # whose percentiles may shape sub-refraction
    dn1_is_checked: Mask  # whether it is known to be dN1, and not some other gradient


class Diversity(NamedTuple):
    """The antennas' spacing in m and their gap in dB, and the carriers' separation in GHz."""

    spacing: Floats
    gain_difference: Floats
    separation: Floats


class Methods(NamedTuple):
    """The choices, and the user's own rain coefficients."""

    multipath: str
    rain: str
    coefficients: str
    rain_a: Floats
    rain_b: Floats


class Service(NamedTuple):
    """What each hop has to deliver, and with what. `allowed` is its outage in % of the year.

    `end_losses` are the dB between the radio and its antenna at A and at B, as two rows.
    """

    allowed: Floats
    equipment: Equipment
    end_losses: Floats
    radios: HopRadios
    degradation: Degradation
    climate: Climate
    diversity: Diversity
    methods: Methods
    caveats: Caveats

    @property
    def most_power(self) -> Floats:
        """The dBm of each hop's strongest mode."""
        return _most_power(self.radios, self.equipment)


def read_model(
    reader: SettingReader, options: PlanOptions, dem: RasterSource | FilePath | None = None
) -> HopModel:
    """Read each hop's radio, antennas, clutter, refraction and clearance rule."""
    hops, clearance = reader.hops, options.clearance
    land = _read_land(reader, clearance.land)
    is_surface = is_surface_model(dem, land)
    ground_a, ground_b = read_ground(
        reader,
        options.fading.ground_a if land.ground_a is None else land.ground_a,
        options.fading.ground_b if land.ground_b is None else land.ground_b,
    )
    radio = read_radio(reader, options.radio, dem, mast_feet(ground_a, ground_b, is_surface))
    back, of_back = read_return_channel(reader, options.equipment.frequency_b, radio.frequency)
    budget, frequency = options.budget, radio.frequency.value
    gains = [reader.read("GAIN_A", budget.gain_a), reader.read("GAIN_B", budget.gain_b)]
    end_a, end_b = read_antennas(reader, options.equipment.antennas, gains, frequency)
    cover = read_cover(reader, clearance.clutter, clearance.clearing, land, is_surface)
    refraction = read_refraction(reader, clearance.k, clearance.k_e, options.weather)
    rule = reader.choose("RULE", clearance.rule)
    surface = reader.choose("SURFACE", clearance.surface)
    short, long = RULES[rule]
    faults = _find_faults(reader, radio, back)
    return HopModel(
        hops=hops,
        site_names=_site_names(reader),
        named_points=options.equipment.site_names,
        radio=radio,
        channels=np.array([frequency, back]),
        sends_back=np.isfinite(back)
        | reader.is_unusable("FREQUENCY_B")
        | of_back.has(Code.OTHER_BAND),
        end_a=end_a,
        end_b=end_b,
        repeaters=read_repeaters(reader, options.equipment.repeaters),
        ground_a=ground_a,
        ground_b=ground_b,
        land=land,
        is_surface=is_surface,
        cover=cover,
        refraction=refraction,
        allowance=np.where(hops.length > TROPICAL_FROM_KM, long, short),
        rule=rule,
        surface=surface,
        faults=faults,
        caveats=faults + line_caveats(reader) + radio.caveats + of_back + reader.take_caveats(),
    )


def read_service(reader: SettingReader, options: PlanOptions, model: HopModel) -> Service:
    """Read each hop's target, equipment, climate, diversity and methods."""
    fading, budget, read = options.fading, options.budget, reader.read
    equipment = Equipment(
        read("POWER", budget.power),
        read("LOSSES", budget.losses, 0),
        read("THRESHOLD", budget.threshold),
        read("MARGIN", fading.margin),
    )
    radios = read_hop_radios(reader, options.equipment, model.channels, equipment.power)
    equipment = _with_radios(equipment, radios, reader.monitor)
    end_losses = reader.by_end(equipment.losses)
    traits = way_traits(model, _most_power(radios, equipment), end_losses)
    degradation = read_degradation(reader, options.equipment, traits)
    target = read("AVAILABILITY", fading.availability)
    spacing = read("SPACING", fading.spacing)
    gap = read("GAIN_DIFFERENCE", fading.gain_difference)
    separation = read("SEPARATION", fading.separation)
    methods = Methods(
        reader.choose("MULTIPATH_METHOD", fading.multipath_method),
        reader.choose("RAIN_METHOD", fading.rain_method),
        reader.choose("COEFFICIENTS", fading.coefficients),
        read("RAIN_A", fading.rain_a).value,
        read("RAIN_B", fading.rain_b).value,
    )
    allowed = np.where(target.value < 100, 100 - target.value, np.nan)
    caveats = Caveats(len(allowed), *(each.caveats for each in (*equipment, target, spacing, gap)))
    caveats.add(Code.UNUSABLE, np.isnan(allowed), what="availability from 50 to under 100 %")
    is_passive = model.repeaters.is_passive
    caveats.add(Code.PASSIVE_DIVERSITY, is_passive & (np.fmax(spacing.value, separation.value) > 0))
    apart, carriers = (
        _above_zero(each.without(is_passive).value) for each in (spacing, separation)
    )
    climate = _read_climate(reader, fading, options.weather.sites)
    caveats += radios.caveats + degradation.caveats + reader.take_caveats()
    diversity = Diversity(apart, gap.value, carriers)
    return Service(
        allowed, equipment, end_losses, radios, degradation, climate, diversity, methods, caveats
    )


def way_traits(model: HopModel, power: Floats, end_losses: Floats) -> Floats:
    """`degradation.TRAITS` of each hop's section from A to B, and from B to A: by way and hop."""
    legs, ways = (model.repeaters.head, model.repeaters.tail), []
    for start, end in ((0, 1), (1, 0)):
        frequency, first, last = model.channels[start], legs[start], legs[end]
        tuned = model.at_frequency(frequency)
        gains, masts, ends = tuned.radio_gains, model.radio.masts, model.hops.ends.reshape(2, 2, -1)
        eirp = power - end_losses[start, first] + gains[start]
        places = *ends[end][:, last], *ends[start][:, last]
        heights = masts[end, last], masts[start, first]
        ways.append([*places, frequency, *heights, gains[end], eirp, model.radio.tilt.value])
    return np.array(ways)


def _most_power(radios: HopRadios, equipment: Equipment) -> Floats:
    return np.fmax(np.fmax.reduce(radios.modes.power), equipment.power.value)


def _with_radios(equipment: Equipment, radios: HopRadios, monitor: Monitor) -> Equipment:
    """The equipment with the power and the threshold of each radio's key mode, and no margin."""
    power, threshold, margin = (
        each.without(radios.is_asked)
        for each in (equipment.power, equipment.threshold, equipment.margin)
    )
    for key, found, own, values in (
        ("POWER", power, equipment.power, radios.modes.power),
        ("THRESHOLD", threshold, equipment.threshold, radios.modes.threshold),
    ):
        found.caveats = own.caveats.only(~radios.is_asked)
        found.fill(radios.of_key(values), Source.GIVEN, "the radio")
        is_unused = radios.has_modes & ~own.missing & ~(own.stated & (key == "POWER"))
        origin = np.where(own.stated, key, "the " + own.origin)
        names = {"key": f"the {key.lower()}", "value": own.value, "origin": origin}
        found.caveats.warn(Code.RADIO_OVERRULES, is_unused, monitor, **names)
    if (radios.has_modes & ~equipment.margin.missing & ~equipment.margin.assumed).any():
        monitor.warn("MARGIN is not used where a radio's modes give the margins.")
    return Equipment(power, equipment.losses, threshold, margin)


def line_caveats(reader: SettingReader) -> Caveats:
    """Warn of vertices that were not taken as sites, and of lines with very many bends."""
    hops, caveats = reader.hops, Caveats(len(reader.hops.line))
    if count := (hops.passed_over > 0).sum():
        reader.monitor.warn(
            f"{count} hops have vertices in line, which are taken as no sites. To have a repeater "
            "at one, split the line there."
        )
    caveats.add(Code.IN_LINE, hops.passed_over > 0, count=hops.passed_over)
    in_line = np.bincount(hops.line)[hops.line]
    caveats.warn(Code.MANY_HOPS, in_line > MOST_BENDS + 1, reader.monitor, count=in_line)
    return caveats


def misplaced_ends(hops: Hops, monitor: Monitor) -> Caveats:
    """The caveat on hops that run to 0,0 from farther than any land is."""
    caveats = Caveats(len(hops.line))
    is_null = (np.abs(hops.ends) < AT_NULL_DEGREES).reshape(2, 2, -1).all(axis=1).any(axis=0)
    caveats.warn(Code.NULL_ISLAND, is_null & (hops.length > LONGEST_KM), monitor)
    return caveats


def placed_paths(hops: Hops) -> Paths:
    """The paths of the hops that have one, less those with a misplaced end."""
    return hops.paths.part(np.flatnonzero(hops.drawn & ~misplaced_ends(hops, SILENT).has()))


def _read_land(reader: SettingReader, land: Land) -> Land:
    """The settings with those that an earlier plan keeps. Its layers are only missed."""
    is_own_cover = land.cover is not None and not isinstance(land.cover, FetchedRaster)
    for key, is_kept, is_there in (
        ("LAND_COVER", is_own_cover, land.cover is not None),
        ("CLUTTER_TABLE", land.classes is not None, land.classes is not None),
        ("OBSTACLES", land.obstacles is not None, land.obstacles is not None),
    ):
        if is_kept:
            reader.record.choices[key] = "yes"
        is_gone = reader.prior.has_entry(key) & (not is_there)
        reader.caveats.warn(Code.INPUT_GONE, is_gone, reader.monitor, key=key)
    field, earlier = land.obstacle_field, reader.prior.entries("OBSTACLE_FIELD")
    if not field and earlier is not None and land.obstacles is not None:
        field = str(next(filter(None, earlier), ""))
        reader.monitor.warn(f"OBSTACLE_FIELD is not set, so the earlier plan's {field} is kept.")
    if field:
        reader.record.choices["OBSTACLE_FIELD"] = field
    return replace(land, obstacle_field=field, dem_kind=reader.choose("DEM_KIND", land.dem_kind))


def _find_faults(reader: SettingReader, radio: HopRadio, back: Floats) -> Caveats:
    hops, monitor = reader.hops, reader.monitor
    faults = misplaced_ends(hops, monitor)
    faults.warn(Code.TOO_LONG, (hops.length > LONGEST_KM) & ~faults.has(), monitor, km=LONGEST_KM)
    faults.quote(hops.problems)
    faults += reader.caveats.only(hops.drawn, Code.RECORD_DAMAGED)
    is_high = hops.drawn & (np.fmax(radio.frequency.value, back) > HIGHEST_GHZ)
    faults.add(Code.UNUSABLE, hops.drawn & reader.is_unusable("FREQUENCY_B"), what="FREQUENCY_B")
    faults.warn(Code.ABOVE_RANGE, is_high, monitor, ghz=HIGHEST_GHZ)
    return faults + radio.faults.only(hops.drawn)


def _site_names(reader: SettingReader) -> tuple[Texts, Texts]:
    """From fields such as site_a and site_b, which name a bent line's ends but not its bends."""
    follows, fields = reader.hops.follows, list(map(str, reader.hops.lines.fields))

    def names(key: str, at_bend: Mask) -> Texts:
        field = next(iter(usual_fields(fields, key)), "")
        return np.where(at_bend, "", reader.prior.texts(field.lower()))

    return names("SITE_A", follows), names("SITE_B", np.roll(follows, -1))


def _above_zero(values: Floats) -> Floats:
    return np.where(values > 0, values, np.nan)


def _read_climate(
    reader: SettingReader, fading: FadingOptions, sites: pd.DataFrame | None
) -> Climate:
    if sites is not None and not any(
        sites_for(each, NO_LOOKUP, sites).is_set for each in ("g", "tail", "dn1", "rain")
    ):
        raise RefractError(
            "No site in SITES has a position and a value of g, g65_p01, g80_p01, g80_p9999 or r001."
            " Make them with Radiosonde sites, Surface sites or Rain statistics."
        )
    paths, monitor = reader.hops.paths, reader.monitor
    dn1 = _read_weather(reader, "dn1", fading.dn1, sites)
    log_k, dn75 = (
        look_up(name, paths, monitor, own=reader.read(name.upper(), value, bounded=False).value)
        for name, value in (("logk", fading.logk), ("dn75", fading.dn75))
    )
    by_its_own_field = dn1.is_from(Source.SITE) & (not fading.dn1.field)
    return Climate(
        dn1=dn1,
        rain=_read_weather(reader, "rain", fading.rain, sites),
        log_k=log_k,
        dn75=dn75,
        roughness=reader.read("ROUGHNESS", fading.roughness),
        sites=fading.dn1.sites if sites is None else sites,
        dn1_is_checked=by_its_own_field | dn1.is_from(Source.BUILT_IN),
    )


def _read_weather(
    reader: SettingReader, quantity: str, lookup: Lookup, sites: pd.DataFrame | None
) -> Sourced:
    """dN1 or the rain rate. General sites serve only the hops that have no value."""
    key, own = PARAMETERS[quantity], np.full(len(reader.hops.line), np.nan)
    has_map_or_sites = lookup.raster is not None or lookup.sites is not None
    if not reader.is_replaced(key, lookup.value, has_map_or_sites):
        own = reader.read(key, lookup.value, bounded=False).value
    earlier = reader.prior.carried_values(key, QUANTITIES[quantity].label)
    if not lookup.is_set and sites_for(quantity, lookup, sites).is_set and np.isfinite(own).any():
        reader.monitor.warn(
            f"SITES do not replace the {key} that is kept. Give them as {key}_SITES."
        )
    lookup = sites_for(quantity, lookup, sites)
    found = look_up(quantity, reader.hops.paths, reader.monitor, lookup, own, earlier=earlier)
    reader.record.carried[key] = found
    return found
