import numpy as np
import openpyxl
import pytest
from pytest import approx

from refract_plugin.errors import RefractError
from refract_plugin.monitor import SILENT
from refract_plugin.readers.antenna_patterns import read_patterns
from refract_plugin.readers.radios import Mode, read_radios

HEAD = "radio,mode,mbps,threshold_dbm,power_dbm,bandwidth_mhz,noise_figure_db,f_min_ghz,f_max_ghz\n"
CLEAN = HEAD + "X 1,256QAM,156,-63.5,23,28,4,10.7,11.7\nX 1,4QAM,32,-81,30,28,4,10.7,11.7\n"
MODES = (Mode("4QAM", 32, -81, 30, 28, 4), Mode("256QAM", 156, -63.5, 23, 28, 4))
SAVED = {
    "clean": CLEAN.encode(),
    "european": CLEAN.replace(",", ";").replace(".", ",").encode("utf-8-sig"),
    "unicode text": CLEAN.replace(",", "\t").replace("-", "\u2212").encode("utf-16"),
    "titled": ("Radios of 2026\n\n" + CLEAN).replace("\n", "\r\n").encode(),
    "other units": (
        b"Model,Modulation,Throughput (Gbps),RX threshold (dBW),TX power,Bandwidth (kHz),"
        b"Noise figure (dB),Min frequency (MHz),Max frequency (MHz)\n"
        b"X 1,256QAM,0.156,-93.5,23 dBm,28000,4,10700,11700\n,4QAM,0.032,-111,1 W,,,,\n"
    ),
}


def radios(tmp_path, content, monitor=SILENT):
    (tmp_path / "r.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_radios(tmp_path / "r.csv", monitor)


@pytest.mark.parametrize("how", SAVED)
def test_a_radio_table_is_the_same_however_it_was_saved(tmp_path, how):
    (radio,) = radios(tmp_path, SAVED[how]).values()
    assert (radio.name, [mode.name for mode in radio.modes]) == ("X 1", ["4QAM", "256QAM"])
    assert np.array([mode[1:] for mode in radio.modes]) == approx(np.array([m[1:] for m in MODES]))
    assert (radio.lowest, radio.highest) == approx((10.7, 11.7))


def test_a_workbook_may_have_a_radio_on_each_sheet(tmp_path):
    book = openpyxl.Workbook()
    for name, sheet in (("A", book.active), ("B", book.create_sheet())):
        for row in (HEAD.split(",")[:5], [name, "4QAM", 32, -81, 30], [None, "16QAM", 64, -74, 28]):
            sheet.append(row)
    book.save(tmp_path / "r.xlsx")
    found = read_radios(tmp_path / "r.xlsx", SILENT)
    assert {key: len(radio.modes) for key, radio in found.items()} == {"a": 2, "b": 2}


@pytest.mark.parametrize("place", [0, 1, 2])
@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("Y,16QAM,64,74,25", "threshold_dbm from -200 to -10, and its mode 16QAM has 74"),
        ("Y,16QAM,,-74,25", "mbps above 0, and its mode 16QAM is empty"),
        ("Y,16QAM,64,-74,n/a", "power_dbm"),
        ("Y,16QAM,64,-74,25,28,4,11.7,10.7", "f_min_ghz above"),
        ("Y,4QAM,32,-81,25\nY,4QAM,64,-78,25", "4QAM twice"),
    ],
)
def test_a_faulty_row_spoils_its_own_radio_with_a_message(tmp_path, log, row, words, place):
    lines = CLEAN.splitlines()
    lines.insert(1 + place, row)
    found = radios(tmp_path, "\n".join(lines), log.monitor)
    assert found["x 1"].modes == MODES and not found["y"].modes
    assert "r.csv" in found["y"].fault and words in found["y"].fault and words in log.text


def test_a_table_without_thresholds_is_refused(tmp_path):
    with pytest.raises(RefractError, match=r"r\.csv is no table with the columns"):
        radios(tmp_path, "radio,mode,mbps,power_dbm\nX,4QAM,32,25\n")


