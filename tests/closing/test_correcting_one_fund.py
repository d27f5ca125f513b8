"""A corrected price costs its own funds' closes, and the limits come out as if every sister had been measured again."""

from datetime import date
from decimal import Decimal

import pytest
from django.db import transaction

from tests.support.books import OPERATOR, close, exported, load, terms
from tuoguan.oversight.supervision.models import Breach, Measurement
from tuoguan.workflows.closing import supervisor
from tuoguan.workflows.closing.reopening import reopen
from tuoguan.workflows.closing.services import close_funds

MONDAY, TUESDAY, WEDNESDAY = "2025-03-03", "2025-03-04", "2025-03-05"
OURS, SISTER, THIRD = "000001", "000002", "000003"
BY_VALUE = """
    [limits.by-value]
    count = "stocks"
    per = "instrument"
    over = "outstanding"
    across = "manager"
    bound = "900%"
"""
BY_NOTIONAL = BY_VALUE.replace('"stocks"', '[{ kinds = ["stock"], measure = "notional" }]')


def set_up(outstanding=10_000_000, of_sister="", second_issuer="乙公司"):
    """All hold 600001.SH, and our fund alone holds 600002.SH. They are closed through Wednesday."""
    opening = ["fund,date,item,instrument,class,quantity,amount", f"{OURS},{MONDAY},position,600002.SH,,1000,10000.00"]
    for code in (OURS, SISTER, THIRD):
        worth = 10_010_000 if code == OURS else 10_000_000
        opening += [f"{code},{MONDAY},position,600001.SH,,30000,300000.00", f"{code},{MONDAY},cash,,,,9700000.00"]
        opening += [f"{code},{MONDAY},units,,A,{worth},{worth}"]
    prices = (f"{day},60000{n}.SH,10" for day in (MONDAY, TUESDAY, WEDNESDAY) for n in (1, 2))
    load(
        **{f"terms{code}": terms(code, more=of_sister if code == SISTER else "") for code in (OURS, SISTER, THIRD)},
        instruments="instrument,kind,issuer,outstanding\n"
        f"600001.SH,stock,甲公司,{outstanding}\n600002.SH,stock,{second_issuer},100000",
        prices="\n".join(["date,instrument,price", *prices]),
        opening="\n".join(opening),
    )
    close(WEDNESDAY)


def open_again(*codes, since=TUESDAY):
    reopen(OPERATOR, date.fromisoformat(since), codes)


def correct_the_price():
    load(prices=f"date,instrument,price\n{TUESDAY},600002.SH,10.50\n{WEDNESDAY},600002.SH,10.40")
    open_again(OURS)


def results():
    breaches = Breach.objects.filter(withdrawn=False).order_by("fund", "rule", "opened")
    return exported("limits"), list(breaches.values_list("fund", "rule", "subject", "opened", "cause", "closed"))


def close_again(monkeypatch):
    """Returns the days on which the sister was measured again."""
    with transaction.atomic(), monkeypatch.context() as patched:
        patched.setattr(supervisor, "results_that_stand", lambda *_: {})
        close(WEDNESDAY)
        measured_afresh = results()
        transaction.set_rollback(True)
    last = Measurement.objects.latest("pk").pk
    close(WEDNESDAY)
    assert results() == measured_afresh
    again = Measurement.objects.filter(fund__code=SISTER, pk__gt=last, across="manager").order_by("date")
    return [str(each.date) for each in again]


def test_a_price_leaves_the_sisters_alone_and_still_prices_the_funds_own_room(bank, monkeypatch):
    set_up()
    correct_the_price()
    assert close_again(monkeypatch) == []
    (row,) = exported("limits", fund=OURS, date=TUESDAY, rule="manager-issue-max")
    assert (row["subject"], Decimal(row["headroom"])) == ("乙公司", 9000 * Decimal("10.50"))


