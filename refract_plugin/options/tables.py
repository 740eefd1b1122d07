"""The settings for reading tables whose columns, dates or decimal marks are ambiguous."""

from dataclasses import dataclass

from ..core.declarations import Parameter, choice, option
from .common import require, require_choice

DATE_ORDERS = ("auto", "dmy", "mdy", "ymd")
DECIMALS = ("auto", "point", "comma")
COLUMN_ROLES = [
    "time", "date", "year", "month", "day", "hour", "minute", "day_of_year",
    "station", "name", "lon", "lat",
    "elevation", "height", "pressure", "sea_pressure", "altimeter", "temperature", "dew_point",
    "depression", "humidity", "refractivity", "profile", "file", "bad", "rain",
    "elapsed", "report_type", "period", "mixing_ratio", "vapour",
    "modified", "distance", "lon_a", "lat_a", "lon_b", "lat_b",
]


@dataclass(frozen=True)
class TableOptions:
    """What a table does not say itself.

    >>> TableOptions("temperature=T 2m:F; pressure=:mmHg").overrides
    [('temperature', 'T 2m', 'F'), ('pressure', '', 'mmHg')]
    """

    columns: str = option(Parameter(
        "COLUMNS", "text", "Columns of tables",
        "Names the columns and units that are not recognised, as in temperature=T2:F; time=1. "
        "A unit may have a scale, as in pressure=P:0.1 hPa.",
        advanced=True), "")
    date_order: str = option(choice(
        "DATE_ORDER", "Order of dates in tables", DATE_ORDERS,
        "Settles dates such as 01/02/2024 where a table leaves that open.", advanced=True))
    decimal: str = option(choice(
        "DECIMAL", "Decimal mark in tables", DECIMALS,
        "Settles numbers such as 1,013 where a table leaves that open.", advanced=True))

    def __post_init__(self) -> None:
        require_choice("order of dates", self.date_order, DATE_ORDERS)
        require_choice("decimal mark", self.decimal, DECIMALS)
        for role, name, _ in self.overrides:
            require_choice("role of a column", role, COLUMN_ROLES)
            require(name != "?", f"In COLUMNS, put a column's name or number for the ? of {role}.")

    @property
    def overrides(self) -> list[tuple[str, str, str]]:
        """Each stated role, with its column's name or number and its unit. Either may be empty."""
        found = []
        for entry in filter(str.strip, self.columns.split(";")):
            role, _, rest = entry.partition("=")
            name, _, unit = rest.rpartition(":") if ":" in rest else (rest, "", "")
            found.append((role.strip().lower(), name.strip(), unit.strip()))
        return found
