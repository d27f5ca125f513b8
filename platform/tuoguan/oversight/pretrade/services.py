"""Check proposed trades. Nothing is stored and nothing is locked."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

from tuoguan.accounting.books.models import Close
from tuoguan.accounting.books.states import latest_closes, shared_state_of
from tuoguan.core.calendars import DAY, EXCHANGE
from tuoguan.core.close import close_day
from tuoguan.core.facts import Trade
from tuoguan.core.limits.pretrade import Outcome, Verdict, Watched, rules_of_other_fund, split_by_reach
from tuoguan.core.market import Quote
from tuoguan.core.money import total
from tuoguan.core.payments.sums import as_if_paid
from tuoguan.core.problems import refusal
from tuoguan.foundation.funds.models import Fund
from tuoguan.foundation.funds.terms import fund_by_code
from tuoguan.foundation.intake.versions import ref_key
from tuoguan.foundation.market.calendars import load_calendars
from tuoguan.oversight.pretrade.orders import Order, as_trade, private_to_others, with_full_codes
from tuoguan.oversight.supervision.limit_context import FundLimitContext
from tuoguan.runtime.policy import Actor, Right
from tuoguan.storage.stamps.memory import stamps_read_once

MAX_ORDERS = 500
MAX_FUNDS = 20


def check_trades(actor: Actor, fund: Fund, trades: Sequence[Trade], day: date | None = None) -> Verdict:
    """Measure the limits as they would stand after some proposed trades.

    A trade with the `ref` of one that is stored for the day stands in its place.
    """
    fields = [name for name in Order.__slots__ if name != "fund"]
    orders = [Order(**{name: getattr(trade, name) for name in fields}) for trade in trades]
    return check_orders(actor, orders, fund.code, day)[0]


@stamps_read_once()
def check_orders(
    actor: Actor, orders: Sequence[Order], fund: str | None = None, day: date | None = None
) -> list[Verdict]:
    """One verdict for each fund named, with every fund's orders counted in the manager rules.

    The day is by default the last that an order names, or else the trading day after the funds' latest close.
    """
    actor.require(Right.READ)
    by_fund = _by_fund(actor, with_full_codes(actor, _within_limits(orders)), fund)
    day = day or max((order.trade_date for order in orders if order.trade_date), default=None)
    closes = _closes_before(list(by_fund), day)
    exchange = load_calendars()[EXCHANGE]
    day = day or exchange.next(max(close.date for close in closes.values()))
    exchange.is_open(day)  # refuses a day beyond the calendar
    focus = {order.instrument for each in by_fund.values() for order in each}
    hidden = private_to_others(actor, focus)
    what_ifs = [_WhatIf(each, closes[each.pk], day, its_orders, focus, hidden) for each, its_orders in by_fund.items()]
    proposed = {each.limit_context.fund.pk: each.trades for each in what_ifs}
    return [each.verdict(proposed) for each in what_ifs]


def _within_limits(orders: Sequence[Order]) -> Sequence[Order]:
    if not 0 < len(orders) <= MAX_ORDERS or len({order.fund for order in orders}) > MAX_FUNDS:
        raise refusal(
            f"a check takes 1 to {MAX_ORDERS} trades, of up to {MAX_FUNDS} funds",
            f"每次试算限 1 至 {MAX_ORDERS} 笔交易、{MAX_FUNDS} 只基金",
            field="trades",
        )
    return orders


def _by_fund(actor: Actor, orders: Sequence[Order], fund: str | None) -> dict[Fund, list[Order]]:
    by_code: dict[str, list[Order]] = defaultdict(list)
    for order in orders:
        if not (code := order.fund or fund):
            raise refusal("name the fund", "请指定基金", code="required", field="fund")
        by_code[code].append(order)
    return {fund_by_code(actor, code): each for code, each in by_code.items()}


def _closes_before(funds: Sequence[Fund], day: date | None) -> dict[int, Close]:
    closes = latest_closes([fund.pk for fund in funds], max(day, date.min + DAY) - DAY if day else date.max)
    if unclosed := [fund.code for fund in funds if fund.pk not in closes]:
        raise refusal(
            f"fund {unclosed[0]} has no closed day" + (f" before {day}" if day else "") + "; close its take-on first",
            f"基金 {unclosed[0]} 在试算日之前尚无日结，请先日结期初",
            code="not_closed",
            field="fund",
        )
    return closes


class _WhatIf:
    """One fund's day, which can be closed with any trades added to those that are stored."""

    def __init__(
        self,
        fund: Fund,
        close: Close,
        day: date,
        orders: Sequence[Order],
        focus: set[str],
        hidden: set[str],
    ) -> None:
        self._previous = shared_state_of(close)
        self.limit_context = limit_context = FundLimitContext(fund, self._previous, close.date, day, focus)
        last_prices = {code: held.price for code, held in self._previous.positions.items()}
        self.trades = [
            as_trade(order, at, limit_context.market, last_prices, hidden) for at, order in enumerate(orders, 1)
        ]
        self._booked = _not_among(limit_context.facts.trades, self.trades)
        # What has never been priced is valued at what it would cost.
        unpriced = {
            trade.instrument: Quote(day, trade.price, trade.accrued)
            for trade in (*self._booked, *self.trades)
            if trade.instrument not in self._previous.positions
        }
        limit_context.market = replace(limit_context.market, quotes={**unpriced, **limit_context.market.quotes})
        self._ahead = limit_context.market.looking_ahead(close.date)
        self._unbooked = limit_context.same_manager.unbooked_trades()

    def verdict(self, proposed: Mapping[int, Sequence[Trade]]) -> Verdict:
        alongside = {pk: trades for pk, trades in proposed.items() if pk in self.limit_context.same_manager.codes}
        unbooked = {pk: _not_among(trades, alongside.get(pk, ())) for pk, trades in self._unbooked.items()}
        same_manager = self._watched(unbooked, alongside)
        untraded = self._outcome((), self._watched(unbooked)) if alongside else None
        return Verdict(
            self.trades,
            lambda trades: self._outcome(trades, same_manager),
            untraded,
            self.limit_context.terms.is_default,
        )

    def _watched(self, *traded: Mapping[int, Sequence[Trade]]) -> list[Watched]:
        same_manager, own = self.limit_context.same_manager, {rule.key: rule for rule in self.limit_context.rules}
        return [
            Watched(same_manager.codes[pk], rules_of_other_fund(same_manager.rules[pk], own), portfolio)
            for pk, portfolio in same_manager.portfolios(*traded).items()
        ]

    def _outcome(self, proposed: Sequence[Trade], same_manager: Sequence[Watched]) -> Outcome:
        limit_context, trades = self.limit_context, [*self._booked, *proposed]
        facts = replace(limit_context.facts, trades=trades)
        result = close_day(self._previous, facts, limit_context.history, self._ahead, flag_prices=False)
        state = as_if_paid(result.state)  # or a purchase that waits for this very check would seem to cost no cash
        of_the_day = [trade for trade in trades if trade.trade_date == limit_context.market.day]
        portfolio = limit_context.portfolio(state, of_the_day, self._previous.net_assets)
        own, shared = split_by_reach(
            Watched(limit_context.fund.code, limit_context.rules, portfolio), limit_context.related
        )
        manager = limit_context.manager(each.portfolio for each in (shared, *same_manager))
        unsettled = total(balance.value for slot, balance in state.balances.items() if slot.due)
        return Outcome(own, [shared, *same_manager], manager, unsettled, limit_context.building_up)


def _not_among(stored: Sequence[Trade], proposed: Sequence[Trade]) -> list[Trade]:
    keys = {(ref_key(trade.ref), trade.trade_date) for trade in proposed}
    return [trade for trade in stored if (ref_key(trade.ref), trade.trade_date) not in keys]
