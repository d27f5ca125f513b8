"""Money that is paid for a security before the fund has it: units not yet confirmed, new issues and rights."""

from datetime import date
from decimal import Decimal

from tuoguan.core import chart
from tuoguan.core.booking.books import Books
from tuoguan.core.booking.holdings import clear, in_settlement_currency
from tuoguan.core.booking.trade_sums import net_cash, trade_sums
from tuoguan.core.facts import DayFacts, Exercise, Trade
from tuoguan.core.instruments import Instrument
from tuoguan.core.journal import Line
from tuoguan.core.kinds import PaymentKind
from tuoguan.core.money import ZERO, to_fen
from tuoguan.core.sections.settlement import settlement_currency
from tuoguan.core.state import Slot

PREPAID = "prepaid"


def prepaid_slot(code: str, currency: str, ref: str = "") -> Slot:
    """With no `ref`, for what was paid before any trade or exercise named it."""
    return Slot(chart.CLEARING, f"{PREPAID} {code} {ref}".strip(), currency)


def book_prepayments(books: Books, facts: DayFacts) -> None:
    for payment in (each for each in facts.payments if each.kind == PaymentKind.PREPAYMENT):
        ahead = books.move(prepaid_slot(payment.detail, payment.currency), payment.amount)
        cash = books.move(Slot(chart.BANK, currency=payment.currency), -payment.amount)
        books.post("payment", [ahead, cash], payment.source, moved_on=payment.date)
    for row in sorted(facts.paid_ahead, key=lambda row: (row.settle_date or date.min, row.ref)):
        instrument = books.market.instrument(row.instrument, row.source)
        if isinstance(row, Trade):
            amount = -net_cash(row, *trade_sums(row, instrument))
        else:
            amount = in_settlement_currency(books, instrument, to_fen(row.quantity * row.price))
        ahead = books.move(prepaid_slot(row.instrument, settlement_currency(instrument), row.ref), amount)
        paid = _pay(books, row, instrument, amount, row.settle_date or books.day, [""])
        books.post("prepayment", [ahead, *paid], row.source)


def settle_row(books: Books, row: Trade | Exercise, instrument: Instrument, amount: Decimal, due: date) -> list[Line]:
    """The cash of a trade or an exercise. A purchase first takes what was paid ahead, for it or its instrument."""
    if amount < ZERO:
        return _pay(books, row, instrument, -amount, due, [row.ref, ""])
    return [_clear(books, row, instrument, amount, due)]


def _pay(
    books: Books, row: Trade | Exercise, instrument: Instrument, amount: Decimal, due: date, refs: list[str]
) -> list[Line]:
    currency, lines = books.place_of(instrument).currency, []
    worth = books.in_yuan(amount, currency)
    for ref in refs:
        slot = prepaid_slot(row.instrument, currency, ref)
        if slot in books.balances and (used := min(amount, -books.owed(slot))) > 0:
            # The last part takes the rounding, so that the parts are worth what the whole is.
            value = worth if used == amount else books.in_yuan(used, currency)
            lines.append(books.move(slot, -used, -value))
            amount, worth = amount - used, worth - value
    return [*lines, _clear(books, row, instrument, -amount, due, -worth)] if amount else lines


def _clear(
    books: Books,
    row: Trade | Exercise,
    instrument: Instrument,
    amount: Decimal,
    due: date,
    value: Decimal | None = None,
) -> Line:
    if isinstance(row, Trade):
        return clear(books, instrument, amount, due, "trade", row.source, row, value)
    return clear(books, instrument, amount, due, row.action, row.source, value=value)
