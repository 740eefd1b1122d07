"""The QGIS side of Refract. It imports no scientific package until an algorithm runs."""
