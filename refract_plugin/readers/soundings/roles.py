"""What the columns of a sounding's table are called, in general and by the makers of sondes."""

from collections.abc import Sequence

from ..tables.dialects import Dialect
from ..tables.headers import Header
from ..tables.reader import TableSpec
from ..tables.roles import NO_READING, ROLES, Role
from ..tables.table import CLOCK_ROLES
from ..tables.units import DURATION, LENGTH, PRESSURE

MOISTURE = ("dew_point", "depression", "humidity", "mixing_ratio", "vapour")
FLIGHT_TIMES = (
    "elapsed",
    "elapsedtime",
    "flighttime",
    "flttime",
    "timesincelaunch",
    "duration",
    "sec",
    "seconds",
)


def _flight_time(headers: Sequence[Header]) -> list[int]:
    return [
        number
        for number, header in enumerate(headers)
        if header.name in FLIGHT_TIMES or (header.name == "time" and header.unit in ("s", "min"))
    ][:1]


OWN_ROLES = {
    "elapsed": Role(units=DURATION, find=_flight_time),
    # Geopotential heights fit the pressures best. A GPS receiver's may count from the ellipsoid.
    "height": Role(
        "geopotentialheight geopoalt geopalt gpheight geopot geopotential gph hght heightmsl "
        "hgtmsl altitudemsl mslalt height altitude alt hgt z h hohe hoehe altura gpm",
        "*height*, *altitude*, geop*, alt, *alt, hgt, hght, gph, z agl, h agl, agl",
        NO_READING + "cloud* station radar terrain tropopause",
        "geop* msl asl amsl", "gps* gnss ellips* agl ground", LENGTH, takes_first=True,
    ),
    "humidity": ROLES["humidity"]._replace(names=ROLES["humidity"].names + " hu"),
    "mixing_ratio": Role(
        "mixingratio mixr mixrat mr", "mix* ratio", NO_READING + "sat* ozone o 3", takes_first=True
    ),
    "vapour": Role(
        "vapourpressure vaporpressure", "vap* pres*", NO_READING + "sat* deficit", units=PRESSURE,
        takes_first=True,
    ),
    "profile": Role(
        "profile profileid flight flightid flightnumber sounding soundingid launchid ascentid "
        "sondeid serial serialnumber",
        kind="text", takes_first=True,
    ),
}  # fmt: skip
# Its Time counts seconds from midnight, and the date is in the file's name.
METEOMODEM = Dialect(
    "Meteomodem", "Time Altitude Latitude Longitude VE VN",
    "elapsed=Time:s; lat=Latitude:rad; lon=Longitude:rad; height=Altitude:m; "
    "temperature=T|TaCal:C; humidity=U|UCal:%; dew_point=DP:C; pressure=Press:hPa",
)  # fmt: skip
DIALECTS = (
    # A latitude of 2 or more is no longer in radians.
    METEOMODEM._replace(
        first_row=r"[^,]*,[^,]*,[-+]?0*(?:[2-9]|[1-9]\d)\.",
        columns=METEOMODEM.columns.replace(":rad", ":deg"),
    ),
    METEOMODEM,
    Dialect(
        "Vaisala DigiCORA", "time Pscl T RH Height P",
        "elapsed=time:s; height=Height:m; pressure=P:hPa", missing=(-32768,),
    ),
    Dialect("Vaisala MW41", "HeightMSL P Temp", "height=HeightMSL", missing=(-32768,)),
)  # fmt: skip
WANTED = TableSpec(
    ("elapsed", *CLOCK_ROLES, "lon", "lat", "elevation", "pressure", "height", *MOISTURE,
     "temperature", "level_code", "station", "name", "profile"),
    [["pressure"], ["temperature"], MOISTURE],
    OWN_ROLES,
    DIALECTS,
)  # fmt: skip
