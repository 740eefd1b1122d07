"""Units: their names, their conversion, and what values say when a header does not."""

from collections.abc import Mapping

import numpy as np

from ...core.arrays import Floats
from ...physics.refractivity import KELVIN

# Each unit's spellings in lower case, without blanks or punctuation.
_SPELLINGS = {
    "c": "c degc oc celsius centigrade degreec degreesc degreecelsius degreescelsius degcelsius "
    "grausc gradc degrec gradencelsius",
    "f": "f degf fahrenheit degreef degreesf degreefahrenheit degreesfahrenheit",
    "k": "k degk kelvin kelvins",
    "hpa": "hpa mb mbar mbars millibar millibars hectopascal hectopascals гпа",
    "pa": "pa pascal pascals",
    "kpa": "kpa kilopascal kilopascals",
    "mmhg": "mmhg torr ммртст",
    "inhg": "inhg incheshg inchhg inchesofmercury",
    "psi": "psi psia",
    "bar": "bar",
    "atm": "atm",
    "percent": "percent percentage percentagepercent pct percentrh",
    "fraction": "fraction",
    "m": "m gpm meter metre meters metres masl magl mamsl",
    "km": "km kilometers kilometres",
    "ft": "ft feet foot",
    "mi": "mi mile miles",
    "cm": "cm",
    "mm": "mm millimeters millimetres kgm2 lm2 мм",
    "in": "in inch inches",
    "mm/h": "mmh mmhr mmhour mmperh mmperhr mmperhour mmh1 mmhr1",
    "in/h": "inh inhr inhour inchh inchhr inperhour incheshour inchesperhour",
    "mm/min": "mmmin mmmin1 mmperminute",
    "mm/s": "mms mms1 kgm2s kgm2s1",
    "mm/day": "mmd mmday mmperday",
    "n": "n nunits",
    "deg": "deg degree degrees degreesnorth degreeseast degreenorth degreeeast decimaldegrees",
    "rad": "rad radian radians",
    "dms": "dms ddmmss dddmmss",
    "dm": "ddmm dddmm ddmmmm ddmmmmm ddmmmmmm dddmmmm dddmmmmm dddmmmmmm",
    "d.ms": "",
    "utc": "utc gmt z",
    "s": "s sec secs second seconds",
    "min": "min mins minute minutes",
    "h": "h hr hrs hour hours",
    "hz": "hz",
    "khz": "khz",
    "mhz": "mhz",
    "ghz": "ghz",
    "mbit/s": "mbps mbits mbitps mbitsec mbs",
    "gbit/s": "gbps gbits gbitps gbitsec",
    "kbit/s": "kbps kbits kbitps kbitsec",
    "dbm": "dbm",
    "dbw": "dbw",
    "w": "w watt watts",
    "mw": "mw",
    "db": "db",
    "dbi": "dbi",
    "dbd": "dbd",
    "m/s": "ms mps ms1 mpersec",
    "kn": "kn kt kts knot knots",
    "km/h": "kmh kph kmph kmh1",
    "mph": "mph",
    # These only show that a column is not what its name suggests, or how its neighbours measure.
    "g/kg": "gkg kgkg gkg1 kgkg1",
    "g/m3": "gm3",
    "v": "v mv volt volts",
}
UNIT_WORDS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
IMPERIAL = ("f", "inhg", "in", "in/h", "mph")
SYMBOLS = {
    "c": "°C", "f": "°F", "k": "K", "hpa": "hPa", "pa": "Pa", "kpa": "kPa", "mmhg": "mmHg",
    "inhg": "inHg", "percent": "%", "utc": "UTC",
}  # fmt: skip

# For each unit of a quantity, the scale and the offset that lead to its first.
Conversions = Mapping[str, tuple[float, float]]


def _scales(scales: Mapping[str, float]) -> Conversions:
    return {unit: (scale, 0.0) for unit, scale in scales.items()}


TEMPERATURE: Conversions = {"c": (1.0, 0.0), "f": (5 / 9, -160 / 9), "k": (1.0, -KELVIN)}
DEPRESSION = _scales({"c": 1, "f": 5 / 9, "k": 1})
USUAL_PRESSURES = {"hpa": 1, "pa": 0.01, "kpa": 10, "mmhg": 1.333224, "inhg": 33.86389}
PRESSURE = _scales(
    {**USUAL_PRESSURES, "mm": 1.333224, "in": 33.86389, "psi": 68.94757, "bar": 1e3, "atm": 1013.25}
)
HUMIDITY = _scales({"percent": 1, "fraction": 100})
LENGTH = _scales({"m": 1, "km": 1000, "ft": 0.3048, "cm": 0.01, "mi": 1609.344})
ANGLE = _scales({"deg": 1, "rad": 180 / np.pi, "dms": 1, "dm": 1, "d.ms": 1})
DURATION = _scales({"s": 1, "min": 60, "h": 3600})
SPEED = _scales({"m/s": 1, "kn": 1852 / 3600, "km/h": 1 / 3.6, "mph": 0.44704})
FREQUENCY = _scales({"ghz": 1, "mhz": 1e-3, "khz": 1e-6, "hz": 1e-9})
RAIN_RATE = _scales({"mm/h": 1, "in/h": 25.4, "mm/min": 60, "mm/s": 3600, "mm/day": 1 / 24})
RAIN = {**_scales({"mm": 1, "in": 25.4, "cm": 10, "m": 1000}), **RAIN_RATE}
MISSING_CODES = (
    -99999, -9999, -9999.9, -8888, -7999, -6999, -999.9, -999, -99.9, 999.9, 9999, 9999.9, 99999,
)  # fmt: skip


def symbol(unit: str, scale: float = 1.0) -> str:
    """A unit as people write it.

    >>> symbol("c", 0.1), symbol("hpa")
    ('0.1 °C', 'hPa')
    """
    name = SYMBOLS.get(unit, unit)
    return name if scale == 1 else f"{scale:g} {name}".strip()


def fitting_units(units: Conversions, values: Floats, height: float = np.nan) -> list[str]:
    """The units in which unlabelled values make sense. `height` is that of the greatest pressure.

    >>> [fitting_units(PRESSURE, np.array([750.0]), height) for height in (np.nan, 100)]
    [['hpa', 'mmhg'], ['mmhg']]
    """
    finite = values[:: len(values) // 100_000 + 1]
    finite = finite[np.isfinite(finite)]
    if not len(finite):
        return list(units)[:1]
    middle, high = np.percentile(finite, [50, 98])
    if units is PRESSURE:
        usual = 1013 * np.exp(-height / 8200)
        low, top = (500, 1090) if np.isnan(height) else (0.87 * usual, 1.09 * usual)
        return [unit for unit, scale in USUAL_PRESSURES.items() if low <= high * scale <= top]
    if units is HUMIDITY:
        return ["fraction" if high <= 1.1 else "percent"]
    if units is TEMPERATURE:
        if middle > 150:
            return ["k"]
        if high > 58:
            return ["f"]
        return ["c", "f"] if middle > 36 else ["c"]
    return list(units)[:1]
