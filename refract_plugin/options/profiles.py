"""How N0, ΔN and G come from a profile of any kind."""

import math
from dataclasses import dataclass

from ..core.declarations import choice, number, option
from .common import require, require_choice

FORMULAS = ("p453-14", "p453-9")
SCHEMES = ("radicella", "pham", "radar", "guide")

FORMULA = choice(
    "FORMULA", "Refractivity formula", FORMULAS,
    "The edition of ITU-R P.453 that gives N from the weather.", advanced=True)
SCALE_HEIGHT = number(
    "SCALE_HEIGHT", "Scale height for N0", "km", 7.35, (1, 20),
    "N at the ground is reduced to sea level with this height.", decimals=2, advanced=True)
SCHEME = choice(
    "SCHEME", "Refraction classes", SCHEMES,
    "Whose limits divide G into classes such as sub-refraction and ducting.", advanced=True)


@dataclass(frozen=True)
class Derivation:
    """How quantities come from a profile. The layer of G is in metres above the ground."""

    layer_base: float = option(number(
        "LAYER_BASE", "Base of the layer for G", "m above ground", 0.0, (0, 20000),
        "G is the gradient from this height to the top of the layer.", decimals=0, advanced=True))
    layer_top: float = option(number(
        "LAYER_TOP", "Top of the layer for G", "m above ground", 1000.0, (1, 20000),
        "G and k are taken over the air up to this height.", decimals=0))
    scale_height: float = option(SCALE_HEIGHT)
    scheme: str = option(SCHEME)

    def __post_init__(self) -> None:
        require(
            0 <= self.layer_base < self.layer_top < math.inf,
            f"The layer's top ({self.layer_top:g} m) must lie above its base "
            f"({self.layer_base:g} m), and the base at or above the ground.",
        )
        require(1 <= self.scale_height <= 20, "The scale height must be from 1 to 20 km.")
        require_choice("class scheme", self.scheme, SCHEMES)

    @property
    def layer(self) -> str:
        """The layer of G as text, such as 0-1000."""
        return f"{self.layer_base:g}-{self.layer_top:g}"


@dataclass(frozen=True)
class PairingOptions:
    """How near an occultation and an ascent must be to make a pair."""

    distance: float = option(number(
        "DISTANCE", "Greatest distance", "km", 200.0, (0.001, 2000),
        "Between an occultation and the launch site. Nearer pairs differ less, but are fewer.",
        decimals=0))
    hours: float = option(number(
        "HOURS", "Greatest time apart", "h", 3.0, (0, 72),
        "Between an occultation and the time that the ascent reports."))

    def __post_init__(self) -> None:
        require(0 < self.distance <= 2000, "The distance must be above 0 and at most 2000 km.")
        require(0 <= self.hours <= 72, "The time apart must be from 0 to 72 hours.")
