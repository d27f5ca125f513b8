"""Each new table, through the real import, storage and close."""

import random
from datetime import date
from decimal import Decimal as D

import pytest
from django.db import connection, transaction
from django.db.models import Sum
from django.test.utils import CaptureQueriesContext

from tests.support.books import OPERATOR, close, exported, load, take_on, terms
from tuoguan.accounting.books.facts import load_day_facts
from tuoguan.accounting.books.models import Close, JournalLine
from tuoguan.accounting.books.states import state_of
from tuoguan.accounting.books.storing import pack_day, store_days, versions_to_replace
from tuoguan.accounting.pricing.market_data import MarketData
from tuoguan.core.close import close_day
from tuoguan.core.facts import DayFacts, Payment
from tuoguan.core.problems import Refusal
from tuoguan.foundation.funds.models import Fund
from tuoguan.foundation.funds.terms import terms_of
from tuoguan.workflows.closing.services import close_funds
from tuoguan.workflows.restatement.services import restate

pytestmark = pytest.mark.usefixtures("bank")

FUZZ_ROUNDS = 25

INSTRUMENTS = """
    instrument,kind,start,maturity,interest_rate,frequency,underlying,lock_up_ends,fund_form
    D1.OTC,term_deposit,2025-03-04,2025-03-06,1.8%,,,,
    R1.IB,repo,2025-03-04,2025-04-04,3.65%,,,,
    B1.IB,corporate_bond,2024-03-05,2027-03-05,3.65%,1,,,
    CB1.SH,convertible_bond,2025-03-04,2030-03-04,0,1,000002.SZ,,
    L1.SH,stock,,,,,600001.SH,2025-09-02,
    600009.SH,stock,,,,,,,
    160001.SZ,fund,,,,,,,lof
    000008.OF,fund,,,,,,,
"""
TABLES = {
    "instruments": INSTRUMENTS,
    "trades": """
        ref,fund,trade_date,instrument,side,quantity,price
        1,000001,2025-03-04,D1.OTC,buy,1000000,1
        2,000001,2025-03-04,R1.IB,sell,100000,1
        3,000001,2025-03-04,B1.IB,buy,1000,100
        4,000001,2025-03-04,CB1.SH,buy,10,100
        5,000001,2025-03-04,L1.SH,buy,1000,8
        6,000001,2025-03-04,160001.SZ,buy,1000,1
        7,000001,2025-03-04,000008.OF,buy,100000,1
    """,
    "prices": "date,instrument,price\n2025-03-04,CB1.SH,100",
    "vendor": "日期,证券代码,估值全价\n2025-03-04,B1.IB,103.65",
    "navs": "date,instrument,nav\n2025-03-04,160001.SZ,1.0234",
    "income": "date,instrument,income_per_10000\n" + "\n".join(f"2025-03-0{n},000008.OF,0.5" for n in (4, 5, 6)),
    "discounts": "date,locked_instrument,volatility,dividend_yield\n2025-03-04,L1.SH,35%,1%",
    "exercises": "ref,fund,date,instrument,action,quantity,price\nE1,000001,2025-03-05,CB1.SH,转股,10,25",
    "fx": "date,currency,rate\n2025-03-04,USD,7",
    "exchanges": """
        ref,fund,trade_date,buy_currency,buy_amount,sell_currency,sell_amount
        X1,000001,2025-03-04,USD,100.00,CNY,700.00
    """,
    "distributions": """
        ref,fund,ex_date,per_unit,pay_date,reinvested,reinvest_date,reinvested_units
        F1,000001,2025-03-04,0.01,2025-03-06,990.00,2025-03-05,1000.00
    """,
    "adjustments": "fund,date,adjustment,value\n000001,2025-03-06,places,6",
}


def holdings(fund="000001"):
    return {row["instrument"]: row for row in exported("holdings", fund=fund)}


