"""Funds held, as AMAC's guideline for funds of funds values them."""

from tuoguan.core.instruments import FundForm, Instrument
from tuoguan.core.market import Market, Quote
from tuoguan.core.money import ONE
from tuoguan.core.problems import refusal
from tuoguan.core.valuation.quoted import clean_price, quoted_price
from tuoguan.core.valuation.unit_price import UnitPrice

_EXCHANGES = ("SH", "SZ", "BJ")
_AT_THEIR_CLOSE = (FundForm.ETF, FundForm.CLOSED_END)


def nav(instrument: Instrument, market: Market) -> UnitPrice:
    """An unlisted fund's price is its NAV. A listed fund's is its close, which will not do."""
    code = instrument.code
    price = None if instrument.market in _EXCHANGES else market.quotes.get(code)
    published = market.fund_navs.get(code)
    if not (latest := price if price and (published is None or published.date < price.date) else published):
        raise refusal(
            f"no NAV for {code} on or before {market.day}; import one in fund_navs and close again",
            f"{code} 在 {market.day} 及之前没有单位净值，请导入所投基金净值后重新日结",
            code="missing_price",
        )
    return quoted_price(instrument, market, latest)


def by_kind_of_fund(instrument: Instrument, market: Market) -> UnitPrice:
    code = instrument.code
    if code in market.fund_income:
        par = Quote(market.day, instrument.multiplier or ONE, None, "par")
        return quoted_price(instrument, market, par).by("par_with_daily_income")
    if instrument.fund_form in _AT_THEIR_CLOSE:
        return clean_price(instrument, market).by("price")
    if instrument.fund_form or code in market.fund_navs or (instrument.market == "OF" and code in market.quotes):
        return nav(instrument, market).by("nav")
    return clean_price(instrument, market).by("price")
