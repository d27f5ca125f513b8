"""Add to a holding, or take from it at moving average cost. Each function returns the lines to post."""

from datetime import date
from decimal import Decimal

from tuoguan.core import chart
from tuoguan.core.booking.books import Books
from tuoguan.core.facts import Trade
from tuoguan.core.instruments import BORROWINGS, LOANS, Instrument
from tuoguan.core.journal import Line
from tuoguan.core.money import YUAN, ZERO, plain, to_fen
from tuoguan.core.payments.sums import DEALT_ONE_BY_ONE, deal_detail, deal_of_trade
from tuoguan.core.problems import refusal
from tuoguan.core.sections.settlement import SettlesOn, settlement_currency
from tuoguan.core.state import Position, Slot


def gain_accounts(kind: str, currency: str) -> tuple[str, str]:
    """Where a realised gain goes, and an unrealised one. A foreign deposit's are exchange gains."""
    if kind in LOANS and currency != YUAN:
        return chart.EXCHANGE_GAIN, chart.EXCHANGE_GAIN
    return chart.TRADING_GAIN, chart.FAIR_VALUE_CHANGE


def interest_account(kind: str) -> str:
    if kind in LOANS:
        return chart.INTEREST_EXPENSE if kind in BORROWINGS else chart.INTEREST_INCOME
    return chart.BOND_INTEREST


def change_holding(
    books: Books,
    instrument: Instrument,
    quantity: Decimal = ZERO,
    cost: Decimal = ZERO,
    interest: Decimal = ZERO,
    gain: Decimal = ZERO,
) -> list[Line]:
    code, held = instrument.code, books.position(instrument)
    books.positions[code] = held.carried_at(
        held.quantity + quantity if quantity else held.quantity,
        held.cost + cost,
        held.value + cost + gain,
        held.interest + interest,
    )
    lines = [Line(held.account + chart.COST, cost, code, quantity or None)]
    if interest:
        lines.append(Line(held.account + chart.ACCRUED, interest, code))
    if gain:
        lines.append(Line(held.account + chart.GAIN, gain, code))
    return lines


def share_of(position: Position, part: Decimal, whole: Decimal) -> tuple[Decimal, Decimal, Decimal]:
    """That share of the cost, of the interest and of the unrealised gain."""
    cost, gain = position.cost, position.value - position.cost
    return to_fen(cost * part / whole), to_fen(position.interest * part / whole), to_fen(gain * part / whole)


def dispose(
    books: Books, instrument: Instrument, quantity: Decimal, proceeds: Decimal, interest: Decimal | None = None
) -> list[Line]:
    """Give up `quantity` for `proceeds` in yuan, of which `interest` is interest: by default, what has accrued."""
    position = books.position(instrument)
    cost, accrued, gain = share_of(position, quantity, position.quantity)
    interest = accrued if interest is None else interest
    lines = change_holding(books, instrument, -quantity, -cost, -interest, -gain)
    return [*lines, *realise(instrument, proceeds - interest - cost, gain)]


def realise(instrument: Instrument, profit: Decimal, unrealised: Decimal) -> list[Line]:
    """Book the profit over cost, and take back what of it had been booked as unrealised."""
    on_sale, on_valuation = gain_accounts(instrument.kind, instrument.currency)
    return [Line(on_sale, -profit, instrument.code), Line(on_valuation, unrealised, instrument.code)]


def move_holding(
    books: Books, old: Instrument, new: Instrument, quantity: Decimal, part: Decimal | None = None
) -> list[Line]:
    """One holding, or a `part` of it, becomes `quantity` of another, and nothing is realised."""
    held = books.position(old)
    part = held.quantity if part is None else part
    parts = share_of(held, part, held.quantity)
    taken = change_holding(books, old, -part, *(-each for each in parts))
    return taken + change_holding(books, new, quantity, *parts)


def clear(
    books: Books,
    instrument: Instrument,
    amount: Decimal,
    due: date,
    kind: str,
    source: str,
    trade: Trade | None = None,
    value: Decimal | None = None,
) -> Line:
    """Cash that the instrument's market will pay on `due`, or take when negative."""
    (market, venue, currency), deal = books.place_of(instrument), ""
    if _stands_alone(books, venue, trade.trade_date if trade else due):
        deal = deal_of_trade(trade.trade_date, trade.ref) if trade else instrument.code
    slot = Slot(chart.CLEARING, deal_detail(market, deal), currency, due)
    return books.fall_due(slot, amount, venue, kind, source, value, deal)


def _stands_alone(books: Books, venue: str, day: date) -> bool:
    """Interbank deals are never netted. Others are kept apart only where each waits for its own payment."""
    return venue == "interbank" or (venue in DEALT_ONE_BY_ONE and books.settling.on(day) != SettlesOn.DUE_DAY)


def in_settlement_currency(books: Books, instrument: Instrument, amount: Decimal) -> Decimal:
    """Stock Connect is priced in Hong Kong dollars and paid for in yuan."""
    return (
        amount if settlement_currency(instrument) == instrument.currency else books.in_yuan(amount, instrument.currency)
    )


def require_held(instrument: Instrument, held: Decimal, quantity: Decimal, what: str, ref: str, source: str) -> None:
    if quantity > held:
        code = instrument.code
        raise refusal(
            f"{what} {plain(quantity)} of {code}, more than the {plain(held)} held",
            f"交易 {ref} 卖出 {code} {plain(quantity)}，超过持仓 {plain(held)}",
            code="oversold",
            source=source,
        )
