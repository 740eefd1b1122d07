import os
import re
import subprocess
import sys
from datetime import date

import geopandas as gpd
import itu_made
import made
import numpy as np
import pandas as pd
import rasterio
import services
import xarray as xr
from distributed import LocalCluster
from in_qgis import QgisProcess
from pytest import approx

from refract_plugin.toolbox.algorithms import JOBS

# The commands as the docs name them. Every download goes to the test's own server, for two days.
PRELUDE = """
qgis_process() { command "$QGIS_PROCESS" "$@"; }
refract() {
    case $1 in download-terrain) ;; download*)
        set -- "$@" --base-url "${SERVER:?}" --pause 0 --start 2023-01-01 --end 2023-01-02 ;;
    esac
    if [ "$1" = download-occultations ]; then set -- "$@" --aws-url "$SERVER/aws"; fi
    "$PYTHON" -m refract_plugin "$@"
}
"""
WEATHER_STATIONS = (
    b"GHCN_ID,LATITUDE,LONGITUDE,ELEVATION,STATE,NAME,GSN,(US)HCN_(US)CRN,WMO_ID,ICAO,ISO_CODE\n"
    b"ZZM00003999,44.0,21.0,100.0,,MADE UP,,,03999,ZZZZ,ZZ\n"
)
WEATHER = (
    b"STATION|DATE|LATITUDE|LONGITUDE|Elevation|temperature|dew_point_temperature|"
    b"station_level_pressure\nZZM00003999|2023-01-01T12:00:00|44.0|21.0|100.0|5.0|1.0|1001.0\n"
)


def commands(page):
    return "".join(re.findall(r"```sh\n(.*?)```", page.read_text(), re.DOTALL))


