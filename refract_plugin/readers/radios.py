"""A user's table of radios, with a row for each mode, and the generic examples."""

import io
import re
from collections.abc import Iterable, Iterator
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..core.arrays import Floats
from ..core.network.layout import RADIO_COLUMNS, Row
from ..core.network.storage import is_network, read_radio_rows
from ..core.tally import Tally
from ..errors import Ambiguous, RefractError, Unusable
from ..monitor import Monitor
from ..options import FilePath, TableOptions
from ..options.equipment import GENERIC_RADIOS
from .files.sources import Source, read_all
from .tables.measures import BIT_RATE, POWER, in_unit
from .tables.reader import TableSpec, require_tables
from .tables.roles import Role, find_fits, has_word
from .tables.table import Table
from .tables.units import FREQUENCY

MOST_MODES, MOST_ROWS = 64, 20_000


class Mode(NamedTuple):
    """One modulation of a radio, in Mbit/s, dBm, MHz and dB. The last two may be NaN."""

    name: str
    mbps: float
    threshold: float
    power: float
    bandwidth: float
    noise_figure: float


class RadioType(NamedTuple):
    """A radio, with its modes from the slowest, and its band in GHz.

    `fault` says what is wrong with one of its rows. Such a radio has no modes.
    """

    name: str
    modes: tuple[Mode, ...]
    lowest: float = 0
    highest: float = np.inf
    is_generic: bool = False
    fault: str = ""


class _Number(NamedTuple):
    """A numeric column: its usual header, its unit, its possible values, and if it is needed."""

    header: str
    unit: str
    low: float
    high: float
    is_needed: bool = False


NUMBERS = {
    "mbps": _Number("mbps", "mbit/s", 1e-6, 1e6, True),
    "threshold": _Number("threshold_dbm", "dbm", -200, -10, True),
    "power": _Number("power_dbm", "dbm", -50, 70, True),
    "bandwidth": _Number("bandwidth_mhz", "mhz", 0.001, 10_000),
    "noise": _Number("noise_figure_db", "db", 0, 50),
    "lowest": _Number("f_min_ghz", "ghz", 0.03, 1000),
    "highest": _Number("f_max_ghz", "ghz", 0.03, 1000),
}
_LEVELS = {**POWER, "w": (1.0, 0.0), "mw": (1.0, 0.0)}  # `in_unit` converts them
ROLES = {
    "radio": Role(
        "radio radioname radiomodel radiotype model equipment product name", "radio, model",
        "mode modulation", kind="text", takes_first=True,
    ),
    "mode": Role(
        "mode modulation acm acmmode mcs profile qam", "mode, modulation", kind="text",
        takes_first=True,
    ),
    "mbps": Role(
        "mbps mbits capacity throughput bitrate datarate rate gbps:gbit/s kbps:kbit/s",
        "mbps, capacity, throughput, bitrate", units=BIT_RATE, kind="amount",
    ),
    "threshold": Role(
        "threshold rxthreshold sensitivity rxsensitivity rsl", "thresh*, sensitiv*", units=_LEVELS,
        kind="amount",
    ),
    "power": Role(
        "power txpower tx ptx outputpower", "power, pwr", "consum* supply min eirp",
        units=_LEVELS, kind="amount",
    ),
    "bandwidth": Role(
        "bandwidth bw channelwidth channelbandwidth channelspacing",
        "bandwidth, bw, channel width, channel spacing", units=FREQUENCY, kind="amount",
    ),
    "noise": Role(
        "noisefigure nf", "noise fig*, nf", units={"db": (1.0, 0.0)}, kind="amount"
    ),
    "lowest": Role("fmin", "f* min*, f* low*, band min*", units=FREQUENCY, kind="amount"),
    "highest": Role("fmax", "f* max*, f* high*, band max*", units=FREQUENCY, kind="amount"),
}  # fmt: skip
WANTED = TableSpec(list(ROLES), [["mbps"], ["threshold"], ["power"]], ROLES, is_strict=True)
MOST_WATTS = 10.0  # above which a power in W is more likely what the radio consumes
THRESHOLD_SLACK_DB = 1.0

# The least that ETSI EN 302 217-2 asks from 6 to 11 GHz in 28 MHz (second-hand): QAM, dBm and
# Mbit/s. The powers, the other bands and the wider channel are round figures of Refract's own.
GENERIC_MODES = (
    (4, -81, 32, 26), (16, -74, 64, 25), (64, -68, 117, 24), (256, -63, 156, 23),
    (1024, -55, 196, 21), (2048, -51.5, 215, 20),
)  # fmt: skip
GENERIC_BANDS = ((5.9, 11.7, 0), (12.7, 23.6, 2), (24.5, 43.5, 5))  # GHz, and the dB that it loses
GENERIC_NOISE_DB = 5.0


