"""The lists by which stations are chosen. A copy is kept, and renewed once a month."""

import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

from ..core.tally import list_some
from ..errors import Unusable
from ..monitor import Monitor
from .fetching import make_verifier
from .http import Client

LIST_KEEPS = 30 * 86400  # s
MOST_NAMED = 50

Station = TypeVar("Station")


def station_list(
    client: Client, url: str, path: Path, parse: Callable[[str], list[Station]], monitor: Monitor
) -> list[Station]:
    """The stations that `parse` finds in a list. If it cannot be renewed, the old copy serves."""
    if not path.exists() or time.time() - path.stat().st_mtime > LIST_KEEPS:
        verify = make_verifier(lambda head: bool(parse(_decode(head))), monitor)
        try:
            client.fetch(url, path, verify, monitor.part(0, 0), refresh=True)
        except Unusable as error:
            monitor.warn(f"{path.name}: {error}")
    return parse(_decode(path.read_bytes())) if path.exists() else []


def _decode(data: bytes) -> str:
    return data.decode("utf-8-sig", errors="replace")


def log_stations(names: Sequence[str], monitor: Monitor) -> None:
    """Log which stations were chosen."""
    monitor.info(f"Stations: {list_some(names, MOST_NAMED)}.")
