"""The market as one fund sees it: its vendors, its route into Hong Kong, and the tax that is withheld from it."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple, TypeVar

from tuoguan.core.catalogue import Catalogue
from tuoguan.core.instruments import Instrument, InstrumentKind, Route
from tuoguan.core.market import Market, Quote
from tuoguan.core.sections.prices import PriceTerms
from tuoguan.core.sections.settlement import SettlementTerms
from tuoguan.core.sections.tax import TaxTerms
from tuoguan.core.terms import Terms
from tuoguan.core.text import name_key

DEPOSITORY = "connect"  # as a vendor of exchange rates: the rate at which Stock Connect's dividends are paid
_KIND_BY_ROUTE: dict[str, str] = {Route.CONNECT: InstrumentKind.CONNECT_STOCK, Route.DIRECT: InstrumentKind.STOCK}
_OTHER_ROUTE: dict[str, str] = {Route.CONNECT: Route.DIRECT, Route.DIRECT: Route.CONNECT}
T = TypeVar("T")


class _Policy(NamedTuple):
    vendor: str = ""
    vendors: tuple[tuple[str, str], ...] = ()
    rates: str = ""
    hong_kong: str | None = None
    other_route: tuple[str, ...] = ()
    withheld: tuple[tuple[str, Decimal], ...] = ()


def _policy(terms: Terms) -> _Policy:
    prices, settlement = terms.section(PriceTerms), terms.section(SettlementTerms)
    return _Policy(
        *(prices.vendor, tuple(prices.vendors.items()), prices.rates),
        *(settlement.hong_kong, settlement.other_route),
        tuple(terms.section(TaxTerms).interest_withheld.items()),
    )


def as_held(instrument: Instrument, terms: Terms) -> Instrument:
    return _as_held(instrument, _policy(terms))


def as_seen_by(market: Market, terms: Terms) -> Market:
    policy = _policy(terms)
    if policy not in market.views:
        view = market.views[policy] = _view(market, policy)
        view.views[policy] = view
    return market.views[policy]


def _view(market: Market, policy: _Policy) -> Market:
    known = market.catalogue
    held_as = known.index((policy.hong_kong, policy.other_route, policy.withheld), lambda: _all_as_held(known, policy))
    if not (held_as or policy.vendor or policy.vendors or policy.rates):
        return market
    return replace(
        market,
        instruments=held_as or known,
        full_prices=_full_prices(market, policy) if policy.vendor or policy.vendors else market.full_prices,
        rates={**market.rates, **of_vendor(market.vendor_rates, policy.rates)} if policy.rates else market.rates,
    )


def _all_as_held(known: Catalogue, policy: _Policy) -> Catalogue | None:
    """None if the policy changes none of them."""
    in_hong_kong = known.index("in Hong Kong", lambda: [code for code in known if code.endswith(".HK")])
    codes = [*in_hong_kong, *(code for code, _ in policy.withheld if code in known)]
    changed = {code: own for code in codes if (own := _as_held(known[code], policy)) is not known[code]}
    return Catalogue({**known, **changed}) if changed else None


def _as_held(instrument: Instrument, policy: _Policy) -> Instrument:
    for code, rate in policy.withheld:
        if code == instrument.code:
            return replace(instrument, tax_rate=rate)
    if instrument.kind not in _KIND_BY_ROUTE.values() or not instrument.code.endswith(".HK"):
        return instrument
    by_kind = Route.CONNECT if instrument.kind == InstrumentKind.CONNECT_STOCK else Route.DIRECT
    route = policy.hong_kong or instrument.route or by_kind
    route = _OTHER_ROUTE[route] if instrument.code in policy.other_route else route
    if route == by_kind and not policy.hong_kong and instrument.route in ("", route):
        return instrument
    return replace(instrument, kind=_KIND_BY_ROUTE[route], route=route)


def _full_prices(market: Market, policy: _Policy) -> dict[str, Quote]:
    """Another vendor's price is never used in place of the agreed one's. One that names no vendor is."""
    by_market, chosen = dict(policy.vendors), {}
    own = {name: of_vendor(market.vendor_prices, name) for name in {policy.vendor, *by_market.values()} if name}
    unnamed = market.vendor_prices.get("", {})
    for code, first in market.full_prices.items():
        vendor = by_market.get(code.rpartition(".")[2], policy.vendor)
        quotes = [each for each in (own[vendor].get(code), unnamed.get(code)) if each] if vendor else [first]
        if quotes:
            chosen[code] = max(quotes, key=lambda quote: quote.date)
    return chosen


def of_vendor(by_vendor: Mapping[str, Mapping[str, T]], name: str) -> Mapping[str, T]:
    """中债 in the terms is 中债估值 in a file, and the other way round."""
    wanted, found = name_key(name), dict[str, T]()
    for vendor, figures in by_vendor.items():
        if vendor and (name_key(vendor).startswith(wanted) or wanted.startswith(name_key(vendor))):
            found |= figures
    return found


def disputed_prices(market: Market, terms: Terms, codes: Mapping[str, object]) -> list[str]:
    """Those for which vendors differ on one day, and the terms name none."""
    prices = terms.section(PriceTerms)
    if len(market.vendor_prices) < 2 or prices.vendor:
        return []
    return [
        code
        for code in sorted(codes.keys() & market.full_prices.keys())
        if code.rpartition(".")[2] not in prices.vendors
        and any(
            (other := quotes.get(code))
            and other.date == market.full_prices[code].date
            and other.price != market.full_prices[code].price
            for quotes in market.vendor_prices.values()
        )
    ]
