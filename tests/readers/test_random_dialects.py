"""A known record, written in random dialects, gives the same Ns or a refusal."""

import csv
import io
import random

import pytest
from pytest import approx
from weather import ns_of, record, saved, stations

from refract_plugin.errors import RefractError
from refract_plugin.jobs.import_links import import_links

NAMES = {
    "t": ["temperature", "Air Temp", "temp_mean", "Dry-bulb", "T", "Lufttemperatur", "OutTemp"],
    "td": ["dew point", "Dew-point", "DewPt", "Td", "Taupunkt", "dew_point_temperature"],
    "rh": ["humidity", "Rel Hum", "RH", "relative_humidity_2m", "Luftfeuchte", "rh_mean"],
    "p": ["station pressure", "Stn Press", "pressure", "QFE", "Luftdruck", "atmos_pressure"],
}
DEGREES = {"°C": (1, 0), "degC": (1, 0), "°F": (1.8, 32), "K": (1, 273.15), "0.1 °C": (10, 0)}
UNITS = {
    "t": DEGREES,
    "td": DEGREES,
    "rh": {"%": (1, 0), "fraction": (0.01, 0)},
    "p": {
        "hPa": (1, 0), "mbar": (1, 0), "kPa": (0.1, 0), "Pa": (100, 0), "0.1 hPa": (10, 0),
        "inHg": (0.02953, 0), "mmHg": (0.750062, 0), "psi": (0.0145038, 0),
    },
}  # fmt: skip
DATES = [
    {"time": "%Y-%m-%d %H:%M"}, {"Timestamp": "%Y-%m-%dT%H:%M:%SZ"}, {"valid": "%Y%m%d%H"},
    {"Date": "%d.%m.%Y", "Time": "%H:%M"}, {"Date/Time": "%m/%d/%Y %I:%M %p"},
    {"Obs date": "%d-%b-%Y", "Obs time": "%H%M"}, {"when": "%a, %d %b %Y %H:%M:%S"},
    {"Year": "%Y", "DOY": "%j", "Hour": "%H"}, {"YY": "%y", "MM": "%m", "DD": "%d", "hh": "%H"},
]  # fmt: skip
DECOYS = {
    "Wind speed (m/s)": "3",
    "Soil temp (°C)": "7",
    "Temp max": "31",
    "Pressure tendency": "1",
}
TITLES = [
    "",
    "Weather report\n\n",
    "# logger 7, made 2021-04-01\n",
    "Station: Alpha\nTemperature and pressure\n",
]
STYLES = ["{} ({})", "{} [{}]", "{}_{}", "{} in {}", "row", "cell", "none"]


def written(rng):
    """A record, its text, and whether every unit is stated."""
    month = rng.choice([1, 4, 7])
    mean = rng.uniform(-12, 10) + 3 * month
    rows = record(f"2021-{month}-14", 30, mean, rng.uniform(960, 1025), rng.uniform(4, 9))
    separator, style = rng.choice(",;\t|"), rng.choice(STYLES)
    decimal = "." if separator == "," else rng.choice(".,")
    columns = [(name, "", rows.time.dt.strftime(form)) for name, form in rng.choice(DATES).items()]
    degrees, others = rng.choice(list(DEGREES)), []
    for role in ("t", "p", *rng.choice([["td"], ["rh"], ["td", "rh"]])):
        unit = degrees if role in ("t", "td") else rng.choice(list(UNITS[role]))
        if style == "cell" and unit[0] == "0":
            unit = next(iter(UNITS[role]))
        scale, offset = UNITS[role][unit]
        cells = [f"{value * scale + offset:.6g}".replace(".", decimal) for value in rows[role]]
        name = (
            style.format(rng.choice(NAMES[role]), unit) if "{" in style else rng.choice(NAMES[role])
        )
        others.append(
            (name, unit, [f"{cell} {unit}" for cell in cells] if style == "cell" else cells)
        )
    others += [(name, "", [DECOYS[name]] * 30) for name in rng.sample(list(DECOYS), 2)]
    rng.shuffle(others)
    names, units, cells = zip(*columns, *others, strict=True)
    text = io.StringIO()
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    writer = csv.writer(text, delimiter=separator, quoting=quoting)
    writer.writerows(
        [map(rng.choice([str, str.upper, str.lower]), names), *[units] * (style == "row")]
    )
    writer.writerows(list(zip(*cells, strict=True))[:: rng.choice([1, -1])])
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
    return rows, (rng.choice(TITLES) + text.getvalue()).encode(encoding), style != "none"


@pytest.mark.parametrize("seed", range(60))
def test_a_weather_record(tmp_path, seed):
    rows, content, is_labelled = written(random.Random(seed))
    try:
        (row,) = stations(saved(tmp_path / "s", content)).itertuples()
    except RefractError as error:
        assert "DECIMAL" in str(error) or (not is_labelled and "COLUMNS" in str(error))
    else:
        assert (row.count, row.first, row.ns) == (30, rows.time[0], approx(ns_of(rows), abs=0.05))


ENDS = [
    ("a", "b"), ("1", "2"), ("Site A", "Site B"), ("site_0", "site_1"), ("Near", "Far"),
    ("start", "end"), ("Transmitter", "Receiver"), ("Tx", "Rx"), ("from", "to"),
    ("Local", "Remote"),
]  # fmt: skip
AXES = [("lon", "lat"), ("Longitude", "Latitude"), ("Long", "Lat"), ("LNG", "LAT")]
ANGLES = [
    "{value:.6f}", "{size:.6f}{letter}", "{letter} {size:.6f}°", "{d}°{m}'{s}\"{letter}",
    "{d} {m} {s} {letter}", "{sign}{d}:{m:02}:{s:02}", "{d:02}{m:02}{s:02}{letter}",
    "{d}{letter}{m:02}'{s:02}''", "{letter}{d}-{m}-{s}", "{d}° {minutes:.4f}' {letter}",
]  # fmt: skip


def typed(form, seconds, letters):
    size = abs(seconds)
    return form.format(
        value=seconds / 3600, size=size / 3600, d=size // 3600, m=size // 60 % 60, s=size % 60,
        minutes=size % 3600 / 60, letter=letters[seconds < 0], sign="-" if seconds < 0 else "",
    )  # fmt: skip


@pytest.mark.parametrize("seed", range(60))
def test_a_list_of_links(tmp_path, seed):
    rng = random.Random(seed)
    ends, axes, form = rng.choice(ENDS), rng.choice(AXES), rng.choice(ANGLES)
    style, case = rng.choice(["{0} {1}", "{1}_{0}", "{1} ({0})"]), rng.choice([str, str.lower])
    truth = [[rng.randint(-most, most) for most in (647_000, 320_000) * 2] for _ in range(3)]
    rows = [
        [style.format(end, axis) for end in ends for axis in axes],
        *(
            [case(typed(form, *pair)) for pair in zip(row, ["EW", "NS"] * 2, strict=True)]
            for row in truth
        ),
    ]
    order, text = rng.sample(range(4), 4), io.StringIO()
    csv.writer(text, delimiter=rng.choice(",;\t")).writerows(
        ["x", *(row[n] for n in order)] for row in rows
    )
    links = import_links(saved(tmp_path / "links", text.getvalue()))
    found = 3600 * links[["lon_a", "lat_a", "lon_b", "lat_b"]].to_numpy()
    assert found.round(1).tolist() == truth
