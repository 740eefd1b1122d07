"""Synthetic link lines. With 30 m masts most of the hops pass, and two fail for a plain reason."""

import json
from pathlib import Path

LINKS = {
    "plain": [[10.5, 44.95], [10.7, 45.03]],
    "strait": [[9.48, 42.7], [10.12, 42.77]],  # too long: the sea's bulge is in the way
    "gulf": [[16.72, 40.22], [16.95, 40.44]],
    "coastal chain": [[13.65, 43.35], [13.78, 43.14], [13.87, 42.92]],
    "island": [[13.55, 38.0], [13.82, 37.93]],  # a ridge lies across it
    "short hop": [[14.25, 40.87], [14.32, 40.84]],
}
# Made-up hills, as longitude, latitude and height in m. Most sites stand on a knoll.
HILLS = [
    *((*site, 5) for site in LINKS["plain"]),
    *((*site, 20) for site in LINKS["gulf"]),
    *((*site, height) for site, height in zip(LINKS["coastal chain"], (15, 50, 90), strict=True)),
    *((*site, 10) for site in (*LINKS["island"], *LINKS["short hop"])),
    (13.685, 37.965, 200),
]


def write_links(path: Path) -> None:
    """The links as GeoJSON."""
    features = [
        {
            "type": "Feature",
            "properties": {
                "link": f"Synthetic {name}",
                "freq_ghz": 18.0 if "short" in name else 7.0,
            },
            "geometry": {"type": "LineString", "coordinates": vertices},
        }
        for name, vertices in LINKS.items()
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
