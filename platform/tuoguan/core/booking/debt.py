"""What a bond, deposit or repo pays: coupons, parts of its principal, and all of it at the end."""

from datetime import date, timedelta
from decimal import Decimal

from tuoguan.core import chart
from tuoguan.core.booking.books import Books
from tuoguan.core.booking.holdings import change_holding, clear, dispose, realise, share_of
from tuoguan.core.calendars import DAY
from tuoguan.core.facts import Event, Trade
from tuoguan.core.instruments import BORROWINGS, Instrument
from tuoguan.core.interest import SAME_PAYMENT, Schedule, repaid_by
from tuoguan.core.kinds import EventKind
from tuoguan.core.money import HUNDRED, ONE, ZERO, to_fen
from tuoguan.core.payments.kinds import EXCHANGES
from tuoguan.core.sections.settlement import SettlementTerms
from tuoguan.core.state import Slot
from tuoguan.core.venues import venue_of


def pay_day(books: Books, instrument: Instrument, due: date) -> date:
    """A payment that falls on a holiday of the instrument's market is made on its next open day."""
    return books.market.calendars[books.terms.section(SettlementTerms).cycle(instrument).calendar].next_or_same(due)


def convert_accrued_interest(books: Books) -> None:
    """What the exchange rate does to interest that had accrued is no interest, and bears no VAT."""
    for held in sorted([each for each in books.positions.values() if each.interest and each.fx_rate != ONE]):
        instrument = books.market.instrument(held.instrument)
        if books.market.rate(instrument.currency) != held.fx_rate:
            gain = books.in_yuan(to_fen(held.interest / held.fx_rate), instrument.currency) - held.interest
            books.post_against("exchange_gain", change_holding(books, instrument, interest=gain), chart.EXCHANGE_GAIN)


def book_scheduled_coupons(books: Books, after: date, through: date) -> None:
    """Coupons from the terms. One that is also announced is booked once, on the earlier of its two dates."""
    for instrument in books.held_among(books.market.with_interest_terms):
        if schedule := books.market.schedule(instrument):
            for due in schedule.coupon_dates[:-1]:
                if after < due <= through:
                    _book_scheduled_coupon(books, schedule, due, books.positions[instrument.code].quantity)


def leave_coupon_with_seller(books: Books, trade: Trade, instrument: Instrument, settles: date) -> None:
    """Off the exchanges a coupon goes to whoever holds the bond, by settlement, on its eve.

    The buyer will be credited with it like any holder, so it is taken from the buyer now and given to the seller.
    """
    schedule = books.market.schedule(instrument)
    if schedule is None or settles <= trade.trade_date or venue_of(instrument) in EXCHANGES:
        return
    for due in (each for each in schedule.coupon_dates[:-1] if trade.trade_date < each <= settles):
        announced = schedule.announced(due, "coupon")
        rate = announced.rate if announced else schedule.coupon(due)
        is_paid_for = (trade.accrued or ZERO) > rate / 2
        if not (is_paid_for or schedule.defaulted_by(due) or (announced and announced.ex_date <= trade.trade_date)):
            paid_on = (announced and announced.pay_date) or pay_day(books, instrument, due)
            slot = Slot(chart.INTEREST_DUE, instrument.code, instrument.currency, paid_on)
            cash = books.fall_due(slot, -to_fen(trade.signed_quantity * rate), "income", "coupon", trade.source)
            books.post("coupon", [cash, *change_holding(books, instrument, interest=-cash.amount)], trade.source)


def leave_principal_with_seller(books: Books, trade: Trade, instrument: Instrument, settles: date) -> None:
    """As a coupon, so an instalment of principal, unless the price shows that the buyer pays for it."""
    events = books.market.bond_events.get(instrument.code)
    if not events or venue_of(instrument) in EXCHANGES:
        return
    for event in (each for each in events if each.kind == EventKind.PRINCIPAL_REPAYMENT):
        left = HUNDRED - repaid_by(events, event.ex_date)
        if trade.trade_date < event.ex_date <= settles and left > 0 and trade.price < left + event.rate / 2:
            due, amount = (
                event.pay_date or pay_day(books, instrument, event.ex_date),
                trade.signed_quantity * event.rate,
            )
            cash = clear(books, instrument, -to_fen(amount), due, event.kind, event.source)
            is_bought = amount > 0
            lines = (
                change_holding(books, instrument, cost=-cash.amount)
                if is_bought
                else realise(instrument, cash.amount, ZERO)
            )
            books.post(event.kind, [cash, *lines], trade.source)


def _book_scheduled_coupon(books: Books, schedule: Schedule, due: date, quantity: Decimal) -> None:
    instrument, announced = schedule.instrument, schedule.announced(due, "coupon")
    if announced is None and not schedule.defaulted_by(due):
        _receive_coupon(books, instrument, quantity * schedule.coupon(due), pay_day(books, instrument, due), "")
    elif announced is not None and announced.ex_date > due:
        _receive_coupon(books, instrument, quantity * announced.rate, announced.pay_date or due, announced.source)


