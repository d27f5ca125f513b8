"""Each bond's accrued interest against its last, and against the coupons that were booked."""

from collections.abc import Iterator
from decimal import Decimal

from tuoguan.core.doubts.codes import DoubtCode, doubt
from tuoguan.core.doubts.day import CheckedDay, is_quoted
from tuoguan.core.doubts.prices import comparable_price
from tuoguan.core.facts import Event
from tuoguan.core.instruments import DEBT_SECURITIES, EQUITY_LINKED_BONDS
from tuoguan.core.journal import Flag
from tuoguan.core.kinds import EventKind
from tuoguan.core.money import ZERO, to_places
from tuoguan.core.state import Position

# All for 100 of face.
MOST_IN_A_DAY = Decimal("0.10")  # 36.5% a year
NOISE = Decimal("0.02")
LEAST_AFTER_TAX = Decimal("0.75")  # of the interest that had accrued
TELLING_ACCRUAL = Decimal("1.5")  # a clean price seldom rises by this much in a day
_UNTELLING = TELLING_ACCRUAL - NOISE


def coupon_doubts(day: CheckedDay) -> Iterator[Flag]:
    # A trade across a coupon date books its share of that coupon ahead, while the interest still accrues.
    of_trades = {trade.source for trade in day.facts.trades if trade.source}
    coupons = {
        line.detail: entry.source
        for entry in day.result.entries
        if entry.kind == EventKind.COUPON and entry.source not in of_trades
        for line in entry.lines
    }
    market = day.market
    for before, position in day.repriced:
        code = position.instrument
        if not (before.interest or position.interest) or (code not in coupons and _is_plain(before, position)):
            continue
        was, now = _accrued(before), _accrued(position)
        days = (market.day - (before.price_date or day.previous.date)).days
        is_ordinary = code not in coupons and was <= now <= was + days * MOST_IN_A_DAY
        if is_ordinary and not _looks_like_a_full_price(day, before, position, now):
            continue
        if market.instruments[code].kind in DEBT_SECURITIES and not market.in_default(code):
            yield from _against_the_last(day, before, position, was, now, days, coupons.get(code))


def _is_plain(before: Position, position: Position) -> bool:
    """An untraded bond that has accrued a little more, and too little to be seen in its price. It needs no division."""
    if position.quantity != before.quantity or position.fx_rate != before.fx_rate:
        return False
    size = position.quantity * position.fx_rate
    return ZERO <= position.interest - before.interest <= size * NOISE and position.interest <= size * _UNTELLING


def _accrued(position: Position) -> Decimal:
    return to_places(position.interest / position.quantity / position.fx_rate, 4) if position.quantity else ZERO


def _against_the_last(
    day: CheckedDay, before: Position, position: Position, was: Decimal, now: Decimal, days: int, coupon: str | None
) -> Iterator[Flag]:
    code = position.instrument
    figures = (f"{code}'s accrued interest goes from {was:f} to {now:f}", f"{code} 的应计利息由 {was:f} 变为 {now:f}")
    repaid = any(event.kind == EventKind.PRINCIPAL_REPAYMENT for event in day.events_of(day.market.instruments[code]))
    if coupon is None and was - now > NOISE and not repaid:
        words = (f"{figures[0]}, and no coupon is booked", f"{figures[1]}，但账上没有付息")
        yield doubt(DoubtCode.MISSING_COUPON, code, *words, now, was, position.price_source)
    elif coupon is not None and now >= was > days * MOST_IN_A_DAY:
        words = (f"a coupon is booked, but {figures[0]}", f"账上已记付息，但{figures[1]}")
        yield doubt(DoubtCode.EVENT_NOT_IN_PRICE, code, *words, now, ZERO, coupon or position.price_source)
    elif event := _coupon_unlike_the_accrual(day, code, was, now, days):
        words = (f"the coupon is {event.rate:f}, but {figures[0]}", f"付息为 {event.rate:f}，但{figures[1]}")
        yield doubt(DoubtCode.EVENT_NOT_IN_PRICE, code, *words, event.rate, was, event.source)
    elif _looks_like_a_full_price(day, before, position, now):
        words = (
            f"{code} goes from {before.price} to {position.price}, up by its accrued interest: is that a full price?",
            f"{code} 由 {before.price} 变为 {position.price}，涨幅与应计利息相当，疑为全价",
        )
        yield doubt(DoubtCode.PRICE_MOVE, code, *words, position.price, before.price, position.price_source)
    elif was and now - was > days * MOST_IN_A_DAY + NOISE:
        yield doubt(DoubtCode.ACCRUED_MOVE, code, *figures, now, was, position.price_source)


def _coupon_unlike_the_accrual(day: CheckedDay, code: str, was: Decimal, now: Decimal, days: int) -> Event | None:
    """A coupon pays what had accrued. Its rate may be after tax where the vendor's accrual is not."""
    if now >= was:
        return None
    least, most = (was - now) * LEAST_AFTER_TAX - NOISE, was / LEAST_AFTER_TAX + days * MOST_IN_A_DAY + NOISE
    coupons = (each for each in day.events_of(day.market.instruments[code]) if each.kind == EventKind.COUPON)
    return next((each for each in coupons if not least <= each.rate <= most), None)


def _looks_like_a_full_price(day: CheckedDay, before: Position, position: Position, accrued: Decimal) -> bool:
    if accrued < TELLING_ACCRUAL:
        return False
    instrument = day.market.instruments[position.instrument]
    if instrument.kind in EQUITY_LINKED_BONDS or not is_quoted(before):
        return False
    was, now = comparable_price(before, instrument), comparable_price(position, instrument)
    if was is None or now is None or now - was > was * day.tolerances.bond_move:
        return False  # which is beyond its limit anyway
    return abs(now - was - accrued) <= MOST_IN_A_DAY
