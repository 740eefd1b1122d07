import numpy as np
import pytest
from p452 import read_cases, stacked, turned_round
from scipy.special import fresnel

from refract_plugin.core.rows import Rows
from refract_plugin.physics.diffraction import Diffraction, knife_edge_loss
from refract_plugin.physics.terrain_profiles import TerrainProfiles


def hills(count=40, seed=1):
    """The layout, distances and heights of random profiles."""
    random = np.random.default_rng(seed)
    rows = Rows(random.integers(3, 200, count))
    distance = rows.rank * rows.spread(random.uniform(2, 80, count) / (rows.size - 1))
    return rows, distance, 200 + rows.running_total(random.normal(0, 3, len(distance)))


def test_every_validation_row_of_itu_is_matched(data):
    rows, profiles = read_cases(data)
    terrain, _ = stacked(rows, profiles)
    paths = Diffraction(terrain, rows.f, rows.htg, rows.hrg, rows.pol == 2, rows.omega)
    assert len(rows) == 525
    assert paths.loss(rows.ae / 6371) == pytest.approx(rows.Ld50.to_numpy(), abs=0.001)


def test_a_knife_edge_follows_the_fresnel_integrals():
    v = np.linspace(-0.7, 10, 50)
    sine, cosine = fresnel(v)
    exact = -20 * np.log10(np.hypot(1 - cosine - sine, cosine - sine) / 2)
    assert knife_edge_loss(v) == pytest.approx(exact, abs=0.15)


def test_the_loss_is_the_same_from_either_end():
    rows, distance, height = hills()
    there = TerrainProfiles(rows, distance, height, 8)
    back = turned_round(there, 8)
    loss = Diffraction(there, 2, 15, 60).loss(1.2)
    assert (loss == 0).any() and (loss > 30).any()
    assert Diffraction(back, 2, 60, 15).loss(1.2) == pytest.approx(loss, abs=1e-6)


def test_a_path_has_the_same_loss_alone_as_among_others():
    rows, distance, height = hills(12)
    together = Diffraction(TerrainProfiles(rows, distance, height), 7, 40, 40).loss(4 / 3)
    for row, size in enumerate(rows.size):
        own = rows.owner == row
        alone = TerrainProfiles(Rows([size]), distance[own], height[own])
        assert Diffraction(alone, 7, 40, 40).loss(4 / 3) == pytest.approx(together[row])


def test_unusable_paths_have_no_loss_and_leave_the_others_alone():
    nan = np.nan
    rows = Rows([4, 0, 2, 3, 3, 3])
    distance = [0, 1, 2, 3, 0, 5, 0, 1, 2, 0, 1, 2, 0, 1, 2]
    height = [0, nan, 0, 0, 0, 0, 0, 0, nan, 0, 0, 0, 0, 0, 0]
    paths = Diffraction(TerrainProfiles(rows, distance, height), [7, 7, 7, 7, nan, 7], 50, 50)
    assert paths.loss(4 / 3) == pytest.approx([nan] * 5 + [0], nan_ok=True)


def test_antennas_on_the_ground_and_ducts_give_numbers():
    paths = Diffraction(TerrainProfiles(*hills()), 7, 0, 0)
    assert np.isfinite(paths.loss(4 / 3)).all()
    assert paths.loss(-2) == pytest.approx(paths.loss(np.inf))
    assert np.isfinite(paths.loss(np.inf)).all()
