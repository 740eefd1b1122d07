"""The user's own copies of ITU-R's digital maps. Refract bundles none."""
