"""The batch file that maps each month."""

import calendar
import json

from model_building import FOLDER


def model() -> None:
    rows = [
        {
            "PARAMETERS": {"MONTHS": repr(str(month))},
            "OUTPUTS": {"G": f"g_{month:02d}_{calendar.month_abbr[month].lower()}.tif"},
        }
        for month in range(1, 13)
    ]
    (FOLDER / "twelve_months.json").write_text(json.dumps(rows, indent=1) + "\n")
