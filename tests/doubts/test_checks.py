import pytest
from django.db import transaction

from tests.support.books import close, exported, load, take_on
from tests.support.doubts import (
    EVENTS,
    HOLDINGS,
    PAYMENTS,
    REGISTRAR,
    doubts,
    market,
    monday,
    trades,
    tuesday,
    unit_nav,
)
from tuoguan.accounting.books.models import Distribution
from tuoguan.core.problems import Refusal

HALT = "instrument,halted_from\n600001.SH,2025-03-04"
RIGHTS = "instrument,kind,ex_date,rate,price\n600001.SH,rights_issue,2025-03-04,0.3,6"
DEAL = "ref,fund,trade_date,buy_currency,buy_amount,sell_currency,sell_amount\nX1,000001,2025-03-04,HKD,"
TWO = ("1,600001.SH,buy,1000,10.05,5", "2,300002.SZ,sell,500,19.90,5")


def event(code, kind, rate, day="2025-03-04"):
    return f"{EVENTS}{code},{kind},{day},{day},{rate}"


def payment(kind, amount, ref="P1"):
    return f"{PAYMENTS}{ref},000001,2025-03-04,{kind},{amount}"


def dealing(kind, units, amount, ref="R1"):
    return f"{REGISTRAR}{ref},000001,A,2025-03-03,2025-03-04,{kind},{units},{amount}"


def merger(rate):
    return f"instrument,kind,ex_date,rate,target\n600001.SH,merger,2025-03-04,{rate},688003.SH"


def exercise(price):
    return f"ref,fund,date,instrument,action,quantity,price\nX1,000001,2025-03-04,600001.SH,rights,15000,{price}"


def bond_bought(accrued):
    return trades(f"B1,240001.IB,buy,1000,100.04,0,{accrued}").replace("fees", "fees,accrued")


