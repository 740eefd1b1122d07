"""The unit of a pressure that states none, and whether it is the station's or for sea level."""

import numpy as np
import pandas as pd

from ...core.arrays import nan_outside
from ...core.tally import Tally
from ...errors import Ambiguous
from ...physics.atmosphere import LAPSE_RATE, STANDARD_EXPONENT
from ...readers.tables.units import LENGTH, USUAL_PRESSURES, symbol
from .expectations import USUAL_SEA_LEVEL, Site
from .pieces import Piece

TENTHS = "0.1 hPa"
SCALES = {**{symbol(unit): scale for unit, scale in USUAL_PRESSURES.items()}, TENTHS: 0.1}
SCALES["0.01 inHg"] = SCALES["inHg"] / 100
AT_SEA_LEVEL, AT_STATIONS = (900.0, 1080.0), (500.0, 1080.0)  # hPa, of a file's usual pressure
NEAR = 0.12  # of the expected pressure; hPa and mmHg differ by a third
# Log odds for station pressure: before the evidence, and the bounds of an open question.
PRIOR, PRIOR_IF_USUALLY_REDUCED = 1.5, -2.0
SURELY_REDUCED, LIKELY_STATION, SURELY_STATION = -3.0, -0.5, 2.0
HARMLESS_METRES = 100.0  # a reduction over less changes Ns by under 3.5 N-units
FAR_FROM_USUAL = 7.0  # in `Expected.surprise`: nearly four standard deviations
WIDEST_RATIO, FEWEST_LEVELLED = 1.065, 20  # of one station's usual pressures; readings
SAME_LEVEL_METRES = 10.0
HIGH_GROUND = 700.0  # m; the built-in grid is too coarse to say anything of lower ground


def settle_pressure_units(pieces: list[Piece], site: Site, tally: Tally) -> None:
    """Convert unlabelled pressures. Their size tells the unit, but for hPa and mmHg."""
    for role in ("sea_pressure", "altimeter", "pressure"):
        unlabelled = [p for p in pieces if p.is_unlabelled(role) and np.isfinite(p.median(role))]
        low, high = AT_STATIONS if role == "pressure" else AT_SEA_LEVEL
        fitting = [
            [unit for unit, scale in SCALES.items() if low <= piece.median(role) * scale <= high]
            for piece in unlabelled
        ]
        # The plain files go first, and are then evidence for the others.
        for units, piece in sorted(
            zip(fitting, unlabelled, strict=True), key=lambda x: len(x[0]) != 1
        ):
            if len(units) > 1:
                units = _likely_units(piece, units, pieces, site)
            if len(units) != 1:
                could = f"could be in {' or '.join(units)}" if units else "fits no known unit"
                raise Ambiguous(
                    piece.origin.file,
                    f"{piece.origin.headers[role].text!r} {could}",
                    "COLUMNS to " + " or ".join(f"{role}=:{unit}" for unit in units or SCALES),
                )
            piece.convert(role, units[0], SCALES[units[0]])
            tally.assume(piece.origin.file, {role: units[0]})


def _likely_units(piece: Piece, units: list[str], pieces: list[Piece], site: Site) -> list[str]:
    """Those that agree with the elevation, the other files, the other columns or the ground."""
    beside = piece.units.get("sea_pressure") or piece.units.get("altimeter")
    if beside in units and np.isnan(site.elevation):
        return [beside]
    others = (p.median("pressure") for p in pieces if not p.is_unlabelled("pressure"))
    expectations = [
        site.pressure(site.elevation, 1).mean,
        next(filter(np.isfinite, others), np.nan),
        site.pressure(site.ground, 1).mean,
        USUAL_SEA_LEVEL if np.isfinite(site.elevation) else np.nan,
    ]
    value = piece.median("pressure")
    for expected in expectations:
        if near := [unit for unit in units if abs(value * SCALES[unit] / expected - 1) < NEAR]:
            return near
    return units


def require_one_level(pieces: list[Piece]) -> None:
    """Raise `Ambiguous` if a table without ids has pressures too far apart for one station."""
    for piece in pieces:
        pressure = nan_outside(piece.glimpse("pressure"), *AT_STATIONS)
        if not piece.origin.has_id and np.isfinite(pressure).sum() >= FEWEST_LEVELLED:
            low, high = np.nanpercentile(pressure, [10, 90])
            if high > WIDEST_RATIO * low:
                raise Ambiguous(
                    piece.origin.file,
                    f"pressures of both {low:.0f} and {high:.0f} hPa suggest several stations",
                    "COLUMNS to name the column of the stations, as in station=2; "
                    "station=- says that there is one",
                )


