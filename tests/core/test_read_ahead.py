import threading
from itertools import count

import pytest

from refract_plugin.core.read_ahead import read_ahead


def test_an_error_comes_after_the_items_before_it():
    def items():
        yield from (1, 2)
        raise EOFError

    found = []
    with pytest.raises(EOFError):
        found.extend(read_ahead(items(), 3))
    assert found == [1, 2]


def test_closing_stops_the_thread_within_a_few_items():
    items = count()
    ahead = read_ahead(items, 2)
    assert next(ahead) == 0
    ahead.close()
    assert next(items) <= 3
    assert not [each for each in threading.enumerate() if each.name.startswith("refract-reader")]
