import ssl
import subprocess
from dataclasses import replace
from datetime import date

import made
import pytest
from server import serving
from services import QUICK, asked

from refract_plugin.downloads.http import Client
from refract_plugin.errors import Cancelled, RefractError, Unusable
from refract_plugin.jobs.download_occultations import download_occultations
from refract_plugin.monitor import SILENT, Monitor
from refract_plugin.options import Period
from refract_plugin.options.downloads import OccultationRequest

DAYS = ["2019/365", "2020/001", "2020/002"]
PATHS = [f"/cosmic2/nrt/level2/{day}/wetPf2_nrt_{day.replace('/', '_')}.tar.gz" for day in DAYS]
SAVED = [f"{day[:4]}/wetPf2_nrt_{day.replace('/', '_')}.tar.gz" for day in DAYS]


@pytest.fixture
def archive(server, tmp_path):
    content = (made.days(tmp_path / "made", 1, 5) / "day000.tar.gz").read_bytes()
    server.files.update(dict.fromkeys(PATHS, content))
    return content


@pytest.fixture
def fetch(server, tmp_path, archive):
    def run(monitor=SILENT, **network):
        request = OccultationRequest(
            Period(date(2019, 12, 31), date(2020, 1, 2)), base_url=server.url
        )
        download_occultations(tmp_path / "out", request, replace(QUICK, **network), monitor)
        return contents(tmp_path / "out")

    return run


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file()
    }


def test_only_what_is_missing_is_fetched(fetch, server, archive, tmp_path):
    assert fetch() == dict.fromkeys(SAVED, archive)
    (tmp_path / "out" / SAVED[1]).unlink()
    assert fetch() == dict.fromkeys(SAVED, archive)
    assert [path for path, _ in server.requests] == [*PATHS, PATHS[1]]


def test_the_size_comes_first(fetch, server, log):
    server.files.update(dict.fromkeys(PATHS, bytes(2_000_000)))
    assert fetch(log.monitor, estimate_only=True) == {}
    assert "3 files, about 6.0 MB" in log.text and server.requests == []


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda _: None, "not on the server"),
        (lambda _: b"", "empty"),
        (lambda _: b"\n<!DOCTYPE html><h1>Sorry</h1>", "a web page"),
        (lambda good: good[:-200], "damaged"),
        (lambda good: good[:-8] + bytes(8), "damaged"),
    ],
)
def test_a_bad_day_is_reported_and_not_saved(fetch, server, archive, log, spoil, reason):
    server.files[PATHS[1]] = spoil(archive)
    assert sorted(fetch(log.monitor)) == [SAVED[0], SAVED[2]]
    assert any(reason in line and "2020_001" in line for line in log.warnings)


@pytest.mark.parametrize("faults", [[503, 429], ["cut"], ["cut", "no ranges"], ["hang"]])
def test_passing_faults_are_retried(fetch, server, archive, faults):
    server.faults[PATHS[0]] = list(faults)
    assert fetch(timeout=0.3 if "hang" in faults else 5) == dict.fromkeys(SAVED, archive)


def test_a_later_run_resumes(fetch, server, archive):
    server.faults[PATHS[0]] = ["cut"]
    assert SAVED[0] not in fetch(retries=0)
    assert fetch() == dict.fromkeys(SAVED, archive)
    assert (server.requests[-1][1]["Range"], server.requests[-1][1]["If-Range"]) == (
        f"bytes={len(archive) // 2}-",
        '"1"',
    )


def test_retries_back_off_and_end(fetch, server, monkeypatch):
    waits = []
    monkeypatch.setattr(Client, "_sleep", lambda _, seconds: waits.append(round(max(seconds, 0))))
    server.faults.update({path: [500] * 9 for path in PATHS})
    with pytest.raises(RefractError, match="3 failures in a row"):
        fetch(backoff=2, pause=30)
    assert len(server.requests) == 12
    assert [wait for wait in waits[1:] if wait != 30] == [2, 4, 8] * 3 and waits.count(30) == 14


def test_cancel_does_not_wait_for_a_silent_server(fetch, server):
    server.faults[PATHS[0]] = ["hang"]
    with pytest.raises(Cancelled):
        fetch(Monitor(cancelled=lambda: bool(server.requests)), timeout=600, retries=0)
    assert len(server.requests) == 1


@pytest.mark.parametrize(
    "given", [{"base_url": "file:///tmp"}, {"mission": "../x"}, {"stream": "a/../b"}]
)
def test_names_cannot_leave_the_folder(given):
    with pytest.raises(RefractError, match="is not a"):
        OccultationRequest(**given)


def test_a_redirect_is_followed_but_not_to_a_local_file(fetch, server, archive, log, tmp_path):
    server.files["/moved"] = server.files.pop(PATHS[0])
    server.faults[PATHS[0]] = [{"Location": "/moved"}]
    server.faults[PATHS[1]] = [{"Location": (tmp_path / "made" / "day000.tar.gz").as_uri()}]
    assert fetch(log.monitor) == dict.fromkeys([SAVED[0], SAVED[2]], archive)
    assert "2020_001" in log.warnings[0]


def test_the_systems_proxy_applies_except_to_direct_addresses(fetch, server, archive, monkeypatch):
    with serving() as proxy:
        monkeypatch.setenv("http_proxy", proxy.url)
        proxy.files[server.url + PATHS[0]] = archive
        proxy.faults[server.url + PATHS[1]] = [{"Location": server.url + PATHS[2]}]
        assert len(fetch(direct=(server.url + PATHS[2],))) == 3
    assert asked(proxy) == [server.url + path for path in PATHS[:2]]
    assert asked(server) == [PATHS[2]] * 2


def test_a_certificate_is_checked(server, tmp_path, monkeypatch):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    command = (
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=t"
    )
    names = ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
    subprocess.run([*command.split(), *names], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)
    with serving(tls) as secure:
        secure.files["/"] = b"data"
        with pytest.raises(Unusable, match="certificate verify failed"):
            Client(replace(QUICK, retries=0), SILENT).read(secure.url, bytes)
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(certificate))
        assert Client(QUICK, SILENT).read(secure.url, bytes) == b"data"
