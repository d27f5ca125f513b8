"""Stored market data as the core's `Market`, read in bulk."""

from collections import ChainMap, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property, partial
from itertools import filterfalse
from typing import Any, TypeVar

from django.db.models import Q

from tuoguan.accounting.pricing import models as pricing
from tuoguan.accounting.pricing.loading import load_market_tables
from tuoguan.core import facts
from tuoguan.core import instruments as core
from tuoguan.core.ex_prices import carried_forward
from tuoguan.core.extensions import extensions
from tuoguan.core.instruments import InstrumentKind
from tuoguan.core.kinds import EventKind
from tuoguan.core.market import Halt, LockUpInputs, Market, Quote, Rate, Rating
from tuoguan.core.market_view import DEPOSITORY
from tuoguan.core.valuation.declared import ValuationMethod, prices_needed
from tuoguan.foundation.funds.models import FundTerms
from tuoguan.foundation.market import models
from tuoguan.foundation.market.calendars import load_calendars
from tuoguan.foundation.market.loading import (
    distinct_values,
    events_of,
    events_where,
    latest_on,
    load_events,
    load_instruments,
    vendors_of,
)
from tuoguan.sdk.registry import fund_types
from tuoguan.storage.facts import Fact
from tuoguan.storage.stamps.memory import remembered, stamps_read_once

T = TypeVar("T")
INCOME_WINDOW = timedelta(days=31)  # longer than any gap between two valuation days
_LATELY = timedelta(days=14)  # so few days' events are read for every instrument, and remembered
_LASTING = (EventKind.DEFAULT, EventKind.PRINCIPAL_REPAYMENT, EventKind.COUPON, EventKind.RIGHTS_ISSUE)


@dataclass(frozen=True, slots=True)
class _LastingEvents:
    """By instrument, the events that bear on it long after their day, and what it may turn into."""

    of: Mapping[str, Sequence[facts.Event]]
    successors: Mapping[str, Collection[str]]


@remembered(models.CorporateEvent, models.Instrument)
def _lasting_events() -> _LastingEvents:
    events: dict[str, list[facts.Event]] = defaultdict(list)
    with_terms = models.Instrument.objects.current().filter(start__isnull=False).values("instrument")
    for event in events_where(Q(instrument__in=with_terms) | Q(kind__in=_LASTING) | ~Q(target="")):
        events[event.instrument].append(event)
    return _LastingEvents(dict(events), {code: {each.target for each in own} for code, own in events.items()})


@remembered(models.ExchangeRate)
def _quoted_currencies() -> Sequence[tuple[str, str]]:
    return tuple(models.ExchangeRate.objects.values_list("currency", "vendor").distinct())


@remembered(pricing.VendorPrice)
def _price_vendors() -> Sequence[str]:
    return vendors_of(pricing.VendorPrice)


class MarketData:
    """The instruments and calendars as they stand when it is made, and each day's figures when they are asked for."""

    @stamps_read_once()
    def __init__(self) -> None:
        self.calendars, self.instruments = load_calendars(), load_instruments()
        self._needs_all = _has_undeclared_methods()
        quoted = _quoted_currencies()
        self._currencies = {currency for currency, _ in quoted}
        self._rate_vendors = sorted({vendor for _, vendor in quoted})  # the central parity, which has no name, first
        self._lasting = _lasting_events()

    @stamps_read_once()
    def on(self, day: date, codes: Collection[str], currencies: Iterable[str] = ()) -> Market:
        codes = self._all_codes if self._needs_all else self._with_related(codes)
        so_far, currencies = _read_so_far(day), {*self._currencies, *currencies}
        rates = {
            vendor: _through(so_far[models.ExchangeRate, vendor], currencies, partial(_rates, day, vendor))
            for vendor in self._rate_vendors
        }

        def quotes(
            model: type[Fact], of: Collection[str], price: str, accrued: str, vendor: str | None = None
        ) -> dict[str, Quote]:
            return _through(so_far[model, vendor], of, partial(_quotes, day, model, price, accrued, vendor))

        debt, funds, locked = (codes & each for each in self.instruments.index("with other prices", self._sorted_out))
        full_prices = {
            vendor: quotes(pricing.VendorPrice, debt, "full_price", "accrued", vendor)
            for vendor in (_price_vendors() if debt else ())
        }
        return Market(
            day,
            self.calendars,
            self.instruments,
            self._gone_ex(day, quotes(models.Price, codes, "price", "accrued")),
            dict(ChainMap(*(each for vendor, each in rates.items() if vendor != DEPOSITORY))),
            _through(so_far[models.Rating], codes, partial(_ratings, day)),
            halts=_halts(day),
            full_prices=_latest_of(full_prices.values()),
            fund_navs=self._gone_ex(day, quotes(pricing.HeldFundNav, funds, "nav", "NULL")),
            fund_income=_fund_income(day, funds),
            lock_ups=_lock_ups(day, [code for code in locked if self.instruments[code].is_locked_up(day)]),
            bond_events=self._lasting.of,
            vendor_prices=full_prices,
            vendor_rates=rates,
            tables=load_market_tables(day),
        )

    def _sorted_out(self) -> tuple[set[str], set[str], set[str]]:
        """Debt, funds and lines with a lock-up, each of which has a table of prices of its own."""
        known = self.instruments.items()
        return (
            {code for code, each in known if each.kind in core.DEBT_SECURITIES},
            {code for code, each in known if each.kind == InstrumentKind.FUND},
            {code for code, each in known if each.lock_up_ends},
        )

    @cached_property
    def _all_codes(self) -> set[str]:
        return {*self.instruments, *distinct_values(models.Price, "instrument")}

    def _gone_ex(self, day: date, quotes: dict[str, Quote]) -> dict[str, Quote]:
        """The quotes, with each old one adjusted for the events since its day."""
        old = {code: quote for code, quote in quotes.items() if quote.date < day and code in self.instruments}
        if not old:
            return quotes
        since = min(quote.date for quote in old.values())
        events: dict[str, list[facts.Event]] = defaultdict(list)
        for event in load_events(since, day) if day - since <= _LATELY else events_of(list(old), since, day):
            if event.instrument in old:
                events[event.instrument].append(event)
        return quotes | {code: carried_forward(old[code], self.instruments[code], own) for code, own in events.items()}

    def _with_related(self, codes: Collection[str]) -> set[str]:
        """Also what the holdings are priced from, and what they may turn into."""
        relatives, successors = (
            self.instruments.index("priced from", self._priced_from, extensions()),
            self._lasting.successors,
        )
        found, new = set(), set(codes)
        while new:
            found |= new
            related = [each[code] for each in (relatives, successors) for code in each.keys() & new]
            new = set[str]().union(*related) - found - {""}
        return found

    def _priced_from(self) -> dict[str, set[str]]:
        related = ((code, {each.underlying, *prices_needed(each)} - {""}) for code, each in self.instruments.items())
        return {code: others for code, others in related if others}


