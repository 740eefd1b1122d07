"""The settings of the jobs on radiosonde and weather stations."""

import re
from dataclasses import dataclass
from datetime import timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

from ..errors import RefractError
from . import (
    FORMULAS,
    Derivation,
    FilePath,
    Period,
    RasterSource,
    TableOptions,
    require,
    require_choice,
)


@dataclass(frozen=True)
class Place:
    """Where the one station is whose files do not say."""

    position: tuple[float, float] | None = None  # longitude and latitude
    elevation: float | None = None  # m

    def __post_init__(self) -> None:
        require_position(self.position)

    @property
    def elevations(self) -> tuple[float, ...]:
        return () if self.elevation is None else (self.elevation,)


def require_position(position: tuple[float, float] | None) -> None:
    """Refuse a longitude and latitude that are not on the Earth."""
    lon, lat = position or (0, 0)
    require(abs(lon) <= 360 and abs(lat) <= 90, f"{lon:g}, {lat:g} is no position in degrees.")


@dataclass(frozen=True)
class SoundingOptions:
    """How refractivity comes from radiosonde ascents."""

    formula: str = FORMULAS[0]
    derivation: Derivation = Derivation()
    period: Period = Period()
    place: Place = Place()
    tables: TableOptions = TableOptions()
    duct_strength: float = 0.0  # M-units that a duct has to exceed
    measured: bool = False  # each row also carries its own heights and N
    levels: bool = False  # each row also carries N on common levels

    def __post_init__(self) -> None:
        require_choice("formula", self.formula, FORMULAS)


@dataclass(frozen=True)
class StudyOptions:
    """The point of a site report. Angles are in degrees."""

    point: tuple[float, float] | None = None
    radius: float = 2.0
    angle: float = 10.0  # of elevation, for the slant delay

    def __post_init__(self) -> None:
        require_position(self.point)
        require(
            self.radius > 0 and 4 <= self.angle <= 90,
            "Give a radius, and an elevation of 4° to 90°.",
        )


@dataclass(frozen=True)
class RecordOptions:
    """How the time series of stations are read. `time_zone` is a name or an offset from UTC."""

    period: Period = Period()
    place: Place = Place()
    tables: TableOptions = TableOptions()
    time_zone: str = ""

    def __post_init__(self) -> None:
        _ = self.zone

    @property
    def zone(self) -> tzinfo | None:
        """The stations' time zone, if it is set."""
        name = self.time_zone.strip()
        if offset := re.fullmatch(
            r"(?:UTC|GMT)? ?([-+]?)(0?\d|1[0-4])(?::?([0-5]\d))?", name, re.IGNORECASE
        ):
            minutes = 60 * int(offset[2]) + int(offset[3] or 0)
            return timezone(timedelta(minutes=-minutes if offset[1] == "-" else minutes))
        try:
            return ZoneInfo(name) if name else None
        except (KeyError, ValueError, OSError) as error:
            raise RefractError(
                f"{name!r} is no time zone such as Europe/Rome or -03:00."
            ) from error


@dataclass(frozen=True)
class SurfaceOptions:
    """The median G over the lowest 80 m comes from a field of the stations, a map or a number."""

    record: RecordOptions = RecordOptions()
    formula: str = FORMULAS[0]
    scale_height: float = Derivation.scale_height
    median: float | None = None
    median_field: str = ""
    median_map: RasterSource | FilePath | None = None

    def __post_init__(self) -> None:
        require_choice("formula", self.formula, FORMULAS)

    @property
    def has_median(self) -> bool:
        return bool(self.median is not None or self.median_field or self.median_map)
