"""The fields and maps of coverage, and the maps that only ITU has."""

from .field import Field

TERRAIN_FIELDS = {
    "site_no": Field("Number of the site in its layer", kind="integer"),
    "site_name": Field("Site", kind="text"),
    "coverage": Field("Clear, or lost in sub-refraction", kind="text"),
    "far_m": Field("Height of the far antenna", "m"),
    "area_km2": Field("Area", "km²"),
    "least_m": Field("Least antenna height", "m"),
    "least_e_m": Field("Least antenna height at the effective k", "m"),
    "best_site": Field("Number of the best site", kind="integer"),
    "nwet": Field("Wet term of surface refractivity", "N-units"),
    "roughness": Field("Terrain roughness", "m"),
}
