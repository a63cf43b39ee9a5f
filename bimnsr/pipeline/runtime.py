"""How the interpreter is set while a command works."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from threadpoolctl import threadpool_limits

ALLOCATIONS_PER_COLLECTION = 200_000


@contextmanager
def calculating() -> Iterator[None]:
    """The matrices are small and many, so more BLAS threads only slow them.

    A design is millions of small records with hardly a cycle, which the garbage collector would walk again and again.
    """
    thresholds = gc.get_threshold()
    gc.set_threshold(ALLOCATIONS_PER_COLLECTION, 20, 100)
    try:
        with threadpool_limits(1):
            yield
    finally:
        gc.set_threshold(*thresholds)
