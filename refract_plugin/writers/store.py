"""Adding profiles to a store, so that no interruption loses what it holds.

New profiles first go into parts, in a hidden folder beside the store. Each part appears whole
or not at all. Parts are merged into a copy of the store, which then replaces it. Parts left by
an interrupted run are merged by the next.
"""

import os
import shutil
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..core.arrays import Integers
from ..core.files.locking import locked
from ..core.files.staging import refuse_if_held_open, writing
from ..core.rows import Rows
from ..errors import RefractError, Unusable
from ..monitor import Monitor
from ..readers.netcdf import LIBRARY, library, open_dataset
from ..readers.occultations.store import LEVELS, TEXTS, require_version
from ..readers.profiles.ragged import Profiles, level_layout
from .ascii_paths import ascii_path
from .store_file import append, create

PART_LEVELS, PART_SECONDS = 6_000_000, 5.0  # a part is written at whichever comes first
MERGE_FROM = 2**30  # bytes of parts; they are also let grow to the size of the store
CHECKPOINT_BYTES, CHECKPOINT_PARTS = 32 * 2**20, 200  # of parts, above which a checkpoint merges
BAND = 5.0  # degrees; profiles are sorted into bands, so that a region lies in few chunks
COPY_STEP = 16 * 2**20

Arrays = dict[str, Any]


class Store:
    """A profile store that this run alone may write. `open_store` takes the lock and makes one.

    Parameters
    ----------
    path : pathlib.Path
        The store's file, which need not exist.
    monitor : Monitor
        Can cancel a merge.

    Attributes
    ----------
    inputs : set of int
        The hashes of the files that it had read when it was opened.
    added : int
        How many new profiles have been merged into the file.

    Raises
    ------
    RefractError
        If the file is damaged, or is no profile store.
    """

    def __init__(self, path: Path, monitor: Monitor) -> None:
        self._path, self._monitor = path, monitor
        self._folder = path.with_name(f".{path.name}.parts")
        self._unsaved: list[Arrays] = []
        self._finished: list[int] = []
        self._saved_at = time.monotonic()
        self.added = 0
        self.inputs = set(self._read_variable("input").tolist())

    def add(self, batch: Profiles) -> None:
        """Take profiles as they were read. One that the store has is dropped when they are merged.

        Parameters
        ----------
        batch : Profiles
            The profiles.
        """
        self._unsaved.append(_storable_arrays(batch))
        self._save_if_due()

    def done_with(self, inputs: Iterable[int]) -> None:
        """Record files all of whose profiles have been added.

        Parameters
        ----------
        inputs : iterable of int
            A 64-bit hash for each file.
        """
        self._finished += inputs
        self._save_if_due()

    def checkpoint(self) -> None:
        """Put on disk all that has been added, so that its files are no longer needed.

        The parts are kept few and small, at the price of more merges than an import makes.
        """
        self._save()
        waiting, stored = self._sizes()
        if waiting > max(CHECKPOINT_BYTES, stored / 8) or len(self._parts()) > CHECKPOINT_PARTS:
            self._merge()

    def close(self) -> None:
        """Merge all that has been added into the store's own file."""
        self._save()
        self._merge()

    def _parts(self) -> list[Path]:
        return sorted(self._folder.glob("*.npz"))

    def _read_variable(self, name: str) -> Integers:
        """Return a variable of the store, followed by that of each part."""
        found = [np.empty(0, np.int64)]
        if self._path.exists():
            try:
                with open_dataset(self._path) as dataset:
                    require_version(dataset, self._path)
                    found.append(np.asarray(dataset[name][:]))
            except Unusable as error:
                raise RefractError(
                    f"{self._path} is damaged, or is not a profile store."
                ) from error
        for part in self._parts():
            with np.load(part) as arrays:
                found.append(arrays[name])
        return np.concatenate(found)

    def _save_if_due(self) -> None:
        levels = sum(len(arrays["height"]) for arrays in self._unsaved)
        if levels >= PART_LEVELS or time.monotonic() - self._saved_at >= PART_SECONDS:
            self._save()
            waiting, stored = self._sizes()
            if waiting > max(MERGE_FROM, stored):
                self._merge()

    def _sizes(self) -> tuple[int, int]:
        """Return the bytes of the parts, and of the store."""
        stored = self._path.stat().st_size if self._path.exists() else 0
        return sum(part.stat().st_size for part in self._parts()), stored

    def _save(self) -> None:
        if self._unsaved or self._finished:
            arrays: Arrays = {"key": np.empty(0, np.int64)}
            if self._unsaved:
                arrays = {
                    name: np.concatenate([a[name] for a in self._unsaved])
                    for name in self._unsaved[0]
                }
            number = max((int(part.stem) for part in self._parts()), default=0) + 1
            with (
                self._replacing(self._folder / f"{number:08d}.npz") as draft,
                draft.open("wb") as file,
            ):
                np.savez(file, input=np.array(self._finished, dtype=np.int64), **arrays)
        self._unsaved, self._finished, self._saved_at = [], [], time.monotonic()

    def _merge(self) -> None:
        parts = self._parts()
        if not parts:
            return
        fresh = ~pd.Series(self._read_variable("key")).duplicated().to_numpy()
        with self._replacing(self._path) as draft:
            self._start_draft(draft, parts)
            with ascii_path(draft) as plain, LIBRARY, library().Dataset(plain, "a") as dataset:
                before = passed = dataset.dimensions["profile"].size
                for part in parts:
                    with np.load(part) as file:
                        arrays = dict(file)
                    new = np.flatnonzero(fresh[passed : passed + len(arrays["key"])])
                    passed += len(arrays["key"])
                    append(dataset, _sort_into_bands(arrays, new), self._monitor)
                self.added += dataset.dimensions["profile"].size - before
        shutil.rmtree(self._folder)

    def _start_draft(self, draft: Path, parts: list[Path]) -> None:
        """Copy the store or make an empty one, if there is room: netCDF fails badly without it."""
        existing = [self._path] if self._path.exists() else []
        needed = sum(file.stat().st_size for file in (*existing, *parts)) + 2**20
        if shutil.disk_usage(self._folder).free < needed:
            raise RefractError(
                f"The disk of {self._path} is full: {needed / 1e6:.0f} MB must be free."
            )
        if not existing:
            with ascii_path(draft) as plain:
                create(plain)
            return
        with self._path.open("rb") as source, draft.open("wb") as target:
            while data := source.read(COPY_STEP):
                self._monitor.check()
                target.write(data)
        shutil.copymode(self._path, draft)

    @contextmanager
    def _replacing(self, final: Path) -> Iterator[Path]:
        draft = self._folder / "draft"
        try:
            with writing(self._path):
                self._folder.mkdir(exist_ok=True)
                yield draft
                with draft.open("rb+") as file:
                    os.fsync(file.fileno())
                draft.replace(final)
        finally:
            draft.unlink(missing_ok=True)