def _has_undeclared_methods() -> bool:
    """A plain function may read any price. While a fund's type has one, all are read, whichever funds are closed."""
    types = [
        key
        for key, kind in fund_types().items()
        if not all(isinstance(method, ValuationMethod) for method in kind.methods.values())
    ]
    return FundTerms.objects.filter(document__type__in=types).exists() if types else False


@remembered(models.Price, models.ExchangeRate, models.Rating, pricing.VendorPrice, pricing.HeldFundNav, keep=3)
def _read_so_far(day: date) -> dict[Hashable, dict[str, Any]]:
    """By table and vendor, each code's figure, or None if it has none. Fill it at once, before any write."""
    return defaultdict(dict)


def _through(
    known: dict[str, T | None], codes: Collection[str], read: Callable[[list[str]], Mapping[str, T]]
) -> dict[str, T]:
    """Only these codes' figures, so that no result depends on what else this process has been asked for."""
    if unread := list(filterfalse(known.__contains__, codes)):
        known.update(dict.fromkeys(unread) | dict(read(unread)))
    return {code: found for code in codes if (found := known[code]) is not None}


def _quotes(
    day: date, model: type[Fact], price: str, accrued: str, vendor: str | None, codes: Iterable[str]
) -> dict[str, Quote]:
    rows = latest_on(day, model, "instrument", codes, "date", price, accrued, "id", vendor=vendor)
    label = model._meta.model_name
    return {
        code: Quote(day if dated == day else dated, value, interest, f"{label}:{pk}")
        for code, dated, value, interest, pk in rows
    }


def _ratings(day: date, codes: Iterable[str]) -> dict[str, Rating]:
    rows = latest_on(day, models.Rating, "instrument", codes, "date", "rating")
    return {code: Rating(dated, grade) for code, dated, grade in rows}


def _latest_of(by_vendor: Iterable[Mapping[str, Quote]]) -> dict[str, Quote]:
    """Of two vendors' prices for one day, the first's."""
    latest: dict[str, Quote] = {}
    for quotes in by_vendor:
        latest |= {code: each for code, each in quotes.items() if code not in latest or each.date > latest[code].date}
    return latest


def _rates(day: date, vendor: str, currencies: Iterable[str]) -> dict[str, Rate]:
    rows = latest_on(day, models.ExchangeRate, "currency", currencies, "date", "rate", "id", vendor=vendor)
    return {currency: Rate(dated, rate, f"exchangerate:{pk}") for currency, dated, rate, pk in rows}


@remembered(pricing.TradingHalt, keep=3)
def _halts(day: date) -> Mapping[str, Halt]:
    rows = pricing.TradingHalt.objects.current().filter(first_day__lte=day).exclude(last_day__lt=day)
    return {code: Halt(first, last) for code, first, last in rows.values_list("instrument", "first_day", "last_day")}


def _fund_income(day: date, codes: Collection[str]) -> dict[str, dict[date, Quote]]:
    """Every fund that has ever published income is there, so that a gap in it is noticed."""
    by_fund: dict[str, dict[date, Quote]] = {
        code: {} for code, _ in latest_on(day, pricing.MoneyFundIncome, "instrument", codes, "date")
    }
    if not by_fund:
        return by_fund
    rows = pricing.MoneyFundIncome.objects.current().filter(
        instrument__in=list(by_fund), date__range=(day - INCOME_WINDOW, day)
    )
    for code, dated, income, pk in rows.values_list("instrument", "date", "income_per_10000", "pk"):
        by_fund[code][dated] = Quote(dated, income, None, f"moneyfundincome:{pk}")
    return by_fund


def _lock_ups(day: date, codes: Iterable[str]) -> dict[str, LockUpInputs]:
    columns = ("date", "discount", "volatility", "dividend_yield", "id")
    rows = latest_on(day, pricing.LockUpDiscount, "instrument", codes, *columns)
    return {
        code: LockUpInputs(dated, discount, volatility, dividend_yield, f"lockupdiscount:{pk}")
        for code, dated, discount, volatility, dividend_yield, pk in rows
    }
