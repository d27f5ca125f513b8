"""What a day's funds share of the work never makes one fund's result depend on another's."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import permutations
from random import Random

import pytest

from tests.support.limits import fund, held, reading, terms_with
from tuoguan.core.calendar_seed import seed_calendars
from tuoguan.core.calendars import Calendars
from tuoguan.core.instruments import Instrument
from tuoguan.core.limits.manager import bare_portfolio
from tuoguan.core.limits.portfolio import Holding, Portfolio
from tuoguan.core.limits.records import Mandate
from tuoguan.core.limits.reference import Reference
from tuoguan.core.limits.selection import _of_kind, _screen, choose
from tuoguan.core.limits.selection_terms import Selection
from tuoguan.core.limits.sum_terms import Part
from tuoguan.core.limits.tally import tally
from tuoguan.core.market import Market
from tuoguan.core.money import ONE

DIRECT = Instrument("00700.HK", "甲", "stock", currency="HKD", route="direct")
CONNECT = replace(DIRECT, kind="connect_stock", route="connect")


def market_of(instrument):
    return Market(date(2025, 3, 3), Calendars({}), {instrument.code: instrument})


@pytest.mark.parametrize("in_turn", [(DIRECT, CONNECT), (CONNECT, DIRECT)])
def test_a_share_held_by_two_routes_is_judged_by_each_funds_own(in_turn):
    reference, not_through_connect = Reference(), Selection(are_not=["via_connect"])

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


def test_what_a_kind_alone_settles_is_what_the_whole_screen_says():
    random, kinds = Random(1), ["stock", "abs", "fund"]

    def drawn(depth):
        parts = {
            name: [drawn(depth - 1) for _ in range(random.choice((0, 0, 1, 2)) if depth else 0)]
            for name in ("any_of", "unless")
        }
        own = random.choice([{}, {}, {"currency": "USD"}, {"are_not": ["defaulted"]}, {"due_within_days": 9}])
        return parts | own | random.choice([{}, {"kinds": random.sample(kinds, random.randint(1, 2))}])

    listed = [Instrument(f"{kind}.{money}", "", kind, currency=money) for kind in kinds for money in ("CNY", "USD")]
    market, settled = Market(date(2025, 3, 4), seed_calendars(), {each.code: each for each in listed}), 0
    for selection in (Selection.model_validate(drawn(2)) for _ in range(300)):
        for instrument in listed:
            held = Holding(instrument, ONE, ONE)
            portfolio = Portfolio(market, [held], ONE, ONE, ONE, ONE)
            if (verdict := _of_kind(selection, instrument.kind)) is not None:
                assert _screen(selection).verdict(held, portfolio) is verdict, selection
                settled += verdict
    assert settled > 50


def test_rules_that_come_to_the_same_holdings_share_a_sum_only_if_they_measure_alike():
    share = Holding(DIRECT, Decimal(10), Decimal(70))
    portfolio = bare_portfolio(market_of(DIRECT), [share], Reference(), Mandate())

    def counted(per="fund", **part):
        return tally((Part.model_validate(part),), per, portfolio)

    assert counted(kinds=["stock"]) is counted(kinds=["stock", "warrant"])
    others = (counted(), counted(measure="quantity"), counted(sign=-1), counted("instrument"), counted(kinds=["abs"]))
    assert [each.amounts for each in others] == [{"": 70}, {"": 10}, {"": -70}, {"00700.HK": 70}, {"": 0}]
