"""The files in a folder or archive, as streams. Nothing is unpacked to disk."""

import bz2
import io
import lzma
import os
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from ...core.tally import Tally
from ...errors import RefractError, Unusable
from ...monitor import Monitor
from ...options import FilePath
from . import gunzip, tar
from .cut_zip import salvaged_members

DEEPEST = 6  # archives and compressions around one file
LARGEST = 128 * 2**20  # bytes of a file that has to be held in memory whole
CHUNK = 2**20
HEAD = 4096
GROUP_BYTES, SMALLEST_COUNTED = 16 * 2**20, 2**14
ARCHIVE_ENDINGS = (".tar", ".tar.gz", ".tgz", ".zip")
SMALL_MEMBER = 2**16
ZIP_MAGIC = b"PK\x03\x04"
DAMAGED = "damaged, cut short or unreadable"
DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, tarfile.TarError, zipfile.BadZipFile)
DECOMPRESSORS: dict[bytes, Callable[[Any], Any]] = {
    gunzip.MAGIC: lambda source: gunzip.Gunzip(source.read),
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
COMPRESSED = tuple(DECOMPRESSORS)

Item = TypeVar("Item")


class InputFile(NamedTuple):
    """A file on disk, and its name for the log."""

    path: Path
    name: str


class Source:
    """One file, read once from start to end. `head` shows its first bytes at any time.

    `check` raises if the run is cancelled. `path` is set only for a file that is not packed.
    `reopen`, where that is possible, gives a second stream of the same bytes.
    """

    def __init__(
        self,
        name: str,
        stream: Any,
        check: Callable[[], None],
        size: int = 0,
        path: Path | None = None,
        reopen: Callable[[], Any] | None = None,
    ) -> None:
        self.name, self.check, self.size, self.path = name, check, size, path
        self.reopen, self.code_page, self.doubts = reopen, "", list[str]()
        self._stream = stream
        self._unread = stream.read(size if HEAD < size <= CHUNK else HEAD)
        self.head = self._unread[:HEAD]

    @property
    def whole_size(self) -> int:
        """The file's length in bytes, or 0 if it is not known."""
        return self.path.stat().st_size if self.path else self.size

    def read(self, size: int = CHUNK) -> bytes:
        """The next bytes, `size` at most, and none at the end."""
        if size >= CHUNK:
            self.check()
        if not self._unread:
            return self._stream.read(size)
        data, self._unread = self._unread[:size], self._unread[size:]
        return data + self._stream.read(size - len(data)) if len(data) < size else data

    def whole(self) -> bytes:
        """All the bytes that are left."""
        if 0 < self.size < CHUNK:
            return self.read(self.size)
        chunks: list[bytes] = []
        while max(self.size, len(chunks) * CHUNK) <= LARGEST:
            if not (chunk := self.read()):
                return b"".join(chunks)
            chunks.append(chunk)
        raise Unusable(f"larger than the limit of {LARGEST // 2**20} MB")


def files_in(path: FilePath, tally: Tally, monitor: Monitor) -> list[InputFile]:
    """The file itself, or the files in the folder and all below it, without hidden ones."""
    root = Path(path).expanduser()
    if not os.fspath(path) or not root.exists():
        raise RefractError(f"There is no file or folder {os.fspath(path)!r}.")
    if not root.is_dir():
        return [InputFile(root, root.name)]
    found, seen = [], set()
    unlisted: list[OSError] = []
    for folder, subfolders, names in os.walk(root, onerror=unlisted.append, followlinks=True):
        seen.add(Path(folder).resolve())
        subfolders[:] = [
            name
            for name in subfolders
            if not _is_hidden(name) and Path(folder, name).resolve() not in seen
        ]
        inside = "".join(f"{part}/" for part in Path(folder).relative_to(root).parts)
        shown = (name for name in monitor.watching(names) if not _is_hidden(name))
        found += [InputFile(Path(folder, name), inside + name) for name in shown]
    tally.skip("folder cannot be listed", [str(error.filename) for error in unlisted])
    return sorted(found, key=lambda file: file.name)


def group_files(files: Sequence[InputFile]) -> list[list[InputFile]]:
    """The files in runs that are worth one task: an archive alone, or many small files."""
    groups: list[list[InputFile]] = []
    room = 0
    for file in files:
        size = max(file.path.stat().st_size if file.path.exists() else 0, SMALLEST_COUNTED)
        size = GROUP_BYTES if file.name.lower().endswith(ARCHIVE_ENDINGS) else size
        if size > room:
            groups.append([])
            room = GROUP_BYTES
        groups[-1].append(file)
        room -= size
    return groups


def read_files(
    files: Sequence[InputFile],
    reader: Callable[[Source], Iterator[Item]],
    tally: Tally,
    monitor: Monitor,
) -> Iterator[Item]:
    """What `reader` yields for every file in and under `files`. Those that fail go to the tally."""
    for number, file in enumerate(files):
        part = monitor.part(number / len(files), (number + 1) / len(files))
        yield from _Walk(reader, tally, part).file(file)


def read_all(
    path: FilePath, reader: Callable[[Source], Iterator[Item]], tally: Tally, monitor: Monitor
) -> Iterator[Item]:
    """What `reader` yields for every file under `path`."""
    return read_files(files_in(path, tally, monitor), reader, tally, monitor)


def _is_hidden(name: str) -> bool:
    return name.startswith((".", "~$")) or name in ("__MACOSX", "Thumbs.db", "desktop.ini")


class _Walk:
    """The descent through one file's archives and compressions to the reader."""

    def __init__(
        self, reader: Callable[[Source], Iterator[Any]], tally: Tally, monitor: Monitor
    ) -> None:
        self._reader, self._tally, self._monitor = reader, tally, monitor
        self._check, self._members = monitor.check, 0

    def file(self, file: InputFile) -> Iterator[Any]:
        self._monitor.step(0)

        def opened() -> Any:
            if not file.path.is_file():
                raise Unusable("not a regular file")
            stream, size = file.path.open("rb"), file.path.stat().st_size or 1
            self._check = lambda: self._monitor.step(min(stream.tell() / size, 1))
            return stream

        return self._read_or_reject(
            file.name, opened, 0, 0, partial(file.path.open, "rb"), file.path
        )

    def _read_or_reject(
        self,
        name: str,
        opened: Callable[[], Any],
        depth: int,
        size: int,
        reopen: Callable[[], Any] | None,
        path: Path | None = None,
    ) -> Iterator[Any]:
        try:
            with opened() as stream:
                yield from self._read_contents(
                    Source(name, stream, self._check, size, path, reopen), depth
                )
        except Unusable as error:
            self._tally.reject(name, error)
        except DAMAGE as error:
            self._tally.reject(name, Unusable(DAMAGED, str(error)))

    def _read_contents(self, source: Source, depth: int) -> Iterator[Any]:
        if not source.head:
            raise Unusable("empty file")
        if depth > DEEPEST:
            raise Unusable(f"packed more than {DEEPEST} deep")
        if source.head.startswith(COMPRESSED):
            return self._decompress(source, depth + 1)
        if source.head[257:262] == b"ustar":
            return self._read_tar(source, depth + 1)
        if source.head.startswith(ZIP_MAGIC):
            return self._read_zip(source, depth + 1)
        return self._reader(source)

    def _decompress(self, source: Source, depth: int) -> Iterator[Any]:
        magic = next(filter(source.head.startswith, COMPRESSED))
        reopen = None if source.reopen is None else partial(_open_unpacked, source.reopen, magic)
        with DECOMPRESSORS[magic](source) as stream:
            yield from self._read_contents(
                Source(source.name, stream, self._check, reopen=reopen), depth
            )

    def _read_tar(self, source: Source, depth: int) -> Iterator[Any]:
        for name, size, stream in tar.members(source.read):
            yield from self._read_member(source, name, lambda stream=stream: stream, depth, size)
        while source.read():  # to the checksum at the end of a compressed archive
            pass

    def _read_zip(self, source: Source, depth: int) -> Iterator[Any]:
        packed = source.path or io.BytesIO(source.whole())
        with zipfile.ZipFile(packed) if zipfile.is_zipfile(packed) else nullcontext() as archive:
            if archive is None:
                yield from self._read_cut_zip(source, packed, depth)
            elif "xl/workbook.xml" in archive.namelist():
                data = source.whole() if isinstance(packed, Path) else packed.getvalue()
                yield from self._reader(Source(source.name, io.BytesIO(data), self._check))
            else:
                for member in archive.infolist():
                    if not member.is_dir():
                        opened = partial(_zip_member, archive, member)
                        yield from self._read_member(
                            source, member.filename, opened, depth, member.file_size, opened
                        )

    def _read_cut_zip(self, source: Source, packed: Path | io.BytesIO, depth: int) -> Iterator[Any]:
        with packed.open("rb") if isinstance(packed, Path) else packed as stream:
            for name, data in salvaged_members(stream, LARGEST):
                yield from self._read_member(
                    source, name, partial(io.BytesIO, data), depth, len(data)
                )
        raise zipfile.BadZipFile("the archive's directory is missing")

    def _read_member(
        self,
        archive: Source,
        name: str,
        opened: Callable[..., Any],
        depth: int,
        size: int,
        reopen: Callable[[], Any] | None = None,
    ) -> Iterator[Any]:
        self._members += 1
        if size >= SMALL_MEMBER or self._members % 32 == 0:  # a check lets go of Python's lock
            self._check()
        if _is_hidden(name.rpartition("/")[2]):
            return iter(())
        return self._read_or_reject(f"{archive.name}/{name}", opened, depth, size, reopen)


@contextmanager
def _open_unpacked(opened: Callable[[], Any], magic: bytes) -> Iterator[Any]:
    with opened() as packed, DECOMPRESSORS[magic](packed) as stream:
        yield stream


def _zip_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Any:
    try:
        return archive.open(member)
    except (RuntimeError, NotImplementedError) as error:
        raise Unusable("encrypted, or packed by an unknown method") from error
