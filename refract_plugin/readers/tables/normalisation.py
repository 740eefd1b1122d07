"""What cells and neighbouring columns add to a header: units, hemispheres, minutes and seconds."""

import numpy as np
import pandas as pd

from ...core.arrays import Floats, nan_filled
from ...errors import Ambiguous
from .angles import LETTERS, in_hemisphere, own_hemisphere, unpack_degrees
from .choice import Choice, Sample, TableSpec
from .columns import Column
from .dialects import ChosenColumn
from .headers import Header, words_in
from .measures import convert_within, unit_of_mark
from .roles import LATITUDE, LONGITUDE, Role, has_word
from .table import Table
from .units import ANGLE, MISSING_CODES, Conversions, symbol

PARTS = {"minutes": "min mins minutes m", "seconds": "sec secs seconds s"}
PART_WORDS = "d deg degree degrees " + " ".join(PARTS.values())
PART_ROLES = {"minutes": Role(), "seconds": Role(), "hemisphere": Role(kind="text")}
PACKED_FORMS = ("dms", "dm", "d.ms")
FEWEST_PACKED = 8  # distinct values that must all fit, since a third of any numbers do


def angle_parts(
    wanted: TableSpec, choice: Choice, headers: list[Header], sample: Sample
) -> dict[str, ChosenColumn]:
    """The columns that complete a coordinate, under keys such as "minutes lat"."""
    found = {}
    taken = choice.named_columns()
    for role, (place, header) in choice.columns.items():
        if wanted.role(role).kind != "angle":
            continue
        stem = [word for word in words_in(header.text) if not has_word([word], PART_WORDS)]
        for number in range(place + 1, min(place + 4, len(headers))):
            words, cells = words_in(headers[number].text), set(filter(None, sample[number]))
            rest = [word for word in words if word not in stem]
            part = next((name for name in PARTS if rest and has_word(rest[-1:], PARTS[name])), "")
            if cells and {cell.lower() for cell in cells} <= set(LETTERS.get(role[:3], "")):
                part = "hemisphere"
            elif len(rest) != 1:
                break
            if number in taken or not part:
                break
            found[f"{part} {role}"] = number, headers[number]
    return found


def normalise_columns(table: Table) -> None:
    """Put each column of numbers in one unit, and each coordinate in signed degrees."""
    for role in list(table.columns):
        if role not in table:
            continue
        rule, marks = table.wanted.role(role), table.columns[role].marks
        _refuse_two_units(table, role, rule.units)
        if rule.kind == "angle":
            table.columns[role] = _in_degrees(table, role)
        elif rule.units and marks is not None and not table.wanted.is_strict:
            table.columns[role] = _in_one_unit(table, role, marks, rule.units)


def _refuse_two_units(table: Table, role: str, units: Conversions) -> None:
    """A logger's column often keeps its first name when its unit is changed."""
    header = table.columns[role].header
    if units is ANGLE or "stated unit" in header.qualifiers:
        return
    for unit, conversion in units.items():
        if f"or {unit}" in header.qualifiers and conversion != units.get(header.unit):
            raise Ambiguous(
                table.source,
                f"{header.text!r} has {symbol(unit)} in the row of units",
                f"COLUMNS, as in {role.partition(' ')[0]}=:{unit}",
            )


