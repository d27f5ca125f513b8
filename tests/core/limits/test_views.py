"""Funds of one day share what is worked out of an instrument only if they see it alike."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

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