@contextmanager
def open_store(path: Path, monitor: Monitor) -> Iterator[Store]:
    """Lock and open a profile store, new or not, and close it if the block succeeds.

    Parameters
    ----------
    path : pathlib.Path
        The store's file.
    monitor : Monitor
        Is told if another run has the lock, and can cancel the wait or a merge.

    Yields
    ------
    Store
        The store, which no other run may write meanwhile.

    Raises
    ------
    RefractError
        If netCDF4 is missing, or the file is no profile store or cannot be written.
    """
    library("A profile store")  # if it is missing, that is said before the work
    with ExitStack() as stack:
        with writing(path):
            stack.enter_context(locked(path, monitor))
        refuse_if_held_open(path)
        store = Store(path, monitor)
        yield store
        store.close()


def _storable_arrays(batch: Profiles) -> Arrays:
    arrays = {name: batch[name].values.astype(np.float32) for name in LEVELS}
    arrays.update({name: batch[name].values for name in ("lon", "lat", "row_size", "synthetic")})
    arrays["time"] = batch["time"].values.astype("datetime64[s]").astype(np.int64)
    for name, width in TEXTS.items():
        arrays[name] = np.array(
            [text.encode(errors="replace")[-width:] for text in batch[name].values], f"S{width}"
        )
    # The same profile read twice has the same key, whichever file it came from.
    n = np.where(np.isnan(arrays["analysed"]), arrays["observed"], arrays["analysed"])
    identity = {name: arrays[name] for name in ("time", "lon", "lat", "row_size")}
    identity.update(n=level_layout(batch).total(n), product=batch["product"].values)
    arrays["key"] = (
        pd.util.hash_pandas_object(pd.DataFrame(identity), index=False).to_numpy().view(np.int64)
    )
    return arrays


def _sort_into_bands(arrays: Arrays, chosen: Integers) -> Arrays:
    """Return the chosen profiles, by latitude band and then by longitude."""
    if not len(chosen):
        return {"input": arrays["input"]}
    order = chosen[np.lexsort((arrays["lon"][chosen], arrays["lat"][chosen] // BAND))]
    before, after = Rows(arrays["row_size"]), Rows(arrays["row_size"][order])
    levels = before.start[order][after.owner] + after.rank
    index = {"input": slice(None), **dict.fromkeys(LEVELS, levels)}
    return {name: values[index.get(name, order)] for name, values in arrays.items()}
