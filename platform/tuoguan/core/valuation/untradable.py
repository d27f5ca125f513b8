"""What cannot be sold yet: new issues before they list, and shares under a lock-up."""

import math
from decimal import Decimal
from functools import lru_cache

from tuoguan.core.instruments import Instrument
from tuoguan.core.market import Market, Quote
from tuoguan.core.money import ONE, ZERO, to_fen, to_places
from tuoguan.core.problems import refusal
from tuoguan.core.state import Position
from tuoguan.core.valuation.method import Eve, Valued, applied
from tuoguan.core.valuation.quoted import accrued_per_unit, at_price, at_quote
from tuoguan.core.valuation.unit_price import in_yuan

DISCOUNT_PLACES = 4
DAYS_IN_YEAR = 365


def at_cost(position: Position, instrument: Instrument, market: Market, eve: Eve) -> Valued:
    rate, accrued = market.rate(instrument.currency), accrued_per_unit(instrument, market)
    interest = position.interest if accrued is None else in_yuan(position.quantity, accrued, rate)
    price = to_places(position.cost / position.quantity / rate, 4)
    return Valued(position.cost, interest, Quote(market.day, price, None, "cost"))


def until_listed(position: Position, instrument: Instrument, market: Market, eve: Eve) -> Valued:
    """As the same shares that are listed; else at a price that was supplied; else at cost."""
    if instrument.listed_line:
        return applied("listed_price", at_listed_price(position, instrument, market, eve))
    if instrument.code in market.quotes or instrument.code in market.full_prices:
        return applied("price", at_price(position, instrument, market, eve))
    return applied("cost", at_cost(position, instrument, market, eve))


def at_listed_price(position: Position, instrument: Instrument, market: Market, eve: Eve) -> Valued:
    return at_quote(position, instrument, market, eve, market.quote(instrument.listed_line or instrument.code))


def at_lock_up_discount(position: Position, instrument: Instrument, market: Market, eve: Eve) -> Valued:
    """The listed price less the discount for the rest of the lock-up, rounded to the fen as a price is."""
    code = instrument.code
    if market.instruments.get(instrument.listed_line, instrument).is_unlisted(market.day):
        return applied("cost", at_cost(position, instrument, market, eve))
    if code in market.quotes and code not in market.lock_ups:
        return applied("price", at_price(position, instrument, market, eve))  # a vendor may have discounted it already
    listed = market.quote(instrument.listed_line or instrument.code)
    price = to_fen(listed.price * (ONE - _discount(instrument, market)))
    return at_quote(position, instrument, market, eve, Quote(listed.date, price, None, listed.source))


def _discount(instrument: Instrument, market: Market) -> Decimal:
    days = ((instrument.lock_up_ends or market.day) - market.day).days
    inputs = market.lock_ups.get(instrument.code)
    if days <= 0:
        return ZERO
    if inputs and inputs.discount is not None:
        return inputs.discount
    if inputs and inputs.volatility is not None and inputs.dividend_yield is not None:
        return liquidity_discount(days, inputs.volatility, inputs.dividend_yield)
    raise refusal(
        f"{instrument.code} is locked up and has no discount on or before {market.day}; import lock_up_discounts",
        f"{instrument.code} 处于限售期，{market.day} 及之前没有流动性折扣，请导入限售股折扣表",
        code="missing_price",
    )


@lru_cache(maxsize=4096)
def liquidity_discount(days: int, volatility: Decimal, dividend_yield: Decimal) -> Decimal:
    """AMAC's LoMD: an average-price Asian put, as a share of the price."""
    years = Decimal(days) / DAYS_IN_YEAR
    variance = volatility * volatility * years
    growth = variance.exp()
    spread = max(variance + (2 * (growth - variance - 1)).ln() - 2 * (growth - 1).ln(), ZERO).sqrt()
    # N(x) − N(−x) is erf(x ÷ √2). Decimal has no erf, and a float holds far more places than are kept.
    between = Decimal(math.erf(spread / 2 / Decimal(2).sqrt()))
    return to_places((-dividend_yield * years).exp() * between, DISCOUNT_PLACES)
