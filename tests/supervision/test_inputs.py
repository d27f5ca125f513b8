"""The tables that the limits read, through the real import and close."""

from datetime import date
from decimal import Decimal

import pytest

from tests.support.books import (
    MANAGER,
    OPERATOR,
    OTHER_MANAGER,
    REVIEWER,
    close,
    exported,
    load,
    manager_actor,
    take_on,
)
from tests.support.supervision import trade
from tuoguan.core.problems import Refusal
from tuoguan.foundation.approvals.services import decide
from tuoguan.foundation.funds.models import Fund
from tuoguan.oversight.supervision.consents import ask_consent
from tuoguan.oversight.supervision.explanations import ExplainedDay
from tuoguan.oversight.supervision.lists import ListBook, awaiting_confirmation, confirm_members, is_listed
from tuoguan.workflows.restatement.services import restate

pytestmark = pytest.mark.usefixtures("bank")
ELSEWHERE = "manager,as_of,portfolio,instrument,quantity\n"


def march(day):
    return date(2025, 3, day)


def results(rule, *columns, **equal):
    return [tuple(row[name] for name in columns) for row in exported("limits", rule=rule, **equal)]


def test_each_fact_holds_until_a_later_row_gives_it_again():
    take_on()
    load(
        floats="证券代码,数据日期,可流通股数\n600001,2025-01-01,1000000\n600001.SH,2025-03-05,250000",
        other="instrument,as_of,illiquid\n600001.SH,2025-03-05,是",
    )
    close("2025-03-05")

    assert results("manager-float-open-max", "percent", "status") == [("5.0000", "ok"), ("20.0000", "breach")]
    assert results("illiquid-max", "percent") == [("0.0000",), ("5.0000",)]


def test_a_fact_that_comes_late_shows_in_the_explanation_and_is_stored_by_a_restatement():
    take_on()
    close("2025-03-04")
    assert results("manager-float-all-max", "status", "missing") == [("no_data", "free_float of 600001.SH")]

    load(floats="instrument,as_of,free_float\n600001.SH,2025-01-01,1000000")
    (found,) = ExplainedDay(OPERATOR, Fund.objects.get()).explain("manager-float-all-max")
    restate(OPERATOR, march(4), "补录流通股本")

    assert (found.percent, found.changed_since) == (5, True)
    assert results("manager-float-all-max", "status", "headroom") == [("ok", "2500000.00")]


def test_holdings_elsewhere_count_where_the_agreement_says_and_are_missed_until_reported():
    take_on(type="equity_sector")
    take_on("000002")
    load(
        manager_actor(),
        report=f"""{ELSEWHERE}{MANAGER},2025-03-05,open_fund,600001.SH,10000000
            {MANAGER},2025-03-05,other,600001.SH,7000000
            {MANAGER},2025-03-06,open_fund,,0""",
    )
    close("2025-03-06")

    found = results("manager-issue-max", "percent", "status", "partial", fund="000001")
    assert [each[:2] for each in found] == [("0.1000", "ok"), ("10.1000", "breach"), ("0.1000", "ok")]
    assert [bool(each[2]) for each in found] == [True, False, False]
    assert set(results("manager-issue-max", "percent", "partial", fund="000002")) == {("0.1000", "")}


@pytest.mark.parametrize(("as_of", "partial"), [("2025-02-04", False), ("2025-02-03", True)])
def test_a_report_that_is_over_a_month_old_still_counts_but_as_partial(as_of, partial):
    take_on(type="equity_sector")
    load(report=f"{ELSEWHERE}{MANAGER},{as_of},open_fund,600001.SH,50000")
    close("2025-03-04")

    ((figure, why),) = results("manager-issue-max", "percent", "partial")
    assert (figure, bool(why)) == ("0.1000", partial)


