"""Lists of links or of sites: tables of coordinates, and OpenSense's netCDF.

Each is read as its own columns, followed by the coordinates in degrees.
"""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..core.arrays import Floats, nan_outside
from ..core.tally import Tally
from ..errors import Unusable
from ..options import TableOptions
from . import netcdf
from .files.sources import Source
from .tables.cells import numbers
from .tables.ends import END_ROLES, PLACES, PLAIN_ENDS, end_columns, end_labels
from .tables.headers import Header, parse_header, unit_named
from .tables.reader import TableSpec, require_tables
from .tables.records import TOTAL
from .tables.units import symbol

# 007, +3912 and 10.1.1.1 are text, and so is a long id.
PLAIN_NUMBER = r"-?(?:0|[1-9]\d{0,8}|[1-9]\d{0,2}(?:[.,' ]\d{3}){1,2}(?=MARK\d+$))(?:MARK\d{1,20})?"
LEAST_MHZ = 300  # no link works at so many GHz


def read_list(
    source: Source, roles: tuple[str, ...], options: TableOptions, tally: Tally
) -> Iterator[pd.DataFrame]:
    """The rows of each table in a file, with `roles` as the coordinates: END_ROLES, or lon and lat.

    Those are all NaN in a row where one is no coordinate.
    """
    is_links = roles == END_ROLES
    if is_links and source.head.startswith(netcdf.MAGIC):
        yield _with_valid(_read_netcdf(source), roles)
        tally.record_kind(source.name, "links in OpenSense's netCDF")
        return
    wanted = TableSpec((*roles, "other"), [[role] for role in roles], PLACES)
    unknown = f"not a list of {'links' if is_links else 'points'}"
    for table in require_tables(source, wanted, options, unknown=unknown):
        table.report(tally)
        own: dict[str, Any] = {}
        for number, (role, (header, cells, _)) in enumerate(table.columns.items()):
            if role not in roles and (header.text or (cells != "").any()):
                name = _column_name(header) or f"column{number + 1 - len(roles)}"
                _add_column(own, name, numbers_or_text(cells, table.decimal), roles)
        degrees = {role: table.numbers(role) for role in roles}
        if is_links:
            _keep_labels(own, [table.columns[role].header for role in roles], degrees)
        rows = pd.DataFrame({**own, **degrees})
        yield _with_valid(_without_totals(rows, list(roles), tally), roles)


