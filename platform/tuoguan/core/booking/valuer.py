"""Choose how each holding is valued: by an override, by its situation, or by the method for its kind."""

from collections import ChainMap
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from typing import cast

from tuoguan.core.booking.books import Books
from tuoguan.core.booking.futures import mark_future
from tuoguan.core.facts import Override
from tuoguan.core.instruments import FUTURES, Instrument
from tuoguan.core.market import Market, Quote
from tuoguan.core.money import ZERO, to_fen
from tuoguan.core.problems import refusal
from tuoguan.core.state import Position
from tuoguan.core.valuation import LOCKED_UP, UNLISTED, Eve, Valued
from tuoguan.core.valuation.price_list import at_listed_prices
from tuoguan.core.valuation.quoted import at_price
from tuoguan.core.valuation.unit_price import PerUnit

AGREED_PRICE, BY_INDEX, CARRIED = "agreed_price", "index", "carried"


class Valuer:
    """Values one fund's holdings on one day, each by the method that its terms choose."""

    def __init__(self, books: Books, overrides: Sequence[Override] = ()) -> None:
        self.books, self.market = books, books.market
        self.eve = Eve(books.previous.date, books.previous.positions)
        self.overrides = {override.instrument: override for override in overrides}
        self._method = cache(books.terms.method_for)

    def together(self, kind: str, held: Sequence[Position]) -> Iterable[Position]:
        """Of holdings of one kind and currency, those that need only their price, as `value` would give them."""
        if kind in FUTURES:
            return ()
        name, method = self._method(kind)
        if self.overrides:
            held = [each for each in held if each.instrument not in self.overrides]
        return at_listed_prices(held, name, method, self.market) if isinstance(method, PerUnit) else ()

    def value(self, carried: Position, instrument: Instrument) -> Position:
        override, market = self.overrides.get(instrument.code), self.market
        if instrument.kind in FUTURES:
            if override is None:
                return mark_future(self.books, carried, instrument, self.market)
            marked = mark_future(self.books, carried, instrument, self._with_price(instrument, override))
            return marked._replace(method=_name_of(override))
        if not carried.quantity:
            return carried._replace(value=carried.cost, interest=ZERO)
        if override is not None:
            name, valued = _name_of(override), self._overridden(carried, instrument, override)
        elif instrument.lock_up_ends or instrument.listing_date:
            name, valued = self._untradable(carried, instrument)
        else:
            name, method = self._method(instrument.kind)
            valued = method(carried, instrument, market, self.eve)
        value, interest, quote, applied, amortised = valued
        return Position(
            carried.instrument,
            carried.account,
            carried.quantity,
            value if amortised else carried.cost,
            value,
            interest,
            carried.contract_value,
            quote.price,
            quote.date,
            market.rate(instrument.currency),
            name if override else applied or name,
            quote.source,
        )

    def _untradable(self, carried: Position, instrument: Instrument) -> tuple[str, Valued]:
        """A line that is priced from the listed shares follows an override of theirs."""
        market, situation = self.market, instrument.kind
        if instrument.is_locked_up(market.day):
            situation = LOCKED_UP
        elif instrument.is_unlisted(market.day):
            situation = UNLISTED
        if override := self.overrides.get(instrument.listed_line):
            market = self._with_price(market.instrument(instrument.listed_line), override)
        name, method = self._method(situation)
        return name, method(carried, instrument, market, self.eve)

    def _overridden(self, carried: Position, instrument: Instrument, override: Override) -> Valued:
        """The override stands in for the day's price. A method that reads no price gives way to it."""
        market = self._with_price(instrument, override)
        market = replace(market, quotes=ChainMap(dict(market.quotes), cast(dict[str, Quote], self.market.quotes)))
        valued = self._method(instrument.kind)[1](carried, instrument, market, self.eve)
        return valued if valued.quote.source == override.source else at_price(carried, instrument, market, self.eve)

    def _with_price(self, instrument: Instrument, override: Override) -> Market:
        code, price = instrument.code, override.price
        if price is None:
            last = self.market.quote(code)
            if override.index_change is None:
                raise refusal(
                    f"{code} is re-priced by the index {override.index}, which needs a price on {last.date}",
                    f"{code} 按指数 {override.index} 调整估值，该指数缺少 {last.date} 的行情",
                    code="missing_price",
                )
            price = to_fen(last.price * override.index_change)
        given = self.market.quotes.get(code)
        accrued = given.accrued if given and (given.date == self.market.day or not instrument.start) else None
        only = {code: Quote(self.market.day, price, accrued, override.source)}
        return replace(self.market, quotes=only, fund_navs=only, full_prices={}, fund_income={})


def _name_of(override: Override) -> str:
    return BY_INDEX if override.price is None else AGREED_PRICE
