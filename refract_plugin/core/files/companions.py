"""The files that come with an output under names that the user did not choose.

A style or a report's table is left out if its name is taken. The parts of a Shapefile and the like
cannot be left out, so there the run is refused.
"""

import base64
import re
from collections.abc import Collection
from pathlib import Path
from urllib.parse import quote

from ...errors import RefractError
from .inputs import InputFiles, same_file

STYLE, TABLE = ".qml", ".csv"
LAYER_ENDINGS = (".gpkg", ".geojson", ".shp", ".fgb", ".kml", ".csv", ".tif", ".tiff", ".nc")
# How each of Refract's styles begins. QGIS writes a longer DOCTYPE, so its own are told apart.
OPENING = '<!DOCTYPE qgis>\n<qgis version="3.22.0"'
REPORT_ENDINGS = (".html", ".htm")
EMBEDDED = re.compile(r'<a download="(\w+\.csv)" href="data:text/csv;base64,([^"]*)"')
OWNER = "<!-- Made by Refract for "


def owner_mark(name: str) -> str:
    """Return the comment that ends a style, and names the file that it belongs to.

    Parameters
    ----------
    name : str
        The name of the layer's file.

    Returns
    -------
    str
        An XML comment, and a line break.

    Examples
    --------
    >>> owner_mark("a-b.gpkg").strip()
    '<!-- Made by Refract for a%2Db.gpkg -->'
    """
    return f"{OWNER}{quote(name).replace('-', '%2D')} -->\n"


def is_optional(companion: Path) -> bool:
    """Tell whether an output is whole without a file that comes with it.

    Parameters
    ----------
    companion : pathlib.Path
        That file.

    Returns
    -------
    bool
        True for a style and for a report's table.
    """
    return companion.suffix in (STYLE, TABLE)


def objection(staged: Path, output: Path, claimed: Collection[Path], inputs: InputFiles) -> str:
    """Say why an optional companion of an output may not take its place.

    Parameters
    ----------
    staged : pathlib.Path
        The new companion, in its hidden folder.
    output : pathlib.Path
        The final place of the output that it comes with.
    claimed : collection of pathlib.Path
        The places of the run's outputs, and of the companions that go before this one.
    inputs : InputFiles
        The run's inputs.

    Returns
    -------
    str
        The reason, for a warning. It is empty if the companion may be written.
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


def tables_of(report: Path) -> list[Path]:
    """Find the tables that came with a report, and that nobody has changed since.

    Parameters
    ----------
    report : pathlib.Path
        An output that is about to be replaced. It need not exist, nor be a report.

    Returns
    -------
    list of pathlib.Path
        The files beside it whose content the page itself holds.
    """
    if report.suffix.lower() not in REPORT_ENDINGS or not report.is_file():
        return []
    embedded = EMBEDDED.findall(report.read_text(encoding="utf-8", errors="replace"))
    tables = {report.with_name(f"{report.stem}_{name}"): content for name, content in embedded}
    return [
        table
        for table, content in tables.items()
        if table.is_file() and base64.b64encode(table.read_bytes()).decode() == content
    ]


def require_free_part(part: Path, output: Path, inputs: InputFiles) -> None:
    """Refuse a necessary part of an output, such as a .dbf, that would replace an unrelated file.

    Parameters
    ----------
    part : pathlib.Path
        The final place of the part.
    output : pathlib.Path
        The final place of the output.
    inputs : InputFiles
        The run's inputs.

    Raises
    ------
    RefractError
        If `part` is an input, or exists while `output` does not.
    """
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
    layers = map(style.with_suffix, LAYER_ENDINGS)
    others = [each for each in layers if each != output and each.exists()]
    if OWNER in text:
        others = [each for each in others if text.endswith(owner_mark(each.name))]
    return not others and not inputs.owns(style)


def _is_table_of(report: Path, table: Path, new: Path) -> bool:
    """Whether a table is the new one already, or is unchanged since an older report embedded it."""
    content = table.read_bytes()
    embedded = b'base64,%b"' % base64.b64encode(content)
    return content == new.read_bytes() or (report.is_file() and embedded in report.read_bytes())