def test_a_manager_neither_reports_for_another_nor_sees_another_in_an_explanation():
    take_on(type="equity_sector")
    take_on("000002")
    take_on("000003", manager=OTHER_MANAGER)
    theirs = f"{ELSEWHERE}{OTHER_MANAGER},2025-03-04,open_fund,600001.SH,777"
    with pytest.raises(Refusal, match="no fund's terms name the manager"):
        load(manager_actor(), report=theirs)
    load(theirs=theirs, ours=f"{ELSEWHERE}{MANAGER},2025-03-04,open_fund,600001.SH,9")
    close("2025-03-04")

    (found,) = ExplainedDay(manager_actor(), Fund.objects.get(code="000001")).explain("manager-issue-max")

    assert [(line.fund, line.amount) for line in found.counted] == [
        ("", 50000),
        ("000002", 50000),
        ("at other custodians", 9),
    ]
    assert (found.numerator, found.changed_since) == (100009, False)
    with pytest.raises(Refusal, match="unknown fund"):
        ExplainedDay(manager_actor(), Fund.objects.get(code="000003"))


def test_what_a_manager_sends_for_a_list_of_firms_counts_from_its_confirmation():
    take_on()
    fund, header = Fund.objects.get().pk, "fund,list,member,from,void\n"
    added = f"{header}000001,交易对手,丙银行（中国）,2025-01-01,"

    load(manager_actor(), lists=added)
    assert is_listed(fund, "counterparties", "丙银行(中国)", march(9)) is None
    confirm_members(OPERATOR, list(awaiting_confirmation(OPERATOR)), march(5))
    assert [is_listed(fund, "counterparties", "丙银行(中国)", march(day)) for day in (4, 5)] == [None, True]
    assert is_listed(fund, "counterparties", "丁银行", march(5)) is False
    assert load(manager_actor(), lists=added).stored["lists"].unchanged == 1

    load(manager_actor(), lists=added + "yes")
    assert is_listed(fund, "counterparties", "丙银行(中国)", march(9)) is True
    confirm_members(OPERATOR, list(awaiting_confirmation(OPERATOR)), march(7))
    assert [is_listed(fund, "counterparties", "丙银行(中国)", march(day)) for day in (6, 7)] == [True, None]

    with pytest.raises(Refusal, match="only the custodian confirms"):
        load(manager_actor(), lists="fund,list,member,from,confirmed\n000001,counterparties,丁,2025-01-01,2025-01-01")


def test_a_correction_of_one_member_leaves_those_that_came_with_it():
    take_on()
    header, row = "fund,list,member,from,through,void\n", "000001,sector_pool,{},2025-01-01,{},{}\n".format
    load(lists=header + "".join(row(code, "", "") for code in ("600000.SH", "600001.SH", "600002.SH")))
    load(lists=header + row("600000.SH", "2025-03-04", "") + row("600001.SH", "", "yes"))
    load(lists=header + "000001,sector_pool,600001.SH,2025-03-05,,")

    book = ListBook([fund := Fund.objects.get().pk])
    assert [sorted(book.on(fund, march(day))["sector_pool"]) for day in (4, 5)] == [
        ["600000.SH", "600002.SH"],
        ["600001.SH", "600002.SH"],
    ]


def test_an_interbank_trade_must_use_the_listed_settlement_method():
    take_on()
    load(
        lists="fund,list,member,from,settlement_method,confirmed\n000001,counterparties,丙银行,2025-01-01,券款对付、见券付款,2025-03-04",
        trades="""ref,fund,trade_date,instrument,side,quantity,price,accrued,counterparty,settlement_method
            1,000001,2025-03-04,240001.IB,buy,10,100,0,丙银行,DVP
            2,000001,2025-03-05,240001.IB,buy,10,100,0,丙银行,见款付券""",
    )
    close("2025-03-06")

    assert results("counterparty", "subject", "status") == [("", "ok"), ("丙银行", "breach"), ("", "ok")]
    assert [(row["cause"], row["closed"]) for row in exported("breaches")] == [("active", "2025-03-06")]


