"""What a figure says of its maps, from their attributes: period, method, caveats and credit."""

from collections.abc import Mapping
from typing import Any

import xarray as xr

from ..core.calendar import MONTH_NAMES
from ..geo.coast import COAST_CREDIT
from ..geo.crs import in_degrees, metres_per_unit, parse_crs
from ..geo.terrain import BUILT_IN_NAME, GROUND_CREDIT

METHODS = {"kriging": "by kriging", "idw": "by inverse distance", "mean": "of each cell's profiles"}


def subtitle(maps: xr.Dataset, by_period: bool) -> str:
    """Return the line under a figure's title: the period, the data and the cells.

    Parameters
    ----------
    maps : xarray.Dataset
        Maps from `grid_occultations` or `climatology_maps`.
    by_period : bool
        Whether the panels are periods, which then name their own months.

    Returns
    -------
    str
        One line of text.
    """
    about, crs = maps.attrs, maps.rio.crs.to_wkt()
    months = [MONTH_NAMES[int(month) - 1] for month in about["months"].split(",")]
    if "profiles" in about:
        dates = dict.fromkeys(about[f"time_coverage_{end}"][:10] for end in ("start", "end"))
        parts = [f"{about['profiles']:,} profiles in and around the map, {' to '.join(dates)}"]
        parts += [f"{', '.join(months)} only"] if len(months) < 12 else []
        parts.append(f"{about['statistic']} {METHODS[about['method']]}")
        if by_period and about["periods"] == "hour":
            parts.append("by local solar time")
        if by_period and "for the year" in about["title"]:
            parts.append("these panels are of their own days, and no estimates for the year")
    elif by_period:
        parts = [f"Long-term means by {about['periods']}"]
    else:
        parts = [f"Long-term mean of {', '.join(months) if len(months) < 12 else 'the year'}"]
    if in_degrees(crs):
        return "; ".join([*parts, f"cells of {about['cell_size']:g}°"])
    size = about["cell_size"] * metres_per_unit(crs) / 1000
    system = parse_crs(crs)
    is_custom = system.name == "unknown" and system.coordinate_operation
    name = system.coordinate_operation.method_name if is_custom else system.name
    return "; ".join([*parts, f"cells of {size:.4g} km in {name}"])


def footnotes(about: Mapping[str, Any], credit: str) -> list[str]:
    """Return the paragraphs at a figure's foot: definitions, caveats, and sources.

    Parameters
    ----------
    about : mapping
        The attributes of the maps.
    credit : str
        The user's credit for the data; it may be empty.

    Returns
    -------
    list of str
        The paragraphs.
    """
    definitions = (
        f"N0 is N at the ground, reduced to sea level with a scale height of "
        f"{about['scale_height_km']:g} km. ΔN is its fall over the first kilometre. G is the "
        f"gradient from {about['layer_base_m']:g} to {about['layer_top_m']:g} m above the ground, "
        "and k = 157 / (157 + G). A pointed end of a scale marks values beyond it."
    )
    if about.get("statistic", "").startswith("percentile"):
        definitions += (
            " N0, ΔN and G each have their own percentile. k is that of G's, and is low where G is "
            "high."
        )
    if about["corrected_by_stations"] != "none":
        symbols = about["corrected_by_stations"].upper().replace("DN", "ΔN")
        definitions += f" Corrected by stations: {symbols}."
    ground = GROUND_CREDIT if about["ground"] == BUILT_IN_NAME else f"Ground: {about['ground']}."
    sources = [
        f"Source: {about['source']}.",
        credit.strip(),
        about.get("references", ""),
        ground,
        COAST_CREDIT,
        f"Made with Refract {about['refract_version']}.",
    ]
    caveats = [f"Caveats: {about['caveats']}."] if about.get("caveats") else []
    return [definitions, *caveats, " ".join(filter(None, sources))]
