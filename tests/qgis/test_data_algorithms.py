import made
import pytest
from in_qgis import rows, run
from qgis.core import QgsNetworkAccessManager
from qgis.PyQt.QtNetwork import QNetworkProxy
from server import serving


@pytest.fixture
def proxy():
    manager = QgsNetworkAccessManager.instance()
    with serving() as started:
        settings = QNetworkProxy(
            QNetworkProxy.ProxyType.HttpProxy, "127.0.0.1", started.server_port, "me", "p@ss"
        )
        manager.setFallbackProxyAndExcludes(settings, [], [])
        yield started
        manager.setFallbackProxyAndExcludes(QNetworkProxy(), [], [])


def test_download_through_qgiss_proxy_then_store_then_map(server, proxy, tmp_path):
    content = (made.days(tmp_path / "made", 1, 30) / "day000.tar.gz").read_bytes()
    proxy.files[f"{server.url}/cosmic2/nrt/level2/2020/001/wetPf2_nrt_2020_001.tar.gz"] = content
    day = {"START": "2020-01-01", "END": "2020-01-01"}
    folder = run(
        "download_occultations", BASE_URL=server.url, PAUSE=0, OUTPUT=tmp_path / "out", **day
    )["OUTPUT"]
    assert (
        server.requests == []
        and proxy.requests[0][1]["Proxy-Authorization"] == "Basic bWU6cEBzcw=="
    )
    store = run(
        "import_occultations", INPUT=folder, STORE=tmp_path / "s.nc", OUTPUT="TEMPORARY_OUTPUT"
    )["STORE"]
    assert (
        len(rows(run("import_occultations", INPUT=store, OUTPUT="TEMPORARY_OUTPUT")["OUTPUT"]))
        == 30
    )


def test_download_radiosondes(server, tmp_path):
    server.files["/w?type=TEXT%3ACSV&datetime=2020-01-01%2012:00:00&id=BOI&src=FM35"] = (
        b"time,pressure_hPa\n2020,900\n"
    )
    day = {"START": "2020-01-01", "END": "2020-01-01"}
    run(
        "download_radiosondes",
        SOURCE="wyoming",
        STATIONS="BOI",
        BASE_URL=f"{server.url}/w",
        PAUSE=0,
        OUTPUT=tmp_path,
        **day,
    )
    assert [path.name for path in (tmp_path / "2020").iterdir()] == ["BOI_2020010112.csv"]
