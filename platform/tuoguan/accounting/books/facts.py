"""Stored facts as the core's records, read for many funds at once."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import fields
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any, TypeVar, cast

from django.db.models import F, Q, QuerySet

from tuoguan.accounting.books import models
from tuoguan.accounting.books.side_pockets import main_funds, pocket_openings
from tuoguan.accounting.pricing.loading import load_funds_tables, load_overrides
from tuoguan.accounting.pricing.models import PriceOverride
from tuoguan.accounting.vouchers.loading import load_vouchers
from tuoguan.accounting.vouchers.models import ManualVoucher
from tuoguan.core import facts
from tuoguan.core.booking.capital import unrealised_share
from tuoguan.core.frozen import maker_of
from tuoguan.foundation.market.loading import load_events
from tuoguan.storage.facts import FundFact
from tuoguan.storage.prepared import prepared
from tuoguan.storage.presence import with_rows_of

R = TypeVar("R")

# Most funds have no row in these, so one probe saves a query for each.
_RARE = (
    models.CurrencyExchange,
    models.Distribution,
    models.Exercise,
    models.InstructedFrom,
    models.NavAdjustment,
    models.Remittance,
    models.SidePocket,
    models.ValuationSuspension,
    PriceOverride,
    ManualVoucher,
)
_DAILY = (models.Trade, models.Confirmation, models.Payment)  # a check of a day to come often finds none yet


def fund_records(model: type[FundFact], record: type[R], where: Q) -> Iterator[tuple[int, date, R]]:
    """Current rows as (fund, date, record). The record's fields are the model's, with `source` last."""
    return _as_records(model, record, _rows(model, record, where))


def _rows(model: Any, record: Any, where: Q) -> QuerySet[Any]:
    names = [field.name for field in fields(record)[:-1]]
    return model._default_manager.filter(where).current().values_list("fund_id", model.date_field, "pk", *names)


def _as_records(model: type[FundFact], record: Any, rows: Iterable[Any]) -> Iterator[tuple[int, date, Any]]:
    label, make = model._meta.model_name, maker_of(record)
    return ((row[0], row[1], make(*row[3:], f"{label}:{row[2]}")) for row in rows)


@cache
def _dated_between(model: type[FundFact], record: type) -> Callable[[list[int], date, date], list[Any]]:
    def rows(fund_ids: list[int], after: date, through: date) -> QuerySet[Any]:
        window = {f"{model.date_field}__gt": after, f"{model.date_field}__lte": through}
        return _rows(model, record, Q(fund__any=fund_ids, **window))

    return prepared(rows)


@cache
def _settled_between(model: type[FundFact], record: type) -> Callable[[list[int], date, date], list[Any]]:
    def rows(fund_ids: list[int], after: date, through: date) -> QuerySet[Any]:
        ahead = Q(settle_date__lt=F(model.date_field or ""), **{f"{model.date_field}__gt": through})
        return _rows(model, record, ahead & Q(fund__any=fund_ids, settle_date__gt=after, settle_date__lte=through))

    return prepared(rows)


def trades_in(
    codes: Collection[str], fund_ids: Collection[int], after: date, through: date
) -> Iterator[tuple[int, date, facts.Trade]]:
    return _as_records(models.Trade, facts.Trade, _trades_in(list(codes), list(fund_ids), after, through))


@prepared
def _trades_in(codes: list[str], fund_ids: list[int], after: date, through: date) -> QuerySet[Any]:
    where = Q(fund__any=fund_ids, instrument__any=codes, trade_date__gt=after, trade_date__lte=through)
    return _rows(models.Trade, facts.Trade, where)


def _since(model: type[FundFact], record: type[R], previous: Mapping[int, date], day: date) -> dict[int, list[R]]:
    rows = _dated_between(model, cast(Any, record))(list(previous), min(previous.values()), day)
    by_fund: dict[int, list[R]] = defaultdict(list)
    for fund_id, dated, row in _as_records(model, record, rows):
        if dated > previous[fund_id]:
            by_fund[fund_id].append(row)
    return by_fund


def load_day_facts(previous: Mapping[int, date], day: date) -> dict[int, facts.DayFacts]:
    """Each fund's facts dated after its `previous` valuation day, up to and including `day`."""
    if not previous:
        return {}
    mains = main_funds(previous)
    with_mains = {*previous, *mains.values()}
    used = with_rows_of(with_mains, _RARE, _DAILY, min(previous.values()))

    def dated(model: type[FundFact], record: type[R]) -> dict[int, list[R]]:
        return _since(model, record, previous, day) if model in used else defaultdict(list)

    trades = dated(models.Trade, facts.Trade)
    paid_ahead = _paid_ahead(models.Trade, facts.Trade, previous, day) if models.Trade in used else {}
    confirmations = dated(models.Confirmation, facts.Confirmation)
    payments = dated(models.Payment, facts.Payment)
    exchanges = dated(models.CurrencyExchange, facts.CurrencyExchange)
    exercises = dated(models.Exercise, facts.Exercise)
    rights_ahead = _paid_ahead(models.Exercise, facts.Exercise, previous, day) if models.Exercise in used else {}
    shares = _unrealised_shares(confirmations, previous)
    adjustments = dated(models.NavAdjustment, facts.NavAdjustment)
    side_pockets = dated(models.SidePocket, facts.SidePocket)
    remittances = dated(models.Remittance, facts.Remittance)
    instructed = instructed_from(previous) if models.InstructedFrom in used else {}
    distributions = _distributions(previous, day) if models.Distribution in used else defaultdict(list)
    overrides = load_overrides(with_mains, day) if PriceOverride in used else {}
    suspended = _suspended(previous, day) if models.ValuationSuspension in used else set()
    vouchers = load_vouchers(previous, day) if ManualVoucher in used else {}
    tables = load_funds_tables(previous, day)
    all_events = load_events(min(previous.values()), day)
    events = {start: [event for event in all_events if event.ex_date > start] for start in set(previous.values())}
    return {
        pk: facts.DayFacts(
            *(trades[pk], events[start], confirmations[pk], payments[pk], distributions[pk], exchanges[pk]),
            *(exercises[pk], adjustments[pk], side_pockets[pk]),
            # A side pocket keeps its fund's overrides. Its own come last, and so win.
            overrides=[*overrides.get(mains.get(pk, 0), ()), *overrides.get(pk, ())],
            valuation_suspended=pk in suspended,
            vouchers=vouchers.get(pk, ()),
            paid_ahead=[*paid_ahead.get(pk, ()), *rights_ahead.get(pk, ())],
            unrealised_shares=shares.get(pk, {}),
            remittances=remittances[pk],
            instructed_from=instructed.get(pk),
            tables=tables.get(pk, {}),
        )
        for pk, start in previous.items()
    }


