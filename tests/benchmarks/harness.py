"""What the benchmarks of whole commands share."""

import os
import subprocess
import sys
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

from django.db import connection

from tests.support.books import OPERATOR
from tests.support.synthetic import as_files
from tuoguan.foundation.intake.services import import_files
from tuoguan_tenants.onboarding import create_bank

SMALL = "--small" in sys.argv
SCRATCH = Path(os.environ["TUOGUAN_HOME"])
TUOGUAN = (sys.executable, "-m", "tuoguan")
# A process starts with its parent's peak memory as its own, so the command is started from a small one.
_MEASURING = """
import resource, subprocess, sys
status = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL).returncode
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1024)
sys.exit(status)
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: int  # of its largest process

    def __str__(self):
        return f"{self.seconds:6.1f} s {self.megabytes:5} MB"


def measured(*command):
    """A whole process, from its start to its exit."""
    start = perf_counter()
    done = subprocess.run([sys.executable, "-c", _MEASURING, *map(str, command)], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return Cost(perf_counter() - start, int(done.stdout))


def enter_new_bank(code, source):
    """A bank with the source's funds taken on, which this process is then inside."""
    connection.set_schema_to_public()
    connection.set_tenant(create_bank(code, "合成银行股份有限公司"))
    import_files(OPERATOR, [*source.terms(), *as_files(source.take_on())])
    measured(*TUOGUAN, "close", "--tenant", code, "--through", source.day)


def import_next_day(source):
    import_files(OPERATOR, as_files(source.next_day()))