def name_key(name: str) -> str:
    """A name without what people vary in typing it.

    >>> name_key(" Acme  X_1 ") == name_key("acme x-1")
    True
    """
    return re.sub(r"[\s_\u2010-\u2015-]+", " ", name).strip().casefold()


def generic_radios() -> dict[str, RadioType]:
    """The built-in examples, by the `name_key` of their names. They are no maker's products."""
    radios, kinds = {}, product(GENERIC_BANDS, (1, 2))
    for name, ((lowest, highest, worse), channels) in zip(GENERIC_RADIOS, kinds, strict=True):
        modes = tuple(
            Mode(
                f"{qam}QAM", mbps * channels, threshold + worse + 3 * (channels - 1),
                power - worse, 28.0 * channels, GENERIC_NOISE_DB + worse,
            )
            for qam, threshold, mbps, power in GENERIC_MODES
        )  # fmt: skip
        radios[name_key(name)] = RadioType(name, modes, lowest, highest, is_generic=True)
    return radios


def read_radios(path: FilePath, monitor: Monitor) -> dict[str, RadioType]:
    """The radios in a table or in a network file, by the `name_key` of their names.

    A radio with a faulty row gets a warning and a `fault`. A table with no sound radio raises
    `RefractError`.
    """
    tally, problems = Tally(), list[str]()
    try:
        if is_network(Path(path)):
            text = pd.DataFrame(read_radio_rows(Path(path))).to_csv(index=False, sep="\t").encode()
            tables = list(
                _read_rows(Source(Path(path).name, io.BytesIO(text), monitor.check), tally)
            )
        else:
            tables = list(read_all(path, lambda source: _read_rows(source, tally), tally, monitor))
    except Unusable as error:
        problems, tables = [f"It is {error}."], []
    except Ambiguous as error:
        problems, tables = [str(error).rpartition(" Set ")[0]], []
    if not sum(map(len, tables)):
        tally.log(Monitor(warn=problems.append))
        columns = "radio, mode, mbps, threshold_dbm and power_dbm"
        raise RefractError(
            "\n".join([f"{path} is no table with the columns {columns}.", *problems])
        )
    rows = pd.concat(tables, ignore_index=True)
    if len(rows) > MOST_ROWS:
        raise RefractError(f"{path} has {len(rows):,} modes, and the limit is {MOST_ROWS:,}.")
    groups = rows.groupby(rows["radio"].map(name_key), sort=False)
    radios = {str(key): _assemble_radio(modes) for key, modes in groups}
    faults = [
        f"{radio.fault[0].upper()}{radio.fault[1:]}." for radio in radios.values() if radio.fault
    ]
    if len(faults) == len(radios):
        raise RefractError("\n".join(faults[:10]))
    tally.log(monitor)
    for fault in faults:
        monitor.warn(f"{fault} That radio cannot be used.")
    return radios


def radio_rows(radios: Iterable[RadioType]) -> list[Row]:
    """The modes of radios as the rows of a network file."""
    rows: Iterator[list[Any]] = (
        [radio.name, *mode, radio.lowest or np.nan, radio.highest]
        for radio in radios
        for mode in radio.modes
    )
    cells = ([v if isinstance(v, str) or np.isfinite(v) else None for v in row] for row in rows)
    return [dict(zip(RADIO_COLUMNS, row, strict=True)) for row in cells]


def _read_rows(source: Source, tally: Tally) -> Iterator[pd.DataFrame]:
    """The columns by role, with `file`, and each number also as it is `written_`."""
    tables = list(require_tables(source, WANTED, TableOptions()))
    for table in tables:
        _check_columns(table)
        table.report(tally)
        rows = pd.DataFrame({role: table.texts(role).str.strip() for role in ("radio", "mode")})
        for role in NUMBERS:
            rows[role], rows[f"written_{role}"] = _read_numbers(table, role)
        # Merged cells name a radio in its first row alone.
        named = rows["radio"].where(rows["radio"] != "").ffill()
        unnamed = table.sheet if len(tables) > 1 else source.name.rsplit(".", 1)[0]
        rows = rows.assign(radio=named.fillna(unnamed), file=source.name)
        is_mode = (rows[["written_mbps", "written_threshold", "written_power"]] != "").any(axis=1)
        is_mode |= rows["mode"] != ""
        if any(re.search(r"(?<![\w^.-])-?\d\d(?!\w)", line) for line in table.header_lines[1:]):
            raise RefractError(f"In {source.name}, the first row lacks one of its numbers.")
        yield rows[is_mode]


