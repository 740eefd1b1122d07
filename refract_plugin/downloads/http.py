"""Fetching files with bounded retries, resuming and pacing. A cancel interrupts every wait.

urllib3's `Retry` cannot do this. It ends once the headers of a streamed reply have come, so it
neither resumes a transfer that breaks off nor asks again for a file whose content is spoilt. It
waits in `time.sleep`, which a cancel cannot end, and urllib3 1.26 obeys a Retry-After of any
length. It also counts each request alone, so it cannot pace threads or give up on a dead server.
"""

import re
import threading
import time
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from email.utils import formatdate
from pathlib import Path
from typing import TypeVar

from ..core.files.staging import writing
from ..errors import RefractError, Unusable
from ..errors import Spoilt as Spoilt
from ..monitor import Monitor
from ..options.downloads import NetworkOptions
from . import connection

MISSING = "not on the server"
UNREACHED = "the transfer failed"
ABSENT = (404, 410)
TRANSIENT = (408, 416, 425, 429, 500, 502, 503, 504)
LONGEST_WAIT = 60.0  # s
LARGEST_DOWNLOAD = 20 * 2**30
FAILURES_IN_A_ROW = 3  # files, after which the server is taken to be down
UNPACKED = {"Accept-Encoding": "identity"}  # ranges and sizes then count the file's own bytes
RANGE = re.compile(r"bytes (\d+)-\d+/(\d+)")

Result = TypeVar("Result")


class NoRanges(Exception):
    """The server sends only whole files."""


