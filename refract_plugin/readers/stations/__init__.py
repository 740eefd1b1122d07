"""Records of weather stations and rain gauges."""

from .rain import read_rain
from .readings import read_weather, station_in_name

__all__ = ["read_rain", "read_weather", "station_in_name"]
