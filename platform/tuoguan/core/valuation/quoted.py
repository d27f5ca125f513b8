"""Holdings that have a price."""

from decimal import Decimal

from tuoguan.core.instruments import DEBT_SECURITIES, Instrument
from tuoguan.core.interest import after_tax
from tuoguan.core.market import Market, Quote
from tuoguan.core.money import ZERO
from tuoguan.core.state import Position
from tuoguan.core.valuation.method import Eve, Valued
from tuoguan.core.valuation.unit_price import UnitPrice


def accrued_per_unit(instrument: Instrument, market: Market, quote: Quote | None = None) -> Decimal | None:
    """What came with today's price; else what the terms give; else what came with an older price."""
    given = quote.accrued if quote else None
    if instrument.start is None or (given is not None and quote and quote.date == market.day):
        return given
    schedule = market.schedule(instrument)
    return schedule.accrued(market.day) if schedule else given


def at_quote(position: Position, instrument: Instrument, market: Market, eve: Eve, quote: Quote) -> Valued:
    return quoted_price(instrument, market, quote).times(position, eve)


def at_price(position: Position, instrument: Instrument, market: Market, eve: Eve) -> Valued:
    """The close or a clean price, with the interest beside it."""
    return clean_price(instrument, market).times(position, eve)


def quoted_price(instrument: Instrument, market: Market, quote: Quote) -> UnitPrice:
    rate, accrued = market.rate(instrument.currency), accrued_per_unit(instrument, market, quote)
    is_taxed = instrument.tax_rate and instrument.kind in DEBT_SECURITIES and accrued != quote.accrued
    if is_taxed and (schedule := market.schedule(instrument)):
        # It is worth its clean price and the interest before tax. The tax is shown in its value.
        return UnitPrice(quote, rate, accrued, schedule.tax_accrued(market.day))
    return UnitPrice(quote, rate, accrued)


def clean_price(instrument: Instrument, market: Market) -> UnitPrice:
    code = instrument.code
    if code in market.full_prices and (
        code not in market.quotes or market.quotes[code].date < market.full_prices[code].date
    ):
        return full_price(instrument, market).by("full_price")
    return quoted_price(instrument, market, market.quote(code))


def full_price(instrument: Instrument, market: Market) -> UnitPrice:
    """A vendor's full price (估值全价), unless a clean price is more recent."""
    full, clean = market.full_prices.get(instrument.code), market.quotes.get(instrument.code)
    if full is None or (clean and clean.date > full.date):
        return quoted_price(instrument, market, market.quote(instrument.code)).by("price")
    given = None if full.accrued is None else after_tax(full.accrued, instrument)
    return _less_interest(instrument, market, full, given)


def close_less_interest(instrument: Instrument, market: Market) -> UnitPrice:
    """A convertible's close has its interest in it. A price that comes with `accrued` is clean already."""
    quote = market.quotes.get(instrument.code)
    if quote is None or quote.accrued is not None or market.schedule(instrument) is None:
        return clean_price(instrument, market).by("price")
    return _less_interest(instrument, market, quote, None)


def _less_interest(instrument: Instrument, market: Market, full: Quote, given: Decimal | None) -> UnitPrice:
    """An old price holds the interest of its own day, so that what has accrued or been paid since still counts."""
    rate, schedule = market.rate(instrument.currency), market.schedule(instrument)
    if given is None:
        given = schedule.accrued(full.date) if schedule else ZERO
    today = schedule.accrued(market.day) if schedule and full.date < market.day else given
    return UnitPrice(full, rate, today, given.copy_negate())
