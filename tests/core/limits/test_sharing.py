"""What a day's funds share of the work never makes one fund's result depend on another's."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import permutations

import pytest

from tests.support.limits import fund, held, reading, terms_with
from tuoguan.core.calendars import Calendars
from tuoguan.core.instruments import Instrument
from tuoguan.core.limits.manager import bare_portfolio
from tuoguan.core.limits.portfolio import Holding
from tuoguan.core.limits.records import Mandate
from tuoguan.core.limits.reference import Reference
from tuoguan.core.limits.selection import choose
from tuoguan.core.limits.selection_terms import Selection
from tuoguan.core.market import Market

DIRECT = Instrument("00700.HK", "甲", "stock", currency="HKD", route="direct")
CONNECT = replace(DIRECT, kind="connect_stock", route="connect")


def market_of(instrument):
    return Market(date(2025, 3, 3), Calendars({}), {instrument.code: instrument})


@pytest.mark.parametrize("in_turn", [(DIRECT, CONNECT), (CONNECT, DIRECT)])
def test_a_share_held_by_two_routes_is_judged_by_each_funds_own(in_turn):
    reference, not_through_connect = Reference(), Selection(unless=[{"kinds": ["connect_stock"]}])

    counted = {}
    for share in in_turn:
        portfolio = bare_portfolio(market_of(share), [Holding(share, Decimal(1), Decimal(1))], reference, Mandate())
        counted[share.route] = len(choose(not_through_connect, portfolio).holdings)

    assert counted == {"direct": 1, "connect": 0}


def test_nobody_can_change_the_instruments_that_all_share():
    with pytest.raises(TypeError, match="cannot be changed"):
        market_of(DIRECT).instruments["X"] = CONNECT


LIVE = held("abs", 9_000, "189002.SH", originator="辛樟租赁", outstanding=Decimal(100_000))
OVERDUE = held(
    "abs", 1_000, "189001.SH", originator="辛樟租赁", outstanding=Decimal(5_000_000), maturity=date(2020, 1, 1)
)
SMALL, LARGE = (held("corporate_bond", 300, f"{size}.IB", outstanding=Decimal(size)) for size in (1_000, 9_000))
BY_ISSUER = {"count": [{"kinds": ["corporate_bond"], "measure": "quantity"}], "per": "issuer", "over": "outstanding"}


@pytest.mark.parametrize(
    ("key", "sizes"),
    [
        ("manager-abs-originator-max", {(LIVE,): 100_000, (OVERDUE,): 5_100_000, (LIVE, OVERDUE): 5_100_000}),
        ("own", {(SMALL,): 1_000, (LARGE,): 9_000, (SMALL, LARGE): 10_000, (LARGE, SMALL): 10_000}),
    ],
)
def test_a_subjects_size_rests_on_what_the_fund_holds_and_not_on_who_was_measured_first(key, sizes):
    terms = terms_with(limits={"own": BY_ISSUER | {"bound": "5%", "title": "同一发行人债券", "clause": "三"}})
    for in_turn in permutations(sizes):
        everything = fund(LIVE, OVERDUE, SMALL, LARGE)
        found = {
            holdings: reading(terms, key, replace(everything, holdings=holdings)).denominator for holdings in in_turn
        }
        assert found == sizes
