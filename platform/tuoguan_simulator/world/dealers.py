"""How a manager deals: it keeps its holdings near equal weights, and enough cash for what the fund owes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from math import floor

from tuoguan_simulator.books.books import Books
from tuoguan_simulator.model.calendars import CONNECT, EXCHANGE, NEW_YORK
from tuoguan_simulator.model.funds import FundType
from tuoguan_simulator.model.money import YUAN, ZERO, percent, quotient, rounded
from tuoguan_simulator.model.records import Action, CurrencyDeal, Trade
from tuoguan_simulator.model.securities import MAINLAND_EXCHANGES, Kind, Market, Security
from tuoguan_simulator.plan import Plan
from tuoguan_simulator.world.markets import Markets

_USUAL_TRADE = percent(1)
_COMMISSION, _STAMP_DUTY = percent("0.025"), percent("0.05")
_LOTS = {Market.INTERBANK: Decimal(1000), Market.UNLISTED_FUNDS: Decimal("0.01")}
_DAYS_CLEAR_OF_A_DOLLAR_COUPON = 10


def goes_through_a_broker(security: Security) -> bool:
    """Others are reported by the manager."""
    return security.market in MAINLAND_EXCHANGES and not security.bond


@dataclass(frozen=True)
class Deal:
    """One that a manager is set on, for about that many yuan. A sale is negative."""

    security: Security
    yuan: Decimal
    commission: Decimal | None = None  # if not the usual


class Dealer:
    def __init__(self, plan: Plan, books: Books, markets: Markets, refs: Iterator[str]) -> None:
        self.to_raise = ZERO  # for a large redemption of which the manager has had word
        self.next_deal: Deal | None = None  # it takes the place of the next session's dealing
        self._books, self._markets = books, markets
        self._random = plan.random(f"dealer {books.fund.code}")
        self._refs = refs
        self._buys_across_coupon = books.fund.type is FundType.BOND_INDEX

    def take_up(self, rights: Action) -> Trade:
        assert rights.price is not None
        quantity, day = Decimal(floor(self._books.held[rights.security] * rights.rate)), rights.ex_date
        return Trade(
            self._books.fund, next(self._refs), rights.security, day, EXCHANGE.after(day), quantity, rights.price
        )

    def trades(self, day: date) -> Iterator[Trade]:
        """Each is to be booked before the next is asked for. A day's trades all go into one sender's file."""
        if deal := self.next_deal:
            self.next_deal, trade = None, self._trade(deal.security, day, deal.yuan)
            yield trade if deal.commission is None else replace(trade, commission=deal.commission)
            return
        dealable = [security for security in self._books.held if self._can_deal(security, day)]
        near_coupon = [each for each in dealable if each.market is Market.INTERBANK and _crosses_coupon(each, day)]
        if not dealable:
            return
        if (short := -self._spare_cash(date.max)) > 0:
            main = [each for each in dealable if each.market is not Market.HONG_KONG]
            main = [each for each in main if goes_through_a_broker(each) == goes_through_a_broker(main[0])]
            largest = sorted(main, key=self._value, reverse=True)[: 4 if self.to_raise else 1]
            for security in largest:
                yield self._trade(security, day, -min(short / len(largest) + self._usual(), self._value(security) / 2))
        elif near_coupon:
            buys = self._buys_across_coupon and self._spare_cash(day) > self._usual()
            self._buys_across_coupon = not self._buys_across_coupon
            yield self._trade(near_coupon[0], day, self._usual() if buys else -self._usual())
        elif self._random.random() < 0.7:
            yield from self._rebalance(dealable, day)

    def currency_deal(self, day: date) -> CurrencyDeal | None:
        """Yuan are kept for redemptions, and the rest goes abroad."""
        books, settles = self._books, EXCHANGE.after(day)
        if "USD" not in books.cash:
            return None
        rate = self._markets.prices.rates["USD"] + Decimal(self._random.randint(-60, 60)) / 10000
        spare = books.free_cash(YUAN, settles) - books.previous.net_assets * books.fund.cash_kept / 2 - self.to_raise
        dollars = max(quotient(spare, rate, 0), -max(books.free_cash("USD", settles), ZERO))
        if abs(dollars * rate) < self._usual():
            return None
        return CurrencyDeal(books.fund, next(self._refs), day, settles, dollars, -rounded(dollars * rate))

    def _rebalance(self, dealable: list[Security], day: date) -> Iterator[Trade]:
        first = self._random.choice(dealable)
        alike = [each for each in dealable if (each.kind, each.is_etf) == (first.kind, first.is_etf)]
        smallest, largest = min(alike, key=self._value), max(alike, key=self._value)
        size = self._usual() * self._random.randint(50, 150) / 100
        spare = self._spare_cash(day)
        if smallest.currency == "USD":
            spare = min(spare, self._markets.prices.in_yuan(self._books.free_cash("USD", day), "USD") * percent(90))
        is_light = self._value(smallest) * len(self._books.held) < self._books.previous.net_assets
        buys = spare > size and is_light
        if buys:
            yield self._trade(smallest, day, min(max(size, spare / 2), self._usual() * 2))
        sells_too = smallest != largest and first.kind is Kind.STOCK and spare < size * 3
        if (sells_too or spare < size) and self._value(largest) > size * 5:
            yield self._trade(largest, day, -size)

    def _can_deal(self, security: Security, day: date) -> bool:
        if security.loan or security.is_money_fund or security.kind is Kind.INDEX_FUTURE:
            return False
        if security in self._markets.trends:  # it is left to run
            return False
        if not security.calendar.is_open(day) or self._markets.is_halted(security, day):
            return False
        if security.bond and security.market is Market.NEW_YORK:
            return (security.bond.period(day)[1] - day).days > _DAYS_CLEAR_OF_A_DOLLAR_COUPON
        return security.kind not in (Kind.CORPORATE_BOND, Kind.ABS)  # those at home are held to their end

    def _spare_cash(self, by: date) -> Decimal:
        books = self._books
        free = sum(self._markets.prices.in_yuan(books.free_cash(currency, by), currency) for currency in books.cash)
        return free - books.previous.net_assets * books.fund.cash_kept - self.to_raise

    def _usual(self) -> Decimal:
        return self._books.previous.net_assets * _USUAL_TRADE

    def _value(self, security: Security) -> Decimal:
        return self._markets.prices.in_yuan(
            self._books.held[security] * self._markets.level(security), security.currency
        )

    def _trade(self, security: Security, day: date, yuan: Decimal) -> Trade:
        """For about that sum, which is negative for a sale."""
        lot, price = _LOTS.get(security.market, Decimal(100)), self._markets.level(security)
        held = self._books.held.get(security)
        wanted = abs(yuan) / self._value(security) * held if held else abs(yuan) / price
        quantity = lot * max(int(wanted / lot), 1)
        if security.market is not Market.UNLISTED_FUNDS:
            spread = self._random.randint(-5, 5) if security.bond else self._random.randint(-40, 40)
            price = rounded(price * (10000 + spread) / 10000, security.price_places)
        settles = _settlement_day(security, day, is_purchase=yuan > 0)
        trade = Trade(self._books.fund, next(self._refs), security, day, settles, quantity.copy_sign(yuan), price)
        if bond := security.bond:
            on_exchange = security.market in MAINLAND_EXCHANGES
            trade = replace(trade, accrued=bond.accrued_at_close(day) if on_exchange else bond.accrued_before(settles))
        if security.kind is Kind.CONNECT_STOCK:
            trade = replace(trade, fx_rate=self._markets.prices.rates["HKD"] + Decimal("0.00013"))
        is_taxed = security.kind is Kind.STOCK and not trade.is_purchase
        return replace(
            trade,
            commission=rounded(abs(trade.principal) * _COMMISSION / (10 if security.bond else 1)),
            stamp_duty=rounded(abs(trade.principal) * _STAMP_DUTY) if is_taxed else ZERO,
        )


def _settlement_day(security: Security, day: date, *, is_purchase: bool) -> date:
    if security.market is Market.HONG_KONG:
        return CONNECT.after(day, 1 if is_purchase else 3)
    if security.market is Market.UNLISTED_FUNDS:
        return EXCHANGE.after(day, 1 if is_purchase else 3)
    return (NEW_YORK if security.market is Market.NEW_YORK else EXCHANGE).after(day)


def _crosses_coupon(security: Security, day: date) -> bool:
    return security.bond is not None and security.bond.period(day)[1] <= EXCHANGE.after(day)
