"""Synthetic records of weather stations, with rain, as CSV."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from ... import climatology
from ...core.arrays import Floats
from ...monitor import Monitor
from ...physics.refractivity import saturation_pressure
from .air import moistness
from .occultations import YEAR

# Name, longitude, latitude and elevation.
STATIONS = (
    ("Synthetic Po", 10.6, 45.0, 30),
    ("Synthetic Elba", 10.0, 42.8, 60),
    ("Synthetic Marche", 13.8, 43.0, 120),
    ("Synthetic Naples", 14.3, 40.8, 40),
    ("Synthetic Gulf", 16.9, 40.1, 10),
    ("Synthetic Sicily", 13.7, 38.0, 90),
)
STEP_MINUTES = 15


def write_stations(
    place: Callable[[str], Path], rng: np.random.Generator, monitor: Monitor
) -> None:
    """A year of readings every 15 minutes at each station: the climatology plus made-up weather."""
    time = pd.date_range(f"{YEAR}", f"{YEAR + 1}", freq=f"{STEP_MINUTES}min")[:-1]
    day = climatology.day_of_year(time)
    afternoon = np.cos(2 * np.pi * (time.hour + time.minute / 60 - 14).to_numpy() / 24)
    stamps = time.strftime("%Y-%m-%d %H:%M")

    def weather(hours: float) -> Floats:
        """Unit noise that persists for about so long."""
        memory = np.exp(-STEP_MINUTES / 60 / hours)
        return lfilter([np.sqrt(1 - memory**2)], [1, -memory], rng.normal(size=len(time)))

    for name, lon, lat, elevation in STATIONS:
        monitor.check()
        usual = climatology.air(lon, lat, elevation, day)
        warmth = 2.5 * weather(48)
        temperature = usual.temperature + 3 * afternoon + warmth
        vapour = usual.vapour * moistness(lon, lat) * (1 + 0.04 * warmth + 0.15 * weather(12))
        humidity = 100 * vapour / saturation_pressure(temperature, usual.pressure)
        table = pd.DataFrame(
            {
                "Time (UTC)": stamps,
                "Temperature (°C)": temperature,
                "Pressure (hPa)": usual.pressure + 6 * weather(72),
                "Humidity (%)": humidity.clip(8, 100),
                "Rain (mm)": 2.5 * (weather(1.5) - 1.6).clip(0) ** 2,
            }
        )
        titles = f"Station: {name}\nLatitude: {lat}\nLongitude: {lon}\nElevation: {elevation} m\n"
        text = titles + table.round(1).to_csv(index=False, lineterminator="\n")
        place(f"{name.lower().replace(' ', '_')}.csv").write_text(text, encoding="utf-8")
