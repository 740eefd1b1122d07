import contextlib

import made
import netCDF4
import numpy as np
import pytest

from refract_plugin.errors import RefractError, Unusable
from refract_plugin.jobs.import_occultations import import_occultations
from refract_plugin.readers.netcdf.classic import Classic

KINDS = ["i1", "S1", "i2", "i4", "f4", "f8"]


def random_file(path, seed):
    random = np.random.default_rng(seed)

    def values(kind, shape):
        return (
            random.integers(33, 120, shape).astype("u1").view("S1")
            if kind == "S1"
            else random.integers(-99, 99, shape).astype(kind)
        )

    def attributes():
        kinds = random.choice(KINDS, random.integers(4))
        drawn = [values(kind, random.integers(1, 6)) for kind in kinds]
        return {
            "a" * (n + 1): v.tobytes().decode() if v.dtype == "S1" else v
            for n, v in enumerate(drawn)
        }

    with netCDF4.Dataset(
        path, "w", format=random.choice(["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET"])
    ) as file:
        lengths = {"d" * n: random.integers(1, 6) for n in range(1, 4)}
        records = random.integers(0, 5)
        for name, length in {"record": None, **lengths}.items():
            file.createDimension(name, length)
        file.setncatts(attributes())
        for number in range(random.integers(1, 6)):
            dimensions = ["record"] * random.integers(2) + list(
                random.choice(list(lengths), random.integers(3), False)
            )
            kind = str(random.choice(KINDS))
            variable = file.createVariable(
                "vü" + "v" * number, kind, [str(name) for name in dimensions]
            )
            variable.setncatts(attributes())
            shape = [lengths.get(name, records) for name in dimensions]
            if np.prod(shape):
                variable[...] = values(kind, shape or [1]).reshape(shape)
    return path


def assert_same(path):
    ours = Classic(path.read_bytes())
    with netCDF4.Dataset(path) as theirs:
        theirs.set_auto_maskandscale(False)
        theirs.set_auto_chartostring(False)
        np.testing.assert_equal(dict(ours.attributes), theirs.__dict__)
        for name, variable in theirs.variables.items():
            np.testing.assert_equal(ours.about(name), variable.__dict__)
            np.testing.assert_array_equal(ours.raw(name), np.ravel(variable[...]))


def test_generated_files_read_as_in_netcdf4(tmp_path):
    for seed in range(300):
        assert_same(random_file(tmp_path / str(seed), seed))


def test_real_files_read_as_in_netcdf4(data):
    paths = [*data.glob("occultation/*/*"), *data.glob("model/*"), *data.glob("radiosonde/arm/*")]
    classic = [path for path in paths if path.read_bytes()[:3] == b"CDF"]
    assert len(classic) > 8
    for path in classic:
        assert_same(path)


def mutated(content, random):
    data = bytearray(content)
    for at in random.integers(4, min(len(data), 1200), random.integers(1, 4)):
        data[at] = random.choice([0, 1, 0x7F, 0xFF, random.integers(256)])
    return bytes(data[: random.integers(len(data))] if random.random() < 0.2 else data)


def test_fuzzed_headers_give_arrays_inside_the_file_or_a_refusal(tmp_path):
    random, read = np.random.default_rng(0), 0
    for seed in range(20):
        content = random_file(tmp_path / str(seed), seed).read_bytes()
        for _ in range(300):
            with contextlib.suppress(Unusable):
                file = Classic(mutated(content, random))
                dict(file.attributes)
                assert all(file.raw(name).nbytes <= len(content) for name in file.variables)
                read += 1
    assert 500 < read < 5500


def test_fuzzed_profiles_never_end_a_run(tmp_path):
    random, content = np.random.default_rng(1), made.occultation(tmp_path / "p").read_bytes()
    members = {str(number): mutated(content, random) for number in range(4000)}
    table = import_occultations(made.tar(tmp_path / "a.tar", members, "w"))
    assert table.ns.dropna().between(120, 500).all()


def test_a_large_file_cut_short_is_not_read_as_zeros(data, tmp_path, monkeypatch):
    monkeypatch.setattr("refract_plugin.readers.occultations.READ_WHOLE", 0)
    whole = data / "model" / "ERA-5_2018_03_27_T13_00_00.nc"
    assert len(import_occultations(whole)) == 1608
    (tmp_path / "cut.nc").write_bytes(whole.read_bytes()[:-5000])
    with pytest.raises(RefractError, match="cut-short"):
        import_occultations(tmp_path / "cut.nc")