def _in_one_unit(table: Table, role: str, marks: pd.Categorical, units: Conversions) -> Column:
    """A cell's own unit outranks the header's. COLUMNS outranks both."""
    header, cells, _ = column = table.columns[role]
    counts = np.bincount(marks.codes[np.isfinite(cells)], minlength=len(marks.categories))
    written = {
        code: unit_of_mark(mark)
        for code, mark in enumerate(marks.categories)
        if mark and counts[code] and unit_of_mark(mark) != "deg"
    }
    if "stated unit" in header.qualifiers:
        if any(unit not in ("", header.unit) for unit in written.values()):
            table.doubts.append(f"cells of {header.text!r} name another unit than COLUMNS does")
        return column
    if unknown := [code for code, unit in written.items() if unit not in units]:
        example = marks.categories[unknown[0]]
        if 2 * counts[unknown].sum() > counts.sum():
            name = role.partition(" ")[0]
            raise Ambiguous(
                table.source, f"{example!r} in the cells of {header.text!r} is no unit of {name}",
                f"COLUMNS, as in {name}=:{next(iter(units))}",
            )  # fmt: skip
        table.doubts.append(f"cells of {header.text!r} marked {example!r} are taken as missing")
        cells = np.where(np.isin(marks.codes, unknown), np.nan, cells)
    written = {code: unit for code, unit in written.items() if unit in units}
    if not written:
        return column._replace(cells=cells)
    target = written[max(written, key=counts.__getitem__)]
    cells = np.where(np.isin(cells, MISSING_CODES) & (cells != 999.9), np.nan, cells)
    if header.unit in units:
        result = convert_within(cells * header.scale, units, header.unit, target)
    else:  # a bare number among several units could be in any
        result = cells.copy() if len(set(written.values())) == 1 else np.where(cells, np.nan, 0.0)
    for code, unit in written.items():
        rows = marks.codes == code
        result[rows] = convert_within(cells[rows], units, unit, target)
    return Column(header._replace(unit=target, scale=1.0), result, marks)


def _in_degrees(table: Table, role: str) -> Column:
    header, cells, _ = table.columns[role]
    parts = {part: table.columns.pop(f"{part} {role}", None) for part in PART_ROLES}
    cells = np.where(np.isin(cells, MISSING_CODES), np.nan, cells) * header.scale
    is_large = np.abs(cells) > 360
    if header.unit == "rad":
        cells = np.degrees(cells)
    elif header.unit == "d.ms":
        cells = unpack_degrees(cells, "d.ms")
    elif header.unit in PACKED_FORMS:
        if is_large.any():
            cells = np.where(is_large, unpack_degrees(cells, header.unit), cells)
    elif is_large.any() and is_large.sum() == np.isfinite(cells).sum():
        cells = _guess_packed_angles(table, role, cells)
    for part, share in (("minutes", 60), ("seconds", 3600)):
        if column := parts[part]:
            cells = np.copysign(np.abs(cells) + nan_filled(column.cells) / share, cells)
    if column := parts["hemisphere"]:
        cells = np.where(column.cells.str.lower().isin(["s", "w"]), -np.abs(cells), cells)
    else:
        partner = table.columns.get({"lat": "lon", "lon": "lat"}.get(role[:3], "") + role[3:])
        cells = in_hemisphere(cells, own_hemisphere(header, partner.header if partner else None))
    return Column(header._replace(unit="deg", scale=1.0), cells)


def _guess_packed_angles(table: Table, role: str, cells: Floats) -> Floats:
    """Numbers such as 451530, which may be degrees, minutes and seconds, or something else."""
    degrees, header = unpack_degrees(cells, "dms"), table.columns[role].header
    is_written = np.isfinite(cells)
    if not has_word(header.words, f"{LATITUDE} {LONGITUDE} *lat *lon"):
        return cells  # x and y are more likely projected
    if not (np.abs(degrees[is_written]) <= (90 if role.startswith("lat") else 180)).all():
        return cells
    if len(np.unique(cells[is_written])) < FEWEST_PACKED or np.nanmax(np.abs(cells)) < 2e4:
        roles = [name for name in table.columns if table.wanted.role(name).kind == "angle"]
        raise Ambiguous(
            table.source,
            f"{cells[is_written][0]:.10g} in {header.text!r} is not in degrees. It may be packed "
            "as DDMMSS (dms) or DDMM.m (dm), or have a scale (0.0001 deg)",
            "COLUMNS, as in " + "; ".join(f"{name}=:dms" for name in roles),
        )
    table.doubts.append(f"{header.text!r} is taken to be packed as DDMMSS")
    return degrees
