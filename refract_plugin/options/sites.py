"""The settings of the jobs on radiosonde and weather stations."""

import re
from dataclasses import dataclass
from datetime import timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

from ..core.declarations import Parameter, number, option
from ..errors import RefractError
from .common import FilePath, Period, RasterSource, require, require_choice
from .profiles import FORMULA, FORMULAS, SCALE_HEIGHT, Derivation
from .tables import TableOptions


@dataclass(frozen=True)
class Place:
    """The position and elevation of a lone station whose files give none."""

    position: tuple[float, float] | None = option(Parameter(
        "POSITION", "position", "Position of a lone station",
        "Places the one station whose files give no position.", advanced=True))
    elevation: float | None = option(number(
        "ELEVATION", "Elevation of a lone station", "m", None, (-500, 9000),
        "The height above sea level of the one station whose files give none.", advanced=True))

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

    formula: str = option(FORMULA)
    derivation: Derivation = Derivation()
    period: Period = Period()
    place: Place = Place()
    tables: TableOptions = TableOptions()
    duct_strength: float = option(number(
        "DUCT_STRENGTH", "Count only ducts stronger than", "M-units", 0.0, (0, 100),
        "Leaves out weak ducts, which may be only the rounding of a report.", advanced=True))
    measured: bool = False  # each row also carries its own heights and N
    levels: bool = False  # each row also carries N on common levels
    equal_months: bool = option(Parameter(
        "EQUAL_MONTHS", "flag", "Weigh months equally",
        "For a record in which some months have far more ascents than others: means, shares and "
        "percentiles then count each calendar month alike.", advanced=True), False)
    level_means: bool = True  # False gives N at the common levels, and not its mean around each

    def __post_init__(self) -> None:
        require_choice("formula", self.formula, FORMULAS)


@dataclass(frozen=True)
class StudyOptions:
    """The point of a site report. Angles are in degrees."""

    point: tuple[float, float] | None = option(Parameter(
        "POINT", "position", "Point",
        "The place to study; if not set, the station with most ascents."))
    radius: float = option(number(
        "RADIUS", "Radius", "° of arc", 2.0, (0.001, 180),
        "Soundings and occultations within this distance of the point are used.", decimals=2))
    angle: float = option(number(
        "ANGLE", "Elevation for the slant delay", "°", 10.0, (4, 90),
        "The delay is given at the zenith, and at this angle above the horizon."))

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
    time_zone: str = option(Parameter(
        "TIME_ZONE", "text", "Time zone of the stations",
        "A name such as Europe/Rome or an offset such as -03:00, for local times and hours."), "")

    def __post_init__(self) -> None:
        _ = self.zone  # refuses an unknown time zone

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
    """How refractivity and its gradients come from the records of weather stations.

    The median G of the lowest 80 m comes from a field of the stations, else a map, else a number.
    """

    record: RecordOptions = RecordOptions()
    formula: str = option(FORMULA)
    scale_height: float = option(SCALE_HEIGHT)
    median: float | None = option(number(
        "MEDIAN", "Median G of the lowest 80 m", "N-units/km", None, (-500, 500),
        "If you know it, it improves the middle of the predicted distribution."))
    median_field: str = option(Parameter(
        "MEDIAN_FIELD", "field", "Or that median from a field",
        "A field of STATIONS with each station's median; it outranks a map and the number.",
        parent="STATIONS", advanced=True), "")
    median_map: RasterSource | FilePath | None = option(Parameter(
        "MEDIAN_MAP", "raster", "Or that median from a map",
        "A map of G that is read at each station; it outranks the number.", advanced=True))

    def __post_init__(self) -> None:
        require_choice("formula", self.formula, FORMULAS)

    @property
    def has_median(self) -> bool:
        return bool(self.median is not None or self.median_field or self.median_map)
