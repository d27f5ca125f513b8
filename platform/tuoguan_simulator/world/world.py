"""The whole outside world, a calendar day at a time."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import count

from tuoguan_simulator.books.books import Books
from tuoguan_simulator.books.dues import Due
from tuoguan_simulator.model.calendars import DAY, EXCHANGE, HONG_KONG, NEW_YORK, days_after
from tuoguan_simulator.model.funds import AccountKind, Fund
from tuoguan_simulator.model.money import YUAN, ZERO, percent, rounded
from tuoguan_simulator.model.records import ActionKind, ClassNav
from tuoguan_simulator.model.securities import Market, Security
from tuoguan_simulator.plan import Agenda, Plan
from tuoguan_simulator.world.bank import Account, is_interest_day
from tuoguan_simulator.world.cast import cast_funds
from tuoguan_simulator.world.dealers import Deal, Dealer
from tuoguan_simulator.world.happenings import Event, Happenings, InterestPaid
from tuoguan_simulator.world.issuers import Issuers
from tuoguan_simulator.world.managers import Decisions, Managers
from tuoguan_simulator.world.markets import Markets
from tuoguan_simulator.world.opening import opening_books
from tuoguan_simulator.world.registrar import Registrar
from tuoguan_simulator.world.treasury import Treasurer

_LARGE_REDEMPTIONS_A_YEAR, _LARGE_REDEMPTION = 6, percent(14)
_CASH_ACCOUNTS = {YUAN: AccountKind.CUSTODY, "USD": AccountKind.OVERSEAS_CASH}


class World:
    """For each valuation day: `begin` it, `pay` what was instructed, and `finish` it."""

    def __init__(self, plan: Plan, funds: Sequence[Fund] = ()) -> None:
        """Without `funds`, it has one of each of the plan's types."""
        self.plan = plan
        self.funds = list(funds) or cast_funds(plan)
        self.managers = list(dict.fromkeys(fund.manager for fund in self.funds))
        self.markets = Markets(plan, list(dict.fromkeys(each for fund in self.funds for each in fund.portfolio)))
        self.today = Happenings(plan.take_on)
        self.previous_day = plan.take_on
        self.markets.move(plan.take_on, self.today, everything=True)
        self.books = {fund: opening_books(plan, fund, self.markets.prices) for fund in self.funds}
        self.accounts = {
            (fund, currency): Account(fund, fund.account(_CASH_ACCOUNTS[currency]), currency, balance)
            for fund, books in self.books.items()
            for currency, balance in books.cash.items()
        }
        self._issuers = Issuers(plan, self.markets)
        self._managers = Managers(plan, list(self.books.values()))
        refs = map(str, count(1_000_001))
        self._dealers = {fund: Dealer(plan, books, self.markets, refs) for fund, books in self.books.items()}
        self._treasurers = {fund: Treasurer(plan, books, self.markets, refs) for fund, books in self.books.items()}
        self._registrars = {fund: Registrar(plan, books) for fund, books in self.books.items()}
        self._agenda = Agenda(plan, {Event.LARGE_REDEMPTION: _LARGE_REDEMPTIONS_A_YEAR}, spare=4)
        self._random = plan.random("large redemptions")
        self._large_redemptions: dict[Fund, Decimal] = {}

    def begin(self, day: date) -> Decisions:
        """Live through the days since the last valuation day, up to this one's morning."""
        self.previous_day, self.today = self.today.day, Happenings(day)
        for books in self.books.values():
            books.start_from(self.previous_day)
        for idle in days_after(self.previous_day, day - DAY):
            self._live(idle)
        return self._managers.decide(day, self.today) if EXCHANGE.is_open(day) else Decisions()

    def pay(self, fund: Fund, due: Due, amount: Decimal, words: str, payment_id: str) -> None:
        """A negative amount is a payment that comes back."""
        self.books[fund].pay(due, amount)
        self.accounts[fund, YUAN].post(self.today.day, -amount, words, payment_id)

    def deal(self, fund: Fund, deal: Deal) -> None:
        """Have the fund's manager do this at the next session, and none of its usual dealing."""
        self._dealers[fund].next_deal = deal

    def finish(self) -> None:
        self._live(self.today.day)
        self._close()

    def correct_price(self, security: Security) -> None:
        """Of the day that has just finished, whose NAVs change with it."""
        quote = self.markets.correct(security, self.today.day)
        self.today.quotes = [quote if (q.security, q.day) == (security, quote.day) else q for q in self.today.quotes]
        self._close()

    def holders(self, security: Security) -> list[Fund]:
        """Those that hold it, or did at the close before."""
        return [fund for fund, books in self.books.items() if security in {*books.held, *books.previous.values}]

    def navs(self, day: date) -> list[ClassNav]:
        return [nav for books in self.books.values() for nav in books.closes[day].navs.values()]

    def _close(self) -> None:
        for books in self.books.values():
            books.close(self.today.day, self.markets.prices)

    def _live(self, day: date) -> None:
        self._count_the_calendar(day)
        actions = self._issuers.act(day, self.today)
        for action in actions:
            self.markets.go_ex(action)
        self.markets.move(day, self.today)
        for fund, books in self.books.items():
            books.charge_fees(day)
            books.collect_from_debtors(day)
            for income in (each for each in self.today.incomes if each.day == day):
                books.book_income(income)
            for action in actions:
                books.book_action(action)
                if action.kind is ActionKind.RIGHTS and action.security in books.held:
                    self.today.rights_taken_up.append(self._dealers[fund].take_up(action))
                    books.book_trade(self.today.rights_taken_up[-1])
        if EXCHANGE.is_open(day):
            self._hear_of_a_large_redemption(day)
            for books in self.books.values():
                self._confirm_orders(books, day)
                self._deal(books, day)
                self._take_orders(books.fund, day)
        for books in self.books.values():
            self._move_cash(books, day)

    def _count_the_calendar(self, day: date) -> None:
        is_weekday, events = day.weekday() < 5, self.today.events
        events[Event.HOLIDAY] += is_weekday and not EXCHANGE.is_open(day)
        events[Event.HOLIDAY_ABROAD] += EXCHANGE.is_open(day) and not (HONG_KONG.is_open(day) and NEW_YORK.is_open(day))
        events[Event.YEAR_END] += (day.month, day.day) == (12, 31)
        for security in self.markets.securities:
            if security.bond and day <= security.ends_on and security.bond.pays_on(day):
                events[Event.MATURITY if day == security.bond.maturity else Event.COUPON] += 1

    def _hear_of_a_large_redemption(self, day: date) -> None:
        fund = self._random.choice(self.funds)
        if self._agenda.is_due(Event.LARGE_REDEMPTION, day) and fund not in self._large_redemptions:
            self._agenda.strike_off(Event.LARGE_REDEMPTION)
            self._large_redemptions[fund] = rounded(self.books[fund].previous.net_assets * _LARGE_REDEMPTION)

    def _confirm_orders(self, books: Books, day: date) -> None:
        for confirmation in self._registrars[books.fund].confirm(day):
            books.book_confirmation(confirmation)
            self.today.confirmations.append(confirmation)
            self.today.events[Event.CONFIRMATION] += 1
        for distribution in self._managers.distributions:
            if (distribution.fund, distribution.ex_date) == (books.fund, day):
                books.book_distribution(distribution)
            elif (distribution.fund, distribution.pay_date) == (books.fund, day):
                books.book_reinvestment(distribution)

    def _deal(self, books: Books, day: date) -> None:
        fund, events = books.fund, self.today.events
        dealer, ordered = self._dealers[fund], self._registrars[fund].unconfirmed_redemptions()
        is_large = ordered > books.previous.net_assets * _LARGE_REDEMPTION / 2
        dealer.to_raise = self._large_redemptions.get(fund, ordered if is_large else ZERO)
        treasurer = self._treasurers[fund]
        carried = treasurer.carry_income(day)
        self.today.incomes_carried += carried
        hedge, loan = ([], []) if dealer.to_raise else (treasurer.hedge(day), treasurer.loan(day))
        events.update({Event.INCOME_CARRIED: len(carried), Event.FUTURES: bool(hedge), Event.LOAN: len(loan)})
        for trade in hedge or loan or dealer.trades(day):  # so that the day's trades are in one file
            books.book_trade(trade)
            self.today.trades.append(trade)
            events[Event.TRADE] += 1
            if (bond := trade.security.bond) and trade.security.market is Market.INTERBANK:
                events[Event.COUPON_ACROSS_SETTLEMENT] += bond.period(day)[1] <= trade.settles
        if deal := dealer.currency_deal(day):
            books.book_currency_deal(deal)
            self.today.currency_deals.append(deal)
            events[Event.CURRENCY_DEAL] += 1

    def _take_orders(self, fund: Fund, day: date) -> None:
        registrar = self._registrars[fund]
        if fund in self._large_redemptions and registrar.take_large_redemption(day, self._large_redemptions[fund]):
            del self._large_redemptions[fund]
            self.today.events[Event.LARGE_REDEMPTION] += 1
        registrar.take_orders(day)

    def _move_cash(self, books: Books, day: date) -> None:
        account = self.accounts[books.fund, YUAN]
        if is_interest_day(day):
            self.today.interest.append(InterestPaid(books.fund, day, account.pay_interest(day)))
            self.today.events[Event.BANK_INTEREST] += 1
            books.receive_interest(self.today.interest[-1].amount)
        for due, currency, amount in books.settle(day, self.markets.prices):
            self.accounts[books.fund, currency].post(day, amount, f"清算 {due.subject}".strip())
        account.end_day()
        books.accrue_interest()
