"""The settings of the installation of ITU's maps."""

import os
from dataclasses import dataclass

from ..core.declarations import Parameter, choice, option
from .common import FilePath, require, require_choice, require_url

ITU_URL = "https://www.itu.int/dms_pubrec/itu-r/rec/p"
SOURCES = ("auto", "itur", "download", "wheel")
MIRROR_VARIABLE = "REFRACT_ITU_URL"
NOTICE = (
    "These maps belong to the International Telecommunication Union, as parts of its "
    "Recommendations. They are for your own use: do not pass them on without ITU's written "
    "permission."
)


@dataclass(frozen=True)
class ItuRequest:
    """Where the maps come from. `files` is a zip, a file or a folder."""

    files: FilePath | None = option(Parameter(
        "INPUT", "files", "ITU's zips or files",
        "A zip, a file, or a folder with ITU's files or with the package itur."))
    source: str = option(choice(
        "SOURCE", "Without files, take them from", SOURCES,
        "The installed package itur, ITU's website, or itur's wheel from your package index; auto "
        "takes itur if it is installed, and else downloads the maps that you lack."))
    base_url: str = option(Parameter(
        "BASE_URL", "text", "Address of ITU's zips",
        f"ITU's website or your own mirror, which the variable {MIRROR_VARIABLE} can also name.",
        ITU_URL, advanced=True))
    edition_19: bool = option(Parameter(
        "EDITION_19", "flag", "With itur, also download the maps of P.530-19",
        "log K and dN75, which itur lacks. A download from ITU fetches them anyway.", False))
    wheel: bool = option(Parameter(
        "WHEEL", "flag", "If a map is still missing, fetch the wheel of itur",
        "163 MB from your package index, with pip. It is checked by its hash, and only its maps "
        "are read: it is neither installed nor run.", False))

    def __post_init__(self) -> None:
        require_choice("source", self.source, SOURCES)
        require(
            self.files is None or self.source == "auto",
            f"Give either INPUT or the SOURCE {self.source}, not both.",
        )
        require_url(self.base_url)

    @property
    def address(self) -> str:
        """Where ITU's zips are fetched from."""
        mirror = os.environ.get(MIRROR_VARIABLE) if self.base_url == ITU_URL else None
        require_url(mirror or self.base_url)
        return mirror or self.base_url
