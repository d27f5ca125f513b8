"""Close batches side by side, in processes that end with this one."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from multiprocessing import connection, get_context, parent_process
from typing import Any, TypeVar

import django
from django.apps import apps
from django.db import connections

from tuoguan.core.problems import refusal

T = TypeVar("T")
# A fork begins with all that this process has imported and read. Only Linux's system libraries are safe to fork.
_STARTED_BY = "fork" if sys.platform == "linux" else "spawn"


def in_processes(work: Callable[..., T], bank: str, calls: Sequence[tuple[Any, ...]], processes: int) -> Iterator[T]:
    """The results of `work(*call)` inside the bank, as each is ready."""
    for each in connections.all():  # no two processes may share one
        each.close()
        each.close_pool()  # type: ignore[attr-defined]
    pool = ProcessPoolExecutor(processes, get_context(_STARTED_BY), _start, (bank,))
    try:
        for finished in as_completed([pool.submit(work, *call) for call in calls]):
            yield finished.result()
    except BrokenProcessPool as error:
        raise refusal(
            "a process of the close was killed; what was finished is kept, so run it again",
            "日结进程被终止；已完成部分已保存，请重新运行",
            code="interrupted",
        ) from error
    finally:
        pool.shutdown(cancel_futures=True)


def _start(bank: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C reaches every process, and the parent says so for all
    threading.Thread(target=_end_with_parent, daemon=True).start()
    if not apps.ready:
        django.setup()
    # Not before Django is set up.
    from django.db import connection as database

    from tuoguan_tenants.onboarding import open_bank

    database.set_tenant(open_bank(bank))  # type: ignore[attr-defined]


def _end_with_parent() -> None:
    if parent := parent_process():
        connection.wait([parent.sentinel])
        os._exit(1)
