"""Purchases and sales of securities, at moving average cost with fees expensed."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache, partial

from tuoguan.core import chart
from tuoguan.core.booking.books import Books, Place
from tuoguan.core.booking.debt import leave_coupon_with_seller, leave_principal_with_seller
from tuoguan.core.booking.forwards import book_forward_trade
from tuoguan.core.booking.futures import book_future_trade
from tuoguan.core.booking.holdings import change_holding, dispose, require_held
from tuoguan.core.booking.prepayments import settle_row
from tuoguan.core.booking.trade_sums import net_cash, trade_sums
from tuoguan.core.calendars import EXCHANGE, Calendars, own_calendar
from tuoguan.core.facts import Trade
from tuoguan.core.instruments import BORROWINGS, FORWARDS, FUTURES, LOANS, Instrument, InstrumentKind
from tuoguan.core.interest import after_tax
from tuoguan.core.journal import Line
from tuoguan.core.kinds import Effect, Side
from tuoguan.core.money import ONE, ZERO, to_fen, total
from tuoguan.core.problems import refusal
from tuoguan.core.sections.settlement import Cycle, SettlementTerms
from tuoguan.core.sides import is_on_long_side
from tuoguan.core.state import Slot

Deal = tuple[Trade, Instrument]
_EXCHANGES = ("SH", "SZ", "BJ", "CFE")


def book_trades(books: Books, trades: Sequence[Trade]) -> None:
    if not trades:
        return
    deals = [(trade, books.dealt_in(trade.instrument, trade.source)) for trade in trades]
    deals.sort(key=lambda deal: _order(books, *deal))
    places = [books.place_of(instrument) for _, instrument in deals]
    was_shut = cache(partial(_was_shut, books.market.calendars))
    for (trade, instrument), place, due in zip(deals, places, _settle_dates(books, deals, places), strict=True):
        if was_shut(place.market, place.market not in _EXCHANGES and instrument.is_overseas, trade.trade_date):
            _flag_the_day(books, trade)
        if instrument.kind in FUTURES:
            book_future_trade(books, trade, instrument)
        elif instrument.kind in FORWARDS:
            book_forward_trade(books, trade, instrument, due)
        else:
            _book_security_trade(books, _with_interest(books, trade, instrument, due), instrument, due)


def _order(books: Books, trade: Trade, instrument: Instrument) -> tuple[object, ...]:
    """A day's additions come before its disposals, so the order of rows in a file cannot matter.

    A contract that is turned round has the side that was held dealt with first.
    """
    if not trade.effect:
        return trade.trade_date, False, (trade.side == Side.SELL) != (instrument.kind in BORROWINGS), trade.ref
    other_side = is_on_long_side(trade) != (books.position(instrument).quantity >= 0)
    return trade.trade_date, other_side, trade.effect == Effect.CLOSE, trade.ref


def _was_shut(calendars: Calendars, market: str, is_overseas: bool, day: date) -> bool:
    """A trade abroad may be dated by the clock at home."""
    name = "" if is_overseas else EXCHANGE if market in _EXCHANGES else own_calendar(market)
    return bool(name) and not calendars[name].is_open(day)


def _flag_the_day(books: Books, trade: Trade) -> None:
    books.flag(
        "not_a_trading_day",
        trade.ref,
        f"trade {trade.ref} is dated {trade.trade_date}, when the exchange was closed",
        f"交易 {trade.ref} 的成交日期 {trade.trade_date} 不是交易日",
        source=trade.source,
    )


def _settle_dates(books: Books, deals: Sequence[Deal], places: Sequence[Place]) -> list[date]:
    terms, calendars = books.terms.section(SettlementTerms), books.market.calendars
    cycles: dict[Place, Cycle] = {}
    nets: dict[object, Decimal] = defaultdict(Decimal)
    for (trade, instrument), place in zip(deals, places, strict=True):
        if trade.settle_date:
            continue
        if place not in cycles:
            cycles[place] = terms.cycle(instrument)
        if cycles[place].netted:
            nets[trade.trade_date, place.market] += net_cash(trade, *trade_sums(trade, instrument))

    @cache
    def settles(day: date, side: str, place: Place) -> date:
        if cycles[place].netted:
            side = Side.SELL if nets[day, place.market] > 0 else Side.BUY
        return cycles[place].settles(side, day, calendars)

    placed = zip(deals, places, strict=True)
    return [trade.settle_date or settles(trade.trade_date, trade.side, place) for (trade, _), place in placed]


def _with_interest(books: Books, trade: Trade, instrument: Instrument, due: date) -> Trade:
    """A trade that gives no accrued interest takes it from the instrument's terms, if it has them."""
    if trade.accrued is not None or (schedule := books.market.schedule(instrument)) is None:
        return trade
    if instrument.kind in LOANS and trade.trade_date <= schedule.start:
        return replace(trade, accrued=ZERO)  # a new loan is paid out at its principal, whenever it settles
    if books.terms.method_for(instrument.kind)[0] == "close_less_interest":
        return trade  # the price has the interest in it
    return replace(trade, accrued=schedule.accrued_in_trade(trade.trade_date, due))


