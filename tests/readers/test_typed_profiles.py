"""Tables of M or N as people type and save them."""

import numpy as np
import pandas as pd
import pytest

from refract_plugin.errors import NothingUsable
from refract_plugin.options import Extent
from refract_plugin.options.propagation import ProfileOptions
from refract_plugin.weather.air_profiles import read_air_profiles

HEIGHTS, DUCT = [0, 100, 1000], [350, 330, 436.2]


@pytest.fixture
def read(tmp_path, log):
    def text(content, name="air.csv"):
        if content is not None:
            (tmp_path / name).write_text(content)
        return read_air_profiles(ProfileOptions(tmp_path / name), Extent(0, 0, 1, 1), log.monitor)

    return text


@pytest.mark.parametrize(
    "text",
    [
        "height,M\n0,350\n100,330\n1000,436.2\n",
        "height,N\n0,350\n100,314.3\n1000,279.2\n",
        "M;Height (m)\n436,2;1000\n350;0\n330;100\n",
        "z m\n0 350\n100 330\n1000 436.2\n",
        "height\tM\nm\tM-units\n0\t350\n100\t330\n1000\t436.2\n",
        "A duct\n\nHeight [km],Modified refractivity\n0,350\n0.1,330\n1,436.2\n",
        "height_ft,M (M-units)\n0,350\n328.084,330\n3280.84,436.2\n",
        "height_m,refractivity,M\n0,1,350\n100,1,330\n100,1,330\n1000,1,436.2\n",
        "height,n\n0,1.00035\n100,1.0003143\n1000,1.0002792\n",
        "id,height (kft),M\n1,0,350\n2,0.328084,330\n3,3.28084,436.2\n",
        "lon,lat,height,M\n20,1,0,350\n20,1,100,330\n20.01,1,1000,436.2\n",
        "time,lon,lat,height,N\n"
        + "".join(f"2020-01-01 12:00,10,47,{z}\n" for z in ("0,350", "100,314.3", "1000,279.2")),
        "profile,height,M\nDuct,0,350\nduct,100,330\nDUCT,1000,436.2\n",
        "altitude,N_units\n0,350\n100,314.3\n1000,279.2",
    ],
)
def test_one_duct_however_it_is_typed(read, log, text):
    (profile,) = read(text)["profile"]
    assert profile.height == pytest.approx(HEIGHTS, abs=0.01)
    assert profile.m == pytest.approx(DUCT, abs=0.01)
    assert not log.warnings


def test_a_workbook_is_read(read, tmp_path):
    pd.DataFrame({"height": HEIGHTS, "M": DUCT}).to_excel(tmp_path / "air.xlsx", index=False)
    assert read(None, "air.xlsx")["profile"][0].m == pytest.approx(DUCT)


@pytest.mark.parametrize(
    ("text", "heights", "is_guess"),
    [
        ("height,M\n0,350\n0.1,330\n1,436.2\n", HEIGHTS, True),
        ("height,N\n0,315\n1,275\n2,240\n", [0, 1000, 2000], True),
        ("height,M\n0,350\n0.1,338\n1,333.5\n10,330\n40,331\n", [0, 0.1, 1, 10, 40], False),
        ("height,M\n0,350\n20,330\n", [0, 20], False),
        ("height,M\n0,25\n20,5\n40,7\n", [0, 20, 40], False),
        ("height,N\n0,315\n20,20\n40,1\n", [0, 20_000, 40_000], True),
    ],
)
def test_small_heights_are_km_only_if_the_air_fits_nothing_else(read, text, heights, is_guess):
    found = read(text)
    assert found["profile"][0].height == pytest.approx(heights)
    assert ("in km" in found["doubt"][0]) == is_guess


@pytest.mark.parametrize(
    ("header", "first", "ground"),
    [
        ("height", 0, np.nan),
        ("height", 800, 800),
        ("height_msl", 40, 40),
        ("height agl", 200, np.nan),
    ],
)
def test_heights_count_from_the_ground_unless_they_start_high_or_say_so(
    read, header, first, ground
):
    found = read(f"{header},M\n{first},350\n{first + 100},330\n")
    assert found["ground"][0] == pytest.approx(ground, nan_ok=True)
    assert found["profile"][0].height[0] == (first if np.isnan(ground) else 0)


def test_rows_are_profiles_by_their_name_time_or_place(read):
    found = read("time,km,height,M\n2020-01-01 12:00,0,0,350\n,,100,330\n,50,0,340\n,,80,330\n")
    assert found["distance"].tolist() == [0, 50_000] and found["hour"].tolist() == [12, 12]
    assert [each.height[-1] for each in found["profile"]] == [100, 80]


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("height,M\n0,315\n1000,275\n", "if it is N"),
        ("height,N\n0,330\n1000,448\n", "if it is M"),
        ("height,M\n0,350\n100,330\n10,331\n90,340\n", "start over"),
        ("height,M\n0,350\n50,\n100,330\n", "1 rows lack"),
    ],
)
def test_what_looks_like_a_slip_is_said(read, log, text, doubt):
    assert doubt in read(text)["doubt"][0] and doubt in log.text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("height,M\n0,350\n", "fewer than two levels"),
        ("height,M\n0,350\n100,330\n0,340\n100,352\n", "a height has two values"),
        ("height,M\n0,350\n100,3300\n200,342\n", "from 0 to 100 m"),
        ("km,height,M\n,0,350\n,90,330\n5,0,340\n5,80,330\n", "others none"),
        ("height,wind\n0,3\n100,5\n", "no column of M or"),
        ("", "air.csv"),
    ],
)
def test_a_table_that_is_no_profile_is_refused_with_its_name_and_the_cause(read, text, cause):
    with pytest.raises(NothingUsable, match=r"air\.csv") as error:
        read(text)
    assert cause in str(error.value)


def test_a_typed_m_goes_before_the_weather_beside_it(read):
    rows = ["0,1001,25,20,350", "100,990,24,19,330", "1000,893,18,14,436.2"]
    text = "\n".join(
        [
            "time,height,pressure,temperature,dew point,M",
            *(f"2020-01-01 12:00,{row}" for row in rows),
        ]
    )
    assert read(text)["profile"][0].m == pytest.approx(DUCT)


def test_the_sheets_of_a_workbook_name_their_profiles(read, tmp_path):
    with pd.ExcelWriter(tmp_path / "air.xlsx") as book:
        for name in ("duct", "again"):
            pd.DataFrame({"height": HEIGHTS, "M": DUCT}).to_excel(
                book, sheet_name=name, index=False
            )
    assert read(None, "air.xlsx")["name"].tolist() == ["duct", "again"]


def test_nautical_miles_are_converted(read):
    assert read("range (nmi),height,M\n10,0,350\n10,100,330\n")["distance"][0] == 18_520
