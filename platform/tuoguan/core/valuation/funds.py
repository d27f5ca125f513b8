"""Funds held, as AMAC's guideline for funds of funds values them."""

from tuoguan.core.instruments import FundForm, Instrument
from tuoguan.core.market import Market, Quote
from tuoguan.core.money import ONE
from tuoguan.core.problems import refusal
from tuoguan.core.state import Position
from tuoguan.core.valuation.method import Eve, Valued, applied
from tuoguan.core.valuation.quoted import at_price, at_quote

_EXCHANGES = ("SH", "SZ", "BJ")
_AT_THEIR_CLOSE = (FundForm.ETF, FundForm.CLOSED_END)


def at_nav(position: Position, instrument: Instrument, market: Market, eve: Eve) -> Valued:
    """An unlisted fund's price is its NAV. A listed fund's is its close, which will not do."""
    code = instrument.code
    price = None if instrument.market in _EXCHANGES else market.quotes.get(code)
    nav = market.fund_navs.get(code)
    if not (latest := price if price and (nav is None or nav.date < price.date) else nav):
        raise refusal(
            f"no NAV for {code} on or before {market.day}; import one in fund_navs and close again",
            f"{code} 在 {market.day} 及之前没有单位净值，请导入所投基金净值后重新日结",
            code="missing_price",
        )
    return at_quote(position, instrument, market, eve, latest)


def by_kind_of_fund(position: Position, instrument: Instrument, market: Market, eve: Eve) -> Valued:
    code = instrument.code
    if code in market.fund_income:
        par = Quote(market.day, instrument.multiplier or ONE, None, "par")
        return applied("par_with_daily_income", at_quote(position, instrument, market, eve, par))
    if instrument.fund_form in _AT_THEIR_CLOSE:
        return applied("price", at_price(position, instrument, market, eve))
    if instrument.fund_form or code in market.fund_navs or (instrument.market == "OF" and code in market.quotes):
        return applied("nav", at_nav(position, instrument, market, eve))
    return applied("price", at_price(position, instrument, market, eve))
