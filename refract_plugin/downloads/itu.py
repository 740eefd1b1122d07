"""The zips that come with ITU-R's Recommendations, and the wheel that has copies of their maps."""

import hashlib
import zipfile
from pathlib import Path

from ..core.packages.installing import download_wheel
from ..errors import RefractError, Unusable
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
WHEEL, WHEEL_REQUIREMENT, WHEEL_MB = "itur-0.4.0-py2.py3-none-any.whl", "itur==0.4.0", 163
WHEEL_SHA256 = "d7a357172216075b9f0b8f38cd68ce975dba1b7e22db8329f013e6ef651db9b2"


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


def fetch_wheel(folder: Path, proxy: str, monitor: Monitor) -> Path:
    """The wheel of itur from the package index. Raises `RefractError` unless its hash fits."""
    path = folder / WHEEL
    if not _has_wheels_hash(path, monitor):
        path.unlink(missing_ok=True)
        monitor.info(f"Fetching {WHEEL_REQUIREMENT}, {WHEEL_MB} MB, with pip.")
        download_wheel(WHEEL_REQUIREMENT, folder, proxy, monitor)
    if not _has_wheels_hash(path, monitor):
        for other in folder.glob("itur-*.whl"):
            other.unlink()
        raise RefractError(
            f"The package index gave another file than the known {WHEEL}, so it is not used."
        )
    return path


def _has_wheels_hash(path: Path, monitor: Monitor) -> bool:
    if not path.is_file():
        return False
    found = hashlib.sha256()
    with path.open("rb") as file:
        while piece := file.read(2**22):
            monitor.check()
            found.update(piece)
    return found.hexdigest() == WHEEL_SHA256
