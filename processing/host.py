"""What QGIS adds to a run: its name, its proxy and the worker thread."""

from urllib.parse import quote

from qgis.core import Qgis, QgsNetworkAccessManager, QgsProcessingFeedback
from qgis.PyQt.QtNetwork import QNetworkProxy

from ..declaring import Host
from ..errors import RefractError
from .worker import in_worker


def qgis_host(feedback: QgsProcessingFeedback) -> Host:
    """The host of a run that reports to `feedback`."""
    return Host(f"QGIS {Qgis.QGIS_VERSION}", _proxy, lambda work, _: in_worker(work, feedback))


def _proxy() -> tuple[str, tuple[str, ...]]:
    manager = QgsNetworkAccessManager.instance()
    direct = filter(None, (start.strip() for start in manager.noProxyList()))
    return _address(manager.fallbackProxy()), tuple(direct)


def _address(proxy: QNetworkProxy) -> str:
    kinds = QNetworkProxy.ProxyType
    if not proxy.hostName() or proxy.type() in (kinds.NoProxy, kinds.DefaultProxy):
        return ""
    schemes = {
        kinds.HttpProxy: "http",
        kinds.HttpCachingProxy: "http",
        kinds.Socks5Proxy: "socks5h",
    }
    if proxy.type() not in schemes:
        raise RefractError("Refract can download through an HTTP or SOCKS proxy, but no other.")
    user = (
        f"{quote(proxy.user(), safe='')}:{quote(proxy.password(), safe='')}@"
        if proxy.user()
        else ""
    )
    return f"{schemes[proxy.type()]}://{user}{proxy.hostName()}:{proxy.port()}"
