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


GRADIENT_LAYERS = (65, 80, 100, 1000)  # m from the ground
SONDE_PERCENTS = (1, 10, 50, 90, 99)
SURFACE_PERCENTS = (0.01, 0.1, 1, 10, 50, 90, 99, 99.9, 99.99)
CLASS_SHARES = {
    "sub_pct": "sub-refractive",
    "std_pct": "standard",
    "super_pct": "super-refractive",
    "trap_pct": "ducting",
}
ASCENT_VALUES = [
    *("ns", "n0", "dn", "g", "k", "ztd", "class"),
    *(f"g{depth}" for depth in GRADIENT_LAYERS),
    *("duct", "s_duct", "e_duct", "sd_thick", "sd_str", "ed_base", "ed_thick", "ed_str"),
    *("res_m", "first_m"),
]
RAIN_PERCENTS = {"r1": 1, "r01": 0.1, "r001": 0.01, "r0001": 0.001}
RAIN_FITS = {
    **{f"lognorm_{n}": Field(f"Log-normal fit: coefficient of (log R)^{n}") for n in range(2)},
    "gamma_0": Field("Gamma fit: shape"),
    "gamma_1": Field("Gamma fit: scale", "mm/h"),
    **{f"polylog_{n}": Field(f"Polylog-normal fit: coefficient of (log R)^{n}") for n in range(4)},
}
# The fields of a user's station layer that Refract looks for, in order.
STATION_FIELDS = {
    "id": ("station", "station_id", "id", "wmo", "icao", "name"),
    "elevation": ("elev_m", "elevation", "elev", "altitude", "alt", "height"),
}


def percent_name(percent: float) -> str:
    """A percentage as part of a field's name: the digits after the point of its fraction.

    >>> [percent_name(percent) for percent in (0.01, 1, 50, 99.99)]
    ['p0001', 'p01', 'p50', 'p9999']
    """
    return "p" + f"{percent / 100:.4f}"[2:].rstrip("0").ljust(2, "0")


