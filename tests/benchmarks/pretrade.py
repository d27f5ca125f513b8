"""The pre-trade check of one purchase in a mixed fund of 200 holdings, whose manager has 19 more like it.

The baseline gets the same answer the long way: it imports the trade, closes the day, and rolls both back. Like
the two commands, it reads the market afresh; it is also timed in a process that remembers it, as a worker does.
"""

import sys
from collections import defaultdict
from datetime import date
from random import Random
from statistics import median, quantiles
from time import perf_counter

from django.db import connection, transaction
from django_tenants.utils import tenant_context

from tests.support.books import OPERATOR, close, load, terms
from tests.support.graphql import ask
from tests.support.supervision import trade
from tuoguan.oversight.pretrade.orders import typed_orders
from tuoguan.oversight.pretrade.services import check_orders
from tuoguan.storage.stamps.memory import forget_everything
from tuoguan_tenants.onboarding import create_bank

HOLDINGS, STOCKS_HELD = 200, 50
TAKE_ON, DAY = "2025-03-03", "2025-03-04"
ROUND, BASELINE = 10, "baseline: import, close and roll back"


def build(funds, listed):
    """Returns the codes of the stocks that the first fund holds."""

    random = Random(1)
    stocks, bonds = [f"{600000 + n}.SH" for n in range(listed)], [f"{2400000 + n}.IB" for n in range(listed)]
    instruments = [f"{code},stock,公司{n},,2000000000" for n, code in enumerate(stocks)]
    instruments += [f"{code},corporate_bond,公司{n},2030-01-01,50000000" for n, code in enumerate(bonds)]
    opening, held = [], []
    for code in funds:
        held.append([*random.sample(stocks[:400], STOCKS_HELD), *random.sample(bonds[:1000], HOLDINGS - STOCKS_HELD)])
        opening += [f"{code},{TAKE_ON},position,{each},,4500,450000.00" for each in held[-1]]
        opening += [f"{code},{TAKE_ON},cash,,,,10000000.00", f"{code},{TAKE_ON},units,,A,100000000.00,100000000.00"]
    load(
        **{f"terms{code}": terms(code, fees=("1%", "0.2%")) for code in funds},
        instruments="\n".join(["instrument,kind,issuer,maturity,outstanding", *instruments]),
        prices="\n".join(["date,instrument,price,accrued", *(f"{TAKE_ON},{code},100,0" for code in stocks + bonds)]),
        floats="\n".join(["instrument,as_of,free_float", *(f"{code},{TAKE_ON},1000000000" for code in stocks)]),
        opening="\n".join(["fund,date,item,instrument,class,quantity,amount", *opening]),
    )
    close(TAKE_ON)
    return held[0][:STOCKS_HELD]


def ms(run, case):
    start = perf_counter()
    run(*case)
    return (perf_counter() - start) * 1000


def measure(small):

    funds = [f"{number:06}" for number in range(1, 21)]
    stocks, random = build(funds, 1000 if small else 5000), Random(2)
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE")  # as autovacuum would have
    cases = [(random.choice(stocks), random.randint(1, 1500) * 100) for _ in range(20 if small else 200)]

    def verdict(code, quantity):
        order = {"instrument": code, "side": "buy", "quantity": quantity}
        return check_orders(OPERATOR, typed_orders([order]), funds[0], date.fromisoformat(DAY))[0]

    def through_graphql(code, quantity):
        trades = f'[{{instrument: "{code}", side: "buy", quantity: "{quantity}"}}]'
        shown = "passes findings { rule subject } trades { largestQuantity }"
        return ask(OPERATOR, f'{{ checkTrades(fund: "{funds[0]}", trades: {trades}) {{ {shown} }} }}')

    @transaction.atomic
    def closed_for_real(code, quantity, between=lambda: None):
        between()
        trade(DAY, "buy", quantity, "100", code)
        between()
        close(DAY, funds[0])
        transaction.set_rollback(True)

    def first_of_a_process(*case):
        forget_everything()
        verdict(*case).largest_quantity()

    warm = {
        "the verdict": lambda *case: verdict(*case).passes,
        "with the largest quantity": lambda *case: verdict(*case).largest_quantity(),
        "with it, through GraphQL": through_graphql,
    }
    slow = {
        "import, close and roll back, remembering": closed_for_real,
        BASELINE: lambda *case: closed_for_real(*case, forget_everything),
        "with the largest quantity, remembering nothing": first_of_a_process,
    }
    times = defaultdict(list)
    # They take turns, so that a change in the machine's speed falls on all alike.
    through_graphql(*cases[0])
    for start in range(0, len(cases), ROUND):
        closed_for_real(*cases[start])
        for label, run in (warm | slow).items():
            times[label] += [ms(run, case) for case in cases[start : start + (ROUND if label in warm else 1)]]
    p95 = {label: quantiles(each, n=20, method="inclusive")[-1] for label, each in times.items()}
    for label, each in times.items():
        print(
            f"{label:<48} median {median(each):6.1f} ms   p95 {p95[label]:6.1f} ms   1/{p95[BASELINE] / p95[label]:.1f}"
        )


def main():

    with tenant_context(create_bank("alpha", "甲银行股份有限公司")):
        measure("--small" in sys.argv)


if __name__ == "__main__":
    main()