class Client:
    """Requests to one service. Several threads may share it, and then share its pauses.

    Parameters
    ----------
    options : NetworkOptions
        The time-out, the retries, the pause and the proxy.
    monitor : Monitor
        Says when to stop.
    absent : collection of int
        The HTTP statuses by which the service says that it has no such file.
    """

    def __init__(
        self, options: NetworkOptions, monitor: Monitor, absent: Collection[int] = ABSENT
    ) -> None:
        self.options, self._absent, self._stopped = options, absent, False
        self._monitor = replace(monitor, cancelled=lambda: self._stopped or monitor.cancelled())
        self._session = connection.Session(options)
        self._turn, self._free_at = threading.Lock(), 0.0
        self._failures = 0

    def stop(self) -> None:
        """End the requests that other threads are making, as a cancel does."""
        self._stopped = True

    def size(self, url: str) -> int | None:
        """The size of a file in bytes, if the server says."""
        try:
            with self._ask("HEAD", url, UNPACKED) as reply:
                return int(reply.headers["Content-Length"])
        except (*connection.FAULTS, KeyError, ValueError):
            return None

    def read(self, url: str, parse: Callable[[bytes], Result]) -> Result:
        """What `parse` makes of an index or a listing. Faults raise `Unusable`, as in `fetch`."""

        def attempt() -> Result:
            reply = self._ask("GET", url, {})
            content = connection.call_interruptibly(lambda: reply.content, self._monitor)
            if reply.raw.length_remaining:
                raise ConnectionError("the connection closed early")
            return parse(content)

        return self._with_retries(url, attempt)

    def read_range(self, url: str, span: range, parse: Callable[[bytes, int], Result]) -> Result:
        """What `parse` makes of some bytes of a file, up to its end, and of the file's size.

        A transfer that breaks off goes on where it was. Faults raise `Unusable`, as in `fetch`, and
        a server that ignores the range raises `NoRanges`.
        """
        held = bytearray()

        def attempt() -> Result:
            start = span.start + len(held)
            with self._ask("GET", url, {**UNPACKED, "Range": f"bytes={start}-{span[-1]}"}) as reply:
                if reply.status_code != 206:
                    raise NoRanges
                stated = RANGE.fullmatch(reply.headers.get("Content-Range", ""))
                if not stated or int(stated[1]) != start:
                    raise Spoilt("the server sent another part of the file")
                wanted = min(span.stop, int(stated[2])) - span.start
                for data in connection.body_of(reply, self._monitor):
                    held.extend(data)
                    if len(held) > wanted:
                        break
            if len(held) < wanted:
                raise ConnectionError(f"the connection closed after {len(held)} of {wanted} bytes")
            content = bytes(held[:wanted])
            held.clear()
            return parse(content, int(stated[2]))

        return self._with_retries(url, attempt)

    def fetch(
        self,
        url: str,
        path: Path,
        verify: Callable[[Path], None],
        monitor: Monitor,
        refresh: bool = False,
    ) -> bool:
        """Save a file once `verify` accepts it. With `refresh`, only if it is newer than ours.

        Returns whether it was saved. An interrupted transfer stays as a hidden part, to resume.
        A file that cannot be had raises `Unusable`, and a server that is down `RefractError`.
        """
        part, headers = path.with_name(f".{path.name}.part"), dict(UNPACKED)
        if refresh and path.exists() and path.stat().st_size:
            headers["If-Modified-Since"] = formatdate(path.stat().st_mtime, usegmt=True)

        def attempt() -> bool:
            resumed = part.exists()
            try:
                is_newer = self._transfer(url, part, headers, monitor)
                if is_newer:
                    verify(part)
            except Unusable as error:
                _discard(part)
                if resumed:  # the pieces may have been of different files
                    raise Spoilt(error.reason, error.detail) from error
                raise
            with writing(path):
                if is_newer:
                    part.replace(path)
                else:
                    path.touch()
            _discard(part)
            return is_newer

        return self._with_retries(url, attempt)

    def _with_retries(self, url: str, attempt: Callable[[], Result]) -> Result:
        retries = self.options.retries
        for number in range(retries + 1):
            delay = self.options.backoff * 2**number
            try:
                result = attempt()
            except Spoilt:
                if number == retries:
                    raise
            except connection.FAULTS as error:
                status, cause = connection.status_of(error), connection.cause_of(error)
                if status in self._absent:
                    self._failures = 0
                    raise Unusable(MISSING) from error
                if isinstance(error, connection.LASTING_FAULTS) or status not in (None, *TRANSIENT):
                    break
                delay = max(delay, connection.asked_delay(error))
            else:
                self._failures = 0
                return result
            if number < retries:
                self._sleep(min(delay, LONGEST_WAIT))
        self._failures += 1
        if self._failures >= FAILURES_IN_A_ROW:
            raise RefractError(
                f"Stopped after {FAILURES_IN_A_ROW} failures in a row, the last at {url}: {cause}"
            )
        raise Unusable(UNREACHED, cause)

    def _transfer(self, url: str, part: Path, headers: Mapping[str, str], monitor: Monitor) -> bool:
        """Complete the part. False if the server says that our copy is current."""
        held = part.stat().st_size if part.exists() else 0
        try:
            reply = self._ask("GET", url, {**headers, **_resume_headers(part, held)})
        except connection.FAULTS as error:
            if connection.status_of(error) == 416:  # the part is no beginning of this file
                _discard(part)
            raise
        if reply.status_code == 304 and "If-Modified-Since" in headers:
            reply.close()
            return False
        if reply.status_code != 206:
            held = 0
        elif not reply.headers.get("Content-Range", "").startswith(f"bytes {held}-"):
            raise Unusable("the server resumed at the wrong place")
        _save(reply, part, held, replace(self._monitor, progress=monitor.progress))
        return True

    def _ask(self, method: str, url: str, headers: Mapping[str, str]) -> connection.Reply:
        with self._turn:
            self._sleep(self._free_at - time.monotonic())
            self._free_at = time.monotonic() + self.options.pause
        try:
            return self._session.ask(method, url, headers, self._monitor)
        finally:
            self._free_at = time.monotonic() + self.options.pause

    def _sleep(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        self._monitor.check()
        while (left := end - time.monotonic()) > 0:
            time.sleep(min(left, connection.POLL_SECONDS))
            self._monitor.check()


def _save(reply: connection.Reply, part: Path, held: int, monitor: Monitor) -> None:
    """Write a reply's body after the first `held` bytes of the part."""
    length = reply.headers.get("Content-Length", "")
    total = held + int(length) if length.isdecimal() else 0
    with writing(part):
        part.parent.mkdir(parents=True, exist_ok=True)
        if version := reply.headers.get("ETag") or reply.headers.get("Last-Modified"):
            _version_file(part).write_text(version)
        file = part.open("ab" if held else "wb", buffering=0)
    with file:
        for data in connection.body_of(reply, monitor):
            held += len(data)
            if max(held, total) > LARGEST_DOWNLOAD:
                raise Unusable(f"larger than the limit of {LARGEST_DOWNLOAD // 2**30} GB")
            with writing(part):
                while data:
                    data = data[file.write(data) :]
            monitor.step(min(held / total, 1) if total else 0)
    reply.close()
    if held < total:
        raise ConnectionError(f"the connection closed after {held} of {total} bytes")


def _resume_headers(part: Path, held: int) -> dict[str, str]:
    """The headers that ask for what follows a part, unless the file has changed since."""
    headers = {"Range": f"bytes={held}-"} if held else {}
    if held and _version_file(part).exists():
        headers["If-Range"] = _version_file(part).read_text()
    return headers


def _version_file(part: Path) -> Path:
    return part.with_suffix(".version")


def _discard(part: Path) -> None:
    part.unlink(missing_ok=True)
    _version_file(part).unlink(missing_ok=True)