def test_one_real_antenna_is_the_same_as_msi_and_as_nsma(data, log):
    found = {each.name: each for each in read_patterns(data / "antennas", log.monitor)}
    name = "TQJ-8010-9011DT0_0791_CO_P45_00T.msi"
    msi, nsma, angles = found[name], found[f"{name}.adf"], np.arange(-179.0, 180)
    assert (msi.gain, nsma.gain, found["729265_0948_X_CO.msi"].gain) == approx((10, 10, 10.15))
    assert msi.cuts[0].at(angles - 1) == approx(nsma.cuts[0].at(angles), abs=0.02)  # one row off
    # Its MSI counts from the zenith, and its converter turned the peak onto the horizon.
    assert msi.cuts[1].at(0) < 2 and nsma.cuts[1].at(0) < 2 and msi.cuts[1].at(90) > 40
    assert "from the zenith" in log.text and "in spite of GUNITS" in log.text
    tilted = found["80010664_0821_x_co_m45_02t.msi"].cuts[1]
    assert -3 <= tilted.angle[tilted.attenuation.argmin()] <= -1  # 2° downward


def test_a_pattern_that_is_cut_short_is_refused(data, tmp_path):
    whole = (data / "antennas" / "729265_0948_X_CO.msi").read_bytes()
    (tmp_path / "cut.msi").write_bytes(whole[:-400])
    with pytest.raises(RefractError, match=r"cut short.*cut\.msi"):
        read_patterns(tmp_path / "cut.msi", SILENT)


SHORT = "radio,mode,mbps,threshold_dbm,power_dbm\n"


@pytest.mark.parametrize(
    "rows",
    [
        "R,a,350,-82,28\nR,b,1.4 Gbps,-75,30\n",
        "R,a,350 Mbit/s,-82 dBm,28 dBm\nR,b,1.4 Gbit/s,-105 dBW,0 dBW\n",
        "R,a,0.35 Gbps,-112 dBW,28\nR,b,1400,-75,1 W\n",
    ],
)
def test_a_cells_unit_holds_for_that_cell_alone(tmp_path, rows):
    modes = radios(tmp_path, SHORT + rows)["r"].modes
    assert [n for mode in modes for n in mode[1:4]] == approx([350, -82, 28, 1400, -75, 30])


@pytest.mark.parametrize("header", ["power_w", "Power W", "tx_power_watts", "Power (W)"])
def test_watts_are_not_dbm(tmp_path, header):
    (mode,) = radios(tmp_path, f"mbps,threshold_dbm,{header}\n280,-63,0.1\n")["r"].modes
    assert mode.power == approx(20)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("mbps,threshold_dbm,Power (W),tx_dbm\n280,-63,4,25\n", "could each be the power"),
        ("mbps,RSL,Receiver threshold (dBm),tx_dbm\n280,-40,-63,25\n", "each be the threshold"),
        ("mbps,threshold_dbm,Power (W)\n280,-63,45\n", "consumes"),
        (SHORT + "R,a,70,-82,28\nR,b,140,-75,5,27\nR,c,280,-63,25\n", "more cells"),
        (SHORT + "R,a,70,-82,28\nR,b,280,-93,25\n", "lower threshold at 280"),
    ],
)
def test_a_table_that_would_mislead_is_refused(tmp_path, content, cause):
    with pytest.raises(RefractError, match=cause):
        radios(tmp_path, content)


def test_what_is_not_read_is_named(tmp_path, log):
    content = SHORT[:-1] + ",band\nR,a,70,-82,28,11 GHz\nR,b,tbd,tbd,tbd,11 GHz\n"
    assert len(radios(tmp_path, content, log.monitor)["r"].modes) == 1
    assert "tbd" in " ".join(log.warnings) and "f_min_ghz" in " ".join(log.warnings)


def test_sheets_without_a_column_of_names_are_a_radio_each(tmp_path):
    book = openpyxl.Workbook()
    for name, power in (("One", 20), ("Two", 25)):
        sheet = book.create_sheet(name)
        sheet.append(["mode", "mbps", "threshold_dbm", "power_dbm"])
        sheet.append(["4QAM", 32, -80, power])
    book.save(tmp_path / "r.xlsx")
    found = read_radios(tmp_path / "r.xlsx", SILENT)
    assert {key: radio.modes[0].power for key, radio in found.items()} == {"one": 20, "two": 25}
