"""A network's settings and data sources, and how to tell that they have changed."""

import re
from contextlib import suppress
from html import unescape
from pathlib import Path
from typing import Any

from ...core.data_folder import data_folder
from ...core.files.inputs import file_behind
from ...core.network.parameters import find_source
from ...core.network.storage import read_radio_rows, read_settings
from ...errors import RefractError
from ..algorithms import JOBS

PLAN = JOBS["plan_links"]
OF_THE_DESK = ("TITLE", "ROUTES_FROM")  # settings on which no answer rests


def stamp_of(network: Path) -> tuple[Any, ...]:
    """A value that changes with the settings, the radios, and any file that a plan reads."""
    try:
        settings = {k: v for k, v in read_settings(network).items() if k not in OF_THE_DESK}
        files = [
            file_behind(find_source(network, each.key, str(settings[each.key])))
            for each in PLAN.parameters
            if each.is_input and each.key in settings
        ]
        files += [part for folder in files if folder.is_dir() for part in folder.iterdir()]
        files += [
            tile for file in files if file.suffix.lower() == ".vrt" for tile in _tiles_of(file)
        ]
        files += (data_folder() / "itu").glob("*.tif")
        states = sorted(map(state_of_file, files))
        return repr(sorted(settings.items())), repr(read_radio_rows(network)), *states
    except (RefractError, OSError) as error:
        return (str(error),)


def state_of_file(file: Path) -> tuple[Any, ...]:
    """A value that changes when a file does, or another that edits of its layer go into."""
    parts = [file.with_name(f"{file.name}-wal"), file.with_suffix(".dbf")] if file.name else []
    found: list[Any] = []
    for part in (file, *parts):
        with suppress(OSError):
            facts = part.stat()
            found += [facts.st_mtime_ns, facts.st_size] if facts.st_size else []
    return str(file), *found


def _tiles_of(mosaic: Path) -> set[Path]:
    names = re.findall(r"<SourceFilename[^>]*>([^<]*)<", mosaic.read_text("utf-8", "replace"))
    return {mosaic.parent / unescape(name) for name in names}
