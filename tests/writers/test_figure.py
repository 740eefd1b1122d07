"""The sheet of maps, the coasts and graticule on it, and the ramps that it shares with QGIS."""

import re

import numpy as np
import pytest
import xarray as xr
from matplotlib.image import imread
from pytest import approx

import refract_plugin as refract
from refract_plugin.errors import RefractError
from refract_plugin.geo.coast import coastline
from refract_plugin.geo.crs import transform_xy
from refract_plugin.geo.sphere import distance_km
from refract_plugin.writers.figure import draw_figure, write_figure
from refract_plugin.writers.rasters import write_map
from refract_plugin.writers.styles import ramp

VIETNAM = (102, 8, 110, 24)


def panels(figure):
    return [axes for axes in figure.axes if axes.images]


def words(figure):
    texts = [*figure.texts, *(text for legend in figure.legends for text in legend.texts)]
    return " ".join(" ".join(each.get_text() for each in texts).split())


@pytest.mark.parametrize(
    ("ending", "start"), [("png", b"\x89PNG"), ("SVG", b"<?xml"), ("pdf", b"%PDF")]
)
def test_the_ending_tells_the_format(tmp_path, ending, start):
    refract.climatology_maps(extent=VIETNAM, cell_size=1, figure=tmp_path / f"f.{ending}")
    assert (tmp_path / f"f.{ending}").read_bytes().startswith(start)
    assert ending != "png" or imread(tmp_path / "f.png").shape[1] == 2160


def test_another_ending_is_refused(tmp_path):
    with pytest.raises(RefractError, match=r"f\.jpg must end in \.png or \.svg or \.pdf"):
        refract.climatology_maps(extent=VIETNAM, figure=tmp_path / "f.jpg")


def test_four_maps_with_units_period_profiles_and_credit(sample, tmp_path):
    credit = r"Data: $\frac{a}$ <b>&</b>."
    settings = {"extent": (6, 36, 40, 47), "cell_size": 1, "fill": True}
    maps, figure = refract.grid_occultations(
        sample.occultations, **settings, figure=True, figure_credit=credit
    )
    write_figure(figure, tmp_path / "f.svg")
    titles = [axes.get_title("left") for axes in panels(figure)]
    assert titles == ["(a) N0 (N-units)", "(b) ΔN (N-units)", "(c) G (N-units/km)", "(d) k"]
    for axes, name in zip(panels(figure), ("n0", "dn", "g", "k"), strict=True):
        assert axes.images[0].get_array().data == approx(maps[name].to_numpy())
        assert axes.images[0].get_extent() == approx([6, 40, 36, 47])
    for part in ("synthetic data", "2020-01-15 to 2020-12-15", "GPT2w", "Mapzen", "Natural Earth"):
        assert part in words(figure)
    assert credit in words(figure) and "&lt;b&gt;&amp;" in (tmp_path / "f.svg").read_text()
    rows = refract.import_occultations(sample.occultations, extent=(6, 36, 40, 47)).dropna(
        subset="dn"
    )
    (dots,) = (line for line in panels(figure)[0].lines if line.get_marker() == "o")
    assert sorted(dots.get_xdata()) == approx(sorted(rows["lon"]))
    # The sample's profiles end at 22° E.
    hatched = [path for each in panels(figure)[0].collections for path in each.get_paths()]
    assert any(path.contains_point((35, 41)) for path in hatched)
    assert not any(path.contains_point((13, 41)) for path in hatched)
    assert "mostly climatology" in words(figure)
    xr.testing.assert_identical(maps, refract.grid_occultations(sample.occultations, **settings))


@pytest.mark.parametrize(("periods", "count"), [("season", 4), ("month", 12)])
def test_one_quantity_by_period_on_one_scale(periods, count):
    maps, figure = refract.climatology_maps(
        extent=VIETNAM, cell_size=1, periods=periods, figure=True, figure_shows="dn"
    )
    images = [axes.images[0] for axes in panels(figure)]
    assert len(images) == count and len({image.get_clim() for image in images}) == 1
    assert np.array([image.get_array() for image in images]) == approx(maps["dn_by_period"].values)
    assert figure.axes[-1].get_xlabel().endswith("ΔN (N-units)")
    assert "climatology, not measurement" in words(figure)


