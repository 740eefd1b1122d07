"""Refract: measured radio refractivity for link planning.

Each algorithm of the toolbox is a function here, under its id:

    import refract_plugin as refract
    maps = refract.grid_occultations("occultations", extent=(6, 36, 19, 47))
    links = refract.link_gradients("links.gpkg", g=maps["g"])

Importing this package loads neither QGIS nor any scientific package.
"""

# This file and what it imports must load on a Python that is too old for the rest, to say so.
import sys
from typing import Any

# QGIS may leave modules of an earlier load behind, and after an upgrade they fit these no longer.
for _stale in [name for name in list(sys.modules) if name.startswith(f"{__name__}.")]:
    del sys.modules[_stale]

from . import old_names  # noqa: E402
from .core.version import __version__ as __version__  # noqa: E402

LEAST_PYTHON = (3, 10)

old_names.install()


def _python_refusal() -> str:
    """Why Refract cannot run on this Python; empty if it can."""
    if sys.version_info[:2] >= LEAST_PYTHON:
        return ""
    needed, found = (".".join(map(str, each[:2])) for each in (LEAST_PYTHON, sys.version_info))
    return (
        f"Refract needs Python {needed} or later, and this is Python {found}. QGIS brings its "
        "own Python on Windows and macOS, so install a current QGIS there."
    )


def classFactory(iface: Any) -> Any:
    """The entry point that QGIS calls."""
    if refusal := _python_refusal():
        from .processing.old_python import OldPythonNotice

        return OldPythonNotice(iface, refusal)
    from .processing.plugin import RefractPlugin

    return RefractPlugin()


def __getattr__(name: str) -> Any:
    """The library's public names. They are made on first use, which keeps the import light."""
    # QGIS asks for qCleanupResources while it unloads the plugin, and an import then breaks it.
    if name == "__all__" or not name.startswith(("_", "qCleanup")):
        if refusal := _python_refusal():
            raise AttributeError(refusal)
        from .toolbox.library.functions import PUBLIC

        if name == "__all__":
            return list(PUBLIC)
        if name in PUBLIC:
            return PUBLIC[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*globals(), *__getattr__("__all__")])
