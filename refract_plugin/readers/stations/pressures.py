"""Which of a table's pressures is the station's, as their values show."""

import re

import numpy as np
import pandas as pd

from ...core.arrays import Floats, ratio
from ...errors import Ambiguous
from ..tables.columns import Column
from ..tables.roles import NO_PRESSURE, ROLES, Role, find_fits
from ..tables.table import Table
from ..tables.titles import title_facts
from ..tables.units import LENGTH, PRESSURE, USUAL_PRESSURES

RIVAL = "other_pressure"
PRESSURE_ROLES = {
    "pressure": ROLES["pressure"]._replace(takes_first=True),  # `settle_pressures` asks instead
    RIVAL: Role(
        words="p*, q*, bar*, *press*, *druck*, slp, msl*",
        unless=NO_PRESSURE + "prec* prcp pluie pluv* period* power* par pm ppt pot* pyr* panel",
        units=PRESSURE, many=True,
    ),
}  # fmt: skip
THROUGHOUT = 0.98  # of the rows
LEAST_RATIO, MOST_RATIO = 0.55, 0.9985  # of a station's pressure to that at sea level
STEADY = 0.03  # how far that ratio swings with the air's temperature, on high ground
MMHG = 1 / PRESSURE["mmhg"][0]
AT_SEA_LEVEL = (975.0, 1040.0)  # hPa, of a record's median
SCALE_HEIGHT = 8400.0  # m
OF_A_LEVEL = re.compile(r"\d\d|dry", re.IGNORECASE)  # as in P_850, or "at 100 m"


def settle_pressures(table: Table) -> None:
    """Of two pressures, take the one that is lower throughout as the station's.

    The other must fit sea level, and their ratio any elevation that the file states. A header that
    says sea level is believed as long as its values fit, since a station may lie below that.

    Raises
    ------
    Ambiguous
        If two columns are named alike, and their values do not tell.
    """
    rivals = [table.columns.pop(role) for role in list(table.columns) if role.startswith(RIVAL)]
    if "pressure" not in table or "stated" in table.columns["pressure"].header.qualifiers:
        return
    own, reduced = table.columns["pressure"], table.columns.get("sea_pressure")
    is_said, elevation = bool(own.header.qualifiers & {"station", "reduced"}), _elevation(table)
    others = [each for each in rivals if not (is_said or OF_A_LEVEL.search(each.header.text))]
    if reduced is not None:
        is_believed = _fits_sea_level(reduced) and not elevation > 0
        others = [] if is_believed or "stated" in reduced.header.qualifiers else [reduced]
    pairs = (pair for other in others for pair in ((own, other), (other, own)))
    station, sea = next((pair for pair in pairs if _is_pair(*pair, elevation)), (own, None))
    if sea is None:
        if reduced is None:
            _refuse_namesakes(table, own, rivals)
        return
    if station is not own and is_said:
        table.doubts.append(
            f"the station's pressure {own.header.text!r} does not fit {station.header.text!r} and "
            "the elevation: check which is which"
        )
        return
    if station is not own:
        table.doubts.append(
            f"{station.header.text!r} is taken as the station's pressure and {sea.header.text!r} "
            "as that at sea level, as their values show; COLUMNS can say otherwise"
        )
    table.columns["pressure"] = station._replace(header=station.header.qualified("station"))
    table.columns["sea_pressure"] = sea


def _is_pair(station: Column, sea: Column, elevation: float) -> bool:
    """Whether two columns can be the pressures at an elevation in m (or NaN) and at 0 m."""
    usual = _usual_ratio(sea, station) ** -1 if elevation < 0 else _usual_ratio(station, sea)
    height = -SCALE_HEIGHT * np.log(usual)
    stated = np.array([elevation, elevation * LENGTH["ft"][0]])
    is_off = (np.abs(height - stated) > 40 + 0.2 * np.abs(stated)).all()
    return bool(np.isfinite(usual) and _fits_sea_level(sea) and not is_off)


def _fits_sea_level(column: Column) -> bool:
    values = _values(column)
    scales = [*USUAL_PRESSURES.values(), 0.1]
    scales = [PRESSURE[column.header.unit][0]] if column.header.unit else scales
    usual = np.nanmedian(values) * np.array(scales) if np.isfinite(values).any() else np.nan
    return bool(np.any((usual >= AT_SEA_LEVEL[0]) & (usual <= AT_SEA_LEVEL[1])))


def _values(column: Column) -> Floats:
    values = column.cells[:: len(column.cells) // 20_000 + 1] * column.header.scale
    return np.where((values > 0) & ~np.isin(values, (9999, 9999.9, 99999)), values, np.nan)


def _usual_ratio(low: Column, high: Column) -> float:
    """The ratio of two columns if one is the other's pressure at a greater height, else NaN."""
    lows, highs = _values(low), _values(high)
    if low.header.unit and high.header.unit:
        lows, highs = lows * PRESSURE[low.header.unit][0], highs * PRESSURE[high.header.unit][0]
    shares = ratio(lows, highs)
    both = np.isfinite(shares)
    if not both.any() or (np.ptp(lows[both]) == 0) != (np.ptp(highs[both]) == 0):
        return np.nan
    usual = np.median(shares[both])
    is_steady = (np.abs(shares[both] / usual - 1) < STEADY) & (shares[both] < 1)
    is_other_unit = (np.abs(shares[both] / MMHG - 1) < 0.001).mean() > THROUGHOUT
    is_lower = LEAST_RATIO < usual < MOST_RATIO and is_steady.mean() > THROUGHOUT
    return float(usual) if is_lower and not is_other_unit else np.nan


def _elevation(table: Table) -> float:
    """The elevation that the table states, in m or perhaps in feet; else NaN."""
    if "elevation" in table:
        return float(pd.Series(table.as_written("elevation")).median())
    return float(title_facts(table.titles, table.dialect).get("elevation", np.nan))


def _refuse_namesakes(table: Table, own: Column, rivals: list[Column]) -> None:
    fits = find_fits(ROLES["pressure"], [own.header, *(each.header for each in rivals)])
    ranks = {fit.number: fit.rank for fit in fits}
    for number, rival in enumerate(rivals, 1):
        is_other_unit = (
            rival.header.name == own.header.name and rival.header.unit != own.header.unit
        )
        is_same = np.array_equal(own.cells, rival.cells, equal_nan=True)
        is_equal_fit = 0 in ranks and ranks.get(number) == ranks[0] and not table.dialect.name
        if is_equal_fit and np.isfinite(rival.cells).any() and not (is_other_unit or is_same):
            place = [each.text for each in table.headers].index(own.header.text) + 1
            raise Ambiguous(
                table.source,
                f"{own.header.text!r} and {rival.header.text!r} could each be the pressure",
                f"COLUMNS, as in pressure={place}",
            )
