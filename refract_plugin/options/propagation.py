"""The settings of the field along a path: the beams, the surface and the air."""

from dataclasses import dataclass, fields

from ..core.declarations import Parameter, choice, number, option
from .common import FilePath, Period, require, require_choice
from .links import SURFACES, PerLink, per_link
from .planning import PlanOptions
from .tables import TableOptions

CONDUCTOR = "conductor"
AIR_HEIGHTS = ("auto", "ground", "sea level")


@dataclass(frozen=True)
class Beams:
    """The Gaussian beams in the vertical plane, in degrees."""

    width_a: PerLink = per_link(
        "BEAMWIDTH", "Beamwidth at the start", "°", None, (0.05, 180),
        "The sender's full vertical width at -3 dB. If not set, a field such as beamwidth, else "
        "that of its dish, gain or pattern, else the same gain all round.", decimals=2)
    width_b: PerLink = per_link(
        "BEAMWIDTH_B", "Beamwidth at the end", "°", None, (0.05, 180),
        "The receiver's. If not set, that of its dish, gain or pattern, else the same gain all "
        "round.", decimals=2, advanced=True)
    tilt: PerLink = per_link(
        "TILT", "Tilt of the beam at the start", "° upwards", None, (-15, 15),
        "If not set, the beam is aimed at the far antenna, or over level ground it is level.",
        decimals=2, advanced=True)


@dataclass(frozen=True)
class Material:
    """What the surface under a path is made of."""

    kind: str | None = option(Parameter(
        "SURFACE", "choice", "Surface",
        "What reflects the waves, except where LAND_COVER has water. If not set, the sea under an "
        "evaporation duct or where the DEM is at 0 m, and else a plan's or medium ground.",
        choices=(*SURFACES, CONDUCTOR)))
    permittivity: float | None = option(number(
        "PERMITTIVITY", "Or its own permittivity", "", None, (1.5, 100),
        "The relative permittivity of the whole surface, with CONDUCTIVITY.", advanced=True))
    conductivity: float | None = option(number(
        "CONDUCTIVITY", "And its conductivity", "S/m", None, (1e-5, 100),
        "That of the whole surface, with PERMITTIVITY.", decimals=5, advanced=True))

    def __post_init__(self) -> None:
        require_choice("surface", self.kind or CONDUCTOR, (*SURFACES, CONDUCTOR))
        require(
            (self.permittivity is None) == (self.conductivity is None),
            "PERMITTIVITY and CONDUCTIVITY go together.",
        )


@dataclass(frozen=True)
class ProfileOptions:
    """Which profiles of the air are read, and how they are laid over a path."""

    source: FilePath | None = option(Parameter(
        "PROFILES", "files", "Profiles of the air",
        "Soundings, occultations or a weather model; or a table with the columns height, and M or "
        "N. A file, an archive or a folder."))
    ascent: str = option(Parameter(
        "ASCENT", "text", "Only this ascent",
        "Its time in UTC as in 2017-07-03 12, or its name in a table. If not set, all are used."),
        "")
    period: Period = Period()
    heights: str = option(choice(
        "AIR_HEIGHTS", "The profiles keep their height above", AIR_HEIGHTS,
        "With ground they start on the path's low ground. With auto they do so unless they "
        "begin far from its height, and under both antennas.", advanced=True))
    distance: float = option(number(
        "DISTANCE", "Reach of occultations", "km", 300.0, (1, 2000),
        "Those within this distance of the path are used, or else the nearest, and so are a "
        "ship's and a table's profiles. Of stations, and of a model's columns, the nearest are.",
        decimals=0, advanced=True))
    tables: TableOptions = TableOptions()

    def __post_init__(self) -> None:
        require_choice("origin of the air's heights", self.heights, AIR_HEIGHTS)


@dataclass(frozen=True)
class SeaWeather:
    """The weather at sea that gives an evaporation duct. Temperatures are in °C."""

    wind: PerLink = per_link(
        "WIND", "Or the weather at sea: wind", "m/s", None, (0, 30),
        "With both temperatures and the humidity it gives the evaporation duct, by COARE 3.6. "
        "That needs the Python package pycoare.", advanced=True)
    air: PerLink = per_link(
        "AIR_TEMPERATURE", "Air at sea", "°C", None, (-30, 45), "At the sensors.", advanced=True)
    humidity: PerLink = per_link(
        "HUMIDITY", "Humidity at sea", "%", None, (5, 100), "At the sensors.", advanced=True)
    sea: PerLink = per_link(
        "SEA_TEMPERATURE", "Sea", "°C", None, (-2, 40), "Of its surface.", advanced=True)
    sensors: PerLink = per_link(
        "SENSOR_HEIGHT", "Height of the sensors", "m", 10.0, (1, 50),
        "Of the wind, the air and the humidity above the sea.", advanced=True)

    def __post_init__(self) -> None:
        stated = [getattr(self, each.name) is not None for each in fields(self)[:4]]
        require(
            all(stated) or not any(stated),
            "WIND, AIR_TEMPERATURE, HUMIDITY and SEA_TEMPERATURE go together.",
        )

    @property
    def is_set(self) -> bool:
        """Whether it is given."""
        return self.wind is not None


@dataclass(frozen=True)
class PropagationOptions:
    """All settings of the field along hops. `plan` has their radios, antennas, clutter and k."""

    plan: PlanOptions = PlanOptions()
    beams: Beams = Beams()
    surface: Material = Material()
    profiles: ProfileOptions = ProfileOptions()
    evaporation: PerLink = per_link(
        "EVAPORATION", "Or an evaporation duct's height", "m", None, (0, 100),
        "That of the least M over the sea; mostly from 5 to 25 m.")
    sea_weather: SeaWeather = SeaWeather()

    def __post_init__(self) -> None:
        has_profiles = self.profiles.source is not None
        require(
            has_profiles + (self.evaporation is not None) + self.sea_weather.is_set < 2,
            "Give the air in one way: PROFILES, EVAPORATION or the weather at sea.",
        )
        require(has_profiles or not self.profiles.ascent.strip(), "ASCENT needs PROFILES.")
        require(has_profiles or self.profiles.period == Period(), "A period needs PROFILES.")

    @property
    def is_at_sea(self) -> bool:
        """Whether the air is an evaporation duct."""
        return self.evaporation is not None or self.sea_weather.is_set
