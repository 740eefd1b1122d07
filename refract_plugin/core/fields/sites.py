"""The fields of radiosonde and weather stations."""

from .field import Field

GRADIENT_LAYERS = (65, 80, 100, 1000)  # m from the ground
SONDE_PERCENTS = (1, 10, 50, 90, 99)
SURFACE_PERCENTS = (0.01, 0.1, 1, 10, 50, 90, 99, 99.9, 99.99)
MONTHLY_VALUES = {"n0": ("N0", "N-units"), "dn": ("ΔN", "N-units"), "g": ("G", "N-units/km")}
MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July", "August", "September"),
    *("October", "November", "December"),
)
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
    *("res_m", "first_m", "c_duct"),
]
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


def monthly_field(name: str, month: int) -> str:
    """The field with a site's `n0`, `dn`, `g` or `count` in a month from 1 to 12.

    >>> monthly_field("dn", 8)
    'dn_aug'
    """
    return f"{name}_{MONTHS[month - 1][:3].lower()}"


def _gradient_fields() -> dict[str, Field]:
    found = {}
    for depth in GRADIENT_LAYERS:
        found[f"g{depth}"] = Field(f"G over the lowest {depth} m", "N-units/km")
        for percent in SURFACE_PERCENTS if depth == 80 else SONDE_PERCENTS:
            label = f"G over the lowest {depth} m not exceeded {percent:g} % of the time"
            found[f"g{depth}_{percent_name(percent)}"] = Field(label, "N-units/km")
            found[f"k{depth}_{percent_name(percent)}"] = Field(f"k at the {label}")
    return found


MONTHLY_FIELDS = {
    monthly_field(name, number): Field(f"{label} in {month}", *unit_and_kind)
    for name, (label, *unit_and_kind) in {
        **MONTHLY_VALUES,
        "count": ("Ascents or readings", "", "integer"),
    }.items()
    for number, month in enumerate(MONTHS, 1)
}
SITE_FIELDS = {
    "station": Field("Station id", kind="text"),
    "name": Field("Name", kind="text"),
    "elev_m": Field("Station elevation", "m"),
    "count": Field("Ascents, readings or intervals used", kind="integer"),
    "count_g": Field("Ascents with G", kind="integer"),
    "first": Field("First measurement", "UTC", "time"),
    "last": Field("Last measurement", "UTC", "time"),
    "months": Field("Months with data", kind="text"),
    "caveats": Field("Caveats, as codes", kind="text"),
    "layer_m": Field("Layer of G", "m above ground", "text"),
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
    "c_duct": Field("1 if there is a clear duct: M falls by over 5 across 100 m", kind="integer"),
    "cduct_pct": Field("Ascents with a clear duct, comparable between stations", "%"),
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
    **MONTHLY_FIELDS,
}
