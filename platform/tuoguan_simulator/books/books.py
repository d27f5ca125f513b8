"""One fund's balances, moved a calendar day at a time."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from math import floor

from tuoguan_simulator.books.dues import INSTRUCTED, SETTLED_ONE_BY_ONE, Cause, Due
from tuoguan_simulator.books.valuation import share_out, worth
from tuoguan_simulator.model.calendars import DAY, EXCHANGE, add_months, days_in_year
from tuoguan_simulator.model.funds import BANK_INTEREST, INTEREST_DAYS_IN_YEAR, Amendment, Fund, FundType
from tuoguan_simulator.model.money import YUAN, ZERO, quotient, rounded
from tuoguan_simulator.model.records import (
    Action,
    ActionKind,
    ClassNav,
    Confirmation,
    CurrencyDeal,
    Distribution,
    Income,
    Prices,
    Trade,
)
from tuoguan_simulator.model.securities import PAR, Kind, Market, Security

NAV_PLACES = 4


@dataclass(frozen=True)
class Close:
    day: date
    values: Mapping[Security, Decimal]
    navs: Mapping[str, ClassNav]

    @property
    def net_assets(self) -> Decimal:
        return sum((nav.net_assets for nav in self.navs.values()), ZERO)


class Books:
    """`dues` are positive when money is to come in. `previous` is the close that the open days start from."""

    def __init__(self, fund: Fund, held: Mapping[Security, Decimal], cash: Mapping[str, Decimal], opening: Close):
        self.fund = fund
        self.held = dict(held)
        self.cash = dict(cash)
        self.units = {name: nav.units for name, nav in opening.navs.items()}
        self.dues: dict[Due, Decimal] = defaultdict(Decimal)
        self.interest = ZERO
        self.margin = ZERO  # the futures account, less the contract value of what was bought through it
        self.amendments: list[Amendment] = []
        self.nav_places: dict[date, int] = {}
        self.closes = {opening.day: opening}
        self.start_from(opening.day)

    def start_from(self, day: date) -> None:
        self.previous = self.closes[day]
        self._bases = {name: nav.net_assets for name, nav in self.previous.navs.items()}
        self._own_fees = dict.fromkeys(self._bases, ZERO)

    def management_rate(self, day: date) -> Decimal:
        rates = [each.management for each in self.amendments if each.applies_from <= day]
        return rates[-1] if rates else self.fund.management

    def charge_fees(self, day: date) -> None:
        fund = self.fund
        funds_held = self.previous.values.items() if fund.type in (FundType.FOF, FundType.FEEDER) else ()
        own_managed = sum(value for security, value in funds_held if security.issuer == fund.manager)
        own_kept = sum(value for security, value in funds_held if security.fund_custodian == fund.custodian)
        self._charge(Cause.MANAGEMENT_FEE, day, self.previous.net_assets - own_managed, self.management_rate(day))
        self._charge(Cause.CUSTODY_FEE, day, self.previous.net_assets - own_kept, fund.custody)
        if fund.sales_service:
            base = self.previous.navs["C"].net_assets
            self._own_fees["C"] += self._charge(Cause.SALES_SERVICE_FEE, day, base, fund.sales_service)
        if fund.daily_cost:
            self.dues[Due(date.max, Cause.ACCRUED_COST)] -= fund.daily_cost

    def _charge(self, cause: Cause, day: date, base: Decimal, rate: Decimal) -> Decimal:
        fee = quotient(max(base, ZERO) * rate, days_in_year(day))
        month_end = add_months(day.replace(day=1), 1) - DAY
        self.dues[Due(EXCHANGE.after(month_end, self.fund.fee_day), cause, f"{day.year}年{day.month}月")] -= fee
        return fee

    def collect_from_debtors(self, day: date) -> None:
        """The coupons and the principal that their terms give on this day."""
        for security, quantity in list(self.held.items()):
            if security.loan and security.loan.maturity == day:
                self.dues[_income(security, day)] += self.held.pop(security) + security.loan.interest(quantity, day)
            elif security.bond and security.bond.pays_on(day):
                self.dues[_income(security, day)] += rounded(quantity * security.bond.coupon)
                if day == security.bond.maturity:
                    self.dues[_income(security, day)] += self.held.pop(security) * PAR

    def book_income(self, income: Income) -> None:
        if income.security in self.held:
            self.dues[_unpaid_income(income.security)] += quotient(self.held[income.security] * income.per_10000, 10000)

    def carry_into_units(self, money_fund: Security) -> Decimal:
        """Its unpaid income, which is returned."""
        income = self.dues.pop(_unpaid_income(money_fund))
        self.held[money_fund] += income
        return income

    def book_action(self, action: Action) -> None:
        """Rights are booked when they are taken up, as a purchase."""
        security = action.security
        if security not in self.held:
            return
        earned = self.held[security] * action.rate
        if action.kind is ActionKind.BONUS_SHARES:
            self.held[security] += floor(earned)
        elif action.pay_date:
            cause = Cause.CONNECT_DIVIDEND if security.kind is Kind.CONNECT_STOCK else Cause.INCOME
            self.dues[Due(action.pay_date, cause, security.code, security.currency)] += rounded(earned)
        if action.kind is ActionKind.CALL:
            del self.held[security]

    def book_trade(self, trade: Trade) -> None:
        security = trade.security
        self.held[security] = self.held.get(security, 0) + trade.quantity
        if not self.held[security]:
            del self.held[security]
        if security.kind is Kind.INDEX_FUTURE:
            self.margin += trade.cash
        elif cause := SETTLED_ONE_BY_ONE.get(security.market):
            self.dues[Due(trade.settles, cause, trade.ref)] += trade.cash
        else:
            self.dues[Due(trade.settles, Cause.CLEARING, security.market, trade.currency)] += trade.cash
        if security.bond and security.market is Market.INTERBANK:
            coupon_date = security.bond.period(trade.day)[1]
            if coupon_date <= trade.settles:  # the seller is still the holder on its eve, and keeps the coupon
                self.dues[_income(security, coupon_date)] -= rounded(trade.quantity * security.bond.coupon)

    def book_currency_deal(self, deal: CurrencyDeal) -> None:
        self.dues[Due(deal.settles, Cause.CURRENCY_DEAL, deal.ref, "USD")] += deal.dollars
        self.dues[Due(deal.settles, Cause.CURRENCY_DEAL, deal.ref)] += deal.yuan

    def book_confirmation(self, confirmation: Confirmation) -> None:
        if confirmation.is_subscription:
            amount, lag = confirmation.amount, self.fund.subscription_lag
        else:
            amount, lag = -confirmation.amount, self.fund.redemption_lag
        self.units[confirmation.share_class] += confirmation.units
        self._bases[confirmation.share_class] += amount
        self.dues[Due(EXCHANGE.after(confirmation.ordered, lag), Cause.REGISTRAR)] += amount + confirmation.fee_to_fund

    def book_distribution(self, distribution: Distribution) -> None:
        for name, units in self.units.items():
            amount = rounded(units * distribution.per_unit)
            self._bases[name] -= amount
            self.dues[Due(distribution.pay_date, Cause.DISTRIBUTION)] -= amount
        self.dues[Due(distribution.pay_date, Cause.DISTRIBUTION)] += distribution.reinvested
        self.dues[Due(date.max, Cause.REINVESTMENT)] -= distribution.reinvested

    def book_reinvestment(self, distribution: Distribution) -> None:
        self.dues[Due(date.max, Cause.REINVESTMENT)] += distribution.reinvested
        self.units["A"] += quotient(distribution.reinvested, self.previous.navs["A"].unit_nav)
        self._bases["A"] += distribution.reinvested

    def to_instruct(self, day: date) -> dict[Due, Decimal]:
        """What is to be paid by this day, and waits for an instruction."""
        owed = sorted(self.dues.items())
        return {due: -amount for due, amount in owed if due.day <= day and due.cause in INSTRUCTED and amount < 0}

    def settle(self, day: date, prices: Prices) -> Iterator[tuple[Due, str, Decimal]]:
        """Move whatever needs no instruction, and yield each with the currency and the sum that moved."""
        waiting = self.to_instruct(day)
        for due in sorted(due for due in self.dues if due.day <= day and due not in waiting):
            currency, amount = due.currency, self.dues.pop(due)
            if due.cause is Cause.CONNECT_DIVIDEND:
                currency, amount = YUAN, prices.in_yuan(amount, currency)
            self.cash[currency] += amount
            if amount:
                yield due, currency, amount

    def pay(self, due: Due, amount: Decimal) -> None:
        """A negative amount is a payment that came back."""
        self.cash[YUAN] -= amount
        self.dues[due] += amount

    def receive_interest(self, amount: Decimal) -> None:
        self.cash[YUAN] += amount
        self.interest = ZERO

    def accrue_interest(self) -> None:
        self.interest += quotient(self.cash[YUAN] * BANK_INTEREST, INTEREST_DAYS_IN_YEAR)

    def free_cash(self, currency: str, by: date) -> Decimal:
        """What is left once all debts are paid, counting only the money that comes in before that day."""
        counted = (sum_ for due, sum_ in self.dues.items() if due.currency == currency and (sum_ < 0 or due.day < by))
        return sum(counted, self.cash[currency])

    def valued(self, day: date, prices: Prices) -> Close:
        """The close that these prices would give. Nothing is changed."""
        values = {each: worth(self.fund, each, quantity, day, prices) for each, quantity in self.held.items()}
        money = [prices.in_yuan(amount, currency) for currency, amount in self.cash.items()]
        # An expense is a cost only once it is paid.
        money += [prices.in_yuan(s, due.currency) for due, s in self.dues.items() if due.cause is not Cause.EXPENSE]
        shares = share_out(sum([*values.values(), *money], self.interest + self.margin), self._bases, self._own_fees)
        places = self.nav_places.get(day, NAV_PLACES)
        navs = {
            name: ClassNav(self.fund, name, day, shares[name], units, quotient(shares[name], units, places))
            for name, units in self.units.items()
        }
        return Close(day, values, navs)

    def close(self, day: date, prices: Prices) -> None:
        self.closes[day] = self.valued(day, prices)


def _unpaid_income(money_fund: Security) -> Due:
    return Due(date.max, Cause.MONEY_FUND_INCOME, money_fund.code)


def _income(security: Security, day: date) -> Due:
    return Due(security.calendar.on_or_after(day), Cause.INCOME, security.code, security.currency)
