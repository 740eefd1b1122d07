"""Made-up maps in place of ITU's, which may not be redistributed."""

import made


def install(monkeypatch, folder, **fields):
    """A data folder with maps of dn1, r001 or roughness: numbers, or functions of lon and lat."""
    (folder / "home" / "itu").mkdir(parents=True, exist_ok=True)
    monkeypatch.setenv("REFRACT_HOME", str(folder / "home"))
    for name, field in fields.items():
        path = folder / "home" / "itu" / f"{name}.tif"
        made.raster(path, field, (-180.75, -90.75, 179.25, 90.75), 1.5)