def _book_security_trade(books: Books, trade: Trade, instrument: Instrument, due: date) -> None:
    held, currency = books.position(instrument).quantity, books.place_of(instrument).currency
    sells = trade.side == Side.SELL
    writes = not held and sells and trade.effect == Effect.OPEN and instrument.kind == InstrumentKind.OPTION
    is_short = held < ZERO or writes or instrument.kind in BORROWINGS
    if reduces := sells != is_short:
        what = f"trade {trade.ref} {'sells' if sells else 'buys back'}"
        require_held(instrument, abs(held), trade.quantity, what, trade.ref, trade.source)
    if instrument.kind in LOANS:
        _check_loan(books, trade, instrument, reduces)
    principal, accrued = trade_sums(trade, instrument)
    cash = settle_row(books, trade, instrument, net_cash(trade, principal, accrued), due)
    if trade.commission:
        cash.append(books.move(Slot(chart.COMMISSION_OWED, trade.counterparty, currency), -trade.commission))
    fees = books.in_yuan(trade.fees, currency)
    paid, change = -total([line.amount for line in cash]) - fees, -trade.quantity if sells else trade.quantity
    interest = books.in_yuan(_interest_in(books, trade, instrument, accrued), currency)
    if sells:
        interest = ZERO - interest
    if reduces:
        lines = dispose(books, instrument, -change, -paid, ZERO - interest)
    else:
        lines = change_holding(books, instrument, change, paid - interest, interest)
    books.post(trade.side, [*lines, Line(chart.TRADING_COSTS, fees, instrument.code), *cash], trade.source)
    leave_coupon_with_seller(books, trade, instrument, due)
    leave_principal_with_seller(books, trade, instrument, due)


def _interest_in(books: Books, trade: Trade, instrument: Instrument, accrued: Decimal) -> Decimal:
    """What of the sum is carried as interest. Tax that will be withheld from it is part of the cost."""
    if trade.accrued is None and (schedule := books.market.schedule(instrument)):
        return to_fen(trade.quantity * schedule.accrued(trade.trade_date))
    return to_fen(after_tax(accrued, instrument)) if accrued else ZERO


def _check_loan(books: Books, trade: Trade, instrument: Instrument, reduces: bool) -> None:
    code = instrument.code
    if trade.price != ONE and (books.market.schedule(instrument) or code not in books.market.quotes):
        raise refusal(
            f"trade {trade.ref}: for a deposit, repo or loan, the quantity is the principal and the price is 1",
            f"交易 {trade.ref}：存款、回购和借款的数量为本金，价格为 1",
            source=trade.source,
        )
    if reduces and instrument.early_withdrawal is False and trade.trade_date < (instrument.maturity or date.max):
        books.flag(
            "drawn_early",
            code,
            f"{code} was drawn early, which its terms do not allow",
            f"{code} 不可提前支取却被提前支取",
        )