def settle_elevation(pieces: list[Piece], site: Site) -> float:
    """The elevation in metres, where a column that states no unit may be in feet."""
    piece = pieces[-1]
    if not piece.is_unlabelled("elevation") or piece.facts.get("elev_m") != site.elevation:
        return site.elevation
    in_metres, in_feet = site.elevation, site.elevation * LENGTH["ft"][0]
    ratio = piece.median("pressure") / USUAL_SEA_LEVEL
    by_pressure = 288.15 / LAPSE_RATE * (1 - ratio ** (1 / STANDARD_EXPONENT))
    is_station = _says_station(piece) or by_pressure > 3 * HARMLESS_METRES
    height = by_pressure if is_station else site.ground
    is_likely = piece.origin.is_imperial or (is_station and in_metres > HIGH_GROUND)
    if is_likely and in_metres - in_feet > HARMLESS_METRES:
        if abs(in_feet - height) < 0.3 * abs(in_metres - height):
            piece.remarks.append("the elevation states no unit, and is taken as feet")
            return in_feet
        if not abs(in_metres - height) < abs(in_feet - height):
            piece.remarks.append("the elevation states no unit, and is taken as metres")
    return in_metres


def settle_level(pieces: list[Piece], site: Site) -> None:
    """Move sea-level pressures that are only called pressure to `sea_pressure`.

    A column that says it is station pressure, or that COLUMNS names, is never moved.
    """
    for piece in pieces:
        header = piece.origin.headers.get("sea_pressure")
        if header and "lowland" in header.qualifiers and np.isnan(site.elevation):
            piece.readings["pressure"] = piece.readings.pop("sea_pressure")
            piece.remarks.append("sea-level pressure stands in for the station's: set ELEVATION")
        if abs(site.elevation) > SAME_LEVEL_METRES and _repeats_sea_level(piece):
            piece.readings["pressure"] = np.nan
    measured = [
        p for p in pieces if "pressure" in p.origin.headers and np.isfinite(p.median("pressure"))
    ]
    if stated := list(filter(_says_station, measured)):
        _check_level(stated, site)
    if vague := [piece for piece in measured if not _says_station(piece)]:
        _guess_level(vague, site)


def _repeats_sea_level(piece: Piece) -> bool:
    """Whether a column that is only called pressure has the values of the one for sea level."""
    header = piece.origin.headers.get("pressure")
    if header is None or header.qualifiers & {"station", "stated"}:
        return False
    pressure = piece.median("pressure")
    return any(abs(pressure - piece.median(role)) < 0.3 for role in ("sea_pressure", "altimeter"))


def _says_station(piece: Piece) -> bool:
    header = piece.origin.headers.get("pressure")
    beside = np.fmax(piece.median("sea_pressure"), piece.median("altimeter"))
    return header is not None and bool(
        header.qualifiers & {"station", "stated"} or np.isfinite(beside)
    )


def _usual_pressure(pieces: list[Piece]) -> tuple[float, float]:
    """The usual pressure, and the days that it is of."""
    days = sum((piece.last - piece.first) / pd.Timedelta(days=1) for piece in pieces)
    return float(np.median([piece.median("pressure") for piece in pieces])), days


def _check_level(pieces: list[Piece], site: Site) -> None:
    pressure, days = _usual_pressure(pieces)
    expected = site.pressure(site.elevation, days)
    expected = expected._replace(spread=np.hypot(expected.spread, site.elevation / 300))
    if expected.surprise(pressure) > FAR_FROM_USUAL:
        pieces[0].remarks.append(
            f"a station pressure of {pressure:.0f} hPa is far from the {expected.mean:.0f} usual "
            f"at {site.elevation:.0f} m: check it and the elevation"
        )


def _guess_level(pieces: list[Piece], site: Site) -> None:
    first, (pressure, days) = pieces[0], _usual_pressure(pieces)
    header, at_sea = first.origin.headers["pressure"], site.pressure(0, days)
    is_usually_reduced = "reduced" in header.qualifiers
    if np.isnan(site.elevation):
        if (is_usually_reduced or site.ground > HIGH_GROUND) and at_sea.surprise(pressure) < 4.5:
            first.remarks.append("the pressure may be for sea level: set ELEVATION")
        return
    odds = at_sea.surprise(pressure) - site.pressure(site.elevation, days).surprise(pressure)
    odds += PRIOR_IF_USUALLY_REDUCED if is_usually_reduced else PRIOR
    matters = abs(site.elevation) > HARMLESS_METRES
    if matters and SURELY_REDUCED < odds < LIKELY_STATION and not is_usually_reduced:
        raise Ambiguous(
            first.origin.file,
            f"{header.text!r}, at about {pressure:.0f} hPa, could be the pressure at "
            f"{site.elevation:.0f} m or at sea level",
            f"COLUMNS to pressure={header.text} or to sea_pressure={header.text}",
        )
    is_reduced = odds < (0 if is_usually_reduced else SURELY_REDUCED)
    if is_reduced and at_sea.surprise(pressure) < FAR_FROM_USUAL:
        for piece in pieces:
            piece.readings["sea_pressure"] = piece.readings.pop("pressure")
        first.remarks.append(f"{header.text!r} is taken as sea-level pressure")
        return
    if matters and odds < SURELY_STATION:
        first.remarks.append(
            f"{header.text!r} is taken as station pressure, but could be for sea level"
        )
    _check_level(pieces, site)
