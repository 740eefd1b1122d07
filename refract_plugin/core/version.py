"""The version of Refract. metadata.txt states it too."""

__version__ = "0.3.0"