@pytest.mark.parametrize(
    ("extent", "crs"),
    [(VIETNAM, 4326), ((170, -25, -170, -10), 4326), ((6, 36, 19, 47), 32633), (VIETNAM, 3857)],
)
def test_each_label_of_the_graticule_stands_where_that_line_meets_the_frame(extent, crs):
    figure = refract.climatology_maps(extent=extent, target_crs=crs, figure=True, figure_shows="g")[
        1
    ]
    (axes,) = panels(figure)
    for which, axis in enumerate((axes.xaxis, axes.yaxis)):
        ticks, labels = axis.get_ticklocs(), [each.get_text() for each in axis.get_ticklabels()]
        edge = np.full(len(ticks), (axes.get_ylim(), axes.get_xlim())[which][0])
        found = transform_xy(*((ticks, edge), (edge, ticks))[which], f"EPSG:{crs}")[which]
        stated = [float(text.split("°")[0]) * (-1 if text[-1] in "WS" else 1) for text in labels]
        assert len(ticks) > 2 and (found - stated + 180) % 360 == approx(180, abs=0.01)


@pytest.mark.parametrize(
    "cape", [(-5.71, 50.07), (18.49, -34.35), (109.46, 12.89), (-17.53, 14.74)]
)
def test_the_coast_passes_well_known_capes(cape):
    assert np.nanmin(distance_km(*coastline(), *cape)) < 4


def test_every_ramp_has_round_ticks_and_little_that_is_unused():
    random = np.random.default_rng(0)
    for _ in range(500):
        low = random.uniform(-100, 400)
        high = low + 10 ** random.uniform(-1, 2.5)
        first, last, colours = ramp("n0", low, high)
        step = (last - first) / (len(colours) - 1)
        assert round(step / 10 ** np.floor(np.log10(step) + 1e-9), 6) in (1, 2, 5)
        assert first / step == approx(round(first / step), abs=1e-6)
        assert first <= low + 1e-4 and last >= high - 1e-4 and high - low > 0.55 * (last - first)


def test_k_is_orange_under_four_thirds_and_purple_above():
    def is_orange(colour):
        return colour[1:3] > colour[5:7]

    assert [is_orange(each) for each in ramp("k", 1.0, 1.9).colours] == [True] * 4 + [False] * 6
    tropical = ramp("k", 1.5, 1.7)
    assert tropical[:2] == (1.5, 1.7) and tropical.colours[-1] == "#542788"


def test_ducting_cells_have_a_colour_of_their_own(tmp_path):
    maps = refract.climatology_maps(extent=(0, 0, 4, 2), cell_size=1)
    maps["k"][:] = [[-22, 1.41, 1.5, 1.6]] * 2
    figure = draw_figure(maps, "k")
    assert [text.get_text() for text in figure.legends[0].texts] == ["ducting"]
    assert figure.axes[0].images[0].norm.vmin == approx(1.4)
    write_map(maps, "k", tmp_path / "k.tif")
    stops = re.findall(r'<item value="(.*?)".*?label="(.*?)"', (tmp_path / "k.qml").read_text())
    assert stops[0][1] == "ducting" and float(stops[0][0]) < 0 and stops[2][1] == "1.40"


def test_the_texts_say_what_hours_and_percentiles_mean(sample):
    maps = refract.grid_occultations(
        sample.occultations, extent=(8, 38, 12, 42), cell_size=2, method="idw", periods="hour",
        statistic="percentile", percentile=90,
    )  # fmt: skip
    text = " ".join(each.get_text() for each in draw_figure(maps).texts).replace("\n", " ")
    assert "local solar time" in text and "k is that of G's" in text
