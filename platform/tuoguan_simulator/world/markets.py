"""Prices and exchange rates, each moving on the days of its own market."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from tuoguan_simulator.model.calendars import EXCHANGE, STATE, VALUATION
from tuoguan_simulator.model.money import quotient, rounded
from tuoguan_simulator.model.records import Action, ActionKind, Halt, Income, Prices, Quote, Rate
from tuoguan_simulator.model.securities import PAR, Kind, Market, Security
from tuoguan_simulator.plan import Plan
from tuoguan_simulator.world.happenings import Happenings

_FIRST_RATES = {"USD": Decimal("7.1000"), "HKD": Decimal("0.91000")}
# The widest move of an ordinary day, in basis points.
_MOVES = {
    Kind.INDEX_FUTURE: 150,
    Kind.STOCK: 300,
    Kind.CONNECT_STOCK: 350,
    Kind.FUND: 80,
    Kind.GOVERNMENT_BOND: 12,
    Kind.CORPORATE_BOND: 15,
    Kind.ABS: 15,
}
_FIRST_PRICES_IN_FEN = {
    Kind.STOCK: (1500, 6000),
    Kind.CONNECT_STOCK: (1500, 6000),
    Kind.FUND: (110, 190),
    Kind.INDEX_FUTURE: (380_000, 400_000),
}
_DAILY_LIMIT, _DAYS_TO_A_LIMIT_MOVE = Decimal("0.10"), 150
_PULL_TO_PAR_DAYS = 30


class Markets:
    def __init__(self, plan: Plan, securities: Sequence[Security]) -> None:
        self.securities = securities
        self.prices = Prices(rates=dict(_FIRST_RATES))
        self.halts: list[Halt] = []
        self.trends: dict[Security, Decimal] = {}  # the factor by which each of these moves on every day
        self._random = plan.random("markets")
        self._levels = {security: self._first_level(security) for security in securities}  # a bond's is clean

    def is_halted(self, security: Security, day: date) -> bool:
        return any(halt.security == security and halt.first <= day <= halt.last for halt in self.halts)

    def level(self, security: Security) -> Decimal:
        return self._levels[security]

    def go_ex(self, action: Action) -> None:
        """To the exchange's reference price."""
        security, level = action.security, self._levels[action.security]
        if action.kind is ActionKind.DIVIDEND:
            self._levels[security] = rounded(level - action.rate, security.price_places)
        elif action.kind in (ActionKind.BONUS_SHARES, ActionKind.RIGHTS):
            self._levels[security] = quotient(level + action.rate * (action.price or 0), 1 + action.rate)

    def move(self, day: date, happenings: Happenings, *, everything: bool = False) -> None:
        for security in self.securities:
            if security.is_money_fund:
                happenings.incomes.append(Income(security, day, Decimal(self._random.randint(3000, 6000)) / 10000))
            elif everything or self._is_quoted(security, day):
                self._levels[security] = self._next_level(security, day)
                happenings.quotes.append(self._quote(security, day))
                if security.is_etf:
                    nav = Quote(security, day, rounded(self._levels[security] * self._step(15), 4))
                    self.prices.etf_navs[security] = nav
                    happenings.etf_navs.append(nav)
        if STATE.is_open(day):
            for currency, rate in self.prices.rates.items():
                self.prices.rates[currency] = (rate * self._step(20)).quantize(rate)
                happenings.rates.append(Rate(currency, day, self.prices.rates[currency]))

    def correct(self, security: Security, day: date) -> Quote:
        """The vendor thinks again about the day's price."""
        self._levels[security] = rounded(self._levels[security] * Decimal("1.004"), security.price_places)
        return self._quote(security, day)

    def _is_quoted(self, security: Security, day: date) -> bool:
        if day >= security.ends_on or self.is_halted(security, day):
            return False
        # Interbank bonds are valued for the half-year's last day too, whatever day of the week it is.
        is_valued = security.market is Market.INTERBANK and VALUATION.is_open(day)
        return is_valued or security.calendar.is_open(day)

    def _quote(self, security: Security, day: date) -> Quote:
        quote = Quote(security, day, self._levels[security])
        if security.bond and security.market is Market.INTERBANK:
            accrued = rounded(security.bond.accrued_at_close(day), 4)
            full = security.quoted_full
            quote = Quote(security, day, quote.price + accrued) if full else Quote(security, day, quote.price, accrued)
        self.prices.quotes[security] = quote
        return quote

    def _first_level(self, security: Security) -> Decimal:
        low, high = _FIRST_PRICES_IN_FEN.get(security.kind, (9900, 10200))
        return Decimal(self._random.randint(low, high)) / 100

    def _next_level(self, security: Security, day: date) -> Decimal:
        level, step = self._levels[security], self._step(_MOVES[security.kind])
        if security.bond and (security.ends_on - day).days < _PULL_TO_PAR_DAYS:
            level = (level + PAR) / 2
        if security.kind is Kind.STOCK and EXCHANGE.is_open(day) and not self._random.randrange(_DAYS_TO_A_LIMIT_MOVE):
            step = 1 + _DAILY_LIMIT * self._random.choice((1, -1))
        return rounded(level * self.trends.get(security, step), security.price_places)

    def _step(self, basis_points: int) -> Decimal:
        return 1 + Decimal(self._random.randint(-basis_points, basis_points)) / 10000
