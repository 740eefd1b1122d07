"""A user's table of the classes of land cover, with the height of each."""

import re
from collections.abc import Iterator
from itertools import cycle

import numpy as np

from ..core.tally import Tally
from ..errors import Ambiguous, RefractError, Unusable
from ..geo.land_classes import WORLDCOVER, LandClass
from ..monitor import Monitor
from ..options import FilePath, TableOptions
from .files.sources import Source, read_all
from .tables.measures import in_unit
from .tables.reader import TableSpec, require_tables
from .tables.roles import Role
from .tables.units import LENGTH

TALLEST = 1000.0  # m
ROLES = {
    "code": Role("class code classcode classid value gridcode id", "class, code", "name height"),
    "tall": Role(
        "height clutter clutterheight h", "height*, clutter", "class code name", units=LENGTH,
        kind="amount",
    ),
    "title": Role("name classname label", "name, descr*", kind="text", takes_first=True),
    "water": Role("water iswater", kind="text"),
    "colour": Role("colour color", kind="text"),
}  # fmt: skip
WANTED = TableSpec(list(ROLES), [["code"], ["tall"]], ROLES)
YES = "1 1.0 yes y true t x ja wahr oui vrai si sì sí sim water sea"
NO = "0 0.0 no n false f - nein falsch non faux não land"
ANSWERS = {**dict.fromkeys(YES.split(), True), **dict.fromkeys(NO.split(), False)}
WATER_NAME = re.compile(r"\b(water|wasser|eau|agua|sea|ocean|lakes?|rivers?)\b", re.IGNORECASE)
COLOURS = ("#e69f00", "#009e73", "#cc79a7", "#d55e00", "#f0e442", "#8c6d31", "#7f7f7f")


def read_clutter_table(
    path: FilePath, is_worldcover: bool, monitor: Monitor
) -> dict[int, LandClass]:
    """The classes in a table. WorldCover's own keep whatever the table does not say of them.

    That holds if the raster `is_worldcover`, or if the table has only WorldCover's codes.
    """
    tally, problems = Tally(), list[str]()
    try:
        rows = list(read_all(path, _read_rows, tally, monitor.part(0, 0)))
    except Ambiguous as error:
        problems, rows = [str(error).rpartition(" Set ")[0]], []
    if not rows:
        tally.log(Monitor(warn=problems.append))
        first = f"{path} is no table with the columns class and height."
        raise RefractError("\n".join([first, *problems]))
    is_worldcover = is_worldcover or all(row[0] in WORLDCOVER for row in rows)
    usual, own = dict(WORLDCOVER) if is_worldcover else {}, dict[int, LandClass]()
    for (code, height, name, water, colour), spare in zip(rows, cycle(COLOURS)):
        if not (code % 1 == 0 and 0 <= height <= TALLEST):
            raise RefractError(
                f"In {path}, the row of class {code:g} needs a whole number as its class, and a "
                f"height from 0 to {TALLEST:g} m."
            )
        if water and water not in ANSWERS:
            raise RefractError(f"In {path}, the column water takes yes or no, and not {water!r}.")
        known = usual.get(int(code), LandClass(f"class {code:g}", 0, ""))
        is_water = ANSWERS.get(
            water, height == 0 and (known.is_water or bool(WATER_NAME.search(name)))
        )
        if not re.fullmatch(r"#[0-9a-fA-F]{6}", colour):
            colour = known.colour or (WORLDCOVER[80].colour if is_water else spare)
        found = LandClass(name or known.name, height, colour, is_water)
        if own.setdefault(int(code), found).height != height:
            raise RefractError(f"In {path}, the class {code:g} has two heights.")
    return usual | own


def _read_rows(source: Source) -> Iterator[tuple[float, float, str, str, str]]:
    """The class, its height in m, its name, what the column water says, and its colour."""
    for table in require_tables(source, WANTED, TableOptions()):
        if any(re.search(r"\d", line) for line in table.header_lines[1:]):
            raise Unusable("its first row needs numbers as its class and height")
        (header, cells, marks), codes = table.columns["tall"], table.columns["code"].cells
        marks = [""] * table.size if marks is None else marks.astype(object)
        written = [f"{number} {mark}" for number, mark in zip(cells, marks, strict=True)]
        heights = in_unit(written, "m", f"height ({header.unit})")
        if np.isnan(codes).all():
            raise Unusable("its classes are no numbers")
        water = table.texts("water").str.lower()
        rows = zip(codes, heights, table.texts("title"), water, table.texts("colour"), strict=True)
        yield from (row for row in rows if not np.isnan(row[:2]).all())
