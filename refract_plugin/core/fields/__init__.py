"""Every output field and map quantity, with its type, readable name and unit."""

from collections.abc import Callable, Sequence

from .field import Field
from .interference import INTERFERENCE_FIELDS
from .links import LINK_FIELDS
from .networks import NETWORK_FIELDS
from .profiles import MAP_SYMBOLS, MAPS_ONLY, PROFILE_FIELDS
from .propagation import PROPAGATION_FIELDS
from .rain import RAIN_FIELDS, RAIN_FITS, RAIN_PERCENTS
from .sites import (
    ASCENT_VALUES,
    CLASS_SHARES,
    GRADIENT_LAYERS,
    MONTHLY_FIELDS,
    MONTHLY_VALUES,
    SITE_FIELDS,
    SONDE_PERCENTS,
    STATION_FIELDS,
    SURFACE_PERCENTS,
    monthly_field,
    percent_name,
)
from .terrain import TERRAIN_FIELDS

__all__ = [
    "ASCENT_VALUES",
    "CLASS_SHARES",
    "FIELDS",
    "GRADIENT_LAYERS",
    "MAPS_ONLY",
    "MAP_SYMBOLS",
    "MONTHLY_FIELDS",
    "MONTHLY_VALUES",
    "NAME_LENGTH",
    "QUANTITY_TAG",
    "RAIN_FITS",
    "RAIN_PERCENTS",
    "SONDE_PERCENTS",
    "STATION_FIELDS",
    "SURFACE_PERCENTS",
    "SYNTHETIC",
    "TERRAIN_TAG",
    "Field",
    "describe_field",
    "monthly_field",
    "percent_name",
    "rename_clashes",
]

NAME_LENGTH = 10  # a Shapefile's limit
QUANTITY_TAG = "refract_quantity"  # the raster tag that says which of FIELDS a map holds
CREDIT_TAG = "credit"  # what the licence of a raster's source asks to have said
SURFACE_TAG = "surface_model"  # "yes" on a DEM whose heights include trees and buildings
PERIOD_TAG = "period_months"  # of a map that was picked from those by month or season
TERRAIN_TAG = "follows_terrain"  # the raster tag with the weights of the ground in cells' means
SYNTHETIC = "synthetic data"  # the note on whatever comes from the generated sample
FIELDS = {
    **PROPAGATION_FIELDS,
    **NETWORK_FIELDS,
    **INTERFERENCE_FIELDS,
    **TERRAIN_FIELDS,
    **PROFILE_FIELDS,
    **SITE_FIELDS,
    **RAIN_FIELDS,
    **LINK_FIELDS,
}


def describe_field(name: str) -> Field:
    """What a name stands for. A user's own field is its own label."""
    return FIELDS.get(name) or MAPS_ONLY.get(name) or Field(name)


def rename_clashes(
    existing: Sequence[str], added: Sequence[str], tell: Callable[[str], None]
) -> dict[str, str]:
    """New names for the input fields that an added or an earlier one hides, in any letter case.

    >>> rename_clashes(["id", "G_Boithias"], ["note", "g_boithias"], print)
    The input field G_Boithias is kept as G_Boithi_1.
    {'G_Boithias': 'G_Boithi_1'}
    """
    taken = {name.lower() for name in (*existing, *added)}
    names, hiding = {}, set(added)
    for name in existing:
        if name.lower() in hiding:
            suffixes = (f"_{number}" for number in range(1, len(taken) + 2))
            choices = (name[: NAME_LENGTH - len(suffix)] + suffix for suffix in suffixes)
            names[name] = next(choice for choice in choices if choice.lower() not in taken)
            taken.add(names[name].lower())
            tell(f"The input field {name} is kept as {names[name]}.")
        hiding.add(name.lower())
    return names
