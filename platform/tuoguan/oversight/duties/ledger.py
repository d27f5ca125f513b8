"""How an app raises and closes duties. The calling service has checked the actor's right."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import date

from django.db import transaction
from django.db.models import Max, Q

from tuoguan.accounting.books.models import Close
from tuoguan.core.calendars import DAY, Calendars
from tuoguan.core.duties.kinds import KINDS
from tuoguan.core.duties.schedule import Arising, Deadline, deadline
from tuoguan.core.problems import Refusal
from tuoguan.core.sections.duties import DutyTerms
from tuoguan.foundation.documents.models import DocumentVersion
from tuoguan.foundation.funds.models import Fund
from tuoguan.foundation.funds.stops import stops_of
from tuoguan.foundation.funds.terms import TermsBook
from tuoguan.foundation.market.calendars import load_calendars
from tuoguan.oversight.duties.models import OUTSTANDING, Duty, DutyStatus
from tuoguan.runtime.clock import today
from tuoguan.runtime.discovery import Steps
from tuoguan.runtime.events import Event, announce

AFTER_RAISING: Steps[Sequence[Duty]] = Steps(
    "a new duty", wiring="after_events"
)  # for an app that may already hold what one asks for


def raise_duties(fund: Fund, *arisings: Arising) -> None:
    """Raise duties for a fund. One that has been raised already is left as it is, unless it was withdrawn."""
    store_duties([(fund.pk, arising) for arising in arisings], TermsBook([fund.pk]), load_calendars())
    mark_overdue(standing_days([fund.pk]))


def store_duties(
    arisings: Collection[tuple[int, Arising]], terms: TermsBook, calendars: Calendars, *, periodic: bool = False
) -> None:
    duties = [_duty(fund_id, arising, terms, calendars, periodic) for fund_id, arising in arisings]
    if not duties:
        return
    by_key = {(duty.fund_id, duty.duty, duty.subject): duty for duty in reversed(duties)}
    funds, kinds, subjects = map(set, zip(*by_key, strict=True))
    alike = Duty.objects.filter(fund__in=funds, duty__in=kinds, subject__in=subjects)
    stored = {key: duty for duty in alike if (key := (duty.fund_id, duty.duty, duty.subject)) in by_key}
    new = [duty for key, duty in reversed(by_key.items()) if key not in stored]
    Duty.objects.bulk_create(new, ignore_conflicts=True, batch_size=1000)
    if again := [duty for duty in stored.values() if duty.status == DutyStatus.WITHDRAWN]:
        Duty.objects.filter(pk__in=[duty.pk for duty in again]).update(status=DutyStatus.OPEN)
    _announce("duty.raised", [*new, *again])
    AFTER_RAISING.run(duties)


def _announce(name: str, duties: Iterable[Duty]) -> None:
    announce(
        Event(name, duty.fund_id, {"duty": duty.duty, "subject": duty.subject, "owner": duty.owner, "due": due})
        for duty in duties
        for due in [duty.due.isoformat() if duty.due else None]
    )


def fulfil(
    fund_id: int, duty: str, subject: str, day: date, evidence: object, document: DocumentVersion | None = None
) -> None:
    Duty.objects.filter(fund=fund_id, duty=duty, subject=subject, status__in=OUTSTANDING).update(
        status=DutyStatus.DONE, done=day, evidence=str(evidence), document=document
    )


def reopen(fund_id: int, duty: str, subject: str) -> None:
    """What fulfilled the duty no longer stands."""
    done = Duty.objects.filter(fund=fund_id, duty=duty, subject=subject, status=DutyStatus.DONE)
    if done.update(status=DutyStatus.OPEN, done=None, evidence="", document=None):
        mark_overdue(standing_days([fund_id]))


def closed_spans(closed: Mapping[int, Sequence[date]]) -> dict[int, tuple[date, date]]:
    """The first and last calendar day that a close covered for each fund, with the holidays that it passed over."""
    firsts = Close.objects.current().filter(fund__any=closed, date__in={min(days) for days in closed.values()})
    return {
        fund_id: (eve + DAY if eve else day, max(closed[fund_id]))
        for fund_id, day, eve in firsts.values_list("fund", "date", "previous_date")
        if day == min(closed[fund_id])
    }


def standing_days(fund_ids: Collection[int]) -> dict[int, date]:
    """The day by which each fund's duties are judged: its last closed day, or today if it is not being closed."""
    closed = Close.objects.current().filter(fund__any=fund_ids).values_list("fund").annotate(last=Max("date"))
    days = dict(closed)
    days |= {pk: today() for pk, stop in stops_of(fund_ids).items() if days.get(pk, stop.last_day) >= stop.last_day}
    return {fund_id: days.get(fund_id) or today() for fund_id in fund_ids}


def mark_overdue(standing: Mapping[int, date]) -> None:
    by_day: dict[date, list[int]] = defaultdict(list)
    for fund_id, day in standing.items():
        by_day[day].append(fund_id)
    if by_day:
        passed = Q(*(Q(fund__any=fund_ids, due__lt=day) for day, fund_ids in by_day.items()), _connector=Q.OR)
        with transaction.atomic(savepoint=False):
            if late := list(Duty.objects.filter(passed, status=DutyStatus.OPEN).select_for_update().order_by("pk")):
                Duty.objects.filter(pk__in=[duty.pk for duty in late]).update(status=DutyStatus.OVERDUE)
                _announce("duty.overdue", late)


def resting_on_defaults(duties: Collection[Duty]) -> set[int]:
    """Those whose time limit their fund has only from its type, and nobody has checked against the agreement."""
    book, found = TermsBook({duty.fund_id for duty in duties}), set()
    for duty in duties:
        with suppress(Refusal):  # the fund's plugin is switched off
            if duty.term and f"duties.{duty.term}" in book[duty.fund_id].on(duty.arose).defaults:
                found.add(duty.pk)
    return found


def redate(duties: Iterable[Duty], terms: TermsBook, calendars: Calendars) -> None:
    """Work out again the due dates of outstanding duties, after the terms or a calendar have changed."""
    moved = []
    for duty in duties:
        fresh = deadline(duty.term, duty.counted_from, terms[duty.fund_id].on(duty.arose), calendars)
        if (fresh.due, fresh.provisional, fresh.clause) != (duty.due, duty.provisional, duty.clause):
            duty.due, duty.provisional, duty.clause, duty.status = (
                fresh.due,
                fresh.provisional,
                fresh.clause,
                DutyStatus.OPEN,
            )
            moved.append(duty)
    Duty.objects.bulk_update(moved, ["due", "provisional", "clause", "status"], batch_size=200)


def _duty(fund_id: int, arising: Arising, book: TermsBook, calendars: Calendars, periodic: bool) -> Duty:
    terms, counted_from = book[fund_id].on(arising.arose), arising.counted_from or arising.arose
    if arising.due:
        dated = Deadline(arising.due, False, arising.clause or terms.section(DutyTerms).clauses.get(arising.term, ""))
    else:
        dated = deadline(arising.term, counted_from, terms, calendars)
    return Duty(
        fund_id=fund_id,
        duty=arising.duty,
        subject=arising.subject,
        owner=arising.owner or KINDS[arising.duty].owner,
        clause=dated.clause,
        arose=arising.arose,
        due=dated.due,
        provisional=dated.provisional,
        term="" if arising.due else arising.term,
        counted_from=counted_from,
        periodic=periodic,
    )
