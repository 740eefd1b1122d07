"""The unit of a temperature that states none.

Each unit gets a score, in log odds, from the values, the other columns, the station's other files
and the climatology. All of a station's unlabelled files get one unit, unless one rules it out.
"""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ...core.arrays import Floats
from ...core.tally import Tally
from ...errors import Ambiguous
from ...physics.refractivity import saturation_pressure
from ...readers.tables.units import TEMPERATURE, symbol
from .expectations import WINTER_MONTHS, Expected, Site
from .pieces import Piece
from .pressure_guesses import TENTHS

UNITS = ("°C", "°F", "K", "0.1 °C")
SCALE, OFFSET = np.array([*(TEMPERATURE[unit] for unit in "cfk"), (0.1, 0.0)]).T[:, :, None]
METRIC_PRIOR, IMPERIAL_PRIOR = np.array([0, -3, 0, -8.0]), np.array([-1.5, 0, -3, -9])
TENTHS_PRIOR = np.array([-6, -9, -6, 0.0])  # where the pressure is in tenths
SAME_AS_LABELLED = 9.0
IMPOSSIBLE, STRONGEST = 100.0, 12.0  # the cost of a hard fact, and the most for a soft one
# Margins: a guess over the first needs no warning, and under the second none is made.
SURE, LIKELY = 5.0, 3.2
LOWEST, HIGHEST, HIGHEST_DEW_POINT = -90.0, 56.0, 33.0  # °C
WIDEST_SPREAD = 13.0  # °C, the standard deviation within a month
COLDEST_USUAL, STEADY = 10.0, 2.5  # °F: winters are seldom colder, or their daily means steadier
NINES = (-99, -99.9, -99.99, 99, 99.9, 99.99, 999, 999.9)
FAR_FROM_USUAL = 9.0  # in `Expected.surprise`: over four standard deviations


def settle_temperature_units(pieces: list[Piece], site: Site, tally: Tally) -> None:
    """Convert unlabelled temperatures, and then unlabelled dew points alike."""
    measured = [piece for piece in pieces if np.isfinite(piece.median("temperature"))]
    if unlabelled := [piece for piece in measured if piece.is_unlabelled("temperature")]:
        labelled = [piece for piece in measured if not piece.is_unlabelled("temperature")]
        normals = _monthly_summary(labelled)["mean"] if labelled else pd.Series([], dtype=float)
        hard = np.array([_ruled_out(piece) for piece in unlabelled])
        soft = np.array([_evidence(piece, site, normals) for piece in unlabelled])
        prior = _prior(unlabelled[0], pieces)
        pooled = prior + hard.min(axis=0) + soft.sum(axis=0) / np.sqrt(len(soft))
        alone = hard + soft
        if (alone.max(axis=1) - alone[:, pooled.argmax()] < STRONGEST - 1).all():
            least = SURE if _could_be_a_frost(unlabelled, site) else LIKELY
            _convert(unlabelled, pooled, hard.min(axis=0), tally, least)
        else:
            for piece, scores, facts in zip(unlabelled, alone, hard, strict=True):
                _convert([piece], scores + _prior(piece, [piece]), facts, tally, SURE)
            unlabelled[0].remarks.append("its files state no unit of temperature, and differ in it")
    for piece in pieces:
        if piece.is_unlabelled("dew_point") and np.isfinite(piece.median("dew_point")):
            _convert_dew_point(piece, tally)


def check_temperatures(pieces: list[Piece], site: Site) -> None:
    """Remark on months whose temperature is far from the climatology's, whoever chose the unit."""
    measured = [piece for piece in pieces if np.isfinite(piece.median("temperature"))]
    if site.is_placed and measured:
        months = _monthly_summary(measured)
        expected = site.temperature(months.index.to_numpy(), months["days"].to_numpy())
        if (expected.surprise(months["mean"].to_numpy()) > FAR_FROM_USUAL).any():
            measured[0].remarks.append(
                "the temperature is far from the usual of this place and season: check its unit "
                "and the position"
            )


