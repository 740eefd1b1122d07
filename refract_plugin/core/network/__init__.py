"""The network file: one GeoPackage with sites, hops, radios and settings.

Nothing here needs a scientific package, so the desktop can make and open one at once.
"""
