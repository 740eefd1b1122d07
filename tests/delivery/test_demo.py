import subprocess

import geopandas as gpd


def test_the_readme_demo(root, tmp_path):
    done = subprocess.run(
        [root / "tools" / "demo", tmp_path / "my demo"], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "my demo" / "map.png").stat().st_size > 50_000
    links = gpd.read_file(tmp_path / "my demo" / "links.gpkg")
    assert links.k_mean.between(1.25, 1.7).all()
    assert links.note.str.contains("synthetic").all()
    plan = gpd.read_file(tmp_path / "my demo" / "plan.gpkg")
    assert plan.k_src.str.contains("climatology").all()
    assert plan.link[plan.verdict != "pass"].tolist() == ["Synthetic strait", "Synthetic island"]
