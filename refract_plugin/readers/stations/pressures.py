"""Which of a table's pressures is the station's, as their values show."""

import numpy as np

from ...core.arrays import Floats, ratio
from ...errors import Ambiguous
from ..tables.columns import Column
from ..tables.roles import NO_PRESSURE, ROLES, Role, find_fits
from ..tables.table import Table
from ..tables.titles import title_facts
from ..tables.units import PRESSURE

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


def settle_pressures(table: Table) -> None:
    """Of two pressures, take the one that is lower throughout as the station's.

    That holds unless the station lies below sea level, or COLUMNS or a header says otherwise.

    Raises
    ------
    Ambiguous
        If two columns are named alike, and their values do not tell.
    """
    rivals = [table.columns.pop(role) for role in list(table.columns) if role.startswith(RIVAL)]
    if "pressure" not in table or "stated" in table.columns["pressure"].header.qualifiers:
        return
    own, reduced = table.columns["pressure"], table.columns.get("sea_pressure")
    is_said = bool(own.header.qualifiers & {"station", "reduced"})
    if reduced is None and not is_said:
        reduced = next(
            (each for each in rivals if _is_lower(own, each) or _is_lower(each, own)), None
        )
    if reduced is None:
        _refuse_namesakes(table, own, rivals)
        return
    pair = (reduced, own) if _is_lower(reduced, own) != _is_below_sea(table) else (own, reduced)
    if not (_is_lower(*pair) or _is_lower(*pair[::-1])) or "stated" in reduced.header.qualifiers:
        return
    station, sea = pair
    if station is not own and is_said:
        table.doubts.append(
            f"the station's pressure {own.header.text!r} does not fit {reduced.header.text!r} and "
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


def _values(column: Column) -> Floats:
    values = column.cells[:: len(column.cells) // 20_000 + 1] * column.header.scale
    return np.where((values > 0) & ~np.isin(values, (9999, 9999.9, 99999)), values, np.nan)


def _is_lower(low: Column, high: Column) -> bool:
    """Whether one column is the other's pressure at a greater height."""
    lows, highs = _values(low), _values(high)
    if low.header.unit and high.header.unit:
        lows, highs = lows * PRESSURE[low.header.unit][0], highs * PRESSURE[high.header.unit][0]
    shares = ratio(lows, highs)
    both = np.isfinite(shares)
    if not both.any() or (np.ptp(lows[both]) == 0) != (np.ptp(highs[both]) == 0):
        return False
    usual = np.median(shares[both])
    is_steady = (np.abs(shares[both] / usual - 1) < STEADY) & (shares[both] < 1)
    is_other_unit = (np.abs(shares[both] / MMHG - 1) < 0.001).mean() > THROUGHOUT
    return (
        bool(LEAST_RATIO < usual < MOST_RATIO and is_steady.mean() > THROUGHOUT)
        and not is_other_unit
    )


def _is_below_sea(table: Table) -> bool:
    if "elevation" in table:
        return bool((table.as_written("elevation") < 0).mean() > 0.5)
    return bool(title_facts(table.titles, table.dialect).get("elevation", 0) < 0)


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
