"""Investors' orders, which the registrar confirms at the unit NAV of their day."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import count

from tuoguan_simulator.books.books import Books
from tuoguan_simulator.model.calendars import EXCHANGE
from tuoguan_simulator.model.money import YUAN, ZERO, percent, quotient, rounded
from tuoguan_simulator.model.records import Confirmation
from tuoguan_simulator.plan import Plan

LARGE_REDEMPTION_PLACES = 8
_SUBSCRIPTION_FEE, _REDEMPTION_FEE, _KEPT_BY_THE_FUND = percent("0.6"), percent("0.5"), percent(25)


@dataclass(frozen=True)
class _Order:
    day: date
    share_class: str
    yuan: Decimal = ZERO  # subscribed
    units: Decimal = ZERO  # redeemed


class Registrar:
    """One fund's register."""

    def __init__(self, plan: Plan, books: Books) -> None:
        self._books, self._gathered = books, plan.redemptions_gathered
        self._random = plan.random(f"investors {books.fund.code}")
        self._orders: list[_Order] = []
        self._serials = count(1)

    def take_orders(self, day: date) -> None:
        for name, nav in self._books.previous.navs.items():
            if self._random.random() < 0.5:
                self._orders.append(_Order(day, name, yuan=rounded(nav.net_assets * self._small_share())))
            share = self._small_share() * self._gathered
            if self._random.random() < 0.4 / self._gathered and self._can_pay(nav.net_assets * share, day):
                self._orders.append(_Order(day, name, units=rounded(nav.units * share)))

    def take_large_redemption(self, day: date, yuan: Decimal) -> bool:
        """The investor waits until the manager has raised the cash. That day's unit NAV has more places."""
        if not self._can_pay(yuan * percent(110), day):
            return False
        self._orders.append(_Order(day, "A", units=quotient(yuan, self._books.previous.navs["A"].unit_nav)))
        self._books.nav_places[day] = LARGE_REDEMPTION_PLACES
        return True

    def confirm(self, day: date) -> Iterator[Confirmation]:
        fund = self._books.fund
        for order in [each for each in self._orders if EXCHANGE.after(each.day, fund.confirmation_lag) == day]:
            self._orders.remove(order)
            unit_nav = self._books.closes[order.day].navs[order.share_class].unit_nav
            if order.yuan:
                units, amount, kept = quotient(order.yuan, unit_nav), order.yuan, ZERO
                charge = rounded(amount * _SUBSCRIPTION_FEE) if order.share_class == "A" else ZERO
            else:
                units, amount = -order.units, rounded(order.units * unit_nav)
                charge = rounded(amount * _REDEMPTION_FEE)
                kept = rounded(charge * _KEPT_BY_THE_FUND)
            ref = f"{fund.code}{next(self._serials):06}"
            yield Confirmation(fund, ref, order.share_class, order.day, day, units, amount, charge, kept)

    def unconfirmed_redemptions(self) -> Decimal:
        navs = self._books.previous.navs
        return sum((order.units * navs[order.share_class].unit_nav for order in self._orders), ZERO)

    def _can_pay(self, yuan: Decimal, day: date) -> bool:
        free = self._books.free_cash(YUAN, EXCHANGE.after(day, self._books.fund.redemption_lag))
        return free - self.unconfirmed_redemptions() > yuan

    def _small_share(self) -> Decimal:
        return Decimal(self._random.randint(500, 6000)) / 1_000_000
