"""Synthetic contents for the loopback server, laid out as the public archives document theirs."""

import io
import json
import zipfile
from datetime import date, datetime, time, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import made
import netCDF4

from refract_plugin.options.downloads import NetworkOptions

QUICK = NetworkOptions(timeout=5, backoff=0, pause=0)
HEIGHTS = made.LEVELS[:120]


def asked(server, word=""):
    """The paths that were fetched and hold a word."""
    return [path for path, _ in server.requests if word in path]


def visible(folder):
    """The names of the files under a folder that are not hidden."""
    paths = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return sorted(p.as_posix() for p in paths if not any(n.startswith(".") for n in p.parts))


def _times(day, places):
    start = datetime.combine(day, time())
    return [(start + timedelta(minutes=7 * n), place) for n, place in enumerate(places)]


def aws_profile(when, lon, lat, n0=315.0):
    with TemporaryDirectory() as folder:
        with netCDF4.Dataset(Path(folder, "p.nc"), "w") as file:
            seconds = (when - datetime(1980, 1, 6)).total_seconds()
            for name, value in {
                "refTime": seconds,
                "refLongitude": lon,
                "refLatitude": lat,
            }.items():
                file.createVariable(name, "f8")[...] = value
            file.createDimension("level", len(HEIGHTS))
            n = made.exponential(HEIGHTS, n0)
            for name, values in {
                "altitude": HEIGHTS,
                "refractivity": n,
                "temperature": 280,
            }.items():
                file.createVariable(name, "f4", ("level",), fill_value=-9.99e20)[:] = values
        return Path(folder, "p.nc").read_bytes()


def aws_day(server, mission, day, places, centres=("ucar",), receiver="", n0=315.0):
    """A day's index under /aws, with a file from each centre for each place. Gives its records."""
    records = []
    for when, (lon, lat) in _times(day, places):
        event = f"{receiver or mission}-G01-{when:%Y%m%d%H%M}"
        record = {"longitude": lon, "latitude": lat, "date-time": f"{when:%Y-%m-%d-%H-%M}"}
        record.update(occid=event, mission=mission, receiver=receiver or mission, transmitter="G01")
        for centre in centres:
            key = (
                f"contributed/v1.1/{centre}/{mission}/atmosphericRetrieval/{when:%Y/%m/%d}/"
                f"atmosphericRetrieval_{mission}_{centre}_0001.0001_{event}.nc"
            )
            record[f"{centre}_atmosphericRetrieval"] = key
            server.files[f"/aws/{key}"] = aws_profile(when, lon, lat, n0)
        records.append(record)
    aws_index(server, mission, day, records)
    return records


def aws_index(server, mission, day, records):
    path = f"/aws/dynamo/v1.1/export_subsets/{mission}_{day}.json"
    server.files[path] = json.dumps(dict(enumerate(records))).encode()
    return path


def cdaac_day(server, stream, day, places, product="wetPf2", n0=315.0):
    """A day's archive under /cdaac, for a stream such as spire/noaa/nrt. Gives its path."""
    with TemporaryDirectory() as folder:
        members = {
            f"{product}_{number}_nc": made.occultation(
                Path(folder, "p"), product, place, when, n0, height=HEIGHTS
            ).read_bytes()
            for number, (when, place) in enumerate(_times(day, places))
        }
        name = f"{product}_{stream.rpartition('/')[2]}_{day:%Y_%j}.tar.gz"
        path = f"/cdaac/{stream}/level2/{day:%Y/%j}/{name}"
        server.files[path] = made.tar(Path(folder, "day"), members).read_bytes()
    return path


def igra_list(server, *stations, under=""):
    """Each station is an id, a latitude, a longitude, a name and a last year."""
    server.files[f"{under}/doc/igra2-station-list.txt"] = "".join(
        f"{id} {lat:8.4f} {lon:9.4f}  100.0    {name:30} 1950 {last}    100\n"
        for id, lat, lon, name, last in stations
    ).encode()


def igra_record(*days, station="ZZM00012345"):
    """A zip with an ascent at noon of each day, or of 1 June of each year."""
    dates = (day if isinstance(day, date) else date(day, 6, 1) for day in days)
    text = "".join(made.igra(when=f"{day:%Y %m %d} 12 1130", station=station) for day in dates)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as file:
        file.writestr("data.txt", text)
    return packed.getvalue()


def igra_recent(server, year, *days, station="ZZM00012345"):
    name = f"{station}-data-beg{year}.txt.zip"
    server.files["/access/data-y2d/"] = f'<html><a href="{name}">{name}</a></html>'.encode()
    server.files[f"/access/data-y2d/{name}"] = igra_record(*days, station=station)
