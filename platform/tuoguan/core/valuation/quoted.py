"""Holdings that have a price."""

from decimal import Decimal

from tuoguan.core.instruments import DEBT_SECURITIES, Instrument
from tuoguan.core.interest import after_tax
from tuoguan.core.market import Market, Quote
from tuoguan.core.money import ONE, ZERO, to_fen
from tuoguan.core.state import Position
from tuoguan.core.valuation.method import CARRIED_INTEREST, STATED, Eve, Valued, applied


def in_yuan(quantity: Decimal, per_unit: Decimal, rate: Decimal) -> Decimal:
    """Rounded in its own currency, then converted and rounded again."""
    amount = to_fen(quantity * per_unit)
    return amount if rate is ONE else to_fen(amount * rate)


def accrued_per_unit(instrument: Instrument, market: Market, quote: Quote | None = None) -> Decimal | None:
    """What came with today's price; else what the terms give; else what came with an older price."""
    given = quote.accrued if quote else None
    if instrument.start is None or (given is not None and quote and quote.date == market.day):
        return given
    schedule = market.schedule(instrument)
    return schedule.accrued(market.day) if schedule else given


def at_quote(position: Position, instrument: Instrument, market: Market, eve: Eve, quote: Quote) -> Valued:
    rate = market.rate(instrument.currency)
    value = in_yuan(position.quantity, quote.price, rate)
    if (accrued := accrued_per_unit(instrument, market, quote)) is not None:
        if instrument.tax_rate and instrument.kind in DEBT_SECURITIES and accrued != quote.accrued:
            # It is worth its clean price and the interest before tax. The tax is shown in its value.
            schedule = market.schedule(instrument)
            value += in_yuan(position.quantity, schedule.tax_accrued(market.day), rate) if schedule else ZERO
        return Valued(value, in_yuan(position.quantity, accrued, rate), quote)
    if position.interest and (carried := carried_interest(position, eve)):
        return Valued(value, carried, quote, CARRIED_INTEREST)
    return Valued(value, ZERO, quote)


def carried_interest(position: Position, eve: Eve) -> Decimal:
    """Interest that was stated at take-on stays until it is paid or sold, or a better figure comes."""
    before = eve.positions.get(position.instrument)
    if before is None or before.method not in (STATED, CARRIED_INTEREST):
        return ZERO
    kept = to_fen(before.interest * min(position.quantity / before.quantity, Decimal(1)))
    sign = -1 if before.quantity < 0 else 1  # what is borrowed has a negative quantity, and negative interest
    has_shrunk = abs(position.quantity) < abs(before.quantity)
    carried = min(sign * position.interest, sign * kept) if has_shrunk else sign * position.interest
    return sign * carried if carried > 0 else ZERO


def at_price(position: Position, instrument: Instrument, market: Market, eve: Eve) -> Valued:
    """The close or a clean price, with the interest beside it."""
    code = instrument.code
    if code in market.full_prices and (
        code not in market.quotes or market.quotes[code].date < market.full_prices[code].date
    ):
        return applied("full_price", at_full_price(position, instrument, market, eve))
    return at_quote(position, instrument, market, eve, market.quote(code))


def at_full_price(position: Position, instrument: Instrument, market: Market, eve: Eve) -> Valued:
    """A vendor's full price (估值全价), unless a clean price is more recent."""
    full, clean = market.full_prices.get(instrument.code), market.quotes.get(instrument.code)
    if full is None or (clean and clean.date > full.date):
        return applied("price", at_quote(position, instrument, market, eve, market.quote(instrument.code)))
    given = None if full.accrued is None else after_tax(full.accrued, instrument)
    return _less_interest(position, instrument, market, full, given)


def at_close_less_interest(position: Position, instrument: Instrument, market: Market, eve: Eve) -> Valued:
    """A convertible's close has its interest in it. A price that comes with `accrued` is clean already."""
    quote = market.quotes.get(instrument.code)
    if quote is None or quote.accrued is not None or market.schedule(instrument) is None:
        return applied("price", at_price(position, instrument, market, eve))
    return _less_interest(position, instrument, market, quote, None)


def _less_interest(
    position: Position, instrument: Instrument, market: Market, full: Quote, given: Decimal | None
) -> Valued:
    """An old price holds the interest of its own day, so that what has accrued or been paid since still counts."""
    quantity, rate, schedule = position.quantity, market.rate(instrument.currency), market.schedule(instrument)
    if given is None:
        given = schedule.accrued(full.date) if schedule else ZERO
    today = schedule.accrued(market.day) if schedule and full.date < market.day else given
    value = in_yuan(quantity, full.price, rate) - in_yuan(quantity, given, rate)
    return Valued(value, in_yuan(quantity, today, rate), full)
