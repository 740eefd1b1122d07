"""Single HTTP requests through `requests`, which a cancel interrupts."""

import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, wait
from functools import partial
from http.client import HTTPException
from typing import Any, TypeAlias, TypeVar

import requests
import urllib3

from ..core.version import __version__
from ..monitor import Monitor
from ..options.downloads import NetworkOptions

STEP = 2**18  # bytes
POLL_SECONDS = 0.1
# The errors of `requests` are kinds of OSError; those of a raw stream come from below it.
FAULTS = (OSError, HTTPException, urllib3.exceptions.HTTPError)
# These would come out the same however often they were tried.
LASTING_FAULTS = (
    requests.exceptions.InvalidSchema,
    requests.exceptions.InvalidURL,
    requests.exceptions.TooManyRedirects,
)

Result = TypeVar("Result")
Reply: TypeAlias = requests.Response


class Session(requests.Session):
    """Connections that are kept open, with the host's proxy also after a redirect."""

    def __init__(self, options: NetworkOptions) -> None:
        super().__init__()
        self._options = options
        self.headers["User-Agent"] = f"Refract/{__version__}"

    def ask(self, method: str, url: str, headers: Mapping[str, str], monitor: Monitor) -> Reply:
        """The reply, with its body unread. An error status raises `requests.HTTPError`."""
        send = partial(
            self.request, method, url, headers=headers, proxies=self._proxies_for(url),
            timeout=self._options.timeout, stream=True, allow_redirects=True,
        )  # fmt: skip
        reply = call_interruptibly(send, monitor)
        if not reply.ok:
            reply.close()
            reply.raise_for_status()
        return reply

    def rebuild_proxies(self, prepared_request: Any, proxies: Any) -> Any:
        return super().rebuild_proxies(prepared_request, self._proxies_for(prepared_request.url))

    def _proxies_for(self, url: str) -> dict[str, str]:
        """An empty address means no proxy, and no entry leaves the choice to the system."""
        if url.startswith(self._options.direct):
            return dict.fromkeys(("http", "https"), "")
        return dict.fromkeys(("http", "https"), self._options.proxy) if self._options.proxy else {}


def body_of(reply: Reply, monitor: Monitor) -> Iterator[bytes]:
    """The bytes as they were sent, so that their count fits a later request for the rest."""
    # In urllib3 2, `read` drops what it has gathered when the connection breaks.
    read = reply.raw.read1 if "read1" in vars(type(reply.raw)) else reply.raw.read
    while data := call_interruptibly(partial(read, STEP, decode_content=False), monitor):
        yield data


def call_interruptibly(call: Callable[[], Result], monitor: Monitor) -> Result:
    """A blocking call, on a thread that a cancel leaves behind to time out."""
    future: Future[Result] = Future()

    def run() -> None:
        try:
            future.set_result(call())
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    while not wait([future], POLL_SECONDS).done:
        monitor.check()
    return future.result()


def status_of(error: BaseException) -> int | None:
    """The HTTP status behind a fault, if the server answered."""
    reply = error.response if isinstance(error, requests.HTTPError) else None
    return None if reply is None else reply.status_code


def asked_delay(error: BaseException) -> int:
    """The seconds that a server asked to be left alone for, or 0."""
    reply = getattr(error, "response", None)
    seconds = "" if reply is None else reply.headers.get("Retry-After", "")
    return int(seconds) if seconds.isdecimal() else 0


def cause_of(error: BaseException) -> str:
    """A fault in a few words, without the layers of errors that `requests` wraps it in."""
    if isinstance(error, requests.HTTPError) and error.response is not None:
        return f"HTTP {error.response.status_code} {error.response.reason}"
    if isinstance(error, requests.exceptions.InvalidSchema) and "SOCKS" in str(error):
        return "a SOCKS proxy needs the Python package PySocks"
    if isinstance(error, requests.exceptions.InvalidURL):  # its text may hold a proxy's password
        return "the address, or that of the proxy, is not valid"
    innermost = error
    while isinstance(inner := innermost.__cause__ or innermost.__context__, FAULTS):
        innermost = inner
    if isinstance(error, requests.exceptions.ProxyError):
        return f"the proxy failed: {innermost}"
    if isinstance(error, requests.exceptions.SSLError) and "CERTIFICATE" in str(error):
        return f"{innermost}; REQUESTS_CA_BUNDLE can name a file of certificates to trust"
    return str(innermost)
