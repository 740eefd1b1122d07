"""Passive repeaters, which join hops into one section with one budget."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Integers, Mask, nan_outside
from ...core.caveat_codes import Code
from ...core.caveats import Caveats
from ...errors import RefractError
from ...geo.pairs import Points
from ...monitor import Monitor
from ...physics.antennas import dish_gain, in_wavelengths, off_axis, reflector_gain
from ...readers.tables.cells import numbers
from ...readers.tables.headers import parse_header
from ...readers.tables.measures import in_unit
from .hops import Hops
from .settings import SettingReader
from .site_names import SAME_NAME_KM, SAME_SITE_KM
from .sites import nearest_sites
from .usual_names import DISH, match_names

AREA = "(?:reflector|plane|passive)?area(?:m2|sqm|ft2|sqft)?|reflector"
SQUARE_FOOT = 0.09290304
LARGEST_DISH, LARGEST_AREA = 10.0, 1000.0  # m and m²


@dataclass(frozen=True)
class Repeaters:
    """How hops are joined. A hop without a repeater is a section of its own.

    Attributes
    ----------
    following : Integers
        The leg that carries on from a repeater at each hop's B, or -1.
    dish, area : Floats
        That repeater's two dishes in m, or its reflector in m².
    head, tail : Integers
        The first and the last leg of each hop's section, which have the radios.
    problems : Caveats
        Why a hop has no budget.
    """

    following: Integers
    dish: Floats
    area: Floats
    head: Integers
    tail: Integers
    problems: Caveats

    @property
    def is_passive(self) -> Mask:
        """Which hops are legs through a repeater."""
        return self.head != self.tail

    def total(self, values: Floats) -> Floats:
        """For each hop the sum over its section, along the last axis. A NaN spoils it."""
        if not self.is_passive.any():
            return values
        sums = np.zeros(np.shape(values))
        np.add.at(sums.T, self.head, np.asarray(values, dtype=float).T)
        return sums[..., self.head]

    def any(self, holds: Mask) -> Mask:
        """Where something holds for any leg of the section."""
        return self.total(holds) > 0

    def all(self, holds: Mask) -> Mask:
        """Where it holds for all of them."""
        return ~self.any(~holds)

    def gains(self, hops: Hops, elevations: Floats, frequency: Floats) -> tuple[Floats, Mask]:
        """The dB that the repeater at each B adds, and whether a leg is in its near field.

        `elevations` are the antennas' at A and at B in degrees; NaN counts as level.
        """
        is_joined = self.following >= 0
        if not is_joined.any():
            return np.zeros(len(is_joined)), is_joined
        onward, tilt = self.following, np.where(np.isnan(elevations), 0, elevations)
        turn = hops.azimuths[0, onward] - hops.azimuths[1]
        angle = off_axis(turn, tilt[0, onward], tilt[1])[0].clip(max=180 - 1e-6)
        is_plane = np.isfinite(self.area)
        gain = np.where(
            is_plane,
            reflector_gain(self.area, angle, frequency),
            2 * dish_gain(self.dish, frequency),
        )
        # The far field begins at 2 D²/λ, where D is a dish's diameter or a square's diagonal.
        squared = np.where(is_plane, 2 * self.area * np.cos(np.radians(angle) / 2), self.dish**2)
        shorter = 1000 * np.minimum(hops.length, hops.length[onward])
        is_near = shorter < 2 * squared * in_wavelengths(1, frequency)
        return np.where(is_joined, gain, 0), is_joined & is_near


def read_repeaters(reader: SettingReader, points: pd.DataFrame | None) -> Repeaters:
    """Join the hops that meet at some points, each of which has a dish or an area."""
    hops, count = reader.hops, len(reader.hops.line)
    following, sizes, problems = np.full(count, -1), np.full((2, count), np.nan), Caveats(count)
    is_listed = np.zeros(count, dtype=bool)
    if points is not None:
        ends, listed = (hops.ends[:2], hops.ends[2:]), points[points["lon"].notna()]
        is_listed = np.any([_repeater_at(listed, *end) >= 0 for end in ends], axis=0)
        table = read_sizes(points, reader.monitor)
        at_a, at_b = (_repeater_at(table, *end) for end in ends)
        is_unjoined = np.zeros(count, dtype=bool)
        for number in np.unique(np.r_[at_a, at_b, -1])[1:]:
            arriving, leaving = np.flatnonzero(at_b == number), np.flatnonzero(at_a == number)
            if len(arriving) == len(leaving) == 1 and arriving != leaving:
                following[arriving], sizes[:, arriving[0]] = (
                    leaving,
                    table.loc[number][["dish", "area"]],
                )
            else:
                is_unjoined[np.r_[arriving, leaving]] = True
        unused = table[~table.index.isin(np.r_[at_a, at_b])]
        if len(unused):
            km = np.fmin(*(nearest_sites(unused, *end)[1] for end in ends))
            problems.add(Code.REPEATER_ASTRAY, km <= SAME_NAME_KM, metres=1000 * km)
            reader.monitor.warn(
                f"{len(unused)} of the REPEATERS are over {1000 * SAME_SITE_KM:g} m from any hop's "
                "end, and are not used."
            )
        problems.add(Code.LEGS_UNJOINED, is_unjoined)
    head, tail = _find_terminals(following)
    problems.add(Code.LEGS_UNJOINED, (head < 0) & ~problems.has())
    following[head < 0], rows = -1, np.arange(count)
    head, tail = np.where(head < 0, rows, head), np.where(head < 0, rows, tail)
    is_gone = reader.prior.has_entry("REPEATERS") & ~is_listed & (head == tail) & ~problems.has()
    problems.add(Code.REPEATERS_GONE, is_gone)
    problems.log(reader.monitor)
    if (is_leg := (head != tail) | problems.has()).any():
        reader.record.entries["REPEATERS"] = ["yes" if each else None for each in is_leg]
    return Repeaters(following, sizes[0], sizes[1], head, tail, problems)


def _repeater_at(table: pd.DataFrame, lon: Floats, lat: Floats) -> Integers:
    nearest, km = nearest_sites(table, lon, lat)
    return np.where(km <= SAME_SITE_KM, nearest, -1)


def read_sizes(points: pd.DataFrame, monitor: Monitor) -> pd.DataFrame:
    """The repeaters with `lon`, `lat`, and either `dish` in m or `area` in m²."""
    own = Points(points, "REPEATERS")
    fields = {_plain_name(str(name)): str(name) for name in own.own_fields()}
    # Beside these, as among a network's sites, a field dish is some radio's.
    fields = {
        name: field
        for name, field in fields.items()
        if "passive" in name.lower() and re.search("dish|area", name.lower())
    } or fields
    dish, area = (
        next((fields[name] for name in match_names(list(fields), each)), "")
        for each in (f"(?:passive)?{DISH}", AREA)
    )
    if not dish and not area:
        raise RefractError("REPEATERS needs a field dish, in m, or a field area, in m².")
    empty: Any = pd.Series(None, points.index, dtype=object)
    cells = [points[name] if name else empty for name in (dish, area)]
    is_in_feet = any("ft" in word for word in [*parse_header(area).words, area.lower()])
    sizes = [
        nan_outside(in_unit(cells[0], "m", dish), 1e-3, LARGEST_DISH),
        nan_outside(
            numbers(cells[1], ".") * (SQUARE_FOOT if is_in_feet else 1), 1e-3, LARGEST_AREA
        ),
    ]
    is_filled = [
        (each.notna() & ~each.astype(str).str.strip().isin(["", "0", "0.0"])) for each in cells
    ]
    stated, usable = np.sum(is_filled, axis=0), np.isfinite(sizes).sum(axis=0)
    if (is_faulty := (stated > 0) & ((usable != 1) | (stated > 1) | points["lon"].isna())).any():
        raise RefractError(
            f"In REPEATERS, {own.names('row {}')[is_faulty].iloc[0]} needs a position, and either "
            f"a dish of up to {LARGEST_DISH:g} m or an area of up to {LARGEST_AREA:g} m²."
        )
    # A layer of all sites, as a network's, marks the few that are passive.
    if (blank := (stated == 0).sum()) and not (dish or area).lower().startswith("passive"):
        monitor.warn(f"{blank} of the REPEATERS have no dish or area, and count as active.")
    table = points[["lon", "lat"]].assign(dish=sizes[0], area=sizes[1])
    return table[stated > 0].reset_index(drop=True)


def _plain_name(name: str) -> str:
    """A field's name with a unit of area as one more word, which `AREA` knows."""
    return re.sub(r"[(\[](m|ft)[²2][)\]]", r"\g<1>2", name)


def _find_terminals(following: Integers) -> tuple[Integers, Integers]:
    """The first and the last leg of each hop's section; -1 in a circle, which has none."""
    head, tail = np.full((2, len(following)), -1)
    starts = np.setdiff1d(np.arange(len(following)), following)
    legs, heads = starts, starts
    while len(legs):
        head[legs], tail[heads] = heads, legs
        goes_on = following[legs] >= 0
        legs, heads = following[legs][goes_on], heads[goes_on]
    return head, np.where(head < 0, -1, tail[head])
