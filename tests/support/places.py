"""The same two links, and the same four sites, in each form that people have them."""

import gzip
import json
import zipfile

import geopandas as gpd
import openpyxl
import pandas as pd
from shapely.geometry import LineString, Point

SITES = [
    ("West", 10.0, 45.0, 6),
    ("East", 10.1, 45.0, 12),
    ("Nord", 10.0, 45.1, 18),
    ("Süd", 10.1, 44.9, 24),
]
LINKS = [(SITES[0], SITES[1]), (SITES[2], SITES[3])]
RELATIVE = "<altitudeMode>relativeToGround</altitudeMode>"


def kml(*folders):
    inside = "".join(f"<Folder><name>F</name>{each}</Folder>" for each in folders)
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{inside}</Document></kml>'


def placemark(kind, *sites, name=""):
    xyz = " ".join(f"{lon},{lat},{height}" for _, lon, lat, height in sites)
    shape = f"<{kind}>{RELATIVE}<coordinates>{xyz}</coordinates></{kind}>"
    return f"<Placemark><name>{name}</name>{shape}</Placemark>"


def write_forms(folder):
    """Two lists of paths: of the links and of the sites."""
    points = [placemark("Point", site, name=site[0]) for site in SITES]
    lines = [placemark("LineString", *link) for link in LINKS]
    network = kml(
        "".join(points[:2]), "".join(f"<Folder>{each}</Folder>" for each in points[2:]), *lines
    )
    sites = pd.DataFrame(SITES, columns=["Site Name", "Longitude", "Latitude", "Mast (m)"])
    ends = [f"{end}_{what}" for end in ("hub", "client") for what in ("name", "lon", "lat", "mast")]
    links = pd.DataFrame([[*a, *b] for a, b in LINKS], columns=ends)
    drawn = gpd.GeoDataFrame(
        {"Site A": ["West", "Nord"], "Site B": ["East", "Süd"], "txantennaheight": [6, 18],
         "point_b_mast": [12, 24]},
        geometry=[LineString([a[1:3], b[1:3]]) for a, b in LINKS], crs=4326,
    )  # fmt: skip
    placed = gpd.GeoDataFrame(
        sites[["Site Name", "Mast (m)"]], geometry=[Point(site[1:3]) for site in SITES], crs=4326
    )
    both = [
        feature for each in (placed, drawn) for feature in json.loads(each.to_json())["features"]
    ]
    features = [{**each, "id": number} for number, each in enumerate(both)]
    (folder / "both.json").write_text(
        json.dumps({"type": "FeatureCollection", "features": features})
    )
    (folder / "both.kml").write_text(network, encoding="utf-8")
    (folder / "both.xml").write_text(network, encoding="utf-16")
    with zipfile.ZipFile(folder / "both.kmz", "w") as archive:
        archive.writestr("doc.kml", network)
        archive.writestr("files/icon.png", b"\x89PNG")
    for name, layer in (("sites", placed), ("links", drawn)):
        layer.to_crs(32632).to_file(folder / "both.gpkg", layer=name, driver="GPKG")
    for name, table, layer in (("links", links, drawn), ("sites", sites, placed)):
        text = "Our network\n\n" + table.to_csv(index=False, sep=";", decimal=",")
        (folder / f"{name}.csv").write_bytes(text.encode("cp1252"))
        (folder / f"{name}.dat").write_bytes(gzip.compress(table.to_csv(index=False).encode()))
        (folder / f"{name}.txt").write_text(layer.to_json())
        pd.DataFrame(layer).to_csv(folder / f"{name}_wkt.csv", index=False)
        book = openpyxl.Workbook()
        for row in (["Our network"], list(table), *table.to_numpy().tolist()):
            book.active.append(row)
        book.save(folder / f"{name}.xlsx")
    shared = sorted(folder.glob("both.*"))
    return [[*shared, *sorted(folder.glob(f"{name}*"))] for name in ("links", "sites")]