def _values(piece: Piece, role: str) -> Floats:
    values = piece.glimpse(role).round(3)
    return np.where(np.isin(values, NINES), np.nan, values)


def _monthly_summary(pieces: Iterable[Piece]) -> pd.DataFrame:
    """By calendar month: the usual temperature, its spread, and the days that have readings."""
    time, values = map(
        np.concatenate,
        zip(*((p.glimpse("time"), _values(p, "temperature")) for p in pieces), strict=True),
    )
    rows = pd.DataFrame({"day": time.astype("datetime64[D]"), "value": values}).dropna()
    by_month = rows.groupby(rows["day"].dt.month)
    middle = by_month["value"].median()
    deviation = (rows["value"] - by_month["value"].transform("median")).abs()
    spread = 1.4826 * deviation.groupby(rows["day"].dt.month).median()
    return pd.DataFrame({"mean": middle, "spread": spread, "days": by_month["day"].nunique()})


def _could_be_a_frost(pieces: list[Piece], site: Site) -> bool:
    """Whether a record from no known place is as good a frost in °F as a warm winter in °C.

    Warm climates hold their temperature from day to day, and frosts do not.
    """
    months = _monthly_summary(pieces)
    if site.is_placed or months.empty or not months.index.isin(WINTER_MONTHS).all():
        return False
    days = np.concatenate([piece.glimpse("time") for piece in pieces]).astype("datetime64[D]")
    values = pd.Series(np.concatenate([_values(piece, "temperature") for piece in pieces]))
    daily = values.groupby(days).agg(["mean", "count"])
    whole = daily["mean"][daily["count"] >= 0.75 * daily["count"].max()]
    return bool(values.median() > COLDEST_USUAL and whole.std() > STEADY)


def _prior(piece: Piece, pieces: list[Piece]) -> Floats:
    prior = IMPERIAL_PRIOR if piece.origin.is_imperial else METRIC_PRIOR
    if TENTHS in piece.units.values():
        prior = TENTHS_PRIOR
    headers = [p.origin.headers.get(role) for p in pieces for role in ("temperature", "dew_point")]
    labelled = {symbol(header.unit) for header in headers if header}
    return prior + SAME_AS_LABELLED * np.isin(UNITS, list(labelled))


def _dew_points(piece: Piece) -> Floats:
    """In °C, for each unit that the temperature may be in."""
    values = _values(piece, "dew_point")
    return (
        values * SCALE + OFFSET
        if piece.is_unlabelled("dew_point")
        else np.tile(values, (len(UNITS), 1))
    )


def _humidities(temperature: Floats, dew_point: Floats) -> Floats:
    over = (saturation_pressure(each.clip(LOWEST, 70), 1000) for each in (dew_point, temperature))
    return 100 * np.divide(*over)


def _ruled_out(piece: Piece) -> Floats:
    """The units in which the air is impossible. One wild value, however often, rules none out."""
    written = _values(piece, "temperature")
    temperature, dew_point = written * SCALE + OFFSET, _dew_points(piece)
    most_humid = _humidities(temperature, np.array(HIGHEST_DEW_POINT))
    wrong = (temperature < LOWEST) | (temperature > HIGHEST) | (dew_point > HIGHEST_DEW_POINT)
    wrong |= (dew_point > temperature + 2) | (piece.glimpse("humidity").clip(0, 100) > most_humid)
    wrong &= np.isfinite(written) & ~wrong.all(axis=0)
    count = np.isfinite(written).sum()
    is_out = [
        rows.sum() > 0.5 * count or (rows.sum() > 0.02 * count and len(set(written[rows])) >= 3)
        for rows in wrong
    ]
    is_out[-1] |= bool(np.nanmax(written % 1, initial=0))  # tenths are whole numbers
    return -IMPOSSIBLE * np.array(is_out)


