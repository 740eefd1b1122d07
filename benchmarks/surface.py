"""surface_sites on 5 million synthetic rows beside pandas, and its refusal of too many rows."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from measure import isolated, row

from refract_plugin.errors import NothingUsable
from refract_plugin.jobs.surface_sites import surface_sites

ROWS = 5_000_000


def write(path: Path) -> None:
    rng, day = np.random.default_rng(0), np.sin(np.arange(ROWS) * 2 * np.pi / 1440)
    usual = {"temperature": (15, 5), "pressure": (1005, 2), "humidity": (70, -15)}
    columns = {
        name: (mean + swing * day + rng.normal(0, 0.3, ROWS)).round(1)
        for name, (mean, swing) in usual.items()
    }
    pd.DataFrame({"time": pd.date_range("2010", periods=ROWS, freq="min"), **columns}).to_csv(
        path, index=False
    )


def lengthen(path: Path) -> None:
    """Make the table four times as long, and a row more: just over the limit."""
    rows = path.read_bytes().partition(b"\n")[2]
    with path.open("ab") as file:
        file.writelines([rows, rows, rows, rows[: rows.index(b"\n") + 1]])


def with_pandas(path: Path) -> int:
    return len(pd.read_csv(path, parse_dates=["time"]))


def job(path: Path) -> int:
    try:
        return int(surface_sites(path).stations["count"].sum())
    except NothingUsable:
        return 0


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        record = Path(folder, "record.csv")
        write(record)
        row("5 million rows", "Seconds", "Peak MB", "Rows used")
        row("`pandas.read_csv`, with dates", *isolated(with_pandas, record))
        row("`surface_sites`, the whole job", *isolated(job, record))
        lengthen(record)
        row("`surface_sites` refuses 20,000,001 rows", *isolated(job, record))
