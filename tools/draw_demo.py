"""Draw map.png from the outputs that tools/demo left in a folder."""

import sys
from pathlib import Path

import xarray as xr

from refract_plugin.readers.vectors import read_layer
from refract_plugin.writers.preview import write_preview

if __name__ == "__main__":
    folder = Path(sys.argv[1])
    sites, links = read_layer(folder / "sites.gpkg"), read_layer(folder / "links.gpkg")
    write_preview(xr.load_dataset(folder / "maps.nc"), sites, links, folder / "map.png")
