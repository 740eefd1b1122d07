"""The files that come with an output under names that the user did not choose.

A style or a report's table is left out if its name is taken. The parts of a Shapefile and the like
cannot be left out, so there the run is refused.
"""

import base64
import filecmp
from collections.abc import Collection
from pathlib import Path

from ..errors import RefractError
from .overwriting import InputFiles, same_file
from .qml import OPENING

STYLE, TABLE = ".qml", ".csv"
LAYER_ENDINGS = (".gpkg", ".geojson", ".shp", ".fgb", ".kml", ".csv", ".tif", ".tiff", ".nc")


def is_optional(companion: Path) -> bool:
    """Whether an output is whole without this file."""
    return companion.suffix in (STYLE, TABLE)


def objection(staged: Path, output: Path, claimed: Collection[Path], inputs: InputFiles) -> str:
    """Why an optional companion of `output` may not take its place; empty if it may.

    `claimed` are the places of the run's outputs and of the companions that go before this one.
    """
    target = output.with_name(staged.name)
    if any(same_file(target, other) for other in claimed):
        return "that name belongs to another output"
    if not target.exists():
        return "that name belongs to an input" if inputs.owns(target) else ""
    if target.is_file() and filecmp.cmp(staged, target, shallow=False):
        return ""
    if inputs.owns(target):
        return "the file of that name belongs to an input"
    if not _is_from_an_earlier_run(target, output):
        return f"a file of that name is there already, and did not come with {output.name}"
    return ""


def require_free_part(part: Path, output: Path, inputs: InputFiles) -> None:
    """Raise `RefractError` if a necessary part of `output` would replace an unrelated file."""
    inputs.refuse_as_companion(part)
    if part.exists() and not output.exists():
        raise RefractError(
            f"{output.name} needs the name {part.name} too, and would destroy the file {part}. "
            "Choose another name."
        )


def _is_from_an_earlier_run(companion: Path, output: Path) -> bool:
    if not companion.is_file():
        return False
    if companion.suffix == TABLE:  # a report holds a copy of each of its tables
        return output.is_file() and (
            b'base64,%b"' % base64.b64encode(companion.read_bytes()) in output.read_bytes()
        )
    is_anothers = not output.exists() and any(
        companion.with_suffix(ending).exists() for ending in LAYER_ENDINGS
    )
    text = companion.read_text(encoding="utf-8", errors="replace")
    return text.startswith(OPENING) and not is_anothers
