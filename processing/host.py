"""What QGIS adds to a run: its name, its proxy, the worker thread and a folder for packages."""

import sys
from pathlib import Path
from urllib.parse import quote

from qgis.core import Qgis, QgsApplication, QgsNetworkAccessManager, QgsProcessingFeedback
from qgis.PyQt.QtNetwork import QNetworkProxy

from ..core.declarations import Host
from ..errors import RefractError
from .worker import on_worker


def qgis_host(feedback: QgsProcessingFeedback | None = None) -> Host:
    """The host of a run in QGIS."""
    return Host(f"QGIS {Qgis.QGIS_VERSION}", _proxy, on_worker, packages_folder())


def packages_folder() -> Path:
    """Where check_setup installs. It outlasts an upgrade of the plugin, but not one of Python."""
    python = f"python{sys.version_info[0]}.{sys.version_info[1]}"
    return Path(QgsApplication.qgisSettingsDirPath(), "refract", python).absolute()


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
