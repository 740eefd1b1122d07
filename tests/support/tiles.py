"""Synthetic tiles in the layouts of the Copernicus DEM and WorldCover, on a loopback server."""

import numpy as np
import rasterio
from rasterio.io import MemoryFile

LIST_OF = {metres: f"/copernicus-dem-{metres}m/tileList.txt" for metres in (30, 90)}


def label(lon, lat, between=""):
    return f"{'S' if lat < 0 else 'N'}{abs(lat):02}{between}{'W' if lon < 0 else 'E'}{abs(lon):03}"


def dem_path(lon, lat, metres=30):
    name = f"Copernicus_DSM_COG_{metres // 3}_{label(lon, lat, '_00_')}_00_DEM"
    return f"/copernicus-dem-{metres}m/{name}/{name}.tif"


def cover_path(lon, lat):
    return f"/esa-worldcover/v200/2021/map/ESA_WorldCover_10m_2021_v200_{label(lon, lat)}_Map.tif"


def encode(cells, transform, driver="COG", **more):
    options = {"blocksize": 128, "resampling": "average"} if driver == "COG" else {}
    with MemoryFile() as memory:
        with memory.open(
            driver=driver, height=cells.shape[0], width=cells.shape[1], count=1, dtype=cells.dtype,
            crs=4326, transform=transform, **{"compress": "deflate", **options, **more},
        ) as file:  # fmt: skip
            file.write(cells, 1)
        return memory.read()


def dem_tile(lon, lat, field, rows=360, columns=None, **more):
    """The first centre is on the north-west corner. `field` gives heights by lon and lat."""
    columns = columns or rows
    x, y = lon + np.arange(columns) / columns, lat + 1 - np.arange(rows) / rows
    cells = np.broadcast_to(field(x, y[:, None]), (rows, columns)).astype("float32")
    west, north = lon - 0.5 / columns, lat + 1 + 0.5 / rows
    return encode(cells, rasterio.Affine(1 / columns, 0, west, 0, -1 / rows, north), **more)


def cover_tile(lon, lat, field, per_degree=600):
    steps = (np.arange(3 * per_degree) + 0.5) / per_degree
    cells = np.broadcast_to(field(lon + steps, lat + 3 - steps[:, None]), (len(steps),) * 2)
    place = rasterio.Affine(1 / per_degree, 0, lon, 0, -1 / per_degree, lat + 3)
    return encode(cells.astype("uint8"), place, nodata=0, resampling="nearest")


class Mirror:
    """Puts tiles on a server, and keeps its lists of them."""

    def __init__(self, server):
        self.server = server
        server.files.update(dict.fromkeys(LIST_OF.values(), b"Copernicus_DSM_COG_other_DEM\n"))

    def add(self, lon, lat, content, metres=30):
        path = dem_path(lon, lat, metres)
        self.server.files[path] = content
        self.server.files[LIST_OF[metres]] += f"{path.split('/')[2]}\n".encode()
        return path

    def dem(self, squares, field, metres=30, **more):
        return [self.add(*each, dem_tile(*each, field, **more), metres) for each in squares]

    def cover(self, lon, lat, field, **more):
        self.server.files[cover_path(lon, lat)] = cover_tile(lon, lat, field, **more)

    def los_angeles(self, data):
        """The four real cuts of GLO-30 that meet at 34 N, 118 W."""
        for number, square in enumerate([(-118, 33), (-119, 33), (-118, 34), (-119, 34)]):
            cut = data / "tiles" / "copernicus" / f"los_angeles_tile_{number}.tif"
            self.add(*square, cut.read_bytes())