def _evidence(piece: Piece, site: Site, normals: pd.Series) -> Floats:
    """What speaks for each unit, short of proof. `normals` are the labelled files' means."""
    months = _monthly_summary([piece])
    if months.empty:
        return np.zeros(len(UNITS))
    expected = site.temperature(months.index.to_numpy(), months["days"].to_numpy())
    own = normals.reindex(months.index).to_numpy()
    expected = Expected(*np.where(np.isnan(own), expected, [own, np.full(len(own), 6.0)]))
    surprise = expected.surprise(months["mean"].to_numpy() * SCALE + OFFSET)
    scores = -np.minimum(surprise.sum(axis=1) / np.sqrt(len(own)), 2 * STRONGEST)
    scores += np.log(SCALE[:, 0]) - STRONGEST * (
        months["spread"].median() * SCALE[:, 0] > WIDEST_SPREAD
    )
    scores = np.maximum(scores - scores.max(), -STRONGEST)
    return scores + _agreement(piece) + _rounding(_values(piece, "temperature"))


def _agreement(piece: Piece) -> Floats:
    """Temperature, dew point and humidity agree only in the right unit."""
    implied = _humidities(_values(piece, "temperature") * SCALE + OFFSET, _dew_points(piece))
    misfit = np.abs(implied - piece.glimpse("humidity"))
    if not np.isfinite(misfit).any():
        return np.zeros(len(UNITS))
    misfit = np.nanmedian(misfit, axis=1)
    return -np.minimum((misfit - misfit.min()) ** 2, 2 * STRONGEST) * (misfit.min() < 2)


def _rounding(values: Floats) -> Floats:
    """Values that were converted from whole degrees show it, and °F is often given whole."""
    distinct, scores = np.unique(values[np.isfinite(values)]), np.zeros(len(UNITS))

    def are_whole(numbers: Floats, tolerance: float) -> bool:
        return len(numbers) >= 8 and bool((np.abs(numbers - numbers.round()) < tolerance).all())

    if are_whole(distinct, 1e-3):
        scores[1] = 1.5
    elif are_whole((distinct - 32) / 1.8, 0.03):
        scores[1] = 8
    elif are_whole(distinct * 1.8, 0.1):
        scores[0] = 8
    return scores


def _convert(pieces: list[Piece], scores: Floats, hard: Floats, tally: Tally, least: float) -> None:
    best, second = np.argsort(-scores)[:2]
    margin, first = scores[best] - scores[second], pieces[0]
    # Airports report °C beside inHg, so imperial columns leave either unit in need of evidence.
    is_unusual = UNITS[best] != "°C" and hard[0] == 0
    if hard[best] < 0 or margin < (SURE if is_unusual or first.origin.is_imperial else least):
        could = (
            "fits no known unit"
            if hard[best] < 0
            else f"could be in {UNITS[best]} or {UNITS[second]}"
        )
        raise Ambiguous(
            first.origin.file,
            f"{first.origin.headers['temperature'].text!r} {could}",
            f"COLUMNS to temperature=:{UNITS[best]} or to temperature=:{UNITS[second]}".replace(
                "°", ""
            ),
        )
    for piece in pieces:
        piece.convert("temperature", UNITS[best], SCALE[best, 0], OFFSET[best, 0])
    tally.assume(first.origin.file, {"temperature": UNITS[best]})
    if margin < SURE or is_unusual:
        first.remarks.append(f"the temperature states no unit, and is taken as {UNITS[best]}")


def _convert_dew_point(piece: Piece, tally: Tally) -> None:
    """A dew point is in its temperature's unit, unless that makes it impossible."""
    header = piece.origin.headers.get("temperature")
    unit = piece.units.get("temperature") or (
        symbol(header.unit) if header and header.unit else "°C"
    )
    scale, offset = SCALE[UNITS.index(unit), 0], OFFSET[UNITS.index(unit), 0]
    if header and piece.origin.headers["dew_point"].scale == 1:
        scale *= header.scale
    piece.convert("dew_point", unit, scale, offset)
    depression = piece.median("temperature") - piece.median("dew_point")
    if depression < -2 or depression > 60:
        cause = f"{piece.origin.headers['dew_point'].text!r} is not in the temperature's unit"
        raise Ambiguous(piece.origin.file, cause, "COLUMNS, as in dew_point=:C")
    tally.assume(piece.origin.file, {"dew_point": unit})
