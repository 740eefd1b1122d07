"""Making the next items of an iterator on a second thread, while the last is being used."""

from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")


def read_ahead(items: Iterator[Item], count: int) -> Generator[Item, None, None]:
    """Yield the items in order, with up to `count` being made meanwhile. None of them may be None.

    An error arrives in its item's turn. Once this generator has ended or been closed, the thread
    no longer touches `items`.

    >>> list(read_ahead(iter("abc"), 2))
    ['a', 'b', 'c']
    """
    helper = ThreadPoolExecutor(max_workers=1, thread_name_prefix="refract-reader")
    coming: deque[Future[Item | None]] = deque()
    try:
        while True:
            coming.extend(helper.submit(next, items, None) for _ in range(count + 1 - len(coming)))
            if (item := coming.popleft().result()) is None:
                return
            yield item
    finally:
        helper.shutdown(cancel_futures=True)
