"""Where Refract keeps data, most of which is the user's own."""

import os
import shutil
import sys
from pathlib import Path

BUILT_IN_GROUND = Path(__file__).parents[1] / "data" / "elevation.tif"
TERRAIN_PRODUCTS = ("copernicus-dem-30m", "copernicus-dem-90m", "esa-worldcover")


def data_folder(platform: str = sys.platform) -> Path:
    """`REFRACT_HOME` if that is set, else the platform's usual place. It need not exist yet.

    The toolbox, the command and the library share it, so it is no part of a QGIS profile.
    """
    if chosen := os.environ.get("REFRACT_HOME"):
        return Path(chosen).expanduser()
    if platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local") / "Refract"
    if platform == "darwin":
        return Path.home() / "Library" / "Application Support" / "Refract"
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share") / "refract"


def terrain_folder() -> Path:
    """Where downloaded terrain and land cover are kept."""
    return data_folder() / "terrain"


def terrain_bytes() -> int:
    """The size of what has been downloaded into `terrain_folder`."""
    paths = (path for name in TERRAIN_PRODUCTS for path in (terrain_folder() / name).rglob("*"))
    return sum(path.stat().st_size for path in paths if path.is_file())


def clear_terrain() -> None:
    """Delete the downloaded terrain and land cover, but no other file that lies beside them."""
    for name in TERRAIN_PRODUCTS:
        shutil.rmtree(terrain_folder() / name, ignore_errors=True)
