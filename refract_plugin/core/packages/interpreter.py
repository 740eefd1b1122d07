"""Where the Python is that QGIS runs on.

`sys.executable` does not say: it is QGIS itself on Windows and macOS, and on Linux whichever
`python3` comes first on PATH.
"""

import os
import sys
from pathlib import Path

USUAL_ON_MACOS = "/Applications/QGIS.app/Contents/MacOS/python"


def interpreter(platform: str = sys.platform) -> Path | None:
    """The program that starts the running Python, or None if it cannot be found."""
    places = interpreter_paths(platform, Path(sys.executable), Path(os.__file__).parent)
    return next(filter(Path.is_file, places), None)


def interpreter_paths(platform: str, program: Path, library: Path) -> list[Path]:
    """Where the interpreter may be, the likeliest first.

    Parameters
    ----------
    platform
        As `sys.platform`.
    program
        `sys.executable`.
    library
        The folder of Python's standard library.
    """
    if platform == "win32":  # <prefix>/Lib, in OSGeo4W and in conda
        return [library.parent / "python.exe", program.with_name("python3.exe")]
    versioned = f"python{sys.version_info[0]}.{sys.version_info[1]}"
    beside_library = library.parents[1] / "bin" / versioned  # <prefix>/lib/python3.x
    bundles = [each for each in (*library.parents, *program.parents) if each.suffix == ".app"]
    in_bundles = [
        bundle / "Contents" / "MacOS" / name
        for bundle in bundles
        for name in ("python", "bin/python3", versioned)
    ]
    return [*in_bundles, beside_library] if platform == "darwin" else [beside_library]


def shown_interpreter(platform: str) -> str:
    """What a user types to start QGIS's Python: in the OSGeo4W Shell, or in macOS's Terminal."""
    if platform == "win32":
        return "python"
    found = interpreter(platform) if sys.platform == "darwin" else None
    return f'"{found or USUAL_ON_MACOS}"'