def _keep_labels(own: dict[str, Any], headers: list[Header], degrees: dict[str, Floats]) -> None:
    """Keep the coordinates under their ends' own labels too, if other columns go by those.

    Only hub_lon and hub_lat show that hub_mast stands at A.
    """
    labels = end_labels(headers)
    if not labels:
        return
    marks = [labels[0] - labels[1], labels[1] - labels[0]]
    if not any(marks):  # the same headers twice
        for name in [each for each in own if f"{each}_" in own and f"{each}__" not in own]:
            own[f"{name} A"], own[f"{name} B"] = own.pop(name), own.pop(f"{name}_")
    if all(mark and mark <= set(plain) for mark, plain in zip(marks, PLAIN_ENDS, strict=True)):
        return
    if any(mark and mark <= set(parse_header(name).words) for name in own for mark in marks):
        for number, (role, header) in enumerate(zip(END_ROLES, headers, strict=True)):
            words = [word for word in header.words if word in labels[number // 2]]
            _add_column(own, "_".join([*words, role[:3]]), degrees[role], END_ROLES)


def valid_positions(degrees: Floats) -> Floats:
    """Rows of longitudes and latitudes in turn, all NaN where one is no coordinate."""
    lon, lat = nan_outside(degrees[:, ::2], -360, 360), nan_outside(degrees[:, 1::2], -90, 90)
    return np.where(np.isfinite(lon + lat).all(axis=1)[:, None], degrees, np.nan)


def _with_valid(rows: pd.DataFrame, roles: tuple[str, ...]) -> pd.DataFrame:
    degrees = valid_positions(rows[list(roles)].to_numpy(float))
    return rows.assign(**dict(zip(roles, degrees.T, strict=True)))


def _add_column(own: dict[str, Any], name: str, values: Any, roles: tuple[str, ...]) -> None:
    while name.lower() in map(str.lower, (*own, *roles)):
        name += "_"
    own[name] = values


def _column_name(header: Header) -> str:
    """A header, with the unit from the row under it."""
    if header.unit != parse_header(header.text).unit:
        return f"{header.text} ({symbol(header.unit, header.scale)})"
    return header.text


def numbers_or_text(cells: pd.Series, decimal: str) -> Any:
    """Numbers, if the cells are nothing else and no two differ only in how they are written."""
    written = pd.Series(cells[cells != ""].unique(), dtype=object)
    if (
        written.empty
        or not written.str.fullmatch(PLAIN_NUMBER.replace("MARK", re.escape(decimal))).all()
    ):
        return cells
    fractions = written[~written.str.contains(r"\D0+$")]  # 1.1 and 1.10 differ; 1 and 1.0 do not
    if len(set(numbers(fractions, decimal))) < len(fractions):
        return cells
    values = numbers(cells, decimal)
    if np.isnan(values[cells != ""]).any():
        return cells
    is_whole = written.str.fullmatch(r"-?\d+").all() and np.isfinite(values).all()
    return values.astype(np.int64) if is_whole else values


def _without_totals(links: pd.DataFrame, roles: list[str], tally: Tally) -> pd.DataFrame:
    """Without the last rows that say Total or the like, unless their coordinates are their own."""
    end = len(links)
    while end and _says_total(links.iloc[end - 1]):
        end -= 1
    ends = links[roles].to_numpy(float)
    is_total = np.isnan(ends).all(axis=1)
    if end > 1:
        for summary in (np.nansum(ends[:end], axis=0), links[roles][:end].mean()):
            is_total |= np.isclose(ends, summary, rtol=0, atol=0.006).all(axis=1)
    is_total[:end] = False
    tally.filter("a row of totals", int(is_total.sum()))
    return links[~is_total]


def _says_total(row: pd.Series) -> bool:
    first = next((str(cell) for cell in row if str(cell) not in ("", "nan")), "")
    return bool(re.fullmatch(rf"{TOTAL.decode()}:?|```", first, re.IGNORECASE))


def _read_netcdf(source: Source) -> pd.DataFrame:
    """Every variable of the links or their sublinks. Those of a second sublink end in _2."""
    own: dict[str, Any] = {}
    with netcdf.open_or_skip(source.path or source.whole()) as file:
        names = [
            name for name, variable in file.variables.items() if "time" not in variable.dimensions
        ]
        ends = [names[number] for number in end_columns([parse_header(name) for name in names])]
        if not ends or not file[ends[0]].dimensions:
            raise Unusable("netCDF without the variables site_0_lat, site_0_lon and so on")
        link = file[ends[0]].dimensions[0]
        for name in names:
            if link in file[name].dimensions and name not in ends:
                by_sublink = _by_sublink(file[name], link)
                for number, values in enumerate(by_sublink, 1):
                    label = _name_with_unit(name, file[name], values)
                    _add_column(
                        own, label if number == 1 else f"{label}_{number}", values, END_ROLES
                    )
        degrees = {
            role: _by_sublink(file[name], link)[0]
            for role, name in zip(END_ROLES, ends, strict=True)
        }
    _keep_labels(own, [parse_header(name) for name in ends], degrees)
    return pd.DataFrame({**own, **degrees})


def _by_sublink(variable: Any, link: str) -> Any:
    values = variable[...]
    if values.dtype.kind == "S" and values.ndim > 1:
        values = netcdf.library().chartostring(values)
    is_text = values.dtype.kind in "OSU"
    values = (
        np.asarray(values).astype(str) if is_text else np.ma.filled(values.astype(float), np.nan)
    )
    values = np.moveaxis(values, variable.dimensions.index(link), -1)
    return values.reshape(-1, values.shape[-1]).astype(object if is_text else float)


def _name_with_unit(name: str, variable: Any, values: Any) -> str:
    """The convention gives frequencies in MHz, and files often leave that unsaid."""
    if name != "frequency" or values.dtype.kind != "f":
        return name
    highest = np.fmax.reduce(values, initial=0)
    evident = "hz" if highest > 1e8 else "mhz" if highest > LEAST_MHZ else "ghz"
    stated = unit_named(str(getattr(variable, "units", "")))
    return f"{name}_{stated or evident}"
