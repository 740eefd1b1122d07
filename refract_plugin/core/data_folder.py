"""The folder in which Refract keeps a user's own data."""

import os
import sys
from pathlib import Path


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
