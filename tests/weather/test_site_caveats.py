from datetime import datetime, timedelta

import made
import numpy as np
import pandas as pd
import pytest
from made import ASCENT

from refract_plugin.jobs.radiosonde_sites import radiosonde_sites
from refract_plugin.weather.sites.caveats import WORDS, site_caveats

# ASCENT with levels at 60 and 250 m above the ground, on its own lapse rates.
FINE = [ASCENT[0], (993.9, 160, 14.6, 9.5), (971.8, 350, 13.5, 8.0), *ASCENT[1:]]
DRY = [FINE[0], *((p, h, t, dew - 4) for p, h, t, dew in FINE[1:])]
MOIST = [(1001.0, 100, 15.0, 6.0), *FINE[1:]]
YEAR = [datetime(2020, month, day, hour) for month in range(1, 13) for day in (3, 13, 23)
        for hour in (0, 12)]  # fmt: skip


def record(levels=FINE, times=YEAR):
    return "".join(made.wyoming(levels, f"{time:%HZ %d %b %Y}") for time in times)


RECORDS = {
    "": record(),
    "coarse": record(ASCENT),
    "part_year": record(times=[*YEAR[:-6], YEAR[-1]]),
    "uneven": record(times=YEAR + [time + timedelta(366) for time in YEAR[:18]]),
    "one_launch": record(times=YEAR[::2]),
    "low_layer": record(DRY),
    "low_doubt": record(times=YEAR[::2]) + record(DRY, YEAR[1::2]),
}


@pytest.mark.parametrize("code", RECORDS)
def test_each_weakness_gets_its_code_its_words_and_a_warning(tmp_path, log, code):
    (tmp_path / "a").write_text(RECORDS[code])
    found = radiosonde_sites(tmp_path, None, log.monitor)
    assert found.stations.caveats[0] == code
    [caveats] = site_caveats(found.stations, "g65_p01").to_dict("records")
    assert caveats["note"] == WORDS.get(code, "") and caveats["note"] in found.stations.note[0]
    assert caveats["unfit"] == (code == "low_layer")
    assert log.warnings == ([f"12345: {WORDS[code]}."] if code else [])
    assert found.statistics.caveats.str.contains(code).all()
    assert site_caveats(found.statistics.query("split == 'month'"), "g").part_year.all()


@pytest.mark.parametrize(
    "text",
    [record(MOIST), record() + record(times=[t - timedelta(366) for t in YEAR])
     + record(DRY, [t + timedelta(366) for t in YEAR])],
    ids=["too moist", "one year of three"],
)  # fmt: skip
def test_other_implausible_lowest_layers(tmp_path, text):
    (tmp_path / "a").write_text(text)
    assert radiosonde_sites(tmp_path).stations.caveats[0] == "low_layer"


@pytest.mark.parametrize("code", ["", "coarse", "one_launch", "low_layer"])
def test_a_layer_without_codes_gives_them_from_its_other_fields(tmp_path, code):
    (tmp_path / "a").write_text(RECORDS[code])
    old = radiosonde_sites(tmp_path).stations.drop(columns="caveats")
    assert site_caveats(old, "g65_p01").note[0] == WORDS.get(code, "")


def test_only_the_caveats_that_bear_on_the_field_come_back():
    sites = pd.DataFrame({"CAVEATS": ["coarse,low_layer"]}, index=[7])
    deep = site_caveats(sites, "g1000_p50").loc[7]
    assert not deep.coarse and not deep.unfit and "implausible" in deep.note


@pytest.mark.parametrize("size", [0, 2])
def test_rows_without_a_site_have_no_caveats(size):
    sites = pd.DataFrame(np.nan, range(size), ["caveats", "months", "note", "first_m"])
    found = site_caveats(sites, "g65_p01")
    assert found.note.tolist() == [""] * size and not found.unfit.any()


def test_real_stations_at_the_limits(data, tmp_path):
    """Elko's dawn inversions are real. Chihuahua is steep by day and by night."""
    for name in ("elko_72582.tar.gz", "chihuahua_76225.tar.gz"):
        (tmp_path / name).symlink_to(data / "radiosonde" / "more" / name)
    found = radiosonde_sites(tmp_path).stations
    assert found.caveats.tolist() == ["", "one_launch,low_doubt"]
