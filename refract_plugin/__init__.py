"""Refract: measured radio refractivity for link planning.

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
