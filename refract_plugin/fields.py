"""Every output field and map quantity, with its type, readable name and unit."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

NAME_LENGTH = 10  # a Shapefile's limit
QUANTITY_TAG = "refract_quantity"  # the raster tag that says which of FIELDS a map holds
SYNTHETIC = "synthetic data"  # the note on whatever comes from the generated sample


class Field(NamedTuple):
    """`kind` is real, integer, text or time."""

    label: str
    unit: str = ""
    kind: str = "real"

    @property
    def alias(self) -> str:
        """The label with its unit."""
        return f"{self.label} ({self.unit})" if self.unit else self.label


FIELDS = {
    "time": Field("Time", "UTC", "time"),
    "lon": Field("Longitude", "°"),
    "lat": Field("Latitude", "°"),
    "ground_m": Field("Ground height", "m"),
    "gap_m": Field("Gap from the lowest level to the ground", "m"),
    "ns": Field("Surface refractivity Ns", "N-units"),
    "n0": Field("Sea-level refractivity N0", "N-units"),
    "dn": Field("Fall over the lowest kilometre ΔN", "N-units"),
    "g": Field("Refractivity gradient G", "N-units/km"),
    "k": Field("Effective Earth radius factor k"),
    "ztd": Field("Zenith delay", "m"),
    "class": Field("Refraction class", kind="text"),
    "n_type": Field("Analysed, observed or model N", kind="text"),
    "source": Field("Source file", kind="text"),
    "note": Field("Note", kind="text"),
    "station": Field("Station id", kind="text"),
    "name": Field("Station name", kind="text"),
    "elev_m": Field("Station elevation", "m"),
    "count": Field("Ascents with Ns", kind="integer"),
    "count_g": Field("Ascents with G", kind="integer"),
    "first": Field("First ascent", "UTC", "time"),
    "last": Field("Last ascent", "UTC", "time"),
    "months": Field("Months with data", kind="text"),
    "layer_m": Field("Layer of G", "m above ground", "text"),
    "n_height": Field("N at the chosen height", "N-units"),
    "g_height": Field("G at the chosen height", "N-units/km"),
    "map_value": Field("Value of the map"),
    "residual": Field("Map minus site"),
    "length_km": Field("Geodesic length", "km"),
    "g_mean": Field("Path mean of G", "N-units/km"),
    "g_min": Field("Least G on the path", "N-units/km"),
    "g_max": Field("Greatest G on the path", "N-units/km"),
    "g_centre": Field("G at the path centre", "N-units/km"),
    "k_mean": Field("k from the path mean of G"),
    "cover_pct": Field("Length covered by the G map", "%"),
    "g_boithias": Field("Boithias effective gradient, 99.99 %", "N-units/km"),
    "k_e": Field("Effective k, 99.99 %"),
    "n0_mean": Field("Path mean of N0", "N-units"),
    "n0_centre": Field("N0 at the path centre", "N-units"),
    "dn_mean": Field("Path mean of ΔN", "N-units"),
    "dn_centre": Field("ΔN at the path centre", "N-units"),
}

# Quantities that are mapped but are no field.
MAPS_ONLY = {
    "points": Field("Number of points within reach", kind="integer"),
    "r001": Field("Rain rate exceeded 0.01 % of the time", "mm/h"),
    "logk": Field("Logarithm of the geoclimatic factor"),
    "dn75": Field("Sub-refractive parameter dN75", "N-units"),
}
MAP_SYMBOLS = {"n0": "N0", "dn": "ΔN", "g": "G", "k": "k"}


def described(name: str) -> Field:
    """What a name stands for. A user's own field is its own label."""
    return FIELDS.get(name) or MAPS_ONLY.get(name) or Field(name)


def renamed(
    existing: Sequence[str], added: Sequence[str], warn: Callable[[str], None]
) -> dict[str, str]:
    """New names for the input fields that an added field would hide, in any letter case.

    >>> renamed(["id", "G_Boithias"], ["note", "g_boithias"], print)
    The input field G_Boithias is kept as G_Boithi_1.
    {'G_Boithias': 'G_Boithi_1'}
    """
    taken = {name.lower() for name in (*existing, *added)}
    names = {}
    for name in existing:
        if name.lower() in added:
            suffixes = (f"_{number}" for number in range(1, len(taken) + 2))
            choices = (name[: NAME_LENGTH - len(suffix)] + suffix for suffix in suffixes)
            names[name] = next(choice for choice in choices if choice.lower() not in taken)
            taken.add(names[name].lower())
            warn(f"The input field {name} is kept as {names[name]}.")
    return names
