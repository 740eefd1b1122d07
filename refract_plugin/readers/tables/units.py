"""Units: their names, their conversion, and what values say when a header does not."""

import numpy as np

from ...basics.arrays import Floats

_SPELLINGS = {
    "c": "c degc celsius degreesc degreescelsius degcelsius grausc",
    "f": "f degf fahrenheit degreesf degreesfahrenheit",
    "k": "k kelvin",
    "hpa": "hpa mb mbar millibar millibars",
    "pa": "pa",
    "kpa": "kpa",
    "mmhg": "mmhg torr ммртст",
    "inhg": "inhg",
    "percent": "percent pct",
    "fraction": "fraction",
    "m": "m gpm meters metres masl",
    "km": "km",
    "ft": "ft feet",
    "mm": "mm",
    "in": "in inch inches",
    "mm/h": "mmh mmhr mmperh mmperhour mmh1",
    "in/h": "inh inhr",
    "n": "n nunits",
    "deg": "deg degrees degreesnorth degreeseast",
    "utc": "utc gmt z",
}
UNIT_WORDS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}

# Scale and offset to °C, hPa, % and m.
TEMPERATURE = {"c": (1.0, 0.0), "f": (5 / 9, -160 / 9), "k": (1.0, -273.15)}
PRESSURE = {
    unit: (scale, 0.0)
    for unit, scale in {"hpa": 1, "pa": 0.01, "kpa": 10, "mmhg": 1.333224, "inhg": 33.86389}.items()
}
PRESSURE["mm"], PRESSURE["in"] = PRESSURE["mmhg"], PRESSURE["inhg"]
LENGTH = {"m": (1.0, 0.0), "km": (1000.0, 0.0), "ft": (0.3048, 0.0)}
CONVERSIONS = {
    "temperature": TEMPERATURE,
    "dew_point": TEMPERATURE,
    "depression": {unit: (scale, 0.0) for unit, (scale, _) in TEMPERATURE.items()},
    "pressure": PRESSURE,
    "sea_pressure": PRESSURE,
    "altimeter": PRESSURE,
    "humidity": {"percent": (1.0, 0.0), "fraction": (100.0, 0.0)},
    "height": LENGTH,
    "elevation": LENGTH,
}
MISSING_CODES = (-99999, -9999, -8888, -999.9, -999, -99.9, 999.9, 9999, 9999.9, 99999)


def fitting_units(role: str, values: Floats, height: float = np.nan) -> list[str]:
    """The units in which unlabelled values make sense. `height` is that of the greatest pressure.

    >>> [fitting_units("pressure", np.array([750.0]), height) for height in (np.nan, 100)]
    [['hpa', 'mmhg'], ['mmhg']]
    """
    known = values[np.isfinite(values)]
    known = known[:: len(known) // 100_000 + 1]
    if not len(known):
        return list(CONVERSIONS[role])[:1]
    middle, high = np.percentile(known, [50, 98])
    if CONVERSIONS[role] is PRESSURE:
        height = height if role == "pressure" else 0
        usual = 1013 * np.exp(-height / 8200)
        low, top = (500, 1090) if np.isnan(height) else (0.87 * usual, 1.09 * usual)
        return [unit for unit in list(PRESSURE)[:5] if low <= high * PRESSURE[unit][0] <= top]
    if role == "humidity":
        return ["fraction" if high <= 1.1 else "percent"]
    if role == "height":
        return ["km" if high < 130 else "m"]
    if CONVERSIONS[role] is TEMPERATURE:
        return (
            ["k"] if middle > 150 else ["f"] if high > 58 else ["c", "f"] if middle > 36 else ["c"]
        )
    return list(CONVERSIONS[role])[:1]
