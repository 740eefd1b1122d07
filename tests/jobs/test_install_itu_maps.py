"""On made-up grids in ITU's layouts. Every run that may download names the loopback server."""

import io
import os
import sys
import zipfile

import numpy as np
import pytest
from itu_made import field, itu_file, nodes
from pytest import approx

import refract_plugin as refract
from refract_plugin.errors import RefractError
from refract_plugin.readers.itu import map_search as finding
from refract_plugin.readers.itu.installed import is_installed, itu_values, map_path

LON, LAT = np.array([[0, 179.9, -179.9, -0.3, 77.7], [0, 45, -45, 10, 89.9]])
OFFSETS = {"dn1": -300, "r001": 0, "roughness": 100}
P453, P837 = "/R-REC-P.453-14-201908-I!!ZIP-E.zip", "/R-REC-P.837-7-201706-S!!ZIP-E.zip"


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("REFRACT_HOME", str(tmp_path / "Données"))
    return tmp_path / "Données"


@pytest.fixture
def install(server, log):
    def run(*files, **more):
        fixed = {"base_url": server.url, "pause": 0, "retries": 0, "monitor": log.monitor}
        return refract.install_itu_maps(*files, **fixed, **more).installed

    return run


def zipped(**members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def text(offset):
    return itu_file(io.BytesIO(), 241, offset=offset).getvalue()


@pytest.fixture(scope="module")
def zips():
    rain = itu_file(io.BytesIO(), 721, left=-180, fmt="%.2f").getvalue()  # coarser than ITU's
    gradients = {
        "DN_01d00_v1.txt": text(-120),
        "Monthly/DN65m_01d00_v1.txt": text(-500),
        "DN65m_01d00_v1.txt": text(OFFSETS["dn1"]),
        "DN65m_10d00_v1.txt": b"never read",
    }
    inner = zipped(**{"LAT_R001.TXT": b"1 2", "R001.TXT": rain})
    return {
        P453: zipped(**{"Readme.txt": b"text", "maps.zip": zipped(**gradients)}),
        P837: zipped(**{"Maps.zip": zipped(**{"P.837_R001_Maps.zip": inner})}),
    }


@pytest.fixture
def itur(tmp_path, monkeypatch):
    """Its arrays start at other corners than the real package's, which only its axes can tell."""
    package = tmp_path / "site-packages" / "itur"
    lon, lat = nodes(181, -90, 0)
    for quantity, names in finding.ITUR_FILES.items():
        for name, values in zip(
            names, (field(lon, lat) + OFFSETS[quantity], lat, lon), strict=True
        ):
            (package / "data" / name).parent.mkdir(parents=True, exist_ok=True)
            np.savez(package / "data" / name, values)
    (package / "__init__.py").write_text("raise SystemExit('imported')")
    monkeypatch.syspath_prepend(package.parent)
    monkeypatch.delitem(sys.modules, "itur", raising=False)
    return package


def assert_placed(*quantities):
    for name in quantities:
        assert itu_values(name, LON, LAT) == approx(field(LON, LAT) + OFFSETS[name], abs=0.01)


def test_nested_zips_are_searched_and_each_run_adds_to_the_last(zips, tmp_path, install, log):
    for name, content in zips.items():
        (tmp_path / name[1:]).write_bytes(content)
    assert install(tmp_path / P453[1:]) == "dn1"
    assert "rain rate R0.01 is not installed. It is R001.TXT" in log.text
    assert install(tmp_path / P837[1:]) == "dn1, r001"
    assert_placed("dn1", "r001")


def test_an_installed_itur_is_read_and_not_imported(itur, install, server):
    assert install() == "dn1, r001, roughness"
    assert_placed(*OFFSETS)
    assert "itur" not in sys.modules and not server.requests


def test_another_pythons_itur_can_be_given_as_a_folder(itur, install):
    install(itur.parent)
    assert_placed(*OFFSETS)


def test_a_download_says_whose_the_maps_are_first_and_is_made_once(
    zips, server, install, log, home, monkeypatch
):
    monkeypatch.setattr(finding, "find_spec", lambda name: None)
    server.files.update(zips)
    assert install(estimate_only=True) == "" and " MB for dN1" in log.text and not home.exists()
    assert install() == "dn1, r001"
    assert "belong to the International Telecommunication Union" in log.infos[0]
    assert_placed("dn1", "r001")
    assert not list(home.rglob("*.zip"))
    server.requests.clear()
    assert install() == "dn1, r001" and all("P.530-18" in path for path, _ in server.requests)
    map_path("dn1").write_bytes(map_path("dn1").read_bytes()[:9000])
    install()
    assert_placed("dn1")
    with pytest.raises(RefractError, match="no package itur"):
        install(source="itur")


def test_a_failed_download_is_an_error_and_keeps_the_other_map(zips, server, install, log):
    server.files[P837] = b"<html>Sign in</html>"
    with pytest.raises(RefractError, match=r"(?s)not on the server.*a web page.*as INPUT"):
        install(source="download")
    server.files[P453] = zips[P453]
    with pytest.raises(RefractError, match=r"(?s)R0\.01 is not installed.*could not be had.*WHEEL"):
        install(source="download")
    assert_placed("dn1")


def test_a_folder_that_lacks_a_map_is_an_error(zips, tmp_path, install):
    (tmp_path / "zips").mkdir()
    (tmp_path / "zips" / P837[1:]).write_bytes(zips[P837])
    with pytest.raises(RefractError, match="dN1 is not installed"):
        install(tmp_path / "zips")


def test_the_real_wheel_fills_in_what_itus_zips_lack(zips, server, install, home, monkeypatch):
    monkeypatch.setattr(finding, "find_spec", lambda name: None)
    server.files.update({P453: zipped(**{"readme.txt": b"no gradients"}), P837: zips[P837]})
    assert install(wheel=True) == "dn1, r001, roughness"
    assert_placed("r001")
    # ITU's own map at this place.
    assert itu_values("dn1", np.array([-71.66]), np.array([44.45])) == approx([-227.5], abs=0.05)
    assert "itur" not in sys.modules and not list(home.rglob("*.whl"))


def test_another_wheel_of_that_name_is_not_used(install, home, tmp_path, monkeypatch):
    about = {
        "itur-0.4.0.dist-info/METADATA": b"Metadata-Version: 2.1\nName: itur\nVersion: 0.4.0\n",
        "itur-0.4.0.dist-info/WHEEL": b"Wheel-Version: 1.0\nTag: py3-none-any\n",
    }
    (tmp_path / "itur-0.4.0-py2.py3-none-any.whl").write_bytes(zipped(**about))
    for name, value in {"NO_INDEX": "1", "FIND_LINKS": tmp_path, "CONFIG_FILE": os.devnull}.items():
        monkeypatch.setenv(f"PIP_{name}", str(value))
    with pytest.raises(RefractError, match="another file than the known"):
        install(source="wheel")
    assert not [path for path in home.rglob("*") if path.is_file()]


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda good: good[:-30], "may be cut short"),
        (lambda good: good.replace(b"-", b""), "its values are no dN1"),
        (lambda good: b"<html>", "cannot be read"),
    ],
)
def test_a_bad_file_is_named_and_replaces_nothing(tmp_path, install, spoil, cause):
    path = itu_file(tmp_path / "DN65m_01d00_v1.txt", 241, offset=OFFSETS["dn1"])
    install(path)
    before = map_path("dn1").read_bytes()
    path.write_bytes(spoil(path.read_bytes()))
    with pytest.raises(RefractError, match=rf"{cause}.*DN65m_01d00_v1\.txt"):
        install(path)
    assert map_path("dn1").read_bytes() == before


def test_the_map_of_1_km_is_not_taken_for_dn1(tmp_path, install):
    with pytest.raises(RefractError, match="no usable DN65m_01d00"):
        install(itu_file(tmp_path / "DN_01d00_v1.txt", 241, offset=-120))


def test_two_different_maps_of_one_quantity_are_refused(tmp_path, install):
    both = {"a/DN65m_01d00_v1.txt": text(-300), "b/DN65m_01d00_v1.txt": text(-200)}
    (tmp_path / "maps.zip").write_bytes(zipped(**both))
    with pytest.raises(RefractError, match="different maps of dN1"):
        install(tmp_path / "maps.zip")
    assert not is_installed("dn1")
