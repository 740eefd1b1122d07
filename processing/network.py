"""The parameters that downloads share, and QGIS's proxy settings."""

from typing import Any
from urllib.parse import quote

from qgis.core import QgsNetworkAccessManager
from qgis.PyQt.QtNetwork import QNetworkProxy

from ..errors import RefractError
from ..options.downloads import NetworkOptions
from . import parameters as p
from .compat import advanced
from .inputs import Inputs

HELP = """
    Only what the folder lacks is fetched, into a folder for each year, so a scheduled run keeps
    an archive current. An interrupted file is resumed. A missing, empty or damaged file, or a
    web page in its place, is reported and not saved. The log gives the expected size first.
    QGIS's proxy settings apply.
"""


def parameters() -> list[Any]:
    return [
        p.flag("ESTIMATE_ONLY", "Only report the expected size", False),
        advanced(p.number("PAUSE", "Pause between requests (s)", NetworkOptions.pause, 0, 600)),
        advanced(p.number("TIMEOUT", "Time-out (s)", NetworkOptions.timeout, 0.1, 3600, 1)),
        advanced(p.number("RETRIES", "Retries", NetworkOptions.retries, 0, 10, 0)),
        p.folder_output("OUTPUT", "Archive folder"),
    ]


def options(given: Inputs) -> NetworkOptions:
    manager = QgsNetworkAccessManager.instance()
    return NetworkOptions(
        timeout=given.number("TIMEOUT"),
        retries=round(given.number("RETRIES")),
        pause=given.number("PAUSE"),
        estimate_only=given.flag("ESTIMATE_ONLY"),
        proxy=_address(manager.fallbackProxy()),
        direct=tuple(filter(None, (start.strip() for start in manager.noProxyList()))),
    )


def _address(proxy: QNetworkProxy) -> str:
    kinds = QNetworkProxy.ProxyType
    if not proxy.hostName() or proxy.type() in (kinds.NoProxy, kinds.DefaultProxy):
        return ""
    if proxy.type() not in (kinds.HttpProxy, kinds.HttpCachingProxy):
        raise RefractError("Refract can download through an HTTP proxy, but not through this kind.")
    user = (
        f"{quote(proxy.user(), safe='')}:{quote(proxy.password(), safe='')}@"
        if proxy.user()
        else ""
    )
    return f"http://{user}{proxy.hostName()}:{proxy.port()}"