def _paid_ahead(model: type[FundFact], record: type[R], previous: Mapping[int, date], day: date) -> dict[int, list[R]]:
    """Rows of later days that settle in this close."""
    rows = _settled_between(model, cast(Any, record))(list(previous), min(previous.values()), day)
    by_fund: dict[int, list[R]] = defaultdict(list)
    for fund_id, _, row in _as_records(model, record, rows):
        if row.settle_date > previous[fund_id]:
            by_fund[fund_id].append(row)
    return by_fund


def _unrealised_shares(
    confirmations: Mapping[int, Sequence[facts.Confirmation]], previous: Mapping[int, date]
) -> dict[int, dict[date, Decimal]]:
    """For orders from before the previous close, as the fund stood when they were priced."""
    days = {pk: {row.trade_date for row in rows if row.trade_date < previous[pk]} for pk, rows in confirmations.items()}
    if not (days := {pk: each for pk, each in days.items() if each}):
        return {}
    closes = models.Close.objects.current().filter(fund__in=list(days), date__gte=min(map(min, days.values())))
    shares: dict[int, dict[date, Decimal]] = defaultdict(dict)
    priced_by = closes.filter(date__lt=max(previous.values())).order_by("date")
    for pk, day, ledger, assets, owed in priced_by.values_list("fund", "date", "ledger", "total_assets", "liabilities"):
        share = unrealised_share({account: Decimal(amount) for account, amount in ledger.items()}, assets - owed)
        shares[pk] = {ordered: share for ordered in days[pk] if ordered <= day < previous[pk]} | shares[pk]
    return shares


def instructed_from(fund_ids: Collection[int]) -> dict[int, date]:
    return dict(_instructed(list(fund_ids)))


@prepared
def _instructed(fund_ids: list[int]) -> QuerySet[Any]:
    return models.InstructedFrom.objects.filter(fund__any=fund_ids).values_list("fund", "date")


def _suspended(fund_ids: Collection[int], day: date) -> set[int]:
    begun = models.ValuationSuspension.objects.current().filter(fund__in=list(fund_ids), first_day__lte=day)
    return set(begun.exclude(last_day__lt=day).values_list("fund_id", flat=True))


def _distributions(previous: Mapping[int, date], day: date) -> dict[int, list[facts.Distribution]]:
    start = min(previous.values())
    where = Q(fund_id__in=list(previous), ex_date__lte=day) & (Q(ex_date__gt=start) | Q(reinvest_date__gt=start))
    by_fund: dict[int, list[facts.Distribution]] = defaultdict(list)
    for fund_id, _, row in fund_records(models.Distribution, facts.Distribution, where):
        if (row.reinvest_date or row.ex_date) > previous[fund_id]:
            by_fund[fund_id].append(row)
    return by_fund


def load_openings(fund_ids: Collection[int]) -> dict[int, dict[date, list[facts.OpeningItem]]]:
    by_fund: dict[int, dict[date, list[facts.OpeningItem]]] = defaultdict(lambda: defaultdict(list))
    for fund_id, day, item in fund_records(models.OpeningBalance, facts.OpeningItem, Q(fund_id__in=fund_ids)):
        by_fund[fund_id][day].append(item)
    if lacking := set(fund_ids) - by_fund.keys():
        by_fund |= pocket_openings(lacking)
    return by_fund
