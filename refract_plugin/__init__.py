"""Refract: measured radio refractivity for link planning.

Each algorithm of the toolbox is a function here, under its id:

    import refract_plugin as refract
    maps = refract.grid_occultations("occultations", extent=(6, 36, 19, 47))
    links = refract.link_gradients("links.gpkg", g=maps["g"])

Importing this package loads neither QGIS nor any scientific package.
"""

from typing import Any

from . import old_names

__version__ = "0.1.0"

old_names.install()


def classFactory(iface: Any) -> Any:
    """The entry point that QGIS calls."""
    from .processing.plugin import RefractPlugin

    return RefractPlugin()


def __getattr__(name: str) -> Any:
    """The library's public names. They are made on first use, which keeps the import light."""
    if name == "__all__" or not name.startswith("_"):
        from .library.functions import PUBLIC

        if name == "__all__":
            return list(PUBLIC)
        if name in PUBLIC:
            return PUBLIC[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*globals(), *__getattr__("__all__")])
