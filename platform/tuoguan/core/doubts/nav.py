"""Dealings against the NAV of their day, and the NAV's move against what explains it."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date
from decimal import Decimal

from tuoguan.core.booking.fees import OWED
from tuoguan.core.booking.year_end import CARRY
from tuoguan.core.doubts.codes import DoubtCode, doubt
from tuoguan.core.doubts.day import CheckedDay
from tuoguan.core.doubts.prices import coupon_in_the_price
from tuoguan.core.facts import Confirmation
from tuoguan.core.instruments import EQUITY_LINKED_BONDS
from tuoguan.core.journal import Entry, Flag
from tuoguan.core.kinds import EventKind
from tuoguan.core.money import HUNDRED, ONE, ZERO, to_fen, to_places, total

ROUNDING = Decimal("0.05")  # of a row's amount and units
BEFORE_THE_BOOKS = Decimal("0.1")  # how far an order's NAV may be from the first one that the books have
ACCRUES_IN_A_DAY = Decimal("0.0003")  # interest and fees, as a share of net assets
# Gains and costs that no other check holds against a second source.
_UNCHECKED = frozenset(
    {
        *OWED,
        "payment",
        "cost",
        "interest",
        "cash_interest",
        "fund_income",
        "exchange",
        EventKind.CALL,
        EventKind.MATURITY,
    }
)


def dealing_doubts(day: CheckedDay) -> Iterator[Flag]:
    for row in day.facts.confirmations:
        navs, tolerance = _navs_for(day, row)
        amounts = [to_fen(row.units * nav) for nav in navs]
        if amounts and all(abs(row.amount - amount) > amount * tolerance + ROUNDING for amount in amounts):
            yield doubt(
                DoubtCode.DEALING_AMOUNT,
                row.ref,
                f"{row.ref} is for {row.amount:,}, but {row.units:,} units at {navs[0]:f} make {amounts[0]:,}",
                f"{row.ref} 的金额为 {row.amount:,}，而 {row.units:,} 份按净值 {navs[0]:f} 计为 {amounts[0]:,}",
                row.amount,
                amounts[0],
                row.source,
            )


def _navs_for(day: CheckedDay, row: Confirmation) -> tuple[Sequence[Decimal], Decimal]:
    """The unit NAVs at which the order may have been dealt, and how closely one of them must fit."""
    known: dict[date, Sequence[Decimal]] = dict(day.navs.get(row.share_class, {}))
    for state in (day.previous, day.result.state):
        if (held := state.classes.get(row.share_class)) and held.unit_nav:
            known.setdefault(state.date, [held.unit_nav])
    if row.trade_date in known:
        return known[row.trade_date], day.tolerances.dealing_gap
    later = min((each for each in known if each > row.trade_date), default=None)
    if later is None:
        return (), ZERO
    is_before_the_books = row.trade_date < min(known)  # else it was placed on a holiday, and dealt on the next day
    return known[later], BEFORE_THE_BOOKS if is_before_the_books else day.tolerances.dealing_gap


def nav_doubts(day: CheckedDay, doubted: Collection[str]) -> Iterator[Flag]:
    """Each class should move as the checked gains move the fund. `doubted` instruments have been spoken of already."""
    state, previous = day.result.state, day.previous
    profit, unchecked = ZERO, []
    defaulted = (event.instrument for event in day.facts.events if event.kind == EventKind.DEFAULT)
    accounted_for = {*doubted, *defaulted, *_paid_out_of_the_price(day)}
    for entry in day.result.entries:
        if entry.kind != CARRY:
            profit += (gain := _gain(entry))
            if entry.kind in _UNCHECKED:
                unchecked.append(
                    (gain - total([line.amount for line in entry.lines if line.detail in accounted_for]), entry)
                )
    invested = state.net_assets - profit
    if invested <= 0 or day.facts.side_pockets:
        return
    growth = ONE + (profit - total(gain for gain, _ in unchecked)) / invested
    allowed = day.tolerances.nav_move + ACCRUES_IN_A_DAY * ((state.date - previous.date).days - 1)
    for share_class in day.terms.heading.classes:
        before, now = previous.classes.get(share_class.code), state.classes.get(share_class.code)
        if not (before and now and before.units and now.units and now.unit_nav) or share_class.priced_from:
            continue
        paid_out = (now.distributed - before.distributed) * now.fx_rate
        explained, found = (before.net_assets / before.units - paid_out) * growth, now.net_assets / now.units
        if abs(found - explained) > abs(explained) * allowed:
            largest = max(unchecked, key=lambda each: abs(each[0]), default=None)
            cause = largest[1].source if largest and abs(largest[0]) > invested * allowed / 2 else ""
            yield _unexplained(share_class.code, now.unit_nav, to_places(explained / now.fx_rate, 4), cause)


def _paid_out_of_the_price(day: CheckedDay) -> Iterator[str]:
    """Bonds at a full price that has lost the day's coupon, which is income and a loss of value at once."""
    for code in {event.instrument for event in day.facts.events if event.kind == EventKind.COUPON}:
        before, now = day.previous.positions.get(code), day.result.state.positions.get(code)
        if before and now and before.price and now.price and not before.interest:
            instrument = day.market.instruments[code]
            coupon = coupon_in_the_price(day, now, instrument)
            is_lost_in_the_move = (
                instrument.kind in EQUITY_LINKED_BONDS and coupon < now.price * day.tolerances.bond_move
            )
            if is_lost_in_the_move or abs(before.price - now.price - coupon) < coupon / 2:
                yield code


def _gain(entry: Entry) -> Decimal:
    return -total([line.amount for line in entry.lines if line.account[0] == "6"])


def _unexplained(share_class: str, unit_nav: Decimal, explained: Decimal, source: str) -> Flag:
    gap = f" ({to_places((unit_nav / explained - ONE) * HUNDRED, 2):+,}%)" if explained > 0 else ""
    return doubt(
        DoubtCode.NAV_MOVE,
        share_class,
        f"class {share_class} is at {unit_nav:f}, but prices, trades and dealings lead to {explained:f}{gap}",
        f"{share_class} 类单位净值为 {unit_nav:f}，而按行情、交易和申赎推算应为 {explained:f}{gap}",
        unit_nav,
        explained,
        source,
    )
