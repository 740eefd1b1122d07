"""What a station's files leave open, settled from all of them and from its place and season."""

from typing import Any

import pandas as pd

from ...core.tally import Tally
from .expectations import Site
from .pieces import Piece
from .pressure_guesses import (
    require_one_level,
    settle_elevation,
    settle_level,
    settle_pressure_units,
)
from .temperature_guesses import check_temperatures, settle_temperature_units


def settle_guesses(pieces: list[Piece], facts: dict[str, Any], tally: Tally) -> None:
    """Put every quantity in °C or hPa, and tell station pressure from sea-level pressure.

    A guess that the evidence leaves in some doubt goes into the pieces' remarks. Raises
    `Ambiguous` where two readings stay plausible.
    """
    pieces = [piece for piece in pieces if piece.origin.headers and pd.notna(piece.first)]
    if not pieces:
        return
    site = Site.of(facts)
    settle_pressure_units(pieces, site, tally)
    require_one_level(pieces)
    facts["elev_m"] = settle_elevation(pieces, site)
    site = site._replace(elevation=facts["elev_m"])
    settle_level(pieces, site)
    settle_temperature_units(pieces, site, tally)
    check_temperatures(pieces, site)
