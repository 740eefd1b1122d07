"""The settings of the installation of ITU's maps."""

from dataclasses import dataclass

from ..core.declarations import Parameter, choice, option
from .common import FilePath, require, require_choice, require_url

ITU_URL = "https://www.itu.int/dms_pubrec/itu-r/rec/p"
SOURCES = ("auto", "itur", "download")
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
        "The package itur, or ITU's website; auto takes itur if it is installed, and else "
        "downloads the maps that you lack."))
    base_url: str = option(Parameter(
        "BASE_URL", "text", "Address of ITU's zips", "ITU's website, or your own mirror of it.",
        ITU_URL, advanced=True))
    edition_19: bool = option(Parameter(
        "EDITION_19", "flag", "Also download the maps of P.530-19",
        "log K and dN75, which only the multipath method p530-19 needs. In INPUT they are found "
        "without this.", False))

    def __post_init__(self) -> None:
        require_choice("source", self.source, SOURCES)
        require(
            self.files is None or self.source == "auto",
            f"Give either INPUT or the SOURCE {self.source}, not both.",
        )
        require_url(self.base_url)
