"""Synthetic link lines."""

import json
from pathlib import Path

LINKS = {
    "plain": [[10.3, 44.9], [11.0, 45.1]],
    "strait": [[9.45, 42.7], [10.2, 42.8]],
    "gulf": [[16.6, 39.7], [17.2, 40.3]],
    "coastal chain": [[13.6, 43.55], [13.9, 42.95], [14.2, 42.45]],
    "island": [[13.4, 38.1], [14.0, 38.0]],
    "short hop": [[14.25, 40.85], [14.4, 40.8]],
}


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
