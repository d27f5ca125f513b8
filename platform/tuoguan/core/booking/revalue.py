"""Bring every holding to today's value, and post the change."""

from collections import ChainMap, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple, cast

from tuoguan.core import chart
from tuoguan.core.booking.books import Books
from tuoguan.core.booking.futures import mark_future
from tuoguan.core.booking.holdings import gain_accounts, interest_account
from tuoguan.core.facts import Override
from tuoguan.core.instruments import FUTURES, Instrument
from tuoguan.core.journal import Line
from tuoguan.core.market import Market, Quote
from tuoguan.core.money import ZERO, to_fen, total
from tuoguan.core.problems import Problem, Refusal, refusal
from tuoguan.core.state import Position
from tuoguan.core.valuation import LOCKED_UP, UNLISTED, Eve, Valued
from tuoguan.core.valuation.quoted import at_price

AGREED_PRICE, BY_INDEX, CARRIED = "agreed_price", "index", "carried"

Balancing = tuple[str, str, str]  # the kind of an entry, and the account and detail of the one line that balances it
Changes = list[tuple[Balancing, Line]]
Revalued = dict[str, tuple[Position, Position, Changes]]  # by instrument: as carried, as valued, and what that posts


class Valuer:
    """Values one fund's holdings on one day, each by the method that its terms choose."""

    def __init__(self, books: Books, overrides: Sequence[Override] = ()) -> None:
        self.books, self.market = books, books.market
        self.eve = Eve(books.previous.date, books.previous.positions)
        self.overrides = {override.instrument: override for override in overrides}
        self._method = cache(books.terms.method_for)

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


def revalue(
    books: Books, overrides: Sequence[Override] = (), *, suspended: bool = False, earlier: Revalued | None = None
) -> None:
    """Every missing price is reported, not only the first. While valuation is suspended, none stops the close."""
    valuer, problems, positions = Valuer(books, overrides), list[Problem](), books.positions
    changes: dict[Balancing, list[Line]] = defaultdict(list)
    for code in sorted(positions):
        carried = positions[code]
        if earlier and (known := earlier.get(code)) and known[0] is carried:
            _, position, lines = known
        else:
            try:
                instrument = books.market.instrument(code)
                position = valuer.value(carried, instrument)
            except Refusal as refused:
                if suspended and all(problem.code == "missing_price" for problem in refused.problems):
                    positions[code] = carried._replace(method=CARRIED, fx_rate=books.market.rate(instrument.currency))
                else:
                    problems += [problem for problem in refused.problems if problem not in problems]
                continue
            lines = _changes(carried, position, instrument)
            if earlier is not None and instrument.kind not in FUTURES:  # marking a future posts its own entry
                earlier[code] = carried, position, lines
        for balancing, line in lines:
            changes[balancing].append(line)
        if position.quantity:
            positions[code] = position
        else:
            del positions[code]
    if problems:
        raise Refusal(problems)
    for (kind, account, detail), of_entry in sorted(changes.items(), reverse=True):
        books.post(kind, [*of_entry, Line(account, -total([line.amount for line in of_entry]), detail)])


class _Accounts(NamedTuple):
    cost: str
    gain: str
    accrued: str
    against_gain: Balancing
    against_interest: Balancing


@cache
def _accounts(account: str, kind: str, currency: str) -> _Accounts:
    return _Accounts(
        *(account + chart.COST, account + chart.GAIN, account + chart.ACCRUED),
        ("valuation", gain_accounts(Instrument("", "", kind, currency=currency))[1], ""),
        ("interest", interest_account(kind), account),
    )


def _changes(carried: Position, position: Position, instrument: Instrument) -> Changes:
    accounts = _accounts(carried.account, instrument.kind, instrument.currency)
    code, gain = instrument.code, position.value - carried.value
    changes: Changes = []
    if position.cost != carried.cost:
        amortised = position.cost - carried.cost
        changes.append((accounts.against_interest, Line(accounts.cost, amortised, code)))
        gain -= amortised
    if gain:
        changes.append((accounts.against_gain, Line(accounts.gain, gain, code)))
    if accrued := position.interest - carried.interest:
        changes.append((accounts.against_interest, Line(accounts.accrued, accrued, code)))
    return changes
