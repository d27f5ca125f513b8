from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.support.admin import sheet_of, signed_in, submit, text_of
from tests.support.books import OPERATOR, OTHER_MANAGER, REVIEWER, close, load, manager_actor, take_on, terms
from tuoguan.accounting.reviews.models import Outcome, Review
from tuoguan.accounting.reviews.outcomes import confirm, dispute
from tuoguan.web.kit import page_url
from tuoguan.web.screens import day as days
from tuoguan.workflows.closing.services import close_funds

TUESDAY = date(2025, 3, 4)
PRICES = "date,instrument,price,accrued\n2025-03-04,600001.SH,10.00,\n2025-03-04,240001.IB,100.00,0"


def states(actor=OPERATOR, day=TUESDAY):
    return {each.fund.code: each.state for each in days.fund_days(actor, day)}


def send_nav(code, unit_nav):
    load(nav=f"fund,date,unit_nav\n{code},2025-03-04,{unit_nav}")
    return Review.objects.current().get(fund__code=code)


def test_a_fund_passes_through_each_state_of_its_day(bank):
    load(terms=terms())
    assert states() == {"000001": "no_opening"}
    take_on()
    assert states() == {"000001": "no_prices"}
    load(prices=PRICES)
    assert states() == {"000001": "no_files"}
    load(none="fund,date,none_of\n000001,2025-03-04,trades\n000001,2025-03-04,registrar")
    assert states() == {"000001": "ready"}
    close("2025-03-04")
    assert states() == {"000001": "no_nav"}
    assert states(day=date(2025, 3, 3)) == {"000001": "taken_on"}
    assert states(day=date(2025, 2, 28)) == {}
    dispute(OPERATOR, send_nav("000001", "1.0001").pk, "价格有误")
    assert states() == {"000001": "disputed"}
    review = send_nav("000001", "1.0000")
    assert states() == {"000001": "agreed"}
    confirm(REVIEWER, review.pk)
    assert states() == {"000001": "confirmed"}


def test_exceptions_come_first_with_their_cause_until_they_are_put_right(bank):
    for code in ("000001", "000002", "000003"):
        take_on(code)
    trade = "ref,fund,trade_date,instrument,side,quantity,price,void\n1,000003,2025-03-04,600001.SH,sell,99999,10,"
    load(prices=PRICES, trades=trade)
    close_funds(OPERATOR, TUESDAY)
    send_nav("000001", "1.0000")
    send_nav("000002", "1.0300")
    assert list(states().items()) == [("000003", "failed"), ("000002", "differs"), ("000001", "agreed")]
    board = text_of(signed_in(language="zh-hans").get("/admin/?day=2025-03-04"))
    assert "超过持仓" in board
    assert "管理人净值为 1.0300" in board
    load(trades=trade + "yes")
    close("2025-03-04")
    assert states()["000003"] == "no_nav"


def test_a_fund_with_foreign_holdings_waits_for_the_days_rates(bank):
    take_on()
    load(
        terms=terms("000002", "qdii"),
        instruments="instrument,kind,currency\nAAA.US,stock,USD",
        prices="date,instrument,price\n2025-03-03,AAA.US,10",
        fx="date,currency,rate\n2025-03-03,USD,7",
        opening="fund,date,item,instrument,quantity,amount\n000002,2025-03-03,position,AAA.US,10,700\n"
        "000002,2025-03-03,units,,700,700",
    )
    close("2025-03-03")
    load(prices=PRICES + "\n2025-03-04,AAA.US,10.1,")
    assert states() == {"000001": "no_files", "000002": "no_rates"}


@pytest.mark.parametrize(
    ("today", "shown"),
    [(date(2025, 3, 5), date(2025, 3, 5)), (date(2025, 3, 9), date(2025, 3, 7)), (date(2026, 1, 5), date(2025, 3, 3))],
)
def test_the_board_opens_on_the_valuation_day_unless_the_bank_is_loading_history(bank, monkeypatch, today, shown):
    take_on()
    monkeypatch.setattr(days, "today", lambda: today)
    assert days.working_day(OPERATOR) == shown


@pytest.mark.parametrize("day", ["0001-01-01", "9999-12-31", "nonsense", "2025-03-08"])
def test_any_day_can_be_asked_for(bank, day):
    take_on()
    client = signed_in()
    assert client.get("/admin/", {"day": day}).status_code == 200
    assert client.get(page_url("fund-states", day=day)).status_code == 200


def test_a_managers_board_has_its_own_funds_only(bank):
    take_on()
    take_on("000002", manager=OTHER_MANAGER)
    assert list(states(manager_actor())) == ["000001"]
    sheet = sheet_of(signed_in("manager").get(page_url("fund-states", day=TUESDAY, xlsx=1)))
    assert [row[:2] for row in sheet[1:]] == [["000001 测试基金000001", "Waiting for prices"]]


def test_the_boards_queries_do_not_grow_with_the_funds(bank):
    client, counts = signed_in("reviewer"), []
    for first, last in ((1, 2), (3, 10)):
        codes = [f"{number:06}" for number in range(first, last + 1)]
        for code in codes:
            take_on(code)
        load(prices=PRICES.replace("10.00", "25.00"))  # which opens a breach in each
        close("2025-03-04", *codes[1:])
        for code in codes[1:]:
            send_nav(code, "1.0100")
        with CaptureQueriesContext(connection) as queries:
            client.get("/admin/?day=2025-03-04")
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_bulk_confirmation_takes_the_agreed_navs_that_were_shown_and_no_other(bank):
    for code in ("000001", "000002", "000003"):
        take_on(code)
    load(prices=PRICES)
    close("2025-03-04")
    send_nav("000001", "1.0000")
    send_nav("000002", "1.0001")
    client = signed_in("reviewer")
    newest = client.get(page_url("confirm")).context["form"]["newest"].value()
    send_nav("000003", "1.0000")
    assert "NAVs confirmed: 1." in text_of(submit(client, page_url("confirm"), newest=newest))
    assert [each.review.fund.code for each in Outcome.objects.all()] == ["000001"]


def test_whoever_closed_the_day_is_told_why_it_was_not_confirmed(bank):
    take_on()
    close("2025-03-04")
    review = send_nav("000001", "1.0000")
    page = submit(signed_in("reviewer", OPERATOR.name), page_url("confirm"), newest=review.pk)
    assert "another person must confirm it" in text_of(page)
    assert not Outcome.objects.exists()
