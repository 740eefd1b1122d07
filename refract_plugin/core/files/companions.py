"""The files that come with an output under names that the user did not choose.

A style or a report's table is left out if its name is taken. The parts of a Shapefile and the like
cannot be left out, so there the run is refused.
"""

import base64
from collections.abc import Collection
from pathlib import Path
from urllib.parse import quote

from ...errors import RefractError
from .inputs import InputFiles, same_file

STYLE, TABLE = ".qml", ".csv"
LAYER_ENDINGS = (".gpkg", ".geojson", ".shp", ".fgb", ".kml", ".csv", ".tif", ".tiff", ".nc")
# How each of Refract's styles begins. QGIS writes a longer DOCTYPE, so its own are told apart.
OPENING = '<!DOCTYPE qgis>\n<qgis version="3.22.0"'
OWNER = "<!-- Made by Refract for "


def owner_mark(name: str) -> str:
    """The comment that ends the style of a file of that name."""
    return f"{OWNER}{quote(name).replace('-', '%2D')} -->\n"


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
        return ""
    if target.is_file() and target.suffix == STYLE and _is_style_of(output, target, inputs):
        return ""
    if inputs.owns(target):
        return "the file of that name belongs to an input"
    if target.is_file() and target.suffix == TABLE and _is_table_of(output, target, staged):
        return ""
    return f"a file of that name is there already, and did not come with {output.name}"


def require_free_part(part: Path, output: Path, inputs: InputFiles) -> None:
    """Raise `RefractError` if a necessary part of `output` would replace an unrelated file."""
    inputs.refuse_as_companion(part)
    if part.exists() and not output.exists():
        raise RefractError(
            f"{output.name} needs the name {part.name} too, and would destroy the file {part}. "
            "Choose another name."
        )


def _is_style_of(output: Path, style: Path, inputs: InputFiles) -> bool:
    """Whether Refract wrote a style for this output, or for none that is still there."""
    text = style.read_text(encoding="utf-8", errors="replace")
    if not text.startswith(OPENING):
        return False
    if text.endswith(owner_mark(output.name)):
        return True
    others = [
        each for each in map(style.with_suffix, LAYER_ENDINGS) if each != output and each.exists()
    ]
    if OWNER in text:
        others = [each for each in others if text.endswith(owner_mark(each.name))]
    return not others and not inputs.owns(style)


def _is_table_of(report: Path, table: Path, new: Path) -> bool:
    """Whether a table is the new one already, or is unchanged since an older report embedded it."""
    content = table.read_bytes()
    return content == new.read_bytes() or (
        report.is_file() and b'base64,%b"' % base64.b64encode(content) in report.read_bytes()
    )