def _check_columns(table: Table) -> None:
    """Refuse rivals for a needed column, unless it has its usual header; doubt an unread band."""
    for role in (role for role, number in NUMBERS.items() if number.is_needed):
        fits, taken = find_fits(ROLES[role], table.headers), table.columns[role].header.text
        rivals = {tuple(table.sample[fit.number]): fit.header.text for fit in fits}
        rivals = {cells: text for cells, text in rivals.items() if any(cells)}
        if len(rivals) > 1 and taken.lower() != NUMBERS[role].header:
            listed = " and ".join(map(repr, rivals.values()))
            raise RefractError(
                f"In {table.source}, {listed} could each be the {role}. "
                f"Name the right one {NUMBERS[role].header}, and put it first."
            )
    read = {column.header.text for column in table.columns.values()}
    for header in table.headers if "lowest" not in table and "highest" not in table else ():
        if header.text not in read and has_word(header.words, "band freq*"):
            table.doubts.append(
                f"{header.text!r} is not read: to have the band checked, give f_min_ghz and "
                "f_max_ghz"
            )


def _read_numbers(table: Table, role: str) -> tuple[Floats, list[str]]:
    if role not in table:
        return np.full(table.size, np.nan), [""] * table.size
    header, cells, marks = table.columns[role]
    marks = [""] * table.size if marks is None else marks.astype(object)
    written = [
        f"{'' if np.isnan(number) else f'{number:.10g}'} {mark if isinstance(mark, str) else ''}"
        for number, mark in zip(cells, marks, strict=True)
    ]
    written = [text.strip() for text in written]
    # Outside brackets a W is no unit to other tables, in which it means west.
    unit = header.unit or ("w" if has_word(header.words[-1:], "w watts?") else "")
    values = in_unit(written, NUMBERS[role].unit, f"value ({unit})")
    if role == "power" and unit == "w" and (cells > MOST_WATTS).any():
        raise RefractError(
            f"In {table.source}, {header.text!r} goes over {MOST_WATTS:g} W, and may be what the "
            "radio consumes. Give what it sends as power_dbm."
        )
    return values, written


def _assemble_radio(rows: pd.DataFrame) -> RadioType:
    name = rows["radio"].iloc[0]
    rows = rows.drop_duplicates(["mode", *NUMBERS]).reset_index(drop=True)
    if fault := _find_fault(rows):
        return RadioType(name, (), fault=f"in {rows['file'][0]}, the radio {name} {fault}")
    rows = rows.sort_values(["mbps", "threshold"], kind="stable")
    # What is the same for every mode is often stated once.
    for role in ("bandwidth", "noise"):
        if rows[role].nunique() == 1:
            rows[role] = rows[role].max()
    modes = tuple(
        Mode(
            row.mode or f"{row.mbps:g} Mbit/s", row.mbps, row.threshold, row.power, row.bandwidth,
            row.noise,
        )
        for row in rows.itertuples()
    )  # fmt: skip
    lowest, highest = np.fmax(rows["lowest"].max(), 0), np.fmin(rows["highest"].min(), np.inf)
    return RadioType(name, modes, float(lowest), float(highest))


def _find_fault(rows: pd.DataFrame) -> str:
    """What keeps the rows of one radio from being used, as the end of a sentence about it."""
    for role, number in NUMBERS.items():
        written = rows[f"written_{role}"]
        is_stated = written.str.contains(r"\d") | number.is_needed
        for row in np.flatnonzero(is_stated & ~rows[role].between(number.low, number.high))[:1]:
            mode = f"mode {rows['mode'][row]}" if rows["mode"][row] else f"row {row + 1}"
            held = f"has {written[row]}" if written[row] else "is empty"
            low, high = ("above 0", "") if role == "mbps" else (f"from {number.low:g}", number.high)
            wanted = f"{low} to {high:g}" if high else low
            return f"needs a {number.header} {wanted}, and its {mode} {held} there"
    named = rows["mode"][rows["mode"] != ""]
    if named.duplicated().any():
        twice = named[named.duplicated()].iloc[0]
        return f"has the mode {twice} twice: give each band and channel width its own name"
    for _, modes in rows.sort_values(["mbps", "threshold"]).groupby(rows["bandwidth"].fillna(0)):
        is_better = modes["threshold"] < modes["threshold"].cummax() - THRESHOLD_SLACK_DB
        for mode in modes[is_better].itertuples():
            return (
                f"has a lower threshold at {mode.mbps:g} Mbit/s than at a slower rate: check the "
                "numbers, and state bandwidth_mhz if the channel widths differ"
            )
    if rows["lowest"].nunique() > 1 or rows["highest"].nunique() > 1:
        return "has several bands: give each its own name"
    if rows["lowest"].max() > rows["highest"].min():
        return "has an f_min_ghz above its f_max_ghz"
    return f"has over {MOST_MODES} modes" if len(rows) > MOST_MODES else ""
