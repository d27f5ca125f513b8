"""Keep the duties in step with closes, imports and events. On most days a close costs them a few small queries."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date

from django.db.models import Max, Min, Q

from tuoguan.accounting.books.models import Close
from tuoguan.core.calendars import EXCHANGE, Calendars
from tuoguan.core.duties.schedule import Arising, periodic_duties, turning_days
from tuoguan.core.problems import Refusal
from tuoguan.core.sections.duties import DutyTerms
from tuoguan.foundation.funds.models import Fund
from tuoguan.foundation.funds.terms import TermsBook
from tuoguan.foundation.intake.after_import import Imported
from tuoguan.foundation.market.calendars import load_calendars
from tuoguan.oversight.duties import ledger
from tuoguan.oversight.duties.fees import settle_fee_duties
from tuoguan.oversight.duties.models import OUTSTANDING, Duty, DutyStatus
from tuoguan.runtime.after_close import Closed, Reopened
from tuoguan.runtime.events import Event

_RAISED_BY_EVENT = {
    "nav.error_report": ("nav_error_report",),
    "nav.error_announce": ("nav_error_report", "nav_error_announcement"),
}


def raise_periodic_duties(closed: Closed) -> None:
    spans, calendars = ledger.closed_spans(closed.days), load_calendars()
    firsts = Close.objects.current().filter(fund__any=spans, date__in={first for first, _ in spans.values()})
    taken_on = set(firsts.filter(previous_date=None).values_list("fund", flat=True))
    turning = {
        fund_id: spans[fund_id]
        for fund_id, effective in Fund.objects.filter(pk__in=list(spans)).values_list("pk", "effective")
        if fund_id in taken_on or turning_days(effective, calendars[EXCHANGE], *spans[fund_id])
    }
    terms = TermsBook(turning)
    ledger.store_duties(list(_arisings(turning, taken_on, terms, calendars)), terms, calendars, periodic=True)
    settle_fee_duties(spans)
    ledger.mark_overdue({fund_id: last for fund_id, (_, last) in spans.items()})


def wind_back_duties(reopened: Reopened) -> None:
    """Withdraw what the reopened days raised, and take back what they fulfilled or made overdue."""
    paid = Duty.objects.filter(reopened.days("done"), duty="fee_payment", status=DutyStatus.DONE)
    paid.update(status=DutyStatus.OPEN, done=None, evidence="")
    raised = Duty.objects.filter(reopened.days("arose"), Q(periodic=True) | Q(duty="physical_count"))
    raised.filter(status__in=OUTSTANDING).update(status=DutyStatus.WITHDRAWN)
    Duty.objects.filter(fund__in=list(reopened.since), status=DutyStatus.OVERDUE).update(status=DutyStatus.OPEN)
    ledger.mark_overdue(ledger.standing_days(reopened.since))


def redate_duties(imported: Imported) -> None:
    amended = {change.fund_id for change in imported.changes("terms") if change.fund_id}
    outstanding = Duty.objects.filter(status__in=OUTSTANDING).exclude(term="")
    if amended:
        _schedule_again(amended)
    if not imported.changes("calendars"):
        outstanding = outstanding.filter(fund__in=amended)
    by_fund: dict[int, list[Duty]] = defaultdict(list)
    for duty in outstanding:
        by_fund[duty.fund_id].append(duty)
    if by_fund:
        terms, calendars = TermsBook(by_fund), load_calendars()
        for duties in by_fund.values():
            with suppress(Refusal):  # a fund whose plugin is switched off must not stop the import
                ledger.redate(duties, terms, calendars)
        ledger.mark_overdue(ledger.standing_days(by_fund))


def raise_duties_of_events(events: Sequence[Event]) -> None:
    arisings = [
        (event.fund_id, Arising(duty, day, date.fromisoformat(day), duty))
        for event in events
        for duty in _RAISED_BY_EVENT.get(event.name, ())
        if (day := event.detail.get("date"))
    ]
    if fund_ids := {fund_id for fund_id, _ in arisings}:
        ledger.store_duties(arisings, TermsBook(fund_ids), load_calendars())
        ledger.mark_overdue(ledger.standing_days(fund_ids))


def age_duties() -> None:
    """Mark the overdue duties of funds that no close reaches: those being raised, liquidated or handed over."""
    ledger.mark_overdue(
        ledger.standing_days(set(Duty.objects.filter(status=DutyStatus.OPEN).values_list("fund", flat=True)))
    )


def _arisings(
    spans: Mapping[int, tuple[date, date]], from_take_on: Collection[int], terms: TermsBook, calendars: Calendars
) -> Iterator[tuple[int, Arising]]:
    for fund_id, (first, last) in spans.items():
        history = terms[fund_id]
        if history.latest.heading.side_pocket_of:  # it is reported on as part of its fund
            continue
        if fund_id in from_take_on:
            first = max(min(first, history.on(first).section(DutyTerms).since or first), calendars[EXCHANGE].first)
        yield from ((fund_id, arising) for arising in periodic_duties(history, calendars, first, last))


def _schedule_again(fund_ids: Collection[int]) -> None:
    """Raise what the terms now call for over the days already closed, and withdraw what they no longer do."""
    closed = Close.objects.current().filter(fund__any=fund_ids).values_list("fund").annotate(Min("date"), Max("date"))
    spans = {fund_id: (first, last) for fund_id, first, last in closed}
    if not spans:
        return
    terms, calendars = TermsBook(spans), load_calendars()
    arisings = list(_arisings(spans, spans, terms, calendars))
    ledger.store_duties(arisings, terms, calendars, periodic=True)
    called_for = {(fund_id, arising.duty, arising.subject) for fund_id, arising in arisings}
    periodic = Duty.objects.filter(fund__any=spans, periodic=True, status__in=OUTSTANDING)
    standing = [pk for pk, *key in periodic.values_list("pk", "fund", "duty", "subject") if tuple(key) in called_for]
    periodic.exclude(pk__in=standing).update(status=DutyStatus.WITHDRAWN)
    settle_fee_duties(spans)
