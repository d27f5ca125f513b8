"""One day of 1,500 funds × 200 holdings × 20 trades, by the real command, against bare COPY of the rows it wrote."""

import subprocess
import sys
import time
from statistics import median

from tests.benchmarks.baseline import bare_copy, bytes_stored, last_ids
from tests.benchmarks.harness import SMALL, TUOGUAN, enter_new_bank, import_next_day, measured
from tests.support.synthetic import SyntheticBank
from tuoguan.operations.jobs.health import job_health

RUNS = 3


def close(source, *options):
    return measured(*TUOGUAN, "close", "--tenant", "big", "--through", source.day, *options)


def by_workers(source, count):
    workers = [subprocess.Popen([*TUOGUAN, "worker"], stderr=subprocess.DEVNULL) for _ in range(count)]
    try:
        while job_health().workers < count:
            time.sleep(0.2)
        return close(source, "--queue")
    finally:
        for worker in workers:
            worker.terminate()
            worker.wait()


def main():
    source = SyntheticBank(funds=150 if SMALL else 1500, holdings=200, trades=20)
    enter_new_bank("big", source)
    print(f"{source.funds:,} funds of five types × {source.holdings} holdings × {source.trades} trades")

    size, ratios = bytes_stored(), []
    for _ in range(RUNS):
        import_next_day(source)
        before = last_ids()
        cost = close(source)
        copied = bare_copy(before)
        ratios.append(cost.seconds / copied.seconds)
        print(
            f"close {cost}; bare COPY of its {copied.rows:,} rows {copied.seconds:.1f} s: {ratios[-1]:.1f}×; "
            f"of their packed text {copied.seconds_packed:.1f} s: {cost.seconds / copied.seconds_packed:.1f}×"
        )
    print(f"the close takes {median(ratios):.1f}× bare COPY, as the median")
    print(
        f"each fund-day takes {(bytes_stored() - size) / RUNS / source.funds / 1024:.0f} KB, with its facts and indexes"
    )
    if "--other-ways" in sys.argv:
        import_next_day(source)
        print(f"close --processes 1           {close(source, '--processes', 1)}")
        for count in (1, 2):
            import_next_day(source)
            print(f"close --queue, {count} worker(s)    {by_workers(source, count).seconds:6.1f} s")


if __name__ == "__main__":
    main()
