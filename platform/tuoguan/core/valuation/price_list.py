"""Value many holdings at once, from unit prices that are worked out once for all the funds of a day."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import compress, filterfalse, repeat
from operator import add
from typing import NamedTuple

from tuoguan.core.instruments import Instrument
from tuoguan.core.market import Market
from tuoguan.core.money import ZERO
from tuoguan.core.problems import Refusal
from tuoguan.core.state import Position, columns_of
from tuoguan.core.valuation.unit_price import PerUnit, all_in_yuan


class _Listed(NamedTuple):
    price: Decimal
    beside: Decimal
    accrued: Decimal | None
    date: date
    method: str
    source: str


def at_listed_prices(held: Sequence[Position], name: str, method: PerUnit, market: Market) -> Iterator[Position]:
    """Holdings in one currency, as the method would value each. It leaves out those that need more than a price."""
    was, known = columns_of(held), market.price_lists[name, method]
    for code in filterfalse(known.__contains__, was.instrument):
        known[code] = _listed(market.instruments[code], name, method, market)
    listed = list(map(known.__getitem__, was.instrument))
    is_plain = [
        each and quantity and not (interest and each.accrued is None)
        for each, quantity, interest in zip(listed, was.quantity, was.interest, strict=True)
    ]
    if not all(is_plain):
        was, listed = columns_of(list(compress(held, is_plain))), list(compress(listed, is_plain))
    if not listed:
        return iter(())
    prices, besides, accruals, dates, methods, sources = zip(*listed, strict=True)
    rate = market.rate(market.instruments[was.instrument[0]].currency)
    values, interests = all_in_yuan(was.quantity, prices, rate), [ZERO] * len(listed)
    if any(besides):
        values = list(map(add, values, all_in_yuan(was.quantity, besides, rate)))
    if any(accruals):
        interests = all_in_yuan(was.quantity, [each or ZERO for each in accruals], rate)
    held_as = was.instrument, was.account, was.quantity, was.cost, values, interests, was.contract_value
    return map(tuple.__new__, repeat(Position), zip(*held_as, prices, dates, repeat(rate), methods, sources))


def _listed(instrument: Instrument, name: str, method: PerUnit, market: Market) -> _Listed | None:
    if instrument.lock_up_ends or instrument.listing_date:
        return None
    try:
        unit = method.price(instrument, market)
    except Refusal:
        return None  # which is said when the holding is valued by itself
    return _Listed(unit.quote.price, unit.beside, unit.accrued, unit.quote.date, unit.method or name, unit.quote.source)
