"""Build the plugin's zip, on any system and with Python alone.

Usage: python tools/build_zip.py [output folder]
"""

from __future__ import annotations

import configparser
import sys
import zipfile
from pathlib import Path

from manual import manual_files

ROOT = Path(__file__).resolve().parents[1]
PACKAGE = "refract_plugin"
# These lie beside the package in the repository, and inside it in QGIS. See also pyproject.toml.
MOVED_IN = ("processing", "icons", "metadata.txt", "LICENSE")
LEFT_OUT = ("__pycache__", ".pyc", ".aux.xml", "~", "Thumbs.db", "desktop.ini")


def files_under(place: Path) -> list[Path]:
    """A file, or those in a folder, but for what is hidden or was left by a program."""
    return [
        path
        for path in ([place] if place.is_file() else sorted(place.rglob("*")))
        if path.is_file()
        and not any(
            part.startswith(".") or part.endswith(LEFT_OUT) for part in path.relative_to(ROOT).parts
        )
    ]


def contents() -> dict[str, bytes]:
    """Each file of the plugin, by its path within the package."""
    places = {path: path.relative_to(ROOT / PACKAGE) for path in files_under(ROOT / PACKAGE)}
    for name in MOVED_IN:
        places.update({path: path.relative_to(ROOT) for path in files_under(ROOT / name)})
    found = {place.as_posix(): path.read_bytes() for path, place in places.items()}
    return {**found, **manual_files(ROOT, files_under(ROOT / "docs"), places)}


def build(folder: Path) -> Path:
    """Write the zip into a folder. The same sources give the same bytes."""
    metadata = configparser.ConfigParser(interpolation=None)
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    path = folder / f"{PACKAGE}-{metadata['general']['version']}.zip"
    files = contents()
    folder.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(path, "w") as archive:
        for name in sorted(files):
            member = zipfile.ZipInfo(f"{PACKAGE}/{name}")
            member.create_system, member.external_attr = 3, 0o100644 << 16  # Unix, readable by all
            archive.writestr(member, files[name], zipfile.ZIP_DEFLATED)
    return path


if __name__ == "__main__":
    if len(sys.argv) > 2 or sys.argv[-1].startswith("-"):
        sys.exit(__doc__)
    print(build(Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "dist"))
