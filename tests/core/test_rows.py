import numpy as np
import pytest
from pytest import approx

from refract_plugin.core.rows import Rows
from refract_plugin.readers.files.fixed_columns import Lines


@pytest.mark.parametrize("seed", range(20))
def test_row_operations_equal_plain_loops(seed):
    random = np.random.default_rng(seed)
    rows = Rows(random.integers(0, 6, random.integers(1, 8)))
    values = random.normal(size=rows.size.sum())
    gappy = np.where(random.random(len(values)) < 0.4, np.nan, values)
    x = rows.rank * 2.0
    for number, (start, size) in enumerate(zip(rows.start, rows.size, strict=True)):
        own = slice(start, start + size)
        row, known = values[own], np.isfinite(gappy[own])
        assert rows.total(values)[number] == approx(sum(row))
        assert rows.least(values)[number] == approx(min(row, default=np.nan), nan_ok=True)
        assert rows.last(values)[number] == approx(row[-1] if size else np.nan, nan_ok=True)
        assert rows.running_total(values)[own] == approx(np.cumsum(row))
        assert rows.rising(values)[own].tolist() == [all(v > row[:i]) for i, v in enumerate(row)]
        if known.any():
            assert rows.filled(gappy, x)[own] == approx(
                np.interp(x[own], x[own][known], row[known])
            )


def test_fixed_width_numbers_equal_float():
    random = np.random.default_rng(0)
    cells = [f"{random.uniform(-999, 9999):8.{random.integers(4)}f}" for _ in range(2000)]
    parsed = Lines("".join(f"x{cell}B\n" for cell in cells).encode()).numbers(2, 9)
    assert parsed.tolist() == [float(cell) for cell in cells]


@pytest.mark.parametrize(
    "cell", ["     ", " 12  ", " 1 23", "  1-2", "1.2.3", " ****", "  12", " 1,25"]
)
def test_a_malformed_field_is_no_number(cell):
    assert np.isnan(Lines(f"{cell}\n".encode()).numbers(1, 5)).all()


def test_counting_up_to_a_limit_is_what_a_plain_count_gives():
    random = np.random.default_rng(0)
    parts = [np.sort(random.integers(0, 20, size)) for size in random.integers(0, 40, 200)]
    limits = random.integers(-1, 22, 200)
    found = Rows(list(map(len, parts))).count_up_to(np.concatenate(parts), limits)
    assert found.tolist() == [(p <= limit).sum() for p, limit in zip(parts, limits, strict=True)]
