"""The zips that come with ITU-R's Recommendations."""

import zipfile
from pathlib import Path

from ..errors import Unusable
from ..monitor import Monitor
from ..readers.files.sources import DAMAGE, DAMAGED
from .http import MISSING, Client

# The editions that hold each map, newest first. No zip is known to hold the roughness.
# That of P.530 holds dN75 as well.
EDITIONS = {
    "dn1": ("P.453-14-201908",),
    "r001": ("P.837-8-202509", "P.837-7-201706"),
    "logk": ("P.530-18-202109",),
}


def zip_urls(base_url: str, quantity: str) -> list[str]:
    """Where a map's zip may be. It moves from I (in force) to S when an edition is superseded."""
    return [
        f"{base_url.rstrip('/')}/R-REC-{edition}-{status}!!ZIP-E.zip"
        for edition in EDITIONS[quantity]
        for status in "IS"
    ]


def fetch_zip(client: Client, urls: list[str], folder: Path, monitor: Monitor) -> Path:
    """The first of the zips that can be had, saved in a folder. Raises `Unusable`."""
    failures = []
    for url in urls:
        path = folder / url.rpartition("/")[2]
        try:
            if not path.is_file():
                monitor.info(f"Fetching {url}")
                client.fetch(url, path, _require_whole_zip, monitor)
        except Unusable as error:
            failures.append(error)
        else:
            return path
    raise next((each for each in failures if each.reason != MISSING), failures[0])


def _require_whole_zip(path: Path) -> None:
    if not zipfile.is_zipfile(path):
        raise Unusable("a web page or a broken file, not a zip")
    try:
        with zipfile.ZipFile(path) as archive:
            if member := archive.testzip():
                raise Unusable(DAMAGED, member)
    except (*DAMAGE, RuntimeError) as error:
        raise Unusable(DAMAGED, str(error)) from error