ORDINARY = {
    "every market at its upper limit": {
        "changed": {"600001.SH": "11.00", "300002.SZ": "24.00", "688003.SH": "36.00", "920004.BJ": "13.00"}
    },
    "every market at its lower limit": {
        "changed": {
            "600001.SH": "9.00",
            "300002.SZ": "16.00",
            "688003.SH": "24.00",
            "920004.BJ": "7.00",
            "00005.HK": "39.00",
        }
    },
    "a bonus issue": {"changed": {"600001.SH": "5.05"}, "events": event("600001.SH", "bonus_shares", 1)},
    "a bonus issue and then the limit": {
        "changed": {"600001.SH": "8.46"},
        "events": event("600001.SH", "bonus_shares", "0.3"),
    },
    "a dividend": {
        "changed": {"600001.SH": "9.10", "000006.OF": "1.3020"},
        "events": event("600001.SH", "cash_dividend", 1) + "\n000006.OF,cash_dividend,2025-03-04,2025-03-04,0.2",
    },
    "a small dividend that the price makes up": {
        "changed": {"600001.SH": "10.00"},
        "events": event("600001.SH", "cash_dividend", "0.3"),
    },
    "a coupon": {"changed": {"240001.IB": "100.05,0.01"}, "events": event("240001.IB", "coupon", "3.65")},
    "a default": {
        "changed": {"240001.IB": "30.00,0"},
        "events": "instrument,kind,ex_date\n240001.IB,default,2025-03-04",
    },
    "a recorded halt": {"changed": {"600001.SH": None}, "halts": HALT},
    "two equal fills of each of two orders": {"trades": trades(TWO[0], "3" + TWO[0][1:], TWO[1], "4" + TWO[1][1:])},
    "one order filled at two prices in turn": {
        "trades": trades(*(f"{ref},600001.SH,buy,1000,10.0{ref % 2},5" for ref in range(1, 5)))
    },
    "a second file with one equal fill among others": {
        "morning": trades(*TWO),
        "afternoon": trades("3" + TWO[0][1:], "4,688003.SH,buy,200,30.10,5"),
    },
    "a trade at one limit and a close at the other": {
        "changed": {"600001.SH": "11.00"},
        "trades": trades("1,600001.SH,buy,1000,9.00,5"),
    },
    "a broker's least charge on a small trade": {"trades": trades("1,600001.SH,buy,100,10.05,5")},
    "a large redemption": {"registrar": dealing("redemption", "4000000.00", "4000000.00")},
    "a distribution": {"paid": "ref,fund,ex_date,per_unit\nD1,000001,2025-03-04,0.05"},
    "rights at their price": {"changed": {"600001.SH": "9.10"}, "events": RIGHTS, "taken_up": exercise(6)},
    "a currency deal": {"deal": f"{DEAL}10000,CNY,9025"},
    "a merger into a share that rose": {"changed": {"688003.SH": "35.90"}, "events": merger("0.3333")},
    "a bond bought with its interest": {"trades": bond_bought("3.66")},
    "a small bill": {"payments": payment("expense", "3000.00")},
}
MISTAKES = {
    "price_move 600001.SH": [{"changed": {"600001.SH": price}} for price in ("1005.00", "11.01", "8.99", "5.05")],
    "price_move 300002.SZ": [{"changed": {"300002.SZ": "24.01"}}],
    "price_move 920004.BJ": [{"changed": {"920004.BJ": "13.01"}}],
    "price_move 00005.HK": [{"changed": {"00005.HK": "5.05"}}],
    "price_move 240001.IB": [{"changed": {"240001.IB": f"{price},3.65"}} for price in ("110.05", "103.70")],
    "zero_price 600001.SH": [{"changed": {"600001.SH": "0"}}],
    "event_not_in_price 600001.SH": [
        {"changed": {"600001.SH": "9.00"}, "events": event("600001.SH", "cash_dividend", 10)},
        {"events": event("600001.SH", "bonus_shares", 1)},
        {"events": merger("3.333")},
        {"changed": {"600001.SH": "10.00"}, "events": event("600001.SH", "cash_dividend", "0.8")},
    ],
    "event_not_in_price 240001.IB": [
        {"events": event("240001.IB", "coupon", "3.65")},
        {"changed": {"240001.IB": "100.05,0.01"}, "events": event("240001.IB", "coupon", "0.0365")},
    ],
    "event_twice 600001.SH": [
        {"events": event("600001.SH", "cash_dividend", "0.1") + "\n600001.SH,cash_dividend,2025-02-28,2025-02-28,0.1"}
    ],
    "missing_price 600001.SH": [{"changed": {"600001.SH": None}}],
    "no_prices": [{"changed": dict.fromkeys(HOLDINGS)}],
    "same_prices": [{"changed": {code: row[2] for code, row in HOLDINGS.items()}}],
    "missing_coupon 240001.IB": [{"changed": {"240001.IB": "100.05,0.01"}}],
    "accrued_move 240001.IB": [{"changed": {"240001.IB": "100.05,36.5"}}],
    "rate_move HKD": [{"rate": "0.701"}, {"rate": "1.11"}],
    "missing_rate HKD": [{"rate": None}],
    "trade_price 1": [{"trades": trades(f"1,600001.SH,buy,1000,{price},0")} for price in ("1005.00", "11.50", "1.005")],
    "trade_fees 1": [{"trades": trades("1,600001.SH,buy,10000,10.05,3015.00")}],
    "sent_twice 3": [
        {"first": trades(*TWO), "again": trades("3" + TWO[0][1:], "4" + TWO[1][1:])},
        {"first": trades(*TWO), "by_hand": trades("3" + TWO[0][1:])},
        {"pasted_twice": trades(*TWO, "3" + TWO[0][1:], "4" + TWO[1][1:])},
    ],
    "sent_twice 1": [{"monday": trades(*TWO, day="2025-03-03"), "redated": trades(*TWO)}],
    "dealing_amount R1": [
        {"registrar": dealing("redemption", "100000.00", "1000000.00")},
        {"registrar": dealing("subscription", "985221.67", "1000000.00")},
    ],
    "booked_twice R2": [
        {"one": dealing("subscription", 1000, 1000), "other": dealing("subscription", 1000, 1000, "R2")}
    ],
    "booked_twice P2": [{"one": payment("expense", 900), "other": payment("expense", 900, "P2")}],
    "booked_twice P1": [
        {"events": event("600001.SH", "cash_dividend", "0.1"), "payments": payment("other_income", 5000)}
    ],
    "fee_overpaid P1": [{"payments": payment("management_fee", "32877.00")}],
    "trade_price X1": [
        {"changed": {"600001.SH": "9.10"}, "events": RIGHTS, "taken_up": exercise(60)},
        {"deal": f"{DEAL}10000,CNY,902.5"},
    ],
    "trade_price B1": [{"trades": bond_bought("0.365")}],
    "out_of_scale 1": [{"trades": trades("1,600001.SH,buy,10000000,10.10,0")}],
    "out_of_scale D1": [{"paid": "ref,fund,ex_date,per_unit\nD1,000001,2025-03-04,0.5"}],
    "out_of_scale R1": [{"registrar": dealing("redemption", 1000, "1000,400").replace("amount", "amount,fee_to_fund")}],
    "event_not_in_price 300002.SZ": [{"events": event("300002.SZ", "cash_dividend", 2)}],
    "nav_move A": [{"payments": payment("expense", "300000.00")}],
}


