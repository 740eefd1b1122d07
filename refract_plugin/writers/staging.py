"""Outputs appear whole and together, or not at all."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import RefractError
from ..options import FilePath

# Statistics, overviews and indexes of an older file would misdescribe the one that replaces it.
STALE_ENDINGS = (".aux.xml", ".ovr", ".msk", "-wal", "-shm", "-journal")
STALE_SHAPEFILE_PARTS = (".qix", ".sbn", ".sbx", ".prj", ".qpj", ".cpg")


class Staging:
    """A hidden folder beside each output, in which it and its companion files are written."""

    def __init__(self) -> None:
        self._folders: dict[Path, Path] = {}

    def path(self, destination: FilePath) -> Path:
        """Where to write an output. Ask before the work, so that a bad place fails early."""
        final = Path(destination).expanduser().resolve()
        if final in self._folders:
            raise RefractError(f"Two outputs would both be written to {final}.")
        if final.exists() and not final.is_file():
            raise RefractError(f"The output {final} is a folder or a device, not a file.")
        try:
            final.parent.mkdir(parents=True, exist_ok=True)
            self._folders[final] = Path(tempfile.mkdtemp(prefix=".refract-", dir=final.parent))
        except OSError as error:
            raise RefractError(f"{final} cannot be written: {error.strerror}.") from error
        return self._folders[final] / final.name

    def commit(self) -> None:
        """Move everything into place. If one move fails, the older files all come back."""
        moved: list[tuple[Path, Path]] = []
        try:
            for final, folder in self._folders.items():
                for source, target in _moves(final, folder):
                    source.replace(target)
                    moved.append((source, target))
        except OSError as error:
            for source, target in reversed(moved):
                target.replace(source)
            raise RefractError(
                f"{final} cannot be replaced: {error.strerror}. Is it open somewhere?"
            ) from error

    def discard(self) -> None:
        """Remove the hidden folders."""
        for folder in self._folders.values():
            shutil.rmtree(folder, ignore_errors=True)


def _moves(final: Path, folder: Path) -> list[tuple[Path, Path]]:
    new = {file: final.with_name(file.name) for file in folder.iterdir()}
    old = {*new.values(), *(final.with_name(final.name + ending) for ending in STALE_ENDINGS)}
    if final.suffix.lower() == ".shp":
        old.update(map(final.with_suffix, STALE_SHAPEFILE_PARTS))
    aside = [(file, folder / f"old-{file.name}") for file in sorted(old) if file.is_file()]
    return [*aside, *new.items()] if new else []


@contextmanager
def staged() -> Iterator[Staging]:
    """A staging area that is committed if the block succeeds."""
    staging = Staging()
    try:
        yield staging
        staging.commit()
    finally:
        staging.discard()


def require_ending(path: FilePath, endings: tuple[str, ...]) -> None:
    """Refuse an output whose name promises a format that is not written."""
    if Path(path).suffix.lower() not in endings:
        raise RefractError(f"The name of {path} must end in {' or '.join(endings)}.")


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn a library's failure to write, such as on a full disk, into an error for the user."""
    try:
        yield
    except RefractError:
        raise
    except Exception as error:  # GDAL's and netCDF's bindings share no base class
        raise RefractError(f"{path.name} could not be written: {error}") from error
