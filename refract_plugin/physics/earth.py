"""The Earth as a sphere."""

EARTH_RADIUS_KM = 6371.0
