"""Made-up maps in place of ITU's, which may not be redistributed."""

import io
import zipfile

import made
import numpy as np


def field(lon, lat):
    return 45 + 10 * np.sin(np.radians(lon + 20)) * np.cos(np.radians(lat)) + lat / 10


def nodes(rows, top, left):
    return np.meshgrid(np.linspace(left, left + 360, 2 * rows - 1), np.linspace(top, -top, rows))


def itu_file(path, rows=121, top=90, left=0, offset=0, **saved):
    np.savetxt(path, field(*nodes(rows, top, left)) + offset, **{"fmt": "%.3f", **saved})
    return path


def zipped_map(name, rows, value):
    """A zip with a map that has one value everywhere."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, (" ".join([value] * (2 * rows - 1)) + "\n") * rows)
    return packed.getvalue()


def install(monkeypatch, folder, **fields):
    """A data folder with maps of dn1, r001 or roughness: numbers, or functions of lon and lat."""
    (folder / "home" / "itu").mkdir(parents=True, exist_ok=True)
    monkeypatch.setenv("REFRACT_HOME", str(folder / "home"))
    for name, field in fields.items():
        path = folder / "home" / "itu" / f"{name}.tif"
        made.raster(path, field, (-180.75, -90.75, 179.25, 90.75), 1.5)


def serve_maps(server, dn1, rain):
    """Put level maps of dN1 and the rain rate where ITU has them."""
    server.files["/R-REC-P.453-14-201908-I!!ZIP-E.zip"] = zipped_map("DN65m_01d00_v1.txt", 241, dn1)
    server.files["/R-REC-P.837-8-202509-I!!ZIP-E.zip"] = zipped_map("R001.TXT", 1441, rain)