def test_every_kind_of_input_reaches_the_close():
    take_on()
    load(**TABLES)
    for day in ("2025-03-04", "2025-03-06"):  # so that the state is read back from storage
        close(day)
    assert {
        code: (row["price"], row["method"], row["price_source"].partition(":")[0]) for code, row in holdings().items()
    } == {
        "000002.SZ": ("20.00", "price", "price"),
        "000008.OF": ("1", "par_with_daily_income", "par"),
        "160001.SZ": ("1.0234", "nav", "heldfundnav"),
        "240001.IB": ("100.00", "price", "price"),
        "600001.SH": ("10.00", "price", "price"),
        "B1.IB": ("103.65", "full_price", "vendorprice"),
        "L1.SH": ("9.44", "lock_up_discount", "price"),
        "R1.IB": ("1.00", "principal", "terms"),
    }
    # The deposit, the repo, the bond, the money fund, the locked shares, the LOF and the conversion; then the payout.
    expected = 10_000_000 + 100 - 30 + 30 + 10 + 1440 + D("23.40") - 200 - 100_000 + 990
    last = exported("nav")[-1]
    assert (D(last["net_assets"]), last["units"]) == (expected, "10001000.00")
    assert (last["unit_nav"], last["cumulative_nav"]) == ("0.990137", "1.000137")


def test_a_merger_finds_the_price_of_what_is_received():
    take_on()
    load(events="instrument,kind,ex_date,rate,target\n600001.SH,merger,2025-03-04,0.6,2")
    close("2025-03-04")
    assert holdings()["000002.SZ"]["cost"] == "600000.00"


def test_a_side_pocket_becomes_a_fund_that_is_realised_and_paid_out():
    take_on(fees=("1%", "0%"))
    load(pockets="fund,set_aside_on,instrument,pocket\n000001,2025-03-04,600001.SH,000001S")
    close("2025-03-04")
    load(
        trades="ref,fund,trade_date,instrument,side,quantity,price\n1,000001S,2025-03-05,600001.SH,sell,50000,3",
        registrar="""
            ref,fund,trade_date,confirm_date,kind,units,amount
            1,000001S,2025-03-05,2025-03-06,redemption,10000000.00,150000.00
        """,
    )
    close("2025-03-10")
    pocket = [(row["net_assets"], row["units"], row["unit_nav"]) for row in exported("nav", fund="000001S")]
    assert pocket[:3] == [("500000.00", "10000000.00", ""), ("150000.00", "10000000.00", ""), ("0.00", "0.00", "")]
    assert exported("nav", fund="000001", date="2025-03-04")[0]["unit_nav"] == "0.9500"
    assert exported("limits", fund="000001S") == []


def test_a_suspension_of_valuation_ends_with_a_correction():
    take_on()
    load(suspensions="fund,suspended_from\n000001,2025-03-04")
    close("2025-03-04")
    load(suspensions="fund,suspended_from,suspended_through\n000001,2025-03-04,2025-03-04")
    close("2025-03-05")
    assert [row["unit_nav"] for row in exported("nav")] == ["1.0000", "", "1.0000"]


def test_a_new_version_of_a_day_reverses_the_old_ones_own_lines():
    take_on(fees=("3.65%", "0%"))
    close("2025-03-04")
    fund, (eve, old) = Fund.objects.get(), Close.objects.order_by("date")
    market = MarketData().on(old.date, state_of(eve).positions)
    for expense in ("5.00", "7.00"):
        facts = DayFacts(payments=[Payment("P", old.date, "expense", D(expense))])
        result = close_day(state_of(eve), facts, terms_of(fund), market)
        new = pack_day(OPERATOR, fund.pk, result, eve.date, versions_to_replace([fund.pk], old.date)[fund.pk])
        store_days([new])
        old = new.close
    assert (old.version, list(Close.objects.current().order_by("date"))) == (3, [eve, old])
    assert list(old.lines.order_by("pk").values_list("kind", flat=True))[:5] == ["reversal"] * 4 + ["management_fee"]
    journal = dict(JournalLine.objects.values_list("account").annotate(Sum("amount")))
    assert {account: amount for account, amount in journal.items() if amount} == result.state.ledger


