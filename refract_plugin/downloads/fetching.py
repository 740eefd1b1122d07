"""Fetching the missing files of a list, with an account of how each fared."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..errors import RefractError, Unusable
from ..monitor import Monitor
from ..readers.files.sources import DAMAGED, InputFile, Source, read_files
from ..running.tally import Tally
from .http import MISSING, Client

SAMPLED = 3  # files whose size is asked for


class Wanted(NamedTuple):
    """A file's address and its place. With `refresh`, an existing copy may be out of date."""

    url: str
    path: Path
    refresh: bool = False


class Outcome(NamedTuple):
    """What a download did."""

    saved: list[Path]
    present: int
    failed: int
    expected_bytes: int | None


def verifier(is_data: Callable[[bytes], bool], monitor: Monitor) -> Callable[[Path], None]:
    """A check that a file, packed or not, is undamaged and holds something that `is_data`."""

    def read(source: Source) -> Iterator[bool]:
        if source.head.lstrip()[:9].lower().startswith((b"<html", b"<!doctype", b"<?xml")):
            raise Unusable("a web page, not data")
        yield is_data(source.head)
        while source.read():  # to the checksum
            pass

    def verify(path: Path) -> None:
        tally, quiet = Tally(), replace(monitor, progress=lambda _: None)
        good = sum(read_files([InputFile(path, path.name)], read, tally, quiet))
        if DAMAGED in tally.counts or not good:
            raise Unusable(
                DAMAGED if DAMAGED in tally.counts else next(iter(tally.counts), "holds no data")
            )

    return verify


def fetch_missing(
    client: Client,
    files: Sequence[Wanted],
    is_data: Callable[[bytes], bool],
    estimate_only: bool,
    monitor: Monitor,
    usual_size: int | None = None,
) -> Outcome:
    """Fetch what is not there yet. A run fails only if it has nothing to show, old or new."""
    needed = [
        file
        for file in files
        if file.refresh or not (file.path.is_file() and file.path.stat().st_size)
    ]
    present = len(files) - len(needed)
    expected = usual_size * len(needed) if usual_size else _expected_bytes(client, needed)
    size = "of unknown size" if expected is None else f"about {expected / 1e6:,.1f} MB"
    monitor.info(f"{present} files are already there. To fetch: {len(needed)} files, {size}.")
    if estimate_only:
        return Outcome([], present, 0, expected)
    tally, saved, verify = Tally(), [], verifier(is_data, monitor)
    try:
        for number, file in enumerate(needed):
            part = monitor.part(number / len(needed), (number + 1) / len(needed))
            try:
                if client.fetch(file.url, file.path, verify, part, file.refresh):
                    saved.append(file.path)
                else:
                    present += 1
            except Unusable as error:
                tally.reject(file.path.name, error)
    finally:
        tally.log(monitor)
    failed = sum(tally.counts.values())
    if failed and not saved and not present:
        hint = " Check the dates and the address." if MISSING in tally.counts else ""
        raise RefractError(
            f"Nothing could be fetched from {needed[0].url}: {', '.join(tally.counts)}.{hint}"
        )
    monitor.info(f"Saved {len(saved)} files; {failed} could not be had.")
    return Outcome(saved, present, failed, expected)


def _expected_bytes(client: Client, files: Sequence[Wanted]) -> int | None:
    asked = files[:: -(-len(files) // SAMPLED) or 1]
    sizes = [size for file in asked if (size := client.size(file.url))]
    return round(len(files) * sum(sizes) / len(sizes)) if sizes else None if files else 0