def run(script, folder, environment):
    done = subprocess.run(
        ["bash", "-ec", PRELUDE + script],
        cwd=folder,
        env=environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr


def test_the_algorithm_reference_is_current(root, tmp_path):
    index = tmp_path / "algorithms.md"
    subprocess.run([root / "tools" / "write", "reference", index], check=True)
    for page in tmp_path.rglob("*.md"):
        assert page.read_text() == (root / "docs" / page.relative_to(tmp_path)).read_text()
    assert len(list((root / "docs" / "algorithms").iterdir())) == len(JOBS)


def test_the_tutorial_gives_the_results_that_it_states(root, tmp_path, data, mirror, monkeypatch):
    mirror.los_angeles(data)
    itu_made.install(monkeypatch, tmp_path, dn1=-400, r001=30)
    environment, page = QgisProcess(tmp_path / "profile").environment, root / "docs" / "tutorial.md"
    run(commands(page), tmp_path, environment)
    text, layer = (
        " ".join(page.read_text().split()),
        lambda n: gpd.read_file(tmp_path / f"{n}.gpkg"),
    )
    first, second = (layer(name).iloc[0] for name in ("first", "second"))
    assert (first.verdict, second.verdict) == ("fail", "pass") and f'"{first.headline}"' in text
    assert "Puente Hills" in (tmp_path / "hop.html").read_text()
    with rasterio.open(tmp_path / "g.tif") as g:
        assert np.nanpercentile(g.read(1), [2, 98]) == approx([-60, -32], abs=1.5)
    assert len(layer("sondes")) == 4
    for name in ("all", "at_6"):
        failing = layer(name).query("verdict != 'pass'").link
        assert failing.tolist() == ["Synthetic strait", "Synthetic island"]
    high = layer("at_23")
    assert high.query("verdict == 'pass'").link.tolist() == ["Synthetic short hop"]
    assert high.reason.str.startswith("rain").sum() == 4


def test_a_forecast_becomes_a_map_of_k(root, data, tmp_path):
    (tmp_path / "gfs.grib2").symlink_to(data / "grib" / "gfs_2011101100.grib2")
    page = root / "docs" / "inputs" / "era5.md"
    run(commands(page), tmp_path, {**os.environ, "PYTHON": sys.executable})
    with rasterio.open(tmp_path / "k.tif") as k:
        assert 1.2 < np.nanmedian(k.read(1)) < 1.5 and "one hour of a model" in str(k.tags())


def test_the_field_in_a_duct_is_stronger_than_in_free_space(root, tmp_path):
    environment = QgisProcess(tmp_path / "profile").environment
    run(commands(root / "docs" / "propagation.md"), tmp_path, environment)
    (hop,) = gpd.read_file(tmp_path / "field.gpkg").itertuples()
    assert hop.loss_db < hop.fsl_db < hop.p452_p50 and (tmp_path / "field.html").exists()
    with xr.open_dataset(tmp_path / "field.nc") as field:
        assert field["pe_db"][:, -1].interp(height=30).item() == approx(hop.pe_db, abs=0.1)


def test_the_terrain_command(root, tmp_path, mirror):
    mirror.dem([(6, 0)], lambda lon, lat: 200, rows=120)
    mirror.cover(6, 0, lambda lon, lat: 10, per_degree=100)
    made.lines([(6.4, 0.4), (6.5, 0.5)]).to_file(tmp_path / "links.gpkg")
    run(commands(root / "docs" / "terrain.md"), tmp_path, {**os.environ, "PYTHON": sys.executable})
    for name, value in (("dem", 200), ("cover", 10)):
        with rasterio.open(tmp_path / f"{name}.tif") as file:
            assert next(file.sample([(6.4, 0.4)])) == [value]


def test_the_archive_commands(root, tmp_path, server):
    for day in (1, 2):
        services.aws_day(server, "cosmic2", date(2023, 1, day), [(20, 43), (21, 44), (22, 45)])
    sondes = {"RBM00013275": "BEOGRAD", "RBM00013388": "NIS"}
    services.igra_list(server, *((id, 44, 21, name, 2023) for id, name in sondes.items()))
    for id in sondes:
        record = services.igra_record(date(2023, 1, 1), station=id)
        server.files[f"/access/data-por/{id}-data.txt.zip"] = record
    server.files["/doc/ghcnh-station-list.csv"] = WEATHER_STATIONS
    server.files["/access/by-year/2023/psv/GHCNh_ZZM00003999_2023.psv"] = WEATHER
    # Should a command name another address, it still reaches only this server.
    closed = {"https_proxy": server.url, "HTTPS_PROXY": server.url}
    local = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
    with LocalCluster(n_workers=1, **local) as cluster:
        script = commands(root / "docs" / "archives.md").replace(
            "tcp://127.0.0.1:8786", cluster.scheduler_address
        )
        run(
            script,
            tmp_path,
            {**os.environ, **closed, "SERVER": server.url, "PYTHON": sys.executable},
        )
    with xr.open_dataset(tmp_path / "profiles.nc") as store:
        assert store.sizes["profile"] == len(pd.read_csv(tmp_path / "profiles.csv")) == 6
    assert len(gpd.read_file(tmp_path / "sites.gpkg")) == 1
    assert len(list((tmp_path / "sondes" / "2023").iterdir())) == 2
    assert (tmp_path / "maps" / "g.tif").exists()


def test_links_and_tools_that_the_docs_name_exist(root):
    for page in [root / "README.md", *(root / "docs").rglob("*.md")]:
        text = page.read_text()
        for target in re.findall(r"\]\((?!http)([^)#]+)", text):
            assert (page.parent / target).exists(), (page.name, target)
        for path in re.findall(r"\b(?:tools|tests)/[\w./-]*\w", text):
            assert (root / path).exists(), (page.name, path)


def test_the_guide_designs_the_ring_as_it_says(root, data, tmp_path):
    (tmp_path / "N44W072.hgt").symlink_to(data / "terrain" / "N44W072.hgt")
    page = root / "docs" / "ring.md"
    run(commands(page), tmp_path, {**os.environ, "PYTHON": sys.executable})
    sketch, ring, first, second, receivers, final, routes = (
        gpd.read_file(tmp_path / f"{name}.gpkg")
        for name in ("sketch", "ring", "first", "second", "receivers", "final", "routes")
    )
    stated = re.findall(r"(?m)^\| (.+) \u2013 .+ \| (.+) \|$", page.read_text())
    assert [site for site, _ in stated] == sketch.site_a.tolist()
    assert all(words in reason for (_, words), reason in zip(stated, sketch.reason, strict=True))
    assert {*ring.verdict, *receivers.verdict, *final.verdict} == {"pass"}
    assert [*first.verdict, *second.verdict] == ["fail"] * 24
    assert first.conflict.str.contains("high/low").all() and not second.conflict.any()
    opposite = routes.query("site_a == 'Washington' and site_b == 'Burke'").iloc[0]
    assert 99.98 < opposite.avail_low < 99.99 < opposite.avail_high
    html = (tmp_path / "ring.html").read_text()
    for words in ("White Mountains ring", "Channel plan", "Equipment by site", "45 m² reflector"):
        assert words in html
    assert html.count("unconfirmed") == html.count("climatology, not measurement") == 1
    assert html.count("The modes of the radio R11") == 7
