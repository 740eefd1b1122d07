"""HTTP with time-outs, bounded retries, resuming and pacing, which a cancel interrupts."""

import threading
import time
import urllib.error
import urllib.request
from collections.abc import Callable, Mapping
from concurrent.futures import Future, wait
from email.utils import formatdate
from functools import partial
from http.client import HTTPException
from pathlib import Path
from typing import Any, TypeVar

from .. import __version__
from ..errors import RefractError, Unusable
from ..monitor import Monitor
from ..options.downloads import NetworkOptions
from ..writers.staging import writing

MISSING = "not on the server"
UNREACHED = "the transfer failed"
TRANSIENT = (408, 425, 429, 500, 502, 503, 504)
LONGEST_WAIT = 60.0  # s
LARGEST_DOWNLOAD = 20 * 2**30
FAILURES_IN_A_ROW = 3  # files, after which the server is taken to be down
STEP = 2**18

Result = TypeVar("Result")


class Client:
    """One polite connection at a time."""

    def __init__(self, options: NetworkOptions, monitor: Monitor) -> None:
        self._options, self._monitor = options, monitor
        self._last_request, self._failures = -float("inf"), 0

    def size(self, url: str) -> int | None:
        """The size of a file, if the server says."""
        try:
            with self._open(url, {}, "HEAD") as reply:
                return int(reply.headers["Content-Length"])
        except (OSError, HTTPException, TypeError, ValueError):
            return None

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
        """
        part = path.with_name(f".{path.name}.part")
        newer = (
            {"If-Modified-Since": formatdate(path.stat().st_mtime, usegmt=True)}
            if refresh and path.exists()
            else {}
        )
        for attempt in range(self._options.retries + 1):
            delay, resumed = self._options.backoff * 2**attempt, part.exists()
            try:
                self._transfer(url, part, newer, monitor)
                verify(part)
            except Unusable:
                _discard(part)
                if resumed and attempt < self._options.retries:
                    continue  # the pieces may have been of different files
                raise
            except urllib.error.HTTPError as error:
                self._failures, cause = (
                    self._failures * (error.code not in (304, 404, 410)),
                    str(error),
                )
                if error.code == 304:
                    path.touch()
                    return False
                if error.code in (404, 410):
                    raise Unusable(MISSING) from error
                if error.code == 416:
                    _discard(part)
                elif error.code not in TRANSIENT:
                    break
                asked = error.headers.get("Retry-After", "")
                delay = max(delay, int(asked)) if asked.isdigit() else delay
            except (OSError, HTTPException) as error:
                cause = str(getattr(error, "reason", error))
            else:
                part.replace(path)
                _discard(part)
                self._failures = 0
                return True
            if attempt < self._options.retries:
                self._sleep(min(delay, LONGEST_WAIT))
        self._failures += 1
        if self._failures >= FAILURES_IN_A_ROW:
            raise RefractError(
                f"Stopped after {self._failures} failures in a row, the last at {url}: {cause}"
            )
        raise Unusable(UNREACHED, cause)

    def _transfer(self, url: str, part: Path, headers: Mapping[str, str], monitor: Monitor) -> None:
        have = part.stat().st_size if part.exists() else 0
        asked = dict(headers)
        if have:
            asked["Range"] = f"bytes={have}-"
            if _version_file(part).exists():
                asked["If-Range"] = _version_file(part).read_text()
        reply = self._open(url, asked, "GET")
        resumed = reply.status == 206
        if resumed and not reply.headers.get("Content-Range", "").startswith(f"bytes {have}-"):
            raise Unusable("the server resumed at the wrong place")
        have, length = have * resumed, reply.headers.get("Content-Length", "")
        total = have + int(length) if length.isdigit() else 0
        with writing(part):
            part.parent.mkdir(parents=True, exist_ok=True)
            if version := reply.headers.get("ETag") or reply.headers.get("Last-Modified"):
                _version_file(part).write_text(version)
            file = part.open("ab" if resumed else "wb")
        with file:
            while data := self._interruptible(partial(reply.read1, STEP)):
                have += len(data)
                if max(have, total) > LARGEST_DOWNLOAD:
                    raise Unusable(f"larger than the limit of {LARGEST_DOWNLOAD // 2**30} GB")
                with writing(part):
                    file.write(data)
                    file.flush()
                monitor.step(min(have / total, 1) if total else 0)
        reply.close()
        if have < total:
            raise ConnectionError(f"the connection closed after {have} of {total} bytes")

    def _open(self, url: str, headers: Mapping[str, str], method: str) -> Any:
        self._sleep(self._last_request + self._options.pause - time.monotonic())
        options = self._options
        direct = url.startswith(options.direct) if options.direct else False
        proxies = (
            {} if direct else options.proxy and dict.fromkeys(("http", "https"), options.proxy)
        )
        # Only HTTP is handled, so that neither the address nor a redirect can name a local file.
        opener = urllib.request.OpenerDirector()
        opener.add_handler(urllib.request.ProxyHandler(None if proxies == "" else dict(proxies)))
        for kind in ("HTTP", "HTTPS", "HTTPRedirect", "HTTPDefaultError", "Unknown"):
            opener.add_handler(getattr(urllib.request, f"{kind}Handler")())
        opener.add_handler(urllib.request.HTTPErrorProcessor())
        sent = {"User-Agent": f"Refract/{__version__}", **headers}
        request = urllib.request.Request(url, headers=sent, method=method)  # noqa: S310
        try:
            return self._interruptible(partial(opener.open, request, timeout=options.timeout))
        finally:
            self._last_request = time.monotonic()

    def _interruptible(self, call: Callable[[], Result]) -> Result:
        """A blocking call, on a thread that a cancel leaves behind to time out."""
        future: Future[Result] = Future()

        def run() -> None:
            try:
                future.set_result(call())
            except Exception as error:
                future.set_exception(error)

        threading.Thread(target=run, daemon=True).start()
        while not wait([future], 0.1).done:
            self._monitor.check()
        return future.result()

    def _sleep(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        self._monitor.check()
        while (left := end - time.monotonic()) > 0:
            time.sleep(min(left, 0.1))
            self._monitor.check()


def _version_file(part: Path) -> Path:
    return part.with_suffix(".version")


def _discard(part: Path) -> None:
    part.unlink(missing_ok=True)
    _version_file(part).unlink(missing_ok=True)
