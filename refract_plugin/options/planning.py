"""The settings that planning a link adds to those of its clearance and fading."""

from dataclasses import dataclass
from typing import Any

from ..core.declarations import Parameter, number, option, option_group
from .equipment import EquipmentOptions
from .links import (
    AUTOMATIC,
    ClearanceOptions,
    FadingOptions,
    Lookup,
    PerLink,
    Radio,
    if_unknown,
    per_link,
)


@dataclass(frozen=True)
class Budget:
    """The link budget: the terms of the received level, and the receiver's threshold."""

    power: PerLink = per_link(
        "POWER", "Transmitter power", "dBm", None, (-100, 100),
        "With the gains and the threshold it gives the fade margin, in place of MARGIN. If not "
        "set, a field such as tx_dbm.")
    threshold: PerLink = per_link(
        "THRESHOLD", "Receiver threshold", "dBm", None, (-200, 0),
        "The weakest signal that the receiver can use: a negative number. If not set, a field "
        "such as threshold_dbm.")
    gain_a: PerLink = per_link(
        "GAIN_A", "Antenna gain at the start", "dBi", None, (-30, 90),
        "If not set, a field such as gain_a. The budget needs both gains.")
    gain_b: PerLink = per_link(
        "GAIN_B", "Antenna gain at the end", "dBi", None, (-30, 90),
        "If not set, a field such as gain_b. The budget needs both gains.")
    losses: PerLink = if_unknown(
        0, "LOSSES", "Losses of both ends", "dB", (0, 100),
        "The sum of the feeders', branching and radome losses. If not set, a field such as losses, "
        "else none.")


@dataclass(frozen=True)
class Weather:
    """Where the gradients come from. `sites` serve whatever has no sites of its own.

    Without any source, k is the climatology's, or with `standard_air` 4/3.
    """

    g: Lookup = option_group(
        Lookup(),
        raster=Parameter(
            "G", "raster", "Map of G", "Its mean along the path gives the median k.",
            unit="N-units/km"))
    sites: Any = option(Parameter(
        "SITES", "points", "Radiosonde, weather or rain sites",
        "The nearest give whichever they hold of k, the effective k, dN1 and the rain rate."))
    tail: Lookup = option_group(
        Lookup(),
        value=number(
            "TAIL", "Point value of G at 99.99 %", "N-units/km", None, (-157, 5000),
            "It gives the effective k by Harvey's method, in place of Boithias's.", per_link=True),
        raster=Parameter(
            "TAIL_MAP", "raster", "Or a map of it",
            "Its mean along the path serves the links that have no TAIL.", unit="N-units/km"))
    standard_air: bool = False


@dataclass(frozen=True)
class PlanOptions:
    """All settings of a plan. Without a margin or a budget, a hop is told the margin it needs."""

    radio: Radio = Radio(AUTOMATIC, AUTOMATIC, AUTOMATIC, AUTOMATIC)
    budget: Budget = Budget()
    weather: Weather = Weather()
    clearance: ClearanceOptions = ClearanceOptions()
    fading: FadingOptions = FadingOptions(margin=None)
    equipment: EquipmentOptions = EquipmentOptions()
