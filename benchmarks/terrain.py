"""Plans over downloaded ground, beside the same plans over a local DEM.

A loopback server has tiles of GLO-30's size and layout. All hold one real tile of SRTM,
interpolated to 1" with synthetic noise. The land cover is São Tomé's real tile, moved.
"""

import os
import struct
import tempfile
from pathlib import Path
from typing import Any

import made
import numpy as np
import rasterio
import tiles
from measure import isolated, repeated, row
from scipy.ndimage import zoom
from server import serving

import refract_plugin as refract
from refract_plugin.geo.paths import GEOD
from refract_plugin.monitor import SILENT

DATA = Path(os.environ.get("REFRACT_DATA") or Path(__file__).parents[2] / "shared" / "data")
COUNTRY = (14, 44, 20, 49)  # 460 by 560 km
SETTINGS = {"frequency": 7, "height_a": 40, "height_b": 40, "margin": 35, "dn1": -300, "rain": 40}


def moved(content: bytes, corner: tuple[float, float], to: tuple[float, float]) -> bytes:
    """A GeoTIFF with another north-west corner."""
    start = content.index(struct.pack("<dd", *corner))
    return content[:start] + struct.pack("<dd", *to) + content[start + 16 :]


def fill(mirror: tiles.Mirror) -> None:
    srtm = np.fromfile(DATA / "terrain" / "N44W072.hgt", ">i2").reshape(1201, 1201).clip(0)
    heights = zoom(srtm.astype("float32"), 3600 / 1201, order=1)
    heights += np.random.default_rng(0).normal(0, 0.5, heights.shape)
    tile = tiles.dem_tile(0, 0, lambda *_: heights, 3600, blocksize=1024, predictor=3)
    cover, half = next((DATA / "tiles" / "worldcover").iterdir()).read_bytes(), 0.5 / 3600
    for lon in range(COUNTRY[0] - 2, COUNTRY[2] + 2):
        for lat in range(COUNTRY[1] - 2, COUNTRY[3] + 2):
            mirror.add(lon, lat, moved(tile, (-half, 1 + half), (lon - half, lat + 1 + half)))
            if lon % 3 == lat % 3 == 0:
                mirror.server.files[tiles.cover_path(lon, lat)] = moved(
                    cover, (6, 3), (lon, lat + 3)
                )
    print(f"A tile has {len(tile) / 1e6:.0f} MB.\n")


def hops(count: int) -> Any:
    random = np.random.default_rng(24)
    lon, lat = random.uniform(COUNTRY[:2], COUNTRY[2:], (count, 2)).T
    *far, _ = GEOD.fwd(list(lon), list(lat), list(random.uniform(0, 360, count)), [30e3] * count)
    return made.lines(*np.array([lon, lat, *far]).T.reshape(-1, 2, 2).tolist())


def plan(count: int, dem: Path | None = None) -> Any:
    ground = {"download": True} if dem is None else {"dem": dem}
    found = refract.plan_links(hops(count), **ground, **SETTINGS, monitor=SILENT)
    return found[["h_equal", "sa_m", "margin_db"]].to_numpy(float)


def download(count: int, path: Path) -> None:
    refract.download_terrain(hops(count), output=path, monitor=SILENT)


def main() -> None:
    with serving() as server, tempfile.TemporaryDirectory() as folder:
        os.environ.update(REFRACT_HOME=folder, REFRACT_TERRAIN_URL=server.url)
        fill(tiles.Mirror(server))
        dem, plain = Path(folder, "dem.tif"), Path(folder, "plain.tif")
        row("Run", "Seconds", "Peak MB", "Fetched MB")
        row(*["---"] * 4)
        for count in (1, 1000):
            found = []
            for name, work, arguments in (
                ("plan, fetching its ground", plan, ()),
                ("plan, the same again", plan, ()),
                ("download_terrain", download, (dem,)),
                ("plan over that file", plan, (dem,)),
            ):
                before = server.sent
                seconds, peak, result = isolated(work, count, *arguments)
                row(f"{count} hops: {name}", seconds, peak, (server.sent - before) / 1e6)
                found.append(result)
            masts, roughness, margin = np.nanmax(np.abs(found[1] - found[3]), axis=0)
            apart = f"masts {masts:.2f} m, roughness {roughness:.1f} m, margin {margin:.3f} dB"
            row(f"{count} hops: greatest differences of the two: {apart}", "", "", "")
            if count == 1:
                with rasterio.open(dem) as file:
                    profile = {**file.profile, "compress": None}
                    with rasterio.open(plain, "w", **profile) as copy:
                        copy.write(file.read())
                for name, path in (("cached", None), ("that file", dem), ("uncompressed", plain)):
                    row(f"1 hop, warm: {name}", repeated(plan, 1, path, repeats=9)[0], "", "")


if __name__ == "__main__":
    main()
