"""Securities, and the interest of bonds."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction

from tuoguan_simulator.model.calendars import (
    DAY,
    EXCHANGE,
    HONG_KONG,
    NEW_YORK,
    STATE,
    Calendar,
    add_months,
    days_after,
)
from tuoguan_simulator.model.money import YUAN, quotient, rounded

PAR = Decimal(100)
FUTURES_MULTIPLIER = 300


class Kind(StrEnum):
    STOCK = "stock"
    CONNECT_STOCK = "connect_stock"
    GOVERNMENT_BOND = "government_bond"
    CORPORATE_BOND = "corporate_bond"
    ABS = "abs"
    FUND = "fund"
    INDEX_FUTURE = "index_future"
    REVERSE_REPO = "reverse_repo"
    TERM_DEPOSIT = "term_deposit"


class Market(StrEnum):
    SHANGHAI = "SH"
    SHENZHEN = "SZ"
    HONG_KONG = "HK"
    INTERBANK = "IB"
    UNLISTED_FUNDS = "OF"
    NEW_YORK = "US"
    FUTURES = "CFE"
    DEPOSITS = "OTC"


MAINLAND_EXCHANGES = (Market.SHANGHAI, Market.SHENZHEN)
_CALENDARS = {Market.HONG_KONG: HONG_KONG, Market.INTERBANK: STATE, Market.DEPOSITS: STATE, Market.NEW_YORK: NEW_YORK}
_CURRENCIES = {Market.HONG_KONG: "HKD", Market.NEW_YORK: "USD"}


class DayCount(StrEnum):
    NO_LEAP = "nl/365"
    ACTUAL = "act/act"
    THIRTY = "30/360"


@dataclass(frozen=True)
class BondTerms:
    """A fixed coupon with whole periods. A unit is 100 of face."""

    start: date
    maturity: date
    rate: Decimal
    frequency: int
    day_count: DayCount

    @property
    def coupon(self) -> Decimal:
        return PAR * self.rate / self.frequency

    def period(self, day: date) -> tuple[date, date]:
        """The coupon date on or before the day, and the one after it."""
        months, back = 12 // self.frequency, 0
        while add_months(self.maturity, -months * back) > day:
            back += 1
        return add_months(self.maturity, -months * back), add_months(self.maturity, -months * (back - 1))

    def pays_on(self, day: date) -> bool:
        return self.period(day)[0] == day

    def accrued_at_close(self, day: date) -> Decimal:
        """Counting both ends."""
        return self._earned(*self.period(day), day + DAY)

    def accrued_before(self, day: date) -> Decimal:
        return self._earned(*self.period(day), day)

    def _earned(self, start: date, end: date, until: date) -> Decimal:
        yearly = Fraction(PAR * self.rate)
        if self.day_count is DayCount.ACTUAL:
            return rounded(Fraction(self.coupon) * (until - start).days / (end - start).days, 12)
        if self.day_count is DayCount.NO_LEAP:
            days = sum((day.month, day.day) != (2, 29) for day in days_after(start - DAY, until - DAY))
            return rounded(yearly * days / 365, 8)
        first = min(start.day, 30)
        last = min(until.day, 30) if first == 30 else until.day
        days = 360 * (until.year - start.year) + 30 * (until.month - start.month) + last - first
        return rounded(yearly * days / 360, 12)


@dataclass(frozen=True)
class LoanTerms:
    """Of a deposit or a reverse repo, which pays all of its interest at maturity."""

    start: date
    maturity: date
    rate: Decimal
    days_in_year: int

    def interest(self, principal: Decimal, day: date) -> Decimal:
        """At that day's close."""
        days = max((min(day + DAY, self.maturity) - self.start).days, 0)
        return quotient(principal * self.rate * days, self.days_in_year)


@dataclass(frozen=True)
class Security:
    code: str
    name: str
    kind: Kind
    issuer: str
    bond: BondTerms | None = None
    called_on: date | None = None  # which nobody is told until then
    quoted_full: bool = False  # its vendor gives a full price, and no interest
    fund_category: str = ""
    fund_custodian: str = ""
    loan: LoanTerms | None = None
    expires_on: date | None = None

    @property
    def digits(self) -> str:
        return self.code.partition(".")[0]

    @property
    def market(self) -> Market:
        return Market(self.code.partition(".")[2])

    @property
    def calendar(self) -> Calendar:
        return _CALENDARS.get(self.market, EXCHANGE)

    @property
    def currency(self) -> str:
        return _CURRENCIES.get(self.market, YUAN)

    @property
    def is_etf(self) -> bool:
        return self.kind is Kind.FUND and self.market in MAINLAND_EXCHANGES

    @property
    def is_money_fund(self) -> bool:
        return self.fund_category == "money"

    @property
    def multiplier(self) -> int:
        return FUTURES_MULTIPLIER if self.kind is Kind.INDEX_FUTURE else 1

    @property
    def ends_on(self) -> date:
        return self.called_on or self.expires_on or (self.bond.maturity if self.bond else date.max)

    @property
    def price_places(self) -> int:
        if self.kind in (Kind.STOCK, Kind.CONNECT_STOCK):
            return 2
        if self.kind is Kind.INDEX_FUTURE:
            return 1
        return 3 if self.market in MAINLAND_EXCHANGES else 4
