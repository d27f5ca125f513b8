"""Today's board and other pages with 1,500 funds: `python -m tests.benchmarks.board [--small]`.

The baseline is the same pages of a bank with 15 funds, in the same process.
"""

import sys
from statistics import median
from time import perf_counter

FUNDS_PER_MANAGER, REPEATS = 30, 7
PAGES = ("", "fund-states/", "confirm/", "funds/fund/", "books/journalline/", "funds/fund/1/change/")


def fill(count):
    """A tenth of the funds breach a limit, a twentieth differ from their managers, and the rest agree."""
    from tests.support.books import INSTRUMENTS, PRICES, close, load, terms

    codes = [f"{number:06}" for number in range(1, count + 1)]
    opening, navs = ["fund,date,item,instrument,quantity,amount"], ["fund,date,unit_nav"]
    for at, code in enumerate(codes):
        shares = 5_000 if at % 10 else 15_000
        opening.append(f"{code},2025-03-03,position,600001.SH,{shares},{shares * 10}")
        opening += [f"{code},2025-03-03,cash,,,{1_000_000 - shares * 10}", f"{code},2025-03-03,units,,1000000,1000000"]
        navs.append(f"{code},2025-03-04,{'1.0000' if at % 20 else '1.0010'}")
    all_terms = {code: terms(code, manager=f"管理人{at // FUNDS_PER_MANAGER}") for at, code in enumerate(codes)}
    load(instruments=INSTRUMENTS, prices=PRICES, opening="\n".join(opening), navs="\n".join(navs), **all_terms)
    close("2025-03-04")


def measure(code, count):
    from django.db import connection
    from django.test.utils import CaptureQueriesContext
    from django_tenants.utils import tenant_context

    from tests.support.admin import signed_in
    from tuoguan_tenants.onboarding import create_bank

    connection.set_schema_to_public()
    with tenant_context(create_bank(code, code)):
        fill(count)
        connection.cursor().execute("ANALYZE")
        client = signed_in("reviewer")
    for page in PAGES:
        times = []
        for _ in range(REPEATS):
            with CaptureQueriesContext(connection) as queries:
                started = perf_counter()
                response = client.get(f"/admin/{page}", headers={"host": f"{code}.localhost"})
                times.append(perf_counter() - started)
            assert response.status_code == 200
        print(f"{count:>5,} funds  /admin/{page:<22} {median(times) * 1000:6.0f} ms  {len(queries):3} queries")


if __name__ == "__main__":
    import logging

    logging.disable(logging.INFO)
    measure("baseline", 15)
    measure("large", 150 if "--small" in sys.argv else 1500)
