"""Each holding's price against its last one and the day's events."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from tuoguan.core.doubts.bands import Band, band_after
from tuoguan.core.doubts.codes import DoubtCode, doubt
from tuoguan.core.doubts.day import CheckedDay
from tuoguan.core.ex_prices import MOVING_THE_PRICE
from tuoguan.core.instruments import DEBT_SECURITIES, Instrument
from tuoguan.core.journal import Flag
from tuoguan.core.kinds import EventKind
from tuoguan.core.money import HUNDRED, ONE, ZERO, to_places, total
from tuoguan.core.schema import as_percent
from tuoguan.core.state import Position
from tuoguan.core.valuation.method import STATED

MOST_ON_A_FIRST_DAY = 30  # times the issue price


def comparable_price(position: Position, instrument: Instrument) -> Decimal | None:
    """For debt the clean price, however it was quoted."""
    if instrument.kind in DEBT_SECURITIES and position.quantity and position.fx_rate:
        return to_places(position.value / position.quantity / position.fx_rate, 4)
    return position.price


def earlier_price(day: CheckedDay, instrument: Instrument) -> tuple[Decimal, date] | None:
    """What the fund carried it at, or else the market's last price before the day."""
    before = day.previous.positions.get(instrument.code)
    stated_for_a_contract = before is not None and before.method == STATED and instrument.multiplier is not None
    if before is None or stated_for_a_contract or before.price_source == "cost":
        quote = day.lookback.prices.get(instrument.code)
        return (quote.price, quote.date) if quote and quote.price > 0 and quote.date >= day.previous.date else None
    price = comparable_price(before, instrument)
    return (price, before.price_date or day.previous.date) if price else None


def price_doubts(day: CheckedDay) -> Iterator[Flag]:
    instruments, terms = day.market.instruments, day.tolerances
    surely_within = min(
        terms.bond_move,
        terms.main_board_move,
        terms.index_future_move,
        terms.fund_move,
        terms.other_move,
        terms.growth_board_move,
        terms.beijing_move,
        terms.convertible_move,
    )
    held_before, with_events = day.previous.positions, {event.instrument for event in day.facts.events}
    with_events |= {code for code, listed in day.market.untradable_lines.items() if listed in with_events}
    for position in day.quoted:
        code, price = position.instrument, position.price
        was = before.price if (before := held_before.get(code)) else None
        if not price or (was and abs(price - was) <= was * surely_within and code not in with_events):
            continue  # as nearly all are, and this much is quick
        if found := _against_the_last(day, position, instruments[code]):
            yield found


def _against_the_last(day: CheckedDay, position: Position, instrument: Instrument) -> Flag | None:
    code, price, earlier = instrument.code, comparable_price(position, instrument), earlier_price(day, instrument)
    if price is None or position.price_date is None or day.market.in_default(code):
        return None
    if earlier is None:
        return _against_the_issue_price(day, position, price)
    events = [event for event in day.events_of(instrument) if event.kind in MOVING_THE_PRICE]
    if any(event.ex_date > position.price_date for event in events):
        return None  # an old price, which `staleness` speaks of
    band = band_after(day, instrument, *earlier, position.price_date)
    reference = to_places(band.reference, 4).normalize()
    if events and (not band.holds(price) or _ignores_the_events(day, price, earlier[0], band)):
        kinds = [EventKind(event.kind).label for event in events]
        return doubt(
            DoubtCode.EVENT_NOT_IN_PRICE,
            code,
            f"after its {' and '.join(kinds).lower()}, {code} should go from {earlier[0]:f} to about {reference:f}, "
            f"but is at {price:f}",
            f"{code} {'、'.join(kind.zh for kind in kinds)}后应由 {earlier[0]:f} 变为约 {reference:f}，"
            f"实际为 {price:f}",
            position.price,
            reference,
            events[0].source,
        )
    if band.holds(price) or band.holds(price + coupon_in_the_price(day, position, instrument)):
        return None
    move, limit = to_places((price / earlier[0] - ONE) * HUNDRED, 2), as_percent(band.limit)
    return doubt(
        DoubtCode.PRICE_MOVE,
        code,
        f"{code} is at {price:f} after {earlier[0]:f}: {move:+,}%, where a session allows {limit}",
        f"{code} 由 {earlier[0]:f} 变为 {price:f}，涨跌 {move:+,}%，超出单日幅度 {limit}",
        position.price,
        earlier[0],
        position.price_source,
    )


def _ignores_the_events(day: CheckedDay, price: Decimal, earlier: Decimal, band: Band) -> bool:
    """They should have moved the price by more than half a main board's limit, and it stayed about where it was."""
    effect = abs(band.reference - earlier)
    return effect > earlier * min(band.limit, day.tolerances.main_board_move) / 2 and abs(price - earlier) < effect / 4


def coupon_in_the_price(day: CheckedDay, position: Position, instrument: Instrument) -> Decimal:
    """A full price that came with no accrued interest drops by the coupon."""
    if position.interest:
        return ZERO
    return total(event.rate for event in day.events_of(instrument) if event.kind == EventKind.COUPON)


def _against_the_issue_price(day: CheckedDay, position: Position, price: Decimal) -> Flag | None:
    """A first price has no limit, but a slip of two places is still seen."""
    code, before = position.instrument, day.previous.positions.get(position.instrument)
    if before is None or before.price_source != "cost" or before.cost <= 0:
        return None
    issued = to_places(before.cost / before.quantity / before.fx_rate, 4)
    if issued / (ONE + day.tolerances.unbounded_move) <= price <= issued * MOST_ON_A_FIRST_DAY:
        return None
    return doubt(
        DoubtCode.PRICE_MOVE,
        code,
        f"{code}'s first price is {price:f}, and it was issued at {issued:f}",
        f"{code} 的首个价格为 {price:f}，而发行价为 {issued:f}",
        position.price,
        issued,
        position.price_source,
    )
