"""Read the second sources that a day's doubts need, for all of a batch's funds at once."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Exists, OuterRef, Value

from tuoguan.accounting.books import models as books
from tuoguan.accounting.books.states import PackedState
from tuoguan.accounting.pricing.models import TradingHalt
from tuoguan.accounting.pricing.repeats import repeated_prices
from tuoguan.accounting.reviews.models import Outcome, Review
from tuoguan.core.calendars import DAY
from tuoguan.core.doubts.day import DealingNavs, Lookback, Origin
from tuoguan.core.doubts.repeats import EVENTS_APART
from tuoguan.core.facts import DayFacts
from tuoguan.core.market import Halt, Market, Quote
from tuoguan.core.review import ReviewStatus
from tuoguan.foundation.market.loading import latest_on, load_events
from tuoguan.foundation.market.models import ExchangeRate, Price

RESENT_WITHIN = timedelta(days=10)
LONGEST_HOLIDAY = timedelta(days=10)
_SAME_TRADE = ("fund", "ref_key", "instrument", "side", "quantity", "price")
_SAME_ORDER = ("fund", "ref_key", "trade_date", "share_class", "kind", "units")


def load_lookback(market: Market, previous: Mapping[int, PackedState], facts: Mapping[int, DayFacts]) -> Lookback:
    day, eve = market.day, min(state.rest.date for state in previous.values())
    new = set[str]()
    for fund_id, each in facts.items():
        new |= {trade.instrument for trade in each.trades}.difference(previous[fund_id].held)
    prices = latest_on(day - DAY, Price, "instrument", new, "date", "price")
    rates = {
        currency: rate
        for dated in {rate.date for rate in market.rates.values() if rate.date > eve}
        for currency, rate in latest_on(
            dated - DAY,
            ExchangeRate,
            "currency",
            [code for code, rate in market.rates.items() if rate.date == dated],
            "rate",
        )
    }
    ended = TradingHalt.objects.current().filter(last_day__gte=eve, last_day__lt=day)
    return Lookback(
        {code: Quote(dated, price) for code, dated, price in prices},
        rates,
        load_events(eve - EVENTS_APART, day)
        if any(each.events or each.payments or each.exercises for each in facts.values())
        else (),
        dict(_origins(facts, eve, day)),
        {code: Halt(first, last) for code, first, last in ended.values_list("instrument", "first_day", "last_day")},
        _repeated_prices(market, eve),
    )


def _repeated_prices(market: Market, eve: date) -> dict[str, int]:
    tables, repeated = (market.quotes, market.fund_navs, *market.vendor_prices.values()), dict[str, int]()
    for dated in {quote.date for quotes in tables for quote in quotes.values()}:
        if dated > eve:
            repeated.update(repeated_prices(dated, frozenset(market.halts)))
    return repeated


def _origins(facts: Mapping[int, DayFacts], eve: date, day: date) -> Iterator[tuple[str, Origin]]:
    earlier = books.Trade.objects.current().filter(
        trade_date__lt=OuterRef("trade_date"),
        trade_date__gte=eve - RESENT_WITHIN,
        **{name: OuterRef(name) for name in _SAME_TRADE},
    )
    confirmed = books.Confirmation.objects.current().filter(
        confirm_date__lt=OuterRef("confirm_date"),
        confirm_date__gte=eve - RESENT_WITHIN,
        **{name: OuterRef(name) for name in _SAME_ORDER},
    )
    tables = (
        (books.Trade, [pk for pk, each in facts.items() if each.trades], Exists(earlier)),
        (books.Confirmation, [pk for pk, each in facts.items() if each.confirmations], Exists(confirmed)),
        (books.Payment, [pk for pk, each in facts.items() if len(each.payments) > 1], Value(False)),
    )
    for model, fund_ids, repeats in tables:
        if fund_ids:
            rows = model.objects.filter(fund__any=fund_ids, **{f"{model.date_field}__range": (eve + DAY, day)})
            for pk, file, is_repeat in rows.values_list("pk", "source", repeats):
                yield f"{model._meta.model_name}:{pk}", Origin(file, is_repeat)


def load_dealing_navs(facts: Mapping[int, DayFacts]) -> Mapping[int, DealingNavs]:
    """By fund, the unit NAVs from the day of its earliest order on."""
    ordered = {
        pk: min(row.trade_date for row in each.confirmations) for pk, each in facts.items() if each.confirmations
    }
    navs: dict[int, dict[str, dict[date, list[Decimal]]]] = defaultdict(lambda: defaultdict(lambda: defaultdict(list)))
    for fund_id, share_class, day, unit_nav in _unit_navs(ordered, min(ordered.values())) if ordered else ():
        if unit_nav:
            navs[fund_id][share_class][day].append(unit_nav)
    return navs


def _unit_navs(fund_ids: Collection[int], since: date) -> Iterator[tuple[int, str, date, Decimal | None]]:
    since -= LONGEST_HOLIDAY  # and a day before it, to tell an order on a holiday from one before the books begin
    closes = books.Close.objects.current().filter(fund__any=fund_ids, date__gte=since)
    yield from books.ClassNav.objects.filter(close__in=closes).values_list(
        "close__fund", "share_class", "close__date", "unit_nav"
    )
    published = Outcome.objects.filter(review__fund__any=fund_ids, review__date__gte=since)
    yield from published.values_list("review__fund", "review__share_class", "review__date", "published_unit_nav")
    # The registrar deals at the manager's figure. A small difference from ours is the review's to pursue.
    near = Review.objects.current().filter(fund__any=fund_ids, date__gte=since, status=ReviewStatus.ERROR)
    yield from near.values_list("fund", "share_class", "date", "theirs__unit_nav")