def test_a_consent_covers_its_quantity_over_all_its_days_once_approved():
    take_on()
    load(lists="fund,list,member,from\n000001,related_parties,甲公司,2025-01-01")
    ask = [Fund.objects.get(), "600001.SH", "buy", march(4), march(7), "按市价买入", Decimal(300)]
    decide(REVIEWER, ask_consent(OPERATOR, *ask).pk, approve=True)
    ask_consent(OPERATOR, *ask)
    for day, quantity in [(4, 200), (5, 100), (6, 1)]:
        trade(march(day), "buy", quantity, ref=f"T{day}")
    close("2025-03-06")

    assert results("related-party", "status") == [("ok",), ("ok",), ("breach",)]
    with pytest.raises(Refusal, match="cannot be given afterwards"):
        decide(REVIEWER, ask_consent(manager_actor(), *ask).pk, approve=True)


def test_bids_activities_collateral_and_institutions_reach_their_rules():
    take_on(type="fof", more='limits.non-mou-max.bound = "1%"')
    load(
        instruments="""instrument,kind,issuer,start,maturity,interest_rate,country,lock_up_ends
            R1.IB,reverse_repo,某私募,2025-03-04,2025-03-11,2%,,
            W1.SH,warrant,乙公司,,,,,
            B1.OTC,corporate_bond,丙公司,,,,KY,
            600009.SH,stock,丁公司,,,,,2025-03-31""",
        prices="date,instrument,price\n2025-03-04,B1.OTC,100\n2025-03-04,600009.SH,1\n2025-03-04,R1.IB,1",
        trades="""ref,fund,trade_date,instrument,side,quantity,price
            1,000001,2025-03-04,R1.IB,buy,100000,1
            2,000001,2025-03-04,B1.OTC,buy,2000,100
            3,000001,2025-03-04,600009.SH,buy,100,1""",
        institutions="institution,as_of,private_product\n某私募,2025-01-01,yes",
        collateral="fund,repo,instrument,pledged,released\n000001,R1.IB,W1.SH,2025-03-04,2025-03-05\n000001,R1.IB,240001.IB,2025-03-04,",
        bids="ref,fund,bid_date,instrument,quantity,price,offering\n1,000001,2025-03-04,688001.SH,2000,10,1000",
        activities="ref,fund,activity,amount,from,through\nG1,000001,担保,500,2025-03-04,2025-03-04",
        discounts="date,locked_instrument,discount\n2025-03-04,600009.SH,5%",
        memoranda="country,signed,ended\nKY,2020-01-01,2025-03-04",
        papers="fund,instrument,papers_received\n000001,600009.SH,2025-03-03",
    )
    close("2025-03-05")

    assert results("reverse-repo-collateral", "subject", "status") == [("R1.IB", "breach"), ("", "ok")]
    assert results("ipo-bid", "percent", "status") == [("200.0000", "breach"), ("", "no_data")]
    assert results("prohibited", "subject", "status") == [("G1", "breach"), ("", "no_data")]
    assert results("non-mou-max", "status") == [("ok",), ("breach",)]
    assert results("restricted-security", "status") == [("breach",), ("ok",)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("instrument,as_of,free_float\n600001.SH,2025-01-01,", "row 2: the row gives none of"),
        ("instrument,as_of,free_float\n600001.SH,2025-01-01,-5", "column free_float"),
        ("country,signed,ended\nUS,2025-01-02,2025-01-01", "column ended"),
        ("fund,repo,instrument,pledged\n000001,240001.IB,240001.IB,2025-01-01", "not a known reverse repo"),
        (f"{ELSEWHERE}{MANAGER},2025-03-04,open_fund,,5", "only a nil return"),
    ],
)
def test_a_bad_row_is_refused_with_its_place(text, cause):
    take_on()

    with pytest.raises(Refusal, match=cause):
        load(table=text)


def test_an_amendment_changes_a_bound_from_its_day():
    take_on()
    take_on(more='applies_from = 2025-03-05\nlimits.issuer-max.bound = "4%"')
    close("2025-03-05")

    assert results("issuer-max", "bound", "status", "headroom") == [
        ("10", "ok", "500000.00"),
        ("4", "breach", "-100000.00"),
    ]
