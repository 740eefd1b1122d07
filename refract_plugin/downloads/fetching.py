"""Fetching the missing files of a list, with an account of how each fared."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timezone
from pathlib import Path
from typing import NamedTuple, TypeVar

from ..core.files.staging import staged, writing
from ..core.tally import Tally
from ..errors import RefractError, Unusable
from ..monitor import SILENT, Monitor
from ..readers.files.sources import DAMAGED, InputFile, Source, read_files
from .http import MISSING, Client, Spoilt

SAMPLED = 3  # files whose size is asked for
LATE_DAYS = 30  # after which an archive is taken to have all of a day's data
CUT = "cut short in mid-row"

Item = TypeVar("Item")
Verify = Callable[[Path], None]


class Wanted(NamedTuple):
    """A file's address and its place. With `refresh`, an existing copy may be out of date."""

    url: str
    path: Path
    refresh: bool = False

    @property
    def is_held(self) -> bool:
        """Whether a copy is there that needs no request."""
        return not self.refresh and self.path.is_file() and self.path.stat().st_size > 0


class Outcome(NamedTuple):
    """What a download did. `expected_bytes` is None if the server would not say."""

    saved: list[Path]
    present: int
    failed: int
    expected_bytes: int | None


@dataclass
class Account:
    """How the files of a run have fared so far."""

    present: int = 0
    expected_bytes: int | None = None
    saved: list[Path] = field(default_factory=list)
    tally: Tally = field(default_factory=Tally)
    _first_failure: str = ""

    def record(self, file: Wanted, result: bool | Unusable) -> None:
        """Count a file as saved (True), already present (False) or failed."""
        if isinstance(result, Unusable):
            self.tally.reject(file.path.name, result)
            self._first_failure = self._first_failure or f"{file.url}: {result}"
        elif result:
            self.saved.append(file.path)
        else:
            self.present += 1

    def outcome(self) -> Outcome:
        """The account as it stands."""
        return Outcome(
            self.saved, self.present, sum(self.tally.counts.values()), self.expected_bytes
        )

    def closed(self, monitor: Monitor) -> Outcome:
        """Log and return the outcome. Raises `RefractError` if every file failed."""
        outcome = self.outcome()
        if outcome.failed and not self.saved and not self.present:
            hint = " Check the dates and the address." if MISSING in self.tally.counts else ""
            raise RefractError(f"Nothing could be fetched from {self._first_failure}.{hint}")
        monitor.info(f"Saved {len(self.saved)} files; {outcome.failed} could not be had.")
        return outcome


def make_verifier(
    is_data: Callable[[bytes], bool],
    monitor: Monitor,
    is_whole: Callable[[bytes, bytes], bool] = lambda start, end: True,
) -> Verify:
    """A check that a file, packed or not, is undamaged and holds something that `is_data`.

    `is_whole` gets the first and the last megabyte or so. If it fails, the file is fetched again.
    """

    def read(source: Source) -> Iterator[bool]:
        if source.head.lstrip()[:9].lower().startswith((b"<html", b"<!doctype", b"<?xml")):
            raise Unusable("a web page, not data")
        start = end = previous = source.read()
        while chunk := source.read():  # to the checksum
            end, previous = previous + chunk, chunk
        if is_data(source.head) and not is_whole(start, end):
            raise Unusable(CUT)
        yield is_data(source.head)

    def verify(path: Path) -> None:
        tally, quiet = Tally(), replace(monitor, progress=lambda _: None)
        good = sum(read_files([InputFile(path, path.name)], read, tally, quiet))
        if CUT in tally.counts:
            raise Spoilt(CUT)
        if DAMAGED in tally.counts:
            raise Unusable(DAMAGED)
        if not good:
            raise Unusable(next(iter(tally.counts), "holds no data"))

    return verify


def fetch_each(
    client: Client, files: Sequence[Wanted], verify: Verify, monitor: Monitor, at_once: int = 1
) -> Iterator[tuple[Wanted, bool | Unusable]]:
    """Each file in order, with whether it was saved or with why it could not be had."""

    def fetch(file: Wanted, part: Monitor = SILENT) -> bool | Unusable:
        try:
            return client.fetch(file.url, file.path, verify, part, file.refresh)
        except Unusable as error:
            return error

    if at_once == 1 or len(files) == 1:
        for number, file in enumerate(files):
            yield file, fetch(file, monitor.part(number / len(files), (number + 1) / len(files)))
        return
    with ThreadPoolExecutor(at_once, thread_name_prefix="refract-download") as pool:
        try:
            for number, result in enumerate(pool.map(fetch, files)):
                yield files[number], result
                monitor.step((number + 1) / len(files))
        except BaseException:
            client.stop()
            raise


def fetch_missing(
    client: Client, files: Sequence[Wanted], verify: Verify, monitor: Monitor, at_once: int = 1
) -> Outcome:
    """Log the expected size, and then fetch what is not there yet."""
    needed = [file for file in files if not file.is_held]
    size = mean_size(client, needed) if needed else 0
    account = Account(len(files) - len(needed), None if size is None else round(size * len(needed)))
    monitor.info(f"{describe_download(account, len(needed))}.")
    if client.options.estimate_only:
        return account.outcome()
    try:
        for file, result in fetch_each(client, needed, verify, monitor, at_once):
            account.record(file, result)
    finally:
        account.tally.log(monitor)
    return account.closed(monitor)


def describe_download(account: Account, files: int) -> str:
    """What a run is about to fetch, in words."""
    expected = account.expected_bytes
    size = "of unknown size" if expected is None else f"about {expected / 1e6:,.1f} MB"
    return f"{account.present} files are already there. To fetch: {files:,} files, {size}"


def mean_size(client: Client, files: Sequence[Wanted]) -> float | None:
    """The mean size in bytes of a few of the files; None if the server gives none."""
    sizes = [size for file in even_sample(files, SAMPLED) if (size := client.size(file.url))]
    return sum(sizes) / len(sizes) if sizes else None


def even_sample(items: Sequence[Item], most: int) -> list[Item]:
    """Some items, evenly spread.

    >>> even_sample(range(9), 3)
    [1, 4, 7]
    """
    count = min(most, len(items))
    return [items[len(items) * (2 * number + 1) // (2 * count)] for number in range(count)]


def write_note(path: Path, text: str) -> None:
    """Write one of the hidden files by which later runs know what has been done, atomically."""
    with staged() as staging, writing(path):
        staging.path(path).write_text(text)


def fetched_on(path: Path) -> date:
    """The day on which a file was last fetched or found current; long ago if it is not there."""
    if not path.exists():
        return date.min
    return datetime.fromtimestamp(path.stat().st_mtime, timezone.utc).date()


def is_settled(path: Path, day: date) -> bool:
    """Whether a file was fetched so long after a day that no more of that day will come."""
    return (fetched_on(path) - day).days >= LATE_DAYS
