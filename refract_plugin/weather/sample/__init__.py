"""A synthetic data set in the real file formats, for trying Refract without downloads."""