def test_loading_asks_no_more_for_many_funds_than_for_one():
    def queries(previous):
        with CaptureQueriesContext(connection) as made:
            load_day_facts(previous, date(2025, 3, 4))
        return len(made)

    take_on()
    load(**{f"terms{n}": terms(f"00000{n}") for n in (2, 3, 4)})
    eves = [(pk, date(2025, 3, 3)) for pk in Fund.objects.values_list("pk", flat=True)]
    assert queries(dict(eves)) == queries(dict(eves[:1]))


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        ("instrument,kind,interest_rate,maturity\nX.IB,abs,3%,2030-01-01", "start", "between `start`"),
        ("instrument,kind,interest_rate\nX.IB,abs,3.2", "interest_rate", "write 12% or 0.12"),
        ("instrument,kind,frequency\nX.IB,abs,5", "frequency", "not one of"),
        ("instrument,kind,start,maturity,interest_rate\nX.IB,abs,2020-01-01,2030-01-01,3%", "frequency", "a year"),
        ("instrument,kind,start,maturity\nX.IB,abs,2020-01-01,9999-12-31", "maturity", "perpetual"),
        ("instrument,kind,ex_date,rate\nB1.IB,rate_reset,2025-04-01,3.2", "rate", "3.2% or 0.032"),
        ("instrument,kind,ex_date\n600001.SH,split,2025-04-01", "rate", "required"),
        ("instrument,kind,ex_date,rate\n600001.SH,merger,2025-04-01,1", "target", "name the instrument"),
        ("instrument,kind,ex_date,target\n600001.SH,code_change,2025-04-01,9.SH", "target", "unknown instrument"),
        ("ref,fund,trade_date,instrument,side,quantity,price\n1,1,2025-03-04,D1.OTC,buy,9,100", "price", "is 1"),
        ("ref,fund,date,kind,amount\n1,1,2025-03-04,payable,5", "account", "like 2206"),
        ("ref,fund,date,kind,amount,account\n1,1,2025-03-04,expense,5,6101", "account", "give one of 6011"),
        ("ref,fund,date,kind,amount,currency\n1,1,2025-03-04,custody_fee,5,USD", "currency", "in yuan"),
        ("ref,fund,date,instrument,action,quantity,price\n1,1,2025-03-04,B1.IB,conversion,1,1", "action", "not apply"),
        ("ref,fund,ex_date,per_unit,pay_date\n1,1,2025-03-04,0.1,2025-03-03", "pay_date", "before"),
        ("fund,date,adjustment,value\n1,2025-03-04,swing,0.5", "value", "up to 10%"),
        ("fund,date,adjustment,value\n1,2025-03-04,places,4.5", "value", "2 to 8"),
        ("fund,set_aside_on,instrument,pocket\n1,2025-03-04,B1.IB,2", "pocket", "another fund's"),
        ("date,locked_instrument,volatility\n2025-03-04,L1.SH,30%", "discount", "dividend_yield"),
        ("instrument,halted_from,halted_through\nL1.SH,2025-03-04,2025-03-03", "halted_through", "before"),
    ],
)
def test_a_bad_row_is_refused_at_its_cell(text, column, cause):
    load(terms=terms(), other=terms("000002"), more="instrument,kind\n600001.SH,stock", instruments=INSTRUMENTS)
    with pytest.raises(Refusal) as refused:
        load(bad=text)
    (problem,) = refused.value.problems
    assert (problem.place.row, problem.place.column) == (2, column)
    assert cause in problem.message


def test_a_damaged_cell_ends_in_a_close_or_in_a_refusal_that_names_its_cause():
    take_on()
    chance = random.Random(6)
    odd = [
        "",
        "0",
        "-1",
        "100%",
        "1",
        "12",
        "0.0000001",
        "999999",
        "1900-01-01",
        "2025-03-05",
        "9999-12-31",
        "USD",
        "L1.SH",
    ]
    for _ in range(FUZZ_ROUNDS):
        name = chance.choice([*TABLES, *["instruments"] * 4])
        header, *rows = (line.strip().split(",") for line in TABLES[name].strip().splitlines())
        chance.choice(rows)[chance.randrange(len(header))] = chance.choice(odd)
        damaged = "\n".join(map(",".join, [header, *rows]))
        with transaction.atomic():
            try:
                load(**TABLES | {name: damaged})
            except Refusal as refused:
                assert all(problem.place.row for problem in refused.problems), damaged
            else:
                failures = close_funds(OPERATOR, date(2025, 3, 6)).failures.values()
                assert not [p for each in failures for p in each.problems if p.code in ("internal", "unbalanced")], (
                    damaged
                )
            transaction.set_rollback(True)


def test_a_side_pocket_is_restated_after_the_day_that_opened_it():
    take_on()
    load(pockets="fund,set_aside_on,instrument,pocket\n000001,2025-03-04,600001.SH,000001S")
    close("2025-03-04")
    close("2025-03-04")
    load(prices="date,instrument,price\n2025-03-04,600001.SH,4")
    for code in ("000001", "000001S"):
        restate(OPERATOR, date(2025, 3, 4), "更正", [code])
    assert [row["net_assets"] for row in exported("nav", date="2025-03-04")] == ["9500000.00", "200000.00"]