def _gradient_fields() -> dict[str, Field]:
    found = {}
    for depth in GRADIENT_LAYERS:
        found[f"g{depth}"] = Field(f"G over the lowest {depth} m", "N-units/km")
        for percent in SURFACE_PERCENTS if depth == 80 else SONDE_PERCENTS:
            label = f"G over the lowest {depth} m not exceeded {percent:g} % of the time"
            found[f"g{depth}_{percent_name(percent)}"] = Field(label, "N-units/km")
            found[f"k{depth}_{percent_name(percent)}"] = Field(f"k at the {label}")
    return found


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
    "count": Field("Ascents, readings or intervals used", kind="integer"),
    "count_g": Field("Ascents with G", kind="integer"),
    "first": Field("First measurement", "UTC", "time"),
    "last": Field("Last measurement", "UTC", "time"),
    "months": Field("Months with data", kind="text"),
    "layer_m": Field("Layer of G", "m above ground", "text"),
    "n_height": Field("N at the chosen height", "N-units"),
    "g_height": Field("G at the chosen height", "N-units/km"),
    "map_value": Field("Value of the map"),
    "residual": Field("Map minus site"),
    "hour": Field("Hour of the day", kind="integer"),
    "split": Field("Kind of period", kind="text"),
    "period": Field("Period", kind="text"),
    **_gradient_fields(),
    **{name: Field(f"Time with a {kind} G", "%") for name, kind in CLASS_SHARES.items()},
    "dominant": Field("Commonest refraction class", kind="text"),
    "beta0": Field("β0: time with G under -100 in the lowest 100 m", "%"),
    "duct": Field("1 if there is a duct", kind="integer"),
    "s_duct": Field("1 if there is a surface duct", kind="integer"),
    "e_duct": Field("1 if there is an elevated duct", kind="integer"),
    "duct_pct": Field("Ascents with a duct", "%"),
    "sduct_pct": Field("Ascents with a surface duct", "%"),
    "educt_pct": Field("Ascents with an elevated duct", "%"),
    "sd_thick": Field("Thickness of the surface duct", "m"),
    "sd_str": Field("Strength of the surface duct", "M-units"),
    "ed_base": Field("Base of the elevated duct", "m above ground"),
    "ed_thick": Field("Thickness of the elevated duct", "m"),
    "ed_str": Field("Strength of the elevated duct", "M-units"),
    "res_m": Field("Spacing of levels in the lowest kilometre", "m"),
    "first_m": Field("First level above the ground", "m"),
    "year": Field("Year", kind="integer"),
    "month": Field("Month", kind="integer"),
    "ns_min": Field("Least hourly mean of Ns", "N-units"),
    "ns_max": Field("Greatest hourly mean of Ns", "N-units"),
    "day_range": Field("Daily range of Ns", "N-units"),
    "anom_lo": Field("Anomaly of Ns at 0.01 %", "N-units"),
    "anom_hi": Field("Anomaly of Ns at 99.99 %", "N-units"),
    "g80_lo": Field("Predicted tail point of G at 0.01 %", "N-units/km"),
    "g80_hi": Field("Predicted tail point of G at 99.99 %", "N-units/km"),
    "years": Field("Length of the record", "years"),
    "integ_min": Field("Integration time", "min"),
    "rain_mm": Field("Yearly rain", "mm"),
    "wet_pct": Field("Intervals with rain", "%"),
    **{
        name: Field(f"Rain rate exceeded {p:g} % of the time", "mm/h")
        for name, p in RAIN_PERCENTS.items()
    },
    "r001_min": Field("Least yearly R0.01", "mm/h"),
    "r001_max": Field("Greatest yearly R0.01", "mm/h"),
    "r001_sd": Field("Standard deviation of yearly R0.01", "mm/h"),
    **RAIN_FITS,
    "percent": Field("Time exceeded", "%"),
    "rate": Field("Rain rate", "mm/h"),
    "r_lognorm": Field("Log-normal fit", "mm/h"),
    "r_gamma": Field("Gamma fit", "mm/h"),
    "r_polylog": Field("Polylog-normal fit", "mm/h"),
    "length_km": Field("Geodesic length", "km"),
    "g_mean": Field("Path mean of G", "N-units/km"),
    "g_min": Field("Least G on the path", "N-units/km"),
    "g_max": Field("Greatest G on the path", "N-units/km"),
    "g_centre": Field("G at the path centre", "N-units/km"),
    "k_mean": Field("k from the path mean of G"),
    "cover_pct": Field("Length covered by the G map", "%"),
    "g_boithias": Field("Boithias effective gradient, 99.99 %", "N-units/km"),
    "k_e": Field("Effective k, 99.99 %"),
    "g_se": Field("Standard error of the path mean of G", "N-units/km"),
    "g_tail": Field("Point value of G at 99.99 %", "N-units/km"),
    "tail_km": Field("Distance to the site of that value", "km"),
    "g_harvey": Field("Harvey effective gradient, 99.99 %", "N-units/km"),
    "g_eff": Field("Effective gradient that sets k_e", "N-units/km"),
    "worst_mon": Field("Month with the lowest k", kind="integer"),
    "g_worst": Field("Path mean of G in that month", "N-units/km"),
    "k_worst": Field("k in that month"),
    "link_no": Field("Row of the link in the input", kind="integer"),
    "dist_km": Field("Distance along the link", "km"),
    "hop": Field("Leg of the line", kind="integer"),
    "verdict": Field("pass or fail", kind="text"),
    "clear_m": Field("Least gap under the ray at the median k", "m"),
    "clear_f1": Field("Least clearance at the median k", "Fresnel radii"),
    "clear_m_e": Field("Least gap under the ray at the effective k", "m"),
    "clear_f1_e": Field("Least clearance at the effective k", "Fresnel radii"),
    "k_used": Field("Median k used"),
    "k_e_used": Field("Effective k used"),
    "crit_km": Field("Critical point, from A", "km"),
    "crit_m": Field("Ground at the critical point", "m"),
    "h_equal": Field("Least equal antenna heights that pass", "m"),
    "h_a_min": Field("Least height at A, with B as it is", "m"),
    "h_b_min": Field("Least height at B, with A as it is", "m"),
    "ground_a": Field("Ground at A", "m"),
    "ground_b": Field("Ground at B", "m"),
    "fsl_db": Field("Free-space loss", "dB"),
    "diff_db": Field("Diffraction loss at the median k", "dB"),
    "diff_e_db": Field("Diffraction loss at the effective k", "dB"),
    "horizon_km": Field("Radio horizon of both masts on a smooth Earth", "km"),
    "refl_km": Field("Reflection point, from A", "km"),
    "graze_mrad": Field("Grazing angle of the reflection", "mrad"),
    "refl_coef": Field("Reflection coefficient"),
    "outage_pct": Field("Outage by multipath and rain", "% of the year"),
    "outage_min": Field("Outage by multipath and rain", "min a year"),
    "margin_db": Field("Margin for the target availability", "dB"),
    "mp_wm_pct": Field("Multipath outage", "% of the worst month"),
    "mp_wm_min": Field("Multipath outage", "min in the worst month"),
    "mp_pct": Field("Multipath outage", "% of the year"),
    "mp_min": Field("Multipath outage", "min a year"),
    "mp_db": Field("Margin for multipath alone", "dB"),
    "rain_pct": Field("Rain outage", "% of the year"),
    "rain_min": Field("Rain outage", "min a year"),
    "rain_db": Field("Margin for rain alone", "dB"),
    "dn1": Field("dN1 used", "N-units/km"),
    "dn1_km": Field("Distance to the site of dN1", "km"),
    "p0_pct": Field("Multipath occurrence factor", "%"),
    "rain_km": Field("Distance to the rain gauge", "km"),
    "rain_k": Field("Rain coefficient k or a"),
    "rain_alpha": Field("Rain exponent alpha or b"),
    "a001_db": Field("Rain attenuation at 0.01 % by P.530", "dB"),
    "crane_db": Field("Rain attenuation at 0.01 % by Crane", "dB"),
    "n0_mean": Field("Path mean of N0", "N-units"),
    "n0_centre": Field("N0 at the path centre", "N-units"),
    "dn_mean": Field("Path mean of ΔN", "N-units"),
    "dn_centre": Field("ΔN at the path centre", "N-units"),
}

# Quantities that are mapped but are no field.
MAPS_ONLY = {
    "points": Field("Number of points within reach", kind="integer"),
    "logk": Field("Logarithm of the geoclimatic factor"),
    "dn75": Field("Sub-refractive parameter dN75", "N-units"),
}
MAP_SYMBOLS = {"n0": "N0", "dn": "ΔN", "g": "G", "k": "k"}


def described(name: str) -> Field:
    """What a name stands for. A user's own field is its own label."""
    return FIELDS.get(name) or MAPS_ONLY.get(name) or Field(name)


def renamed(
    existing: Sequence[str], added: Sequence[str], tell: Callable[[str], None]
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
            tell(f"The input field {name} is kept as {names[name]}.")
    return names
