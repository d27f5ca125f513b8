"""One valuation day as a pure function. The real close, a restatement and a what-if all come through here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from tuoguan.core import chart
from tuoguan.core.booking.books import Books
from tuoguan.core.booking.capital import book_confirmations
from tuoguan.core.booking.cash import convert_balances, flag_overdrafts
from tuoguan.core.booking.classes import adopt_tails, class_states, share_between_classes
from tuoguan.core.booking.credit_loss import provide_for_credit_loss, release_provisions
from tuoguan.core.booking.daily_income import carry_income_into_units, distribute_income
from tuoguan.core.booking.days import book_holdings
from tuoguan.core.booking.distributions import book_distributions
from tuoguan.core.booking.fees import accrue_fees
from tuoguan.core.booking.forwards import book_exchanges
from tuoguan.core.booking.interest import book_cash_interest
from tuoguan.core.booking.payments import book_payments
from tuoguan.core.booking.plugin_accruals import book_accruals
from tuoguan.core.booking.price_flags import flag_doubtful_prices
from tuoguan.core.booking.revalue import revalue
from tuoguan.core.booking.settlement import settle
from tuoguan.core.booking.side_pockets import set_aside
from tuoguan.core.booking.vat import accrue_vat
from tuoguan.core.booking.vouchers import book_vouchers
from tuoguan.core.booking.year_end import carry_profit
from tuoguan.core.facts import DayFacts
from tuoguan.core.journal import Entry, Flag, Obligation
from tuoguan.core.kinds import ConfirmationKind
from tuoguan.core.market import Market
from tuoguan.core.money import total
from tuoguan.core.problems import refusal
from tuoguan.core.state import ClassState, State, assets_and_liabilities
from tuoguan.core.terms import TermsHistory


@dataclass(frozen=True, slots=True)
class DayResult:
    state: State
    entries: Sequence[Entry]
    obligations: Sequence[Obligation]
    flags: Sequence[Flag]


def close_day(
    previous: State, facts: DayFacts, history: TermsHistory, market: Market, *, flag_prices: bool = True
) -> DayResult:
    """A what-if, whose prices are bound to be old, saves the work of saying so with `flag_prices=False`."""
    books = Books(previous, history, market, facts.instructed_from)
    books.terms.fund_type.require_whole()
    accrue_fees(books, adopt_tails(books, facts.adjustments))
    release_provisions(books)
    book_holdings(books, facts)
    _book_capital(books, facts)
    book_exchanges(books, facts.exchanges)
    book_vouchers(books, facts.vouchers)  # first, since a payment may settle what one of them opens
    book_payments(books, facts.payments)
    settle(books, facts.remittances)
    revalue(books, facts.overrides, suspended=facts.valuation_suspended)
    provide_for_credit_loss(books)
    book_cash_interest(books, facts.payments)
    accrue_vat(books)
    convert_balances(books)
    set_aside(books, facts.side_pockets)
    book_accruals(books, facts.tables)
    distribute_income(books)
    carry_profit(books)
    flag_overdrafts(books)
    if facts.valuation_suspended:
        books.flag(
            "valuation_suspended", "", "valuation is suspended, so there is no unit NAV", "暂停估值，不计算单位净值"
        )
    elif flag_prices and not books.terms.heading.side_pocket_of:
        flag_doubtful_prices(books)
    assets, liabilities = assets_and_liabilities(books.positions.values(), books.balances)
    owned = share_between_classes(books, assets - liabilities)
    published = not facts.valuation_suspended and not books.terms.heading.side_pocket_of
    return proved_result(books, class_states(books, owned, facts.adjustments, published=published), assets, liabilities)


def _book_capital(books: Books, facts: DayFacts) -> None:
    """A distribution is on the units after the day's dealing, and is owed before it is reinvested."""
    carry_income_into_units(books, facts.confirmations)
    book_confirmations(
        books,
        [row for row in facts.confirmations if row.kind != ConfirmationKind.REINVESTMENT],
        facts.unrealised_shares,
    )
    book_distributions(books, facts.distributions)
    book_confirmations(books, [row for row in facts.confirmations if row.kind == ConfirmationKind.REINVESTMENT])


def proved_result(books: Books, classes: Mapping[str, ClassState], assets: Decimal, liabilities: Decimal) -> DayResult:
    """The day's result, once the ledger and the valuation have reached the same net assets by their own paths."""
    booked = total(amount for account, amount in books.ledger.items() if chart.on_balance_sheet(account))
    if booked != assets - liabilities:
        raise refusal(
            f"the ledger shows net assets of {booked} and the valuation {assets - liabilities}",
            f"账簿资产净值 {booked} 与估值资产净值 {assets - liabilities} 不一致",
            code="unbalanced",
        )
    ledger = {account: amount for account, amount in books.ledger.items() if amount}
    state = State(books.day, books.positions, books.balances, classes, ledger, assets, liabilities, books.memos)
    return DayResult(state, books.entries, books.obligations, list(dict.fromkeys(books.flags)))
