"""Simulate whole years, each in a new bank of a scratch database, and print the counts.

usage: python -m tests.simulation SEED... [--days N] [--take-on DATE] [--no-mistakes]
SIGINT ends the run after the day in hand, with its counts.
"""

import argparse
import gc
import logging
import signal
import sys
import time
from dataclasses import replace
from datetime import date
from threading import Event

import tests.support.environment  # noqa: F401  (a scratch home, before Django's settings are read)
from tuoguan.cli.main import set_up_django
from tuoguan_simulator.model.calendars import EXCHANGE
from tuoguan_simulator.model.funds import CUSTODIAN
from tuoguan_simulator.plan import Plan
from tuoguan_simulator.run import simulate
from tuoguan_simulator.tally import Tally

interrupted = Event()


def planned(seed, options):
    plan = replace(Plan.whole_year(seed), with_mistakes=not options.no_mistakes)
    if options.take_on or options.days:
        take_on = EXCHANGE.on_or_after(options.take_on or plan.take_on)
        plan = replace(plan, take_on=take_on, last_day=EXCHANGE.after(take_on, options.days or len(plan.sessions)))
    return plan


def goes_on(day, tally):
    print(
        f"{day}: {tally.confirmed_navs:,} NAVs, {len(tally.faults)} faults",
        *tally.faults[-1:],
        file=sys.stderr,
        flush=True,
    )
    return not interrupted.is_set()


def start_scratch_server():
    set_up_django()
    logging.getLogger("tuoguan.requests").setLevel(logging.WARNING)
    from django.db import connection

    with connection.cursor() as cursor:
        cursor.execute("ALTER SYSTEM SET fsync = off")  # it is thrown away afterwards
        cursor.execute("SELECT pg_reload_conf()")


def run(plan):
    from tests.simulation.doors import doors_of
    from tuoguan.runtime.home import home
    from tuoguan_tenants.onboarding import create_bank

    bank, started = f"seed{plan.seed}", time.monotonic()
    create_bank(bank, CUSTODIAN)
    with doors_of(bank, home() / "inbox") as doors:
        tally = simulate(plan, doors, goes_on)
    seconds = time.monotonic() - started
    print(f"Seed {plan.seed}, taken on {plan.take_on}, in {seconds:,.0f} s:\n{tally}\n", flush=True)
    return tally


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.simulation", description=__doc__.splitlines()[0])
    parser.add_argument("seeds", nargs="+", type=int, metavar="SEED")
    parser.add_argument("--days", type=int, help="so many trading days, and not a year")
    parser.add_argument("--take-on", type=date.fromisoformat, help="the day on which the funds are taken on")
    parser.add_argument("--no-mistakes", action="store_true", help="only ordinary days")
    options = parser.parse_args()
    start_scratch_server()
    signal.signal(signal.SIGINT, lambda *_: interrupted.set())
    gc.set_threshold(50_000)  # each full collection walks the whole GraphQL schema
    total = Tally()
    for seed in dict.fromkeys(options.seeds):
        if not interrupted.is_set():
            total.add(run(planned(seed, options)))
    if len(options.seeds) > 1:
        print(f"All seeds:\n{total}")
    return bool(total.faults)


if __name__ == "__main__":
    sys.exit(main())