def test_a_second_correction_leaves_them_alone_too(bank, monkeypatch):
    set_up()
    correct_the_price()
    close(WEDNESDAY)
    open_again(OURS, THIRD)
    assert close_again(monkeypatch) == []


def late_trade():
    load(trades=f"ref,fund,trade_date,instrument,side,quantity,price\n1,{OURS},{WEDNESDAY},600001.SH,buy,100,10")


MEANWHILE = {
    "a fact": (lambda: load(facts=f"instrument,as_of,free_float\n600001.SH,{MONDAY},5000000"), [TUESDAY, WEDNESDAY]),
    "an instrument": (lambda: load(size="instrument,outstanding\n600001.SH,800000"), [TUESDAY, WEDNESDAY]),
    "a trade": (late_trade, [WEDNESDAY]),
    "a sister closed again": (lambda: (open_again(THIRD), close(WEDNESDAY, THIRD)), [TUESDAY, WEDNESDAY]),
    "a sister reopened from a later day": (lambda: open_again(THIRD, since=WEDNESDAY), []),
}


@pytest.mark.parametrize(("change", "days"), MEANWHILE.values(), ids=MEANWHILE)
def test_whatever_else_may_move_a_total_has_them_measured_again(bank, monkeypatch, change, days):
    set_up()
    correct_the_price()
    change()
    assert close_again(monkeypatch) == days


def test_a_sister_that_stays_reopened_is_counted_as_behind(bank):
    set_up()
    open_again(THIRD)
    correct_the_price()
    close(WEDNESDAY, OURS)
    assert Measurement.objects.current().get(fund__code=OURS, date=TUESDAY, across="manager").behind == {THIRD: MONDAY}


@pytest.mark.parametrize(
    "bank_of",
    [{"outstanding": 800_000}, {"of_sister": BY_VALUE}, {"of_sister": BY_NOTIONAL}, {"second_issuer": ""}],
    ids=["in breach", "a sister's rule adds up values", "or sums that rates move", "a holding is left out"],
)
def test_so_do_totals_that_the_stored_results_cannot_answer_for(bank, monkeypatch, bank_of):
    set_up(**bank_of)
    correct_the_price()
    assert close_again(monkeypatch) == [TUESDAY, WEDNESDAY]


def test_a_sisters_breach_survives_a_day_that_could_stand_after_one_that_did_not(bank, monkeypatch):
    header = "ref,fund,trade_date,instrument,side,quantity,price\n"
    set_up()
    open_again(OURS, SISTER, THIRD)
    load(
        instruments="instrument,kind,issuer,outstanding\n600003.SH,stock,丙公司,100000",
        prices=f"date,instrument,price\n{WEDNESDAY},600003.SH,10",
        trades=f"{header}1,{THIRD},{WEDNESDAY},600003.SH,buy,20000,10",
    )
    close(WEDNESDAY)
    open_again(OURS)
    load(trades=f"{header}1,{OURS},{TUESDAY},600001.SH,buy,100,10\n2,{OURS},{WEDNESDAY},600001.SH,sell,100,10")
    assert close_again(monkeypatch) == [TUESDAY, WEDNESDAY]
    assert Breach.objects.filter(fund__code=THIRD, rule="manager-issue-max", withdrawn=False).exists()


def test_a_sister_whose_take_on_fails_is_named_as_not_counted_until_it_is_given_up(bank):
    def behind():
        close_funds(OPERATOR, date.fromisoformat(WEDNESDAY))
        return Measurement.objects.current().get(fund__code=OURS, date=TUESDAY, across="manager").behind

    unbalanced = f"fund,date,item,class,quantity,amount,void\n000004,{MONDAY},units,A,100,100,"
    load(fourth=terms("000004"))
    set_up()
    load(opening=unbalanced)
    correct_the_price()
    assert behind() == {"000004": None}
    load(opening=unbalanced + "yes")
    open_again(OURS)
    assert behind() == {}
