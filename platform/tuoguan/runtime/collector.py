"""Keep Python's cycle collector out of work that makes millions of objects and frees them all at its end."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """It is one switch for the process. Whoever turned it off turns it on, so it is never left off."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@contextmanager
def kept_for_good() -> Iterator[None]:
    """For what lasts as long as the process, as its modules do. No later collection looks at it, nor the exit."""
    with collector_paused():
        yield
        gc.freeze()
