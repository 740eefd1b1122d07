"""Which files a run reads, so that none of them is replaced by one of its outputs."""

import html
import os
import re
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

from ...errors import RefractError
from .write_checks import geopackage_layers

SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj")
# Of the endings that outputs have, those that a reader of a folder would take for data.
DATA_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".ods", ".nc", ".html", ".htm")
SEARCHED_BYTES = 2**22  # at each end of a file, for Refract's mark
VRT_SOURCE = re.compile(r"<(?:SourceFilename|SourceDataset|SrcDataSource)[^>]*>([^<]+)<")


def file_behind(source: str) -> Path:
    """The file that a data source of GDAL's or QGIS's names.

    >>> [file_behind(s).name for s in ("a.gpkg|layername=b", 'NETCDF:"c.nc":g', "GPKG:d.gpkg:e")]
    ['a.gpkg', 'c.nc', 'd.gpkg']
    """
    if _exists(Path(source)):
        return Path(source)
    if source.startswith("file:"):
        return Path(url2pathname(urlparse(source).path))
    if quoted := re.match(r"""(?:\w+:)?dbname='(.+?)'(?:\s|$)|\w\w+:"(.+)":""", source):
        return Path(quoted[1] or quoted[2])
    if unquoted := re.fullmatch(r"\w\w+:(.+):[^:]*", source):
        return Path(unquoted[1])
    if packed := re.match(r"/vsi(?:zip|gzip|tar|7z)/(.+)", source):
        inner = Path(re.sub("[{}]", "", packed[1].partition("|")[0]))
        return next((path for path in (inner, *inner.parents) if path.is_file()), inner)
    return Path(source.partition("|")[0]).expanduser()


def layer_in(source: str) -> str | None:
    """The layer that a data source names within its file, if it does.

    >>> layer_in("a.gpkg|layername=b"), layer_in('''ogr:dbname='a.gpkg' table="c" (geom)''')
    ('b', 'c')
    """
    named = re.search(r'\|layername=([^|]+)|\btable="([^"]+)"|^GPKG:.+:([^:]+)$', source)
    return next(filter(None, named.groups())) if named else None


def same_file(first: Path, second: Path) -> bool:
    """Whether two paths lead to one file, through links or in another spelling."""
    if _exists(first) and _exists(second):
        return first.samefile(second)
    return os.path.realpath(first) == os.path.realpath(second)


class InputFiles:
    """The files and folders of a run's inputs."""

    def __init__(self) -> None:
        self._sources: set[tuple[str, Path, str | None]] = set()

    def add(self, key: str, source: str) -> None:
        """Record the data source of the parameter `key`, with all files that it draws on."""
        path = file_behind(source)
        if (key, path, layer_in(source)) in self._sources:
            return
        self._sources.update((key, part, layer_in(source)) for part in _with_companions(path))
        if path.suffix.lower() == ".vrt" and path.is_file():
            for tile in VRT_SOURCE.findall(path.read_text(encoding="utf-8", errors="replace")):
                self.add(key, str((path.parent / file_behind(html.unescape(tile))).resolve()))

    def refuse_as_output(self, output: Path) -> None:
        """Raise `RefractError` if writing to `output` would destroy an input."""
        for part in _with_companions(output):
            self.refuse_as_companion(part)
        for key, path, _ in self._sources:
            if _exists(path) and path.is_dir() and _is_data_in(path, output):
                raise RefractError(
                    f"The output {output} is one of the files in the input {key}, and would "
                    "destroy it. Choose another file."
                )

    def refuse_as_companion(self, file: Path) -> None:
        """Raise `RefractError` if a file that comes with an output is itself an input."""
        for key, path, _ in self._sources:
            if same_file(path, file):
                raise RefractError(
                    f"The output {file} is also the input {key}, and would destroy it. "
                    "Choose another file."
                )

    def owns(self, file: Path) -> bool:
        """Whether a file is an input, or the style that QGIS loads with one."""
        return any(
            same_file(path, file) or (path.is_file() and same_file(path.with_suffix(".qml"), file))
            for _, path, _ in self._sources
            if _exists(path)
        )

    def refuse_as_output_layer(self, destination: str) -> None:
        """Raise `RefractError` if a layer that is to be added to a file is an input there."""
        file, layer = file_behind(destination), (layer_in(destination) or "").lower()
        for key, path, name in self._sources:
            if same_file(path, file) and (name or _first_layer(path)).lower() == layer:
                raise RefractError(
                    f"The output layer {layer} in {file} is also the input {key}, and would "
                    "destroy it. Choose another name for the layer."
                )


def _first_layer(path: Path) -> str:
    """The layer that is read of a GeoPackage if none is named."""
    return next(iter(geopackage_layers(path)), "")


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except OSError:  # a data source may be too long for a path
        return False


def _with_companions(path: Path) -> list[Path]:
    is_shapefile = path.suffix.lower() == ".shp"
    return [path, *map(path.with_suffix, SHAPEFILE_PARTS)] if is_shapefile else [path]


def _is_data_in(folder: Path, output: Path) -> bool:
    """Whether `output` is read as part of a folder, and is not what an earlier run wrote there."""
    if output.suffix.lower() not in DATA_ENDINGS or not output.is_file() or _is_an_output(output):
        return False
    if any(same_file(folder, parent) for parent in output.parents):
        return True
    return any(same_file(path, output) for path in folder.rglob("*") if path.is_symlink())


def _is_an_output(path: Path) -> bool:
    with path.open("rb") as file:
        head = file.read(SEARCHED_BYTES)
        file.seek(max(path.stat().st_size - SEARCHED_BYTES, 0))
        tail = file.read()
    if path.suffix.lower() == ".csv":
        names = set(head.partition(b"\n")[0].strip().split(b","))
        return {b"lon", b"lat", b"note"} <= names and bool(names & {b"n0", b"r001", b"r_gamma"})
    return b"refract_version" in head or b"<footer>Made by Refract" in tail
