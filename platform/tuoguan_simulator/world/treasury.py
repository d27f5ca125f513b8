"""A manager's other deals: lending spare cash, hedging with futures, and taking a money fund's income as units."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from tuoguan_simulator.books.books import Books
from tuoguan_simulator.model.calendars import DAY, EXCHANGE
from tuoguan_simulator.model.funds import FundType
from tuoguan_simulator.model.money import YUAN, percent, rounded
from tuoguan_simulator.model.records import Trade
from tuoguan_simulator.model.securities import Kind, LoanTerms, Market, Security
from tuoguan_simulator.plan import Agenda, Plan
from tuoguan_simulator.world.happenings import Event
from tuoguan_simulator.world.markets import Markets

_YEARLY = {Event.LOAN: 20, Event.INCOME_CARRIED: 12}
_LENT, _CASH_BEFORE_LENDING = percent(1), percent("7.5")
_BONDS_BEFORE_LENDING = percent(84)  # a loan adds to total assets, of which bonds must be 80%
_CONTRACTS_SOLD, _DAYS_TO_ROLL, _FEE_FOR_A_CONTRACT = Decimal(2), 7, Decimal("27.60")
# The kind, its market, the days of its year, and the other side.
_LOANS = (
    (Kind.REVERSE_REPO, Market.INTERBANK, 365, "望江证券股份有限公司"),
    (Kind.TERM_DEPOSIT, Market.DEPOSITS, 360, "望江银行股份有限公司"),
)


class Treasurer:
    def __init__(self, plan: Plan, books: Books, markets: Markets, refs: Iterator[str]) -> None:
        self._books, self._markets, self._refs = books, markets, refs
        self._agenda = Agenda(plan, _YEARLY, spare=3)
        self._random = plan.random(f"treasurer {books.fund.code}")

    def loan(self, day: date) -> list[Trade]:
        """It may mature on any day."""
        books, start = self._books, EXCHANGE.after(day)
        has_cash = books.free_cash(YUAN, start) > books.previous.net_assets * _CASH_BEFORE_LENDING
        bonds = sum(self._markets.level(each) * quantity for each, quantity in books.held.items() if each.bond)
        has_room = bonds > books.previous.net_assets * _BONDS_BEFORE_LENDING
        if not (books.fund.type is FundType.BOND and self._agenda.is_due(Event.LOAN, day) and has_cash and has_room):
            return []
        self._agenda.strike_off(Event.LOAN)
        (kind, market, days_in_year, borrower), ref = self._random.choice(_LOANS), next(self._refs)
        rate = Decimal(self._random.randint(150, 260)) / 10000
        terms = LoanTerms(start, start + DAY * self._random.choice((3, 7, 14)), rate, days_in_year)
        security = Security(f"L{ref}.{market}", f"示例借款{ref}", kind, borrower, loan=terms)
        return [Trade(books.fund, ref, security, day, start, rounded(books.previous.net_assets * _LENT, 0), Decimal(1))]

    def hedge(self, day: date) -> list[Trade]:
        """Stay short of the nearest contract that is not about to expire."""
        futures = [each for each in self._books.fund.portfolio if each.kind is Kind.INDEX_FUTURE]
        wanted = next((each for each in futures if (each.ends_on - day).days > _DAYS_TO_ROLL), None)
        if wanted is None or wanted in self._books.held:
            return []
        closed = [self._future(each, day, _CONTRACTS_SOLD) for each in futures if each in self._books.held]
        return [*closed, self._future(wanted, day, -_CONTRACTS_SOLD)]

    def carry_income(self, day: date) -> list[Trade]:
        """Booked here. Never on a holiday's eve, when it is open whether the new units earn over the holiday."""
        money_funds = [each for each in self._books.held if each.is_money_fund]
        if not (self._agenda.is_due(Event.INCOME_CARRIED, day) and EXCHANGE.is_open(day + DAY)):
            return []
        self._agenda.strike_off(Event.INCOME_CARRIED)
        fund, carry = self._books.fund, self._books.carry_into_units
        return [Trade(fund, next(self._refs), each, day, day, carry(each), Decimal(1)) for each in money_funds]

    def _future(self, security: Security, day: date, quantity: Decimal) -> Trade:
        price = self._markets.level(security) + Decimal(self._random.randint(-60, 60)) / 5
        fee = abs(quantity) * _FEE_FOR_A_CONTRACT
        return Trade(self._books.fund, next(self._refs), security, day, day, quantity, price, commission=fee)
