from pathlib import Path

import numpy as np
import pytest
from itu_made import install
from pytest import approx

from refract_plugin.core.data_folder import data_folder
from refract_plugin.errors import RefractError
from refract_plugin.readers.itu.installed import is_installed, itu_values, map_path


def test_each_map_is_there_or_not_on_its_own(monkeypatch, tmp_path):
    install(monkeypatch, tmp_path, r001=lambda lon, lat: 40 + lat / 10)
    lon, lat = np.array([[179.9, -180, 3, np.nan], [10, -90, 44.4, 0]])
    assert itu_values("r001", lon, lat) == approx([41, 31, 44.44, np.nan], nan_ok=True)
    assert np.isnan(itu_values("dn1", lon, lat)).all()
    assert (is_installed("r001"), is_installed("dn1")) == (True, False)


def test_a_damaged_map_says_how_to_mend_it(monkeypatch, tmp_path):
    install(monkeypatch, tmp_path, dn1=-300)
    map_path("dn1").write_bytes(b"II*")
    with pytest.raises(RefractError, match=r"dn1\.tif.*install_itu_maps"):
        itu_values("dn1", np.zeros(1), np.zeros(1))


@pytest.mark.parametrize(
    ("platform", "usual"),
    [
        ("linux", ".local/share/refract"),
        ("darwin", "Library/Application Support/Refract"),
        ("win32", "AppData/Local/Refract"),
    ],
)
def test_the_data_folder_is_the_platforms_unless_it_is_set(monkeypatch, platform, usual):
    monkeypatch.setenv("REFRACT_HOME", "~/radio")
    assert data_folder(platform) == Path.home() / "radio"
    for name in ("REFRACT_HOME", "XDG_DATA_HOME", "LOCALAPPDATA"):
        monkeypatch.delenv(name, raising=False)
    assert data_folder(platform) == Path.home() / usual
