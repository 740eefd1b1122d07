"""The fields and maps of coverage, and the maps that only ITU has."""

from .field import Field

TERRAIN_FIELDS = {
    "nwet": Field("Wet term of surface refractivity", "N-units"),
    "roughness": Field("Terrain roughness", "m"),
}