def book_announced_coupon(books: Books, event: Event, instrument: Instrument, quantity: Decimal) -> None:
    schedule = books.market.schedule(instrument)
    booked = [due for due in schedule.coupon_dates if due < event.ex_date] if schedule else []
    if not (schedule and booked and schedule.announced(booked[-1], "coupon") == event):
        _receive_coupon(books, instrument, quantity * event.rate, event.pay_date or event.ex_date, event.source)


def _receive_coupon(books: Books, instrument: Instrument, amount: Decimal, due: date, source: str) -> None:
    account = chart.INTEREST_DUE if amount >= 0 else chart.INTEREST_OWED
    slot = Slot(account, instrument.code, instrument.currency, due)
    cash = books.fall_due(slot, to_fen(amount), "income", "coupon", source)
    books.post("coupon", [cash, *change_holding(books, instrument, interest=-cash.amount)], source)


def repay_principal(books: Books, event: Event, instrument: Instrument, quantity: Decimal) -> None:
    """The units stay, each with less face value. The share of the cost that was repaid is released."""
    schedule, eve = books.market.schedule(instrument), event.ex_date - DAY
    face = (
        schedule.face(eve) if schedule else HUNDRED - repaid_by(books.market.bond_events.get(event.instrument, ()), eve)
    )
    if event.rate >= face:
        if schedule and abs(event.ex_date - schedule.maturity) <= SAME_PAYMENT:
            _book_scheduled_coupon(books, schedule, schedule.maturity, quantity)
        redeem(books, event, instrument, quantity)
        return
    cost, _, gain = share_of(books.position(instrument), event.rate, face)
    due = event.pay_date or pay_day(books, instrument, event.ex_date)
    cash = clear(books, instrument, to_fen(quantity * event.rate), due, event.kind, event.source)
    lines = change_holding(books, instrument, cost=-cost, gain=-gain)
    books.post(event.kind, [cash, *lines, *realise(instrument, cash.amount - cost, gain)], event.source)


def redeem(books: Books, event: Event, instrument: Instrument, quantity: Decimal) -> None:
    """A call, or a maturity that is announced. The event's rate is all that a unit is paid."""
    quantity, due = books.position(instrument).quantity, event.pay_date or pay_day(books, instrument, event.ex_date)
    coupon = ZERO if event.kind == EventKind.PRINCIPAL_REPAYMENT else _coupon_in(books, event, instrument)
    cash = clear(books, instrument, to_fen(quantity * (event.rate - coupon)), due, event.kind, event.source)
    interest = ZERO if coupon or event.kind == EventKind.PRINCIPAL_REPAYMENT else None
    books.post(event.kind, [cash, *dispose(books, instrument, quantity, cash.amount, interest)], event.source)


def _coupon_in(books: Books, event: Event, instrument: Instrument) -> Decimal:
    """A coupon that has just been booked by itself, if the event's rate plainly has it in it too."""
    schedule, events = books.market.schedule(instrument), books.market.bond_events.get(instrument.code, ())
    booked = [(each.ex_date, each.rate) for each in events if each.kind == EventKind.COUPON]
    if schedule:
        booked += [
            (due, schedule.coupon(due))
            for due in schedule.coupon_dates[:-1]
            if not schedule.announced(due, "coupon") and timedelta() <= event.ex_date - due <= SAME_PAYMENT
        ]
    rate = next((rate for day, rate in booked if timedelta() <= event.ex_date - day <= SAME_PAYMENT), ZERO)
    face = HUNDRED - repaid_by(events, event.ex_date)
    return rate if event.rate >= face + rate / 2 else ZERO


def mature(books: Books, schedule: Schedule) -> None:
    """The last coupon and the principal, unless the issuer has defaulted or an event says what is paid."""
    instrument, maturity = schedule.instrument, schedule.maturity
    announced = schedule.announced(maturity, "maturity", "call")
    if schedule.defaulted_by(books.day) or (announced and announced.ex_date > books.day):
        return
    quantity = books.positions[instrument.code].quantity
    principal, interest = to_fen(quantity * schedule.face(maturity)), ZERO
    if instrument.kind in BORROWINGS and not schedule.announced(maturity, "coupon"):
        interest = to_fen(quantity * schedule.coupon(maturity))  # the fund repays both in one transfer
    else:
        _book_scheduled_coupon(books, schedule, maturity, quantity)
    cash = clear(books, instrument, principal + interest, pay_day(books, instrument, maturity), "maturity", "")
    in_yuan = cash.amount - books.in_yuan(principal, instrument.currency) if interest else ZERO
    books.post("maturity", [cash, *dispose(books, instrument, quantity, cash.amount, in_yuan)])
