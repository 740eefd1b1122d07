"""The fields of single profiles, and the quantities of maps."""

from .field import Field

PROFILE_FIELDS = {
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
    "n_height": Field("N at the chosen height", "N-units"),
    "g_height": Field("G at the chosen height", "N-units/km"),
    "map_value": Field("Value of the map"),
    "residual": Field("Map minus site"),
    "sonde_time": Field("Time of the ascent", "UTC", "time"),
    "apart_km": Field("Distance from the launch site", "km"),
    "apart_h": Field("Occultation's time less the ascent's", "h"),
    "d_ground": Field("Ground under the occultation less the launch site's", "m"),
    "d_n0": Field("N0, occultation less sonde", "N-units"),
    "d_dn": Field("ΔN, occultation less sonde", "N-units"),
    "d_n2_pct": Field("N at 2 km above sea level, occultation less sonde", "%"),
    "n0_sonde": Field("N0 of the ascent", "N-units"),
    "dn_sonde": Field("ΔN of the ascent", "N-units"),
    "n0_place": Field("Part of d_n0 that the climatology expects between the places", "N-units"),
    "dn_place": Field("Part of d_dn that the climatology expects between the places", "N-units"),
}

# Quantities that are mapped but are no field.
MAPS_ONLY = {
    "points": Field("Number of points within reach", kind="integer"),
    "n0_departure": Field("N0 minus the climatology", "N-units"),
    "dn_departure": Field("ΔN minus the climatology", "N-units"),
    "g_departure": Field("G minus the climatology", "N-units/km"),
    "share": Field("Share that comes from measurement"),
    "logk": Field("Logarithm of the geoclimatic factor"),
    "dn75": Field("Sub-refractive parameter dN75", "N-units"),
}
MAP_SYMBOLS = {"n0": "N0", "dn": "ΔN", "g": "G", "k": "k"}
