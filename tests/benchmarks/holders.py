"""Import a register of a million holders: `python -m tests.benchmarks.holders [--small]`.

The real command runs in its own process, whose peak memory is the figure. The baseline is bare COPY of the same
file into a table of text, with no check and no encryption.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter

LIMIT_MB = 500
UNITS_EACH = 10


def write_register(path, holders):
    with path.open("w", encoding="utf-8") as file:
        file.write("基金代码,名册日期,份额类别,持有人名称,证件类型,证件号码,基金账号,持有份额\n")
        for number in range(holders):
            name = f"示例{chr(0x4E00 + number % 20_000)}"
            file.write(f"000001,2025-06-30,A,{name},身份证,{number + 10**17},{number:012},{UNITS_EACH}.00\n")


def bare_copy(path):
    from django.db import connection

    started = perf_counter()
    with connection.cursor() as cursor, path.open("rb") as file:
        cursor.execute(f"CREATE TABLE bare ({', '.join(f'c{n} text' for n in range(8))})")
        with cursor.cursor.copy("COPY bare FROM STDIN (FORMAT csv, HEADER)") as copy:
            while piece := file.read(1 << 20):
                copy.write(piece)
    return perf_counter() - started


def run_import(path):
    started = perf_counter()
    command = [sys.executable, "-m", "tuoguan", "import", "--tenant", "bench", str(path)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, process.returncode, usage = os.wait4(process.pid, 0)
    if process.returncode:
        raise SystemExit("the import failed")
    return perf_counter() - started, usage.ru_maxrss / 1024


def main(holders):
    from django_tenants.utils import tenant_context

    from tests.support.books import close
    from tests.support.duties import cash_fund
    from tuoguan.oversight.holders.models import HolderRegister
    from tuoguan_tenants.onboarding import create_bank

    with tenant_context(create_bank("bench", "示例银行")), tempfile.TemporaryDirectory() as folder:
        units, path = f"{holders * UNITS_EACH}.00", Path(folder) / "register.csv"
        cash_fund("2025-06-30", classes=[("A", units, units)])
        close("2025-06-30")
        write_register(path, holders)
        seconds, peak_mb = run_import(path)
        register = HolderRegister.objects.get()
        print(f"{register.holder_count:,} holders, {path.stat().st_size / 2**20:.0f} MB of CSV, {register.status}")
        print(f"import: {seconds:.1f} s and {peak_mb:.0f} MB at its peak (bare COPY: {bare_copy(path):.1f} s)")
    return 0 if peak_mb < LIMIT_MB and register.status == "tied" else 1


if __name__ == "__main__":
    sys.exit(main(50_000 if "--small" in sys.argv else 1_000_000))
