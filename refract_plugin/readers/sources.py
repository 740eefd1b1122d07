"""The files in a folder or archive, as streams. Nothing is unpacked to disk."""

import bz2
import gzip
import io
import lzma
import os
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any, TypeVar

from ..errors import RefractError, Unusable
from ..monitor import Monitor
from ..options import FilePath
from ..tally import Tally

DEEPEST = 6  # archives and compressions around one file
LARGEST = 128 * 2**20  # bytes of a file that has to be held in memory whole
CHUNK = 2**20
HEAD = 4096
DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, tarfile.TarError, zipfile.BadZipFile)
DECOMPRESSORS: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}

Item = TypeVar("Item")


class Source:
    """One file, read once from start to end. `head` shows its first bytes at any time."""

    def __init__(self, name: str, stream: IO[bytes], check: Callable[[], None]) -> None:
        self.name, self.stream, self._check = name, stream, check
        self.head = self._unread = stream.read(HEAD)

    @property
    def path(self) -> Path | None:
        """Where the file is, unless it is packed."""
        return Path(self.stream.name) if type(self.stream) is io.BufferedReader else None

    def read(self, size: int = CHUNK) -> bytes:
        """The next bytes, `size` at most, and none at the end."""
        self._check()
        data, self._unread = self._unread[:size], self._unread[size:]
        return data + self.stream.read(size - len(data)) if len(data) < size else data

    def whole(self) -> bytes:
        """All the bytes that are left."""
        chunks = []
        while chunk := self.read():
            chunks.append(chunk)
            if len(chunks) * CHUNK > LARGEST:
                raise Unusable(f"larger than the limit of {LARGEST // 2**20} MB")
        return b"".join(chunks)


def files_in(path: FilePath, tally: Tally, monitor: Monitor) -> list[Path]:
    """The file itself, or the files in the folder and all below it, without hidden ones."""
    root = Path(path).expanduser()
    if not os.fspath(path) or not root.exists():
        raise RefractError(f"There is no file or folder {os.fspath(path)!r}.")
    if not root.is_dir():
        return [root]
    found, seen = [], set()
    unlisted: list[OSError] = []
    for folder, subfolders, names in os.walk(root, onerror=unlisted.append, followlinks=True):
        monitor.check()
        seen.add(Path(folder).resolve())
        subfolders[:] = [
            name
            for name in subfolders
            if not _hidden(name) and Path(folder, name).resolve() not in seen
        ]
        found += [Path(folder, name) for name in names if not _hidden(name)]
    tally.skip("folder cannot be listed", [str(error.filename) for error in unlisted])
    return sorted(found)


def read_all(
    path: FilePath, reader: Callable[[Source], Iterator[Item]], tally: Tally, monitor: Monitor
) -> Iterator[Item]:
    """What `reader` yields for every file under `path`. Files that fail go to the tally."""
    files = files_in(path, tally, monitor)
    root = Path(path).expanduser()
    for number, file in enumerate(files):
        name = file.relative_to(root).as_posix() if root.is_dir() else file.name
        part = monitor.part(number / len(files), (number + 1) / len(files))
        yield from _Walk(reader, tally, part).file(file, name)


def _hidden(name: str) -> bool:
    return name.startswith(".") or name in ("__MACOSX", "Thumbs.db", "desktop.ini")


class _StrictHeader(tarfile.TarInfo):
    """tarfile takes a broken header for the end of the archive, and says nothing."""

    @classmethod
    def fromtarfile(cls, archive: tarfile.TarFile) -> Any:
        try:
            return super().fromtarfile(archive)
        except tarfile.HeaderError as error:
            if "end of file header" in str(error):
                raise
            raise tarfile.ReadError(str(error)) from error


class _Walk:
    """The descent through one file's archives and compressions to the reader."""

    def __init__(
        self, reader: Callable[[Source], Iterator[Any]], tally: Tally, monitor: Monitor
    ) -> None:
        self._reader, self._tally, self._monitor = reader, tally, monitor
        self._check = monitor.check

    def file(self, path: Path, name: str) -> Iterator[Any]:
        def opened() -> IO[bytes]:
            if not path.is_file():
                raise Unusable("not a regular file")
            stream, size = path.open("rb"), path.stat().st_size or 1
            self._check = lambda: self._monitor.step(min(stream.tell() / size, 1))
            return stream

        return self._guarded(name, opened, 0)

    def _guarded(self, name: str, opened: Callable[[], Any], depth: int) -> Iterator[Any]:
        try:
            with opened() as stream:
                yield from self._contents(Source(name, stream, self._check), depth)
        except Unusable as error:
            self._tally.reject(name, error)
        except DAMAGE as error:
            self._tally.reject(name, Unusable("damaged, cut short or unreadable", str(error)))

    def _contents(self, source: Source, depth: int) -> Iterator[Any]:
        if not source.head:
            raise Unusable("empty file")
        if depth > DEEPEST:
            raise Unusable(f"packed more than {DEEPEST} deep")
        for magic, decompressed in DECOMPRESSORS.items():
            if source.head.startswith(magic):
                inner = Source(source.name, decompressed(source), self._check)
                return self._contents(inner, depth + 1)
        if source.head[257:262] == b"ustar":
            return self._tar(source, depth + 1)
        if source.head.startswith(b"PK\x03\x04"):
            return self._zip(source, depth + 1)
        return self._reader(source)

    def _tar(self, source: Source, depth: int) -> Iterator[Any]:
        stream: Any = source
        with tarfile.open(fileobj=stream, mode="r|", tarinfo=_StrictHeader) as archive:
            while member := archive.next():
                archive.members.clear()  # type: ignore[attr-defined]
                if member.isfile():
                    yield from self._member(source, member.name, archive.extractfile, member, depth)
        while source.read():  # to the checksum at the end of a compressed archive
            pass

    def _zip(self, source: Source, depth: int) -> Iterator[Any]:
        with zipfile.ZipFile(
            source.stream if depth == 1 else io.BytesIO(source.whole())
        ) as archive:

            def opened(member: zipfile.ZipInfo) -> IO[bytes]:
                try:
                    return archive.open(member)
                except (RuntimeError, NotImplementedError) as error:
                    raise Unusable("encrypted, or packed by an unknown method") from error

            for member in archive.infolist():
                if not member.is_dir():
                    yield from self._member(source, member.filename, opened, member, depth)

    def _member(
        self, archive: Source, name: str, opener: Callable[[Any], Any], member: Any, depth: int
    ) -> Iterator[Any]:
        if not _hidden(name.rpartition("/")[2]):
            yield from self._guarded(f"{archive.name}/{name}", lambda: opener(member), depth)
