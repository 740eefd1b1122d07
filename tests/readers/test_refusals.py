"""A refusal says what the file is or lacks, and how to go on. The log says how files were read."""

import gzip
import re

import pytest
from pytest import approx
from weather import lines, ns_of, record, saved, stations

from refract_plugin.errors import RefractError
from refract_plugin.jobs.import_links import import_links
from refract_plugin.monitor import Monitor
from refract_plugin.readers.files import text as text_reader
from refract_plugin.readers.tables import columns, limit

ROWS = record()
HEAD, FORM = "time,temp,dewpoint,pressure\n", "{time},{t},{td},{p}"
TEXT = HEAD + lines(FORM, ROWS)


def refusal(path, **options):
    with pytest.raises(RefractError) as stop:
        stations(path, **options)
    return str(stop.value)


@pytest.mark.parametrize("separator", [",", ";", "  "])
def test_the_printed_columns_completed_gives_the_result(tmp_path, separator):
    text = "Logger 7\ntime,X1,dewpoint,X2\n" + lines("{time:%Y-%m-%dT%H},{t},{td},{p}", ROWS)
    path = saved(tmp_path / "s", text.replace(",", separator))
    message = refusal(path)
    assert "no column of temperature, nor station pressure" in message and "4 'X2'" in message
    value = re.search(r'COLUMNS to "(.*?)"', message)[1]
    assert value == "temperature=?; pressure=?" and "for the ?" in refusal(path, columns=value)
    completed = value.replace("?", "X1", 1).replace("?", "4")
    assert stations(path, columns=completed).ns[0] == approx(ns_of(ROWS), abs=0.01)


def test_a_wrong_name_in_columns_lists_the_right_ones(tmp_path):
    assert "time, temp, dewpoint" in refusal(saved(tmp_path / "s", TEXT), columns="pressure=Pr")


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (b"IUSK01 EDZW 011200\r\r\nBUFR\0\1\2\4" + bytes(range(256)), "BUFR"),
        (b"GRIB\0\0\0\2" + bytes(range(256)), "GRIB"),
        (b'{"hourly": {"time": [1, 2],\n"temperature": [3, 4],\n"pressure": [5, 6]}}', "JSON"),
        (b"<html><body>Sorry, the server is too busy.</body></html>", '"server too busy" page'),
        (b"<!DOCTYPE html>\n<p>Log in, please</p>", "a web page"),
        (HEAD.encode(), "no rows under it"),
        (bytes(range(1, 256)) * 9, "neither a table"),
        (
            b"Notes, by the keeper\nMoved in 2019, 20 m east, and in 2021\nNo more.\n",
            "neither a table",
        ),
    ],
    ids=range(8),
)
def test_what_is_no_table_is_named_and_columns_is_not_advised(tmp_path, content, kind):
    path = saved(tmp_path / "s", content)
    assert kind in refusal(path) and "COLUMNS" not in refusal(path)
    with pytest.raises(RefractError) as stop:
        import_links(path)
    assert "COLUMNS" not in str(stop.value)


def test_the_log_has_each_kind_once_and_ends_with_the_result(tmp_path):
    for day in range(10, 22):
        saved(tmp_path / f"s_202103{day}.csv", HEAD + lines(FORM, record(f"2021-03-{day}", 24)))
        saved(tmp_path / f"picture{day}.png", b"\x89PNG")
    said = []
    stations(tmp_path, Monitor(info=said.append, warn=said.append))
    (read,) = [line for line in said if line.startswith("Read")]
    assert "and 11 more" in read and "temperature = 'temp'" in read
    assert said[-1] == "Used 288 readings; skipped 12." and "".join(said).count(".png") == 5


def test_a_cells_unit_outranks_the_header_and_an_unknown_one_stops(tmp_path):
    text = "time,temp (F),dewpoint (C),pressure\n" + lines("{time},{t} °C,{td},{p} mb", ROWS)
    assert stations(saved(tmp_path / "s", text)).ns[0] == approx(ns_of(ROWS), abs=0.01)
    assert "'Ré' in the cells" in refusal(saved(tmp_path / "s", text.replace("°C", "Ré")))


def test_joined_files_whose_columns_differ_are_refused(tmp_path):
    other = "time,dewpoint,temp,pressure\n" + lines("{time},{td},{t},{p}", record("2021-04-14"))
    assert "a second header" in refusal(saved(tmp_path / "s", TEXT + other))


def test_a_daily_table_under_the_hourly_one_is_left_out(tmp_path, log):
    daily = "\ntime,temp_max,temp_min,pressure_max\n2021-03-17,20,5,1010\n"
    assert stations(saved(tmp_path / "s", TEXT + daily), log.monitor)["count"][0] == 48
    assert "a second table" in log.text


def test_a_loggers_nul_bytes_cost_only_the_broken_line(tmp_path):
    broken = TEXT.replace(
        "\n2021-03-15 00", "\n2021-03-14 23:30:00,9" + "\0" * 500 + "2021-03-15 00"
    )
    row = stations(saved(tmp_path / "s", broken + "\0" * 3000)).iloc[0]
    assert (row["count"], row.ns) == (48, approx(ns_of(ROWS), abs=0.01))


@pytest.mark.parametrize("packing", [bytes, gzip.compress])
def test_a_table_over_the_limit_is_refused_before_it_is_parsed(tmp_path, monkeypatch, packing):
    parsed, add = [], columns.Columns.add
    monkeypatch.setattr(columns.Columns, "add", lambda self, piece: parsed.append(add(self, piece)))
    monkeypatch.setattr(text_reader, "BLOCK", 2000)
    monkeypatch.setattr(limit, "MOST_ROWS", 1000)
    monkeypatch.setattr(limit, "ROWS_BEFORE_COUNTING", 100)
    over = saved(tmp_path / "s", packing((HEAD + lines(FORM, record(hours=1001))).encode()))
    assert "limit of 1,000 rows" in refusal(over) and len(parsed) < 3
    full = saved(tmp_path / "s", packing((HEAD + lines(FORM, record(hours=1000))).encode()))
    assert stations(full)["count"][0] == 1000
