"""A synthetic weather record whose Ns is known, and a short way to run a file of it."""

import made
import numpy as np
import pandas as pd

from refract_plugin.jobs.surface_sites import surface_sites
from refract_plugin.monitor import SILENT
from refract_plugin.options import TableOptions
from refract_plugin.options.sites import Place, RecordOptions, SurfaceOptions


def humidity(celsius, dew_point):
    """In percent, by P.453's saturation pressure."""
    over = [np.exp((18.678 - t / 234.5) * t / (t + 257.14)) for t in (dew_point, celsius)]
    return 100 * over[0] / over[1]


def record(start="2021-03-14 01:00", hours=48, mean=11.0, pressure=1002.0, depression=5.0):
    """Hourly `time`, `t`, `td`, `rh` and `p`, in °C, % and hPa."""
    wave = np.sin(np.arange(hours) * np.pi / 12) + 0.3 * np.sin(np.arange(hours) / 7)
    t, td = (mean + 3 * wave).round(1), (mean - depression + 0.7 * wave).round(1)
    time, p = pd.date_range(start, periods=hours, freq="60min"), (pressure + wave).round(1)
    return pd.DataFrame({"time": time, "t": t, "td": td, "rh": humidity(t, td).round(1), "p": p})


def ns_of(*records):
    rows = pd.concat(records)
    return np.mean(np.vectorize(made.n_of)(rows.p, rows.t, rows.td))


def fahrenheit(celsius):
    return (celsius * 1.8 + 32).round(2)


def lines(form, rows):
    """A line for each row, from a format with its columns."""
    return "".join(form.format(**row) + "\n" for row in rows.to_dict("records"))


def stations(path, monitor=SILENT, elevation=None, position=None, zone="", **tables):
    place = Place(position=position, elevation=elevation)
    options = RecordOptions(place=place, time_zone=zone, tables=TableOptions(**tables))
    return surface_sites(path, SurfaceOptions(options), monitor).stations


def saved(path, content):
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path
