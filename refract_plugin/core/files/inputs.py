"""Which files a run reads, so that none of them is replaced by one of its outputs."""

import html
import os
import re
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

from ...errors import RefractError
from ..network.layout import HOPS, RADIOS, SETTINGS, SITES
from ..network.storage import is_network
from .write_checks import geopackage_layers

SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj")
# Of the endings that outputs have, those that a reader of a folder would take for data.
DATA_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".ods", ".nc", ".html", ".htm")
SEARCHED_BYTES = 2**22  # at each end of a file, for Refract's mark
VRT_SOURCE = re.compile(r"<(?:SourceFilename|SourceDataset|SrcDataSource)[^>]*>([^<]+)<")


def file_behind(source: str) -> Path:
    """Return the file that a data source of GDAL's or QGIS's names.

    Parameters
    ----------
    source : str
        A path, a URI, or a source that names a layer or a member of an archive.

    Returns
    -------
    pathlib.Path
        The file, which need not exist.

    Examples
    --------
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
    """Return the layer that a data source names within its file.

    Parameters
    ----------
    source : str
        A data source of GDAL's or QGIS's.

    Returns
    -------
    str or None
        The layer's name, or None if the source names none.

    Examples
    --------
    >>> layer_in("a.gpkg|layername=b"), layer_in('''ogr:dbname='a.gpkg' table="c" (geom)''')
    ('b', 'c')
    """
    named = re.search(r'\|layername=([^|]+)|\btable="([^"]+)"|^GPKG:.+:([^:]+)$', source)
    return next(filter(None, named.groups())) if named else None


def same_file(first: Path, second: Path) -> bool:
    """Tell whether two paths lead to one file, through links or in another spelling.

    Parameters
    ----------
    first, second : pathlib.Path
        The paths, which need not exist.

    Returns
    -------
    bool
        Whether writing to one would change the other.
    """
    if _exists(first) and _exists(second):
        return first.samefile(second)
    return os.path.realpath(first) == os.path.realpath(second)


class InputFiles:
    """The files and folders of a run's inputs."""

    def __init__(self) -> None:
        self._sources: set[tuple[str, Path, str | None]] = set()

    def add(self, key: str, source: str) -> None:
        """Record an input, with all files that it draws on, such as the tiles of a VRT.

        Parameters
        ----------
        key : str
            The key of its parameter, for messages.
        source : str
            Its path or data source.
        """
        path = file_behind(source)
        if (key, path, layer_in(source)) in self._sources:
            return
        self._sources.update((key, part, layer_in(source)) for part in _file_parts(path))
        if path.suffix.lower() == ".vrt" and path.is_file():
            for tile in VRT_SOURCE.findall(path.read_text(encoding="utf-8", errors="replace")):
                self.add(key, str((path.parent / file_behind(html.unescape(tile))).resolve()))

    def refuse_as_output(self, output: Path) -> None:
        """Refuse an output that would destroy an input.

        Parameters
        ----------
        output : pathlib.Path
            The file that is to be written.

        Raises
        ------
        RefractError
            If it or one of its parts is an input, or it is a data file in an input folder.
        """
        for part in _file_parts(output):
            self.refuse_as_companion(part)
        for key, path, _ in self._sources:
            if _exists(path) and path.is_dir() and _is_data_in(path, output):
                raise RefractError(
                    f"The output {output} is one of the files in the input {key}, and would "
                    "destroy it. Choose another file."
                )

    def refuse_as_companion(self, file: Path) -> None:
        """Refuse a file that comes with an output if it is itself an input.

        Parameters
        ----------
        file : pathlib.Path
            The file that is to be written.

        Raises
        ------
        RefractError
            If it is an input.
        """
        for key, path, _ in self._sources:
            if same_file(path, file):
                raise RefractError(
                    f"The output {file} is also the input {key}, and would destroy it. "
                    "Choose another file."
                )

    def owns(self, file: Path) -> bool:
        """Tell whether a file belongs to an input.

        Parameters
        ----------
        file : pathlib.Path
            Any file.

        Returns
        -------
        bool
            Whether it is an input, or the style that QGIS loads with one.
        """
        return any(
            same_file(path, file) or (path.is_file() and same_file(path.with_suffix(".qml"), file))
            for _, path, _ in self._sources
            if _exists(path)
        )

    def refuse_as_output_layer(self, destination: str) -> None:
        """Refuse to add a layer to a file in which that layer is an input.

        Parameters
        ----------
        destination : str
            The data source of the new layer, such as "a.gpkg|layername=b".

        Raises
        ------
        RefractError
            If the layer is an input, or a table of a network.
        """
        file, layer = file_behind(destination), (layer_in(destination) or "").lower()
        if layer in (SITES, HOPS, RADIOS, SETTINGS) and is_network(file):
            raise RefractError(f"{layer} is a table of the network {file}. Choose another name.")
        for key, path, name in self._sources:
            if same_file(path, file) and (name or _first_layer(path)).lower() == layer:
                raise RefractError(
                    f"The output layer {layer} in {file} is also the input {key}, and would "
                    "destroy it. Choose another name for the layer."
                )


def _first_layer(path: Path) -> str:
    """Return the layer of a GeoPackage that is read if none is named."""
    return next(iter(geopackage_layers(path)), "")


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except OSError:  # a data source may be too long for a path
        return False


def _file_parts(path: Path) -> list[Path]:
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
