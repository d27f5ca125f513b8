"""Reconcile a day as soon as it is closed and an outside record of it is there, whichever comes first."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import asdict
from datetime import date

from django.db.models import Max
from django.utils import timezone

from tuoguan.accounting.books.models import Close
from tuoguan.core.calendars import DAY
from tuoguan.core.payments.matching import Difference
from tuoguan.foundation.audit.trail import record
from tuoguan.foundation.intake.after_import import Imported
from tuoguan.payments.reconciliation import comparisons, models, tables
from tuoguan.payments.reconciliation.models import Break, BreakStatus
from tuoguan.runtime.after_close import Closed
from tuoguan.runtime.events import Event, announce
from tuoguan.runtime.policy import Actor

RECORDS = (models.BankBalance, models.BankEntry, models.DepositoryHolding, models.ClearedTrade, models.RegisteredUnits)
_TABLES = (
    tables.BANK_BALANCES,
    tables.BANK_STATEMENT,
    tables.DEPOSITORY_HOLDINGS,
    tables.CLEARING,
    tables.REGISTRAR_UNITS,
)
_COMPARISONS = (comparisons.cash, comparisons.holdings, comparisons.trades, comparisons.units)
RUN_DAYS = 45  # how far back the last reconciliation may lie, for its difference and today's to be one
# From fund ids and a first day to each executed payment's fund, its day, and how the statement differs from it.
MatchDebits = Callable[[Collection[int], date], Iterable[tuple[int, date, Difference | None]]]


def reconcile_imported(match_debits: MatchDebits, imported: Imported) -> None:
    changed: dict[int, date] = {}
    for change in (change for table in _TABLES for change in imported.changes(table.name)):
        if change.fund_id and change.first_day:
            changed[change.fund_id] = min(change.first_day, changed.get(change.fund_id, date.max))
    reconcile(imported.context.actor, changed, match_debits)


def reconcile_closed(match_debits: MatchDebits, closed: Closed) -> None:
    reconcile(closed.actor, {fund_id: min(days) for fund_id, days in closed.days.items() if days}, match_debits)


def reconcile(actor: Actor, since: Mapping[int, date], match_debits: MatchDebits) -> None:
    """Each fund's closed days from its date on. The caller holds the locks of an import or a close."""
    days = _days_with_records(since)
    if not days:
        return
    funds = {fund_id for fund_ids in days.values() for fund_id in fund_ids}
    unmatched: dict[date, list[tuple[int, Difference]]] = defaultdict(list)
    broken = set(
        Break.objects.filter(fund__in=funds, status=BreakStatus.OPEN, subject__startswith="payment ").values_list(
            "fund", "date"
        )
    )
    for fund_id, day, difference in match_debits(funds, min(days)):
        unmatched[day] += [(fund_id, difference)] if difference else []
        if difference or (fund_id, day) in broken:  # a later statement bears on the day of the payment
            days[day].add(fund_id)
    for day in sorted(days):
        closes = {
            close.fund_id: close
            for close in Close.objects.current().filter(fund__in=days[day], date=day).defer("ledger")
        }
        found = [each for compare in _COMPARISONS for each in compare(closes, day)] if closes else []
        _store(actor, day, days[day], [*found, *unmatched[day]])


def _days_with_records(since: Mapping[int, date]) -> dict[date, set[int]]:
    days: dict[date, set[int]] = defaultdict(set)
    if not since:
        return days
    for model in RECORDS:
        rows = model.objects.filter(fund__any=since, date__gte=min(since.values()))
        for fund_id, day in rows.values_list("fund", "date").distinct():
            if day >= since[fund_id]:
                days[day].add(fund_id)
    return days


def _store(actor: Actor, day: date, fund_ids: Collection[int], found: list[tuple[int, Difference]]) -> None:
    known = {(row.fund_id, row.kind, row.subject): row for row in Break.objects.filter(fund__any=fund_ids, date=day)}
    earlier = _latest_before(day, {fund_id for fund_id, _ in found})
    new = []
    for fund_id, difference in found:
        row = known.pop(key := (fund_id, difference.kind, difference.subject), None)
        if row is None:
            run = earlier.get(key)
            new.append(
                Break(
                    fund_id=fund_id,
                    date=day,
                    since=run.since if run else day,
                    owner=run.owner if run else "",
                    **asdict(difference),
                )
            )
        elif row.status == BreakStatus.CLEARED or (row.ours, row.theirs) != (difference.ours, difference.theirs):
            row.ours, row.theirs, row.resolution, row.resolved_by = difference.ours, difference.theirs, "", ""
            _change(actor, row, BreakStatus.OPEN)
    for row in (row for row in known.values() if row.status != BreakStatus.CLEARED):
        _change(actor, row, BreakStatus.CLEARED)
    Break.objects.bulk_create(new)
    announce(
        Event("break.opened", row.fund_id, {"date": str(day), "kind": row.kind, "subject": row.subject}) for row in new
    )


def _latest_before(day: date, fund_ids: Collection[int]) -> dict[tuple[int, str, str], Break]:
    """The breaks that still stood when their kind was last reconciled before the day."""
    window = {"fund__in": fund_ids, "date__lt": day, "date__gte": day - RUN_DAYS * DAY}
    last = {
        (fund_id, kind): latest
        for kind, model in models.RECORD_OF_KIND.items()
        for fund_id, latest in model.objects.filter(**window).values_list("fund").annotate(Max("date")).order_by()
    }
    rows = Break.objects.filter(**window).exclude(status=BreakStatus.CLEARED)
    return {(row.fund_id, row.kind, row.subject): row for row in rows if row.date == last.get((row.fund_id, row.kind))}


def _change(actor: Actor, row: Break, status: str) -> None:
    row.status, row.closed_at = status, None if status == BreakStatus.OPEN else timezone.now()
    row.save()
    record(actor, f"break.{status}", row, ours=row.ours, theirs=row.theirs)
