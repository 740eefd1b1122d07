"""Outputs appear whole and together, or not at all."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ...errors import RefractError
from ...monitor import SILENT
from ..network.storage import is_network
from . import FilePath
from .companions import is_optional, objection, require_free_part, tables_of
from .hidden_folders import HiddenFolder
from .inputs import InputFiles
from .write_checks import not_written, require_room

# Statistics, overviews and indexes of an older file would misdescribe the one that replaces it.
STALE_ENDINGS = (".aux.xml", ".ovr", ".msk", "-wal", "-shm", "-journal")
STALE_SHAPEFILE_PARTS = (".qix", ".sbn", ".sbx", ".prj", ".qpj", ".cpg")
# By the kind of output, where its name has to fit.
ENDINGS = {"map": (".tif", ".tiff"), "figure": (".png", ".svg", ".pdf"), "network": (".gpkg",)}


class Staging:
    """A hidden folder beside each output, in which it and its companion files are written.

    Parameters
    ----------
    warn : callable, optional
        Is told of each companion that is left out because its name is taken.

    Attributes
    ----------
    inputs : InputFiles
        No file that has been added to these is replaced.
    """

    def __init__(self, warn: Callable[[str], None] = SILENT.warn) -> None:
        self.inputs, self._warn = InputFiles(), warn
        self._folders: dict[Path, HiddenFolder] = {}

    def path(self, destination: FilePath) -> Path:
        """Reserve an output's place. Ask before the work, so that a bad place fails early.

        Parameters
        ----------
        destination : path-like
            Where the output is to end up.

        Returns
        -------
        pathlib.Path
            Where to write it: the same name, in a hidden folder.

        Raises
        ------
        RefractError
            If the place is another output's, an input, a network, no plain file, held open or not
            writable, or the ending of a Shapefile is not in lower case.
        """
        final = Path(destination).expanduser().resolve()
        if final in self._folders:
            raise RefractError(f"Two outputs would both be written to {final}.")
        if final.exists() and not final.is_file():
            raise RefractError(f"The output {final} is a folder or a device, not a file.")
        if final.suffix.lower() == ".shp" and final.suffix != ".shp":
            raise RefractError(
                f"The name of the Shapefile {final} must end in .shp, in lower case."
            )
        self.inputs.refuse_as_output(final)
        if is_network(final):
            raise RefractError(
                f"The output {final} is a network, which no run replaces. Choose another file."
            )
        refuse_if_held_open(final)
        self._folders[final] = _make_hidden_folder(final)
        return self._folders[final].path / final.name

    def commit(self) -> None:
        """Move everything into place. If that fails or is interrupted, the older files return.

        Raises
        ------
        RefractError
            If a file may be cut short, would destroy an unrelated one, or cannot be moved.
        """
        claimed = self._settle_companions()
        for folder in self._folders.values():
            for file in filter(Path.is_file, folder.files()):
                require_room(file)
        begun: list[tuple[Path, Path]] = []
        try:
            for final, folder in self._folders.items():
                # An older report's table would pass for one of the new page.
                outdated = [
                    table
                    for table in tables_of(final)
                    if table not in claimed and not self.inputs.owns(table)
                ]
                for source, target in _plan_moves(final, folder, outdated):
                    target.parent.mkdir(exist_ok=True)
                    begun.append((source, target))
                    source.replace(target)
        except OSError as error:
            _undo(begun)
            raise RefractError(
                f"{final} cannot be replaced: {error.strerror}. Is it open somewhere?"
            ) from error
        except BaseException:
            _undo(begun)
            raise

    def _settle_companions(self) -> set[Path]:
        """Drop each style or table whose name is taken, and refuse parts that would do harm.

        Returns the places of all outputs and their companions.
        """
        claimed = set(self._folders)
        for final, folder in self._folders.items():
            for file in folder.files():
                target = final.with_name(file.name)
                if target == final:
                    continue
                if not is_optional(file):
                    require_free_part(target, final, self.inputs)
                elif reason := objection(file, final, claimed, self.inputs):
                    self._warn(f"{target.name} is not written beside {final.name}: {reason}.")
                    file.unlink()
                claimed.add(target)
        return claimed

    def discard(self) -> None:
        """Remove the hidden folders."""
        for folder in self._folders.values():
            folder.remove()


def refuse_if_held_open(file: Path) -> None:
    """Refuse a file that Windows cannot replace because a program has it open.

    Parameters
    ----------
    file : pathlib.Path
        The file that is to be replaced. It need not exist.

    Raises
    ------
    RefractError
        If it is open, on Windows only.
    """
    if sys.platform == "win32" and file.is_file():
        try:
            file.rename(file)  # changes nothing, and is refused exactly when a replacement would be
        except PermissionError as error:
            raise RefractError(
                f"{file} is open in QGIS or another program, and Windows cannot replace an open "
                "file. Close it or remove its layer, or choose another name."
            ) from error


def _make_hidden_folder(final: Path) -> HiddenFolder:
    try:
        final.parent.mkdir(parents=True, exist_ok=True)
        return HiddenFolder(final.parent)
    except OSError as error:
        raise RefractError(f"{final} cannot be written: {error.strerror}.") from error


def _plan_moves(final: Path, folder: HiddenFolder, outdated: list[Path]) -> list[tuple[Path, Path]]:
    new = {file: final.with_name(file.name) for file in folder.files()}
    old = {*new.values(), *(final.with_name(final.name + ending) for ending in STALE_ENDINGS)}
    old.update(outdated)
    if final.suffix.lower() == ".shp" and final.exists():
        old.update(map(final.with_suffix, STALE_SHAPEFILE_PARTS))
    aside = [(file, folder.aside / file.name) for file in sorted(old) if file.is_file()]
    return [*aside, *new.items()] if new else []


def _undo(moves: list[tuple[Path, Path]]) -> None:
    """Take back moves, of which the last may not have happened."""
    for source, target in reversed(moves):
        if not source.exists() and target.exists():
            target.replace(source)


@contextmanager
def trial_beside(path: Path) -> Iterator[Path]:
    """Provide a place to try out a layer that is to be added to a file, to show that it will fit.

    Parameters
    ----------
    path : pathlib.Path
        The file that is to get the layer.

    Yields
    ------
    pathlib.Path
        A path of the same name in a hidden folder, which is removed after the block.

    Raises
    ------
    RefractError
        If the folder cannot be made, or the trial leaves no room on the disk.
    """
    folder = _make_hidden_folder(path)
    try:
        yield folder.path / path.name
        require_room(folder.path / path.name)
    finally:
        folder.remove()


@contextmanager
def staged(warn: Callable[[str], None] = SILENT.warn) -> Iterator[Staging]:
    """Stage outputs, and move them into place together if the block succeeds.

    Parameters
    ----------
    warn : callable, optional
        Is told of each companion that is left out because its name is taken.

    Yields
    ------
    Staging
        Its `path` says where to write each output.

    Raises
    ------
    RefractError
        If the outputs cannot be moved into place.
    """
    staging = Staging(warn)
    try:
        yield staging
        staging.commit()
    finally:
        staging.discard()


def require_ending(path: FilePath, endings: tuple[str, ...]) -> None:
    """Refuse an output whose name promises a format that is not written.

    Parameters
    ----------
    path : path-like
        The output. The case of its ending does not matter.
    endings : tuple of str
        The endings that are allowed, in lower case and with the dot.

    Raises
    ------
    RefractError
        If the name has none of them.
    """
    if Path(path).suffix.lower() not in endings:
        raise RefractError(f"The name of {path} must end in {' or '.join(endings)}.")


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn a library's failure to write, such as on a full disk, into an error for the user.

    Parameters
    ----------
    path : pathlib.Path
        The file that the block writes, for the message.

    Yields
    ------
    None
        While the file is written.

    Raises
    ------
    RefractError
        In place of any other exception from the block.
    """
    try:
        yield
    except RefractError:
        raise
    except Exception as error:  # GDAL's and netCDF's bindings share no base class
        raise not_written(path, error) from error
