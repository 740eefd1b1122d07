"""Which releases of the pure-Python packages fit the numpy, pandas and GDAL that QGIS brings.

pip cannot tell, because it is kept from looking at dependencies: it would replace those.
"""

import re
from collections.abc import Mapping

PURE_PYTHON = (
    "packaging", "et_xmlfile", "six", "bitstring", "xarray", "rioxarray", "openpyxl", "pybufrkit",
    "pycoare",
)  # fmt: skip
# In the order in which they are installed, each after the packages that it needs.
COMPANIONS = {
    "xarray": ("packaging",), "rioxarray": ("packaging",), "openpyxl": ("et_xmlfile",),
    "pybufrkit": ("six", "bitstring"),
}  # fmt: skip
SOURCE_ONLY = ("pybufrkit",)  # published without a wheel, so pip has to pack one
# Releases, the newest first, with the least versions that their wheels' metadata ask for.
RELEASES: dict[str, dict[str, dict[str, str]]] = {
    "xarray": {
        "2026.12.0": {"python": "3.12", "numpy": "2.2", "pandas": "2.3", "packaging": "25"},
        "2026.2.0": {"python": "3.11", "numpy": "1.26", "pandas": "2.2", "packaging": "24.1"},
        "2025.6.1": {"numpy": "1.24", "pandas": "2.1", "packaging": "23.2"},
        "2024.7.0": {"numpy": "1.23", "pandas": "2.0", "packaging": "23.1"},
        "2023.1.0": {},
    },
    "rioxarray": {
        "0.23.0": {"python": "3.12", "numpy": "2", "rasterio": "1.4.3", "xarray": "2026.2"},
        "0.19.0": {"rasterio": "1.4.3", "xarray": "2024.7"},
        "0.18.2": {"rasterio": "1.3.7", "xarray": "2024.7"},
        "0.15.7": {"rasterio": "1.3"},
        "0.13.3": {},
    },
    "bitstring": {"3.1.9": {}},  # later ones need a compiled package
    "pybufrkit": {"0.2.25": {}},
    "pycoare": {"0.4.3": {}},
}


def newest_fitting(name: str, host: Mapping[str, str]) -> str | None:
    """The newest known release whose needs the host's versions meet; None if any will do.

    >>> newest_fitting("xarray", {"python": "3.11.2", "numpy": "1.24.2", "pandas": "1.5.3"})
    '2023.1.0'
    """
    return next(iter(_fitting_releases(name, host)), None)


def requirement(name: str, host: Mapping[str, str]) -> str:
    """What pip is asked for. It reaches one step back, for a source that lacks the newest.

    >>> requirement("xarray", {"python": "3.12.7", "numpy": "2.4.0", "pandas": "3.0.1"})
    'xarray>=2026.2.0,<=2026.12.0'
    """
    fitting = _fitting_releases(name, host)[:2]
    return f"{name}>={fitting[-1]},<={fitting[0]}" if fitting else name


def _fitting_releases(name: str, host: Mapping[str, str]) -> list[str]:
    """A package that the host lacks will be installed afresh, and so counts as new enough."""
    return [
        release
        for release, needs in RELEASES.get(name, {}).items()
        if all(_numbers(host.get(each, least)) >= _numbers(least) for each, least in needs.items())
    ]


def _numbers(version: str) -> list[int]:
    return [int(part) for part in re.findall(r"\d+", version)[:3]]
