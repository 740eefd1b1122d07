"""The `refract` command: every job, without QGIS."""