@pytest.fixture
def fund(bank):
    monday()


def tried(day):
    with transaction.atomic():
        found = tuesday(**day)
        transaction.set_rollback(True)
    return found


def test_an_ordinary_day_raises_none(fund):
    assert {name: found for name, day in ORDINARY.items() if (found := tried(day))} == {}


def test_each_mistake_raises_its_one_doubt(fund):
    found = {name: [tried(day) for day in days] for name, days in MISTAKES.items()}
    assert found == {name: [[name]] * len(days) for name, days in MISTAKES.items()}


def test_a_doubt_gives_the_file_and_row_the_two_figures_and_what_to_do(fund):
    tuesday({"300002.SZ": "1980.00"})
    (row,) = exported("doubts")
    assert list(row)[:5] == ["fund", "date", "code", "subject", "status"]
    assert [row[name] for name in ("file", "row", "found", "expected")] == ["prices.txt", "3", "1980.00", "20.00"]
    assert "correct the price" in row["advice"]


def test_a_tolerance_is_a_term(bank):
    monday(more='[doubts]\nmain_board_move = "5%"')
    assert tuesday({"600001.SH": "10.60"}) == ["price_move 600001.SH"]


def test_an_old_price_goes_ex_with_its_holding_and_is_doubted_once(fund):
    events = event("600001.SH", "bonus_shares", 1) + "\n000006.OF,cash_dividend,2025-03-04,2025-03-04,0.2"
    still = {code: row[2] for code, row in HOLDINGS.items()} | {
        "600001.SH": None,
        "000006.OF": None,
        "240001.IB": "100.00,3.65",
    }
    found = tuesday(still, "0.9", events=events, halts=HALT)
    assert sorted(found) == ["old_price_ex 000006.OF", "old_price_ex 600001.SH"]
    assert unit_nav() == "1.0000"
    market({"600001.SH": "5.20", "000006.OF": "1.3100", "240001.IB": "100.00,3.66"}, day="2025-03-05")
    close("2025-03-05")
    assert doubts(date="2025-03-05") == []


def test_a_day_without_prices_is_listed_though_the_run_goes_past_it(fund):
    market(day="2025-03-05")
    close("2025-03-05")
    assert [(row["date"], row["concern"]) for row in exported("attention")][:2] == [("2025-03-04", "doubt")] * 2
    assert doubts() == ["missing_rate HKD", "no_prices"]


def test_a_new_listing_has_no_limit_but_a_slip_of_two_places_is_still_seen(fund):
    load(listed="instrument,kind,listing_date\n301007.SZ,stock,2025-03-05\n301008.SZ,stock,2025-03-05")
    assert tuesday(trades=trades("1,301007.SZ,buy,5000,10,0", "2,301008.SZ,buy,5000,10,0")) == []
    market({"301007.SZ": "35.00", "301008.SZ": "30.00", "600001.SH": "10.20"}, day="2025-03-05")
    market({"301007.SZ": "24.00", "301008.SZ": "3000.00"}, day="2025-03-06")
    close("2025-03-06")
    assert doubts() == ["price_move 301008.SZ"]


def test_a_second_distribution_for_one_class_and_ex_date_is_refused_and_one_that_was_stored_is_doubted(fund):
    load(plan="ref,fund,ex_date,per_unit\nD1,000001,2025-03-04,0.01")
    with pytest.raises(Refusal, match="has the distribution D1 on 2025-03-04 already"):
        load(again="ref,fund,ex_date,per_unit\nD2,000001,2025-03-04,0.01")
    twin = Distribution.objects.get()
    twin.pk, twin.ref, twin.ref_key = None, "D2", "D2"
    twin.save()
    assert tuesday() == ["booked_twice D2"]


@pytest.mark.parametrize(("price", "found"), [("11.00", []), ("13.00", ["price_move 600001.SH"])])
def test_a_share_comes_back_from_a_halt_within_one_days_limit(bank, price, found):
    take_on()
    load(halts="instrument,halted_from,halted_through\n600001.SH,2025-03-04,2025-03-06")
    load(prices=f"date,instrument,price\n2025-03-07,600001.SH,{price}")
    close("2025-03-07")
    assert [each for each in doubts(date="2025-03-07") if "600001" in each] == found


def test_a_trade_during_a_halt_and_a_fee_paid_as_an_expense_are_doubted(bank):
    monday()
    paid = "ref,fund,date,kind,amount,detail\nP1,000001,2025-03-04,expense,300,2月管理费"
    found = tuesday({"600001.SH": None}, halts=HALT, trades=trades("T1,600001.SH,buy,100,10,0"), payments=paid)
    assert sorted(found) == ["booked_twice P1", "trade_price T1"]
