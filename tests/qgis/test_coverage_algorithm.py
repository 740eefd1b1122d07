import made
from in_qgis import rows, run, scratch
from pytest import approx
from qgis.core import QgsPointXY, QgsRasterLayer

FIELDS = "field=name:string&field=mast:double"


def test_the_maps_open_styled_and_the_area_may_be_empty(tmp_path):
    dem = made.raster(tmp_path / "d.tif", 50, (9.8, 44.9, 10.2, 45.1), 0.004)
    sites = scratch("Point?crs=EPSG:4326", ("Point(10 45)", "Mast <1> & co", 0), fields=FIELDS)
    places = {key: tmp_path / f"{key}.tif" for key in ("OUTPUT", "BEST")}
    found = run(
        "site_coverage", INPUT=sites, DEM=dem, HEIGHT_FIELD="mast", K=1, FRESNEL=0, FAR_HEIGHT=5,
        CLUTTER=0, AREA="TEMPORARY_OUTPUT", **places,
    )  # fmt: skip
    least, best = (QgsRasterLayer(found[key]) for key in places)
    # 0.09° of latitude is 10 km, where the Earth has fallen by 10² / (2 · 6.371) m.
    assert least.dataProvider().sample(QgsPointXY(10.001, 45.09), 1)[0] == approx(7.85, abs=0.05)
    classes = least.renderer().shader().rasterShaderFunction().colorRampItemList()
    assert (classes[0].label, classes[-1].label) == ("up to 2 m", "over 100 m")
    assert [each.label for each in best.renderer().classes()] == ["Mast <1> & co"]
    assert [row["site_name"] for row in rows(found["AREA"])] == ["Mast <1> & co"]
    hidden = run(
        "site_coverage", INPUT=sites, DEM=dem, K=1, CLUTTER=20, OUTPUT="TEMPORARY_OUTPUT",
        AREA=tmp_path / "none.gpkg",
    )  # fmt: skip
    assert rows(hidden["AREA"]) == []
