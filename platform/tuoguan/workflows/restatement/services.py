"""Close days again, as new versions. A day whose every figure stays the same keeps the version that it has."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from operator import attrgetter

from django.db import transaction
from django.db.models import Min
from django.utils import timezone

from tuoguan.accounting.books.models import Close
from tuoguan.accounting.books.states import latest_closes
from tuoguan.accounting.doubts.models import Doubt
from tuoguan.core.problems import Problem, Refusal, refusal
from tuoguan.core.text import Text
from tuoguan.foundation.approvals.models import Proposal
from tuoguan.foundation.approvals.services import changed_since, digest_of, propose
from tuoguan.foundation.audit.trail import record
from tuoguan.foundation.funds.models import Fund
from tuoguan.foundation.funds.terms import TermsBook
from tuoguan.runtime.after_close import AFTER_CLOSE, Closed
from tuoguan.runtime.events import Event, announce
from tuoguan.runtime.policy import Actor, Right
from tuoguan.workflows.closing.batch import Batch, Progress
from tuoguan.workflows.closing.report import CloseReport, Failure
from tuoguan.workflows.closing.services import batches_in_turn, chosen_funds, lock_books
from tuoguan.workflows.restatement.errors import Navs, duties_of_errors, mispayments, nav_errors, navs_by_fund
from tuoguan.workflows.restatement.fingerprints import fingerprints
from tuoguan.workflows.restatement.models import LateFact, Mispayment, NavError, Restatement

KIND = "restatement"
MAX_REASON = 2000


@dataclass(slots=True)
class RestatementReport:
    restated: list[Restatement] = field(default_factory=list)
    errors: list[NavError] = field(default_factory=list)
    mispayments: list[Mispayment] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)  # funds that could not be restated, and stay as they were
    warnings: list[Problem] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class _Request:
    actor: Actor
    since: date
    reason: str
    entered_by: str
    progress: Progress


def restate(
    actor: Actor,
    since: date,
    reason: str,
    codes: Sequence[str] = (),
    *,
    dry_run: bool = False,
    entered_by: str | None = None,
    progress: Progress | None = None,
) -> RestatementReport:
    """Each batch of funds commits on its own, unless the caller holds a transaction."""
    actor.require(Right.OPERATE)
    request = _Request(actor, since, _checked(reason), entered_by or actor.name, progress or (lambda day, count: None))
    funds, report = chosen_funds(actor, codes), RestatementReport()
    if not Close.objects.current().filter(fund__in=funds, date__gte=since).exists():
        raise refusal(
            f"no day from {since} on is closed", f"{since} 及之后没有已日结的日期", code="not_closed", field="since"
        )
    for fund_ids in batches_in_turn(funds):
        with transaction.atomic():
            _restate_batch(request, fund_ids, report)
            transaction.set_rollback(dry_run)
    earlier = LateFact.objects.filter(fund__in=funds, first_day__lt=since).waiting_by_fund()
    report.warnings += [
        Problem(Text(f"fund {code} has late facts from {day} too", f"基金 {code} 自 {day} 起还有迟到数据"), code="late")
        for code, day, _ in earlier
    ]
    return report


def preview_restatement(actor: Actor, since: date, codes: Sequence[str] = ()) -> RestatementReport:
    return restate(actor, since, "preview", codes, dry_run=True)


@transaction.atomic
def propose_restatement(actor: Actor, since: date, reason: str, codes: Sequence[str] = ()) -> Proposal:
    report = restate(actor, since, reason, codes, dry_run=True)
    if report.problems:
        raise Refusal(report.problems)
    worst = max((abs(error.error_percent) for error in report.errors if error.error_percent), default=0)
    payload = {
        "from": since.isoformat(),
        "funds": list(codes),
        "funds_changed": [each.fund.code for each in report.restated],
        "largest_error_percent": str(worst),
        "figures": _digest_of_figures(report),
    }
    return propose(actor, KIND, f"{' '.join(codes) or '*'} {since}", payload, reason=reason.strip())


def apply_restatement(actor: Actor, proposal: Proposal) -> None:
    since, codes = date.fromisoformat(proposal.payload["from"]), proposal.payload["funds"]
    report = restate(actor, since, proposal.reason, codes, entered_by=proposal.proposed_by)
    if report.problems:
        raise Refusal(report.problems)
    if proposal.payload.get("figures") not in (None, _digest_of_figures(report)):
        raise changed_since()


def _digest_of_figures(report: RestatementReport) -> str:
    """Of what a restatement does to each NAV."""
    figures = attrgetter("old_net_assets", "net_assets", "old_unit_nav", "unit_nav")
    changes = ([each.restatement.fund_id, each.date, each.share_class, *figures(each)] for each in report.errors)
    return digest_of(sorted(map(digest_of, changes)))


def _checked(reason: str) -> str:
    reason = " ".join(reason.split())
    if not 0 < len(reason) <= MAX_REASON or not reason.isprintable():
        raise refusal(
            f"a restatement needs its reason, in up to {MAX_REASON} characters",
            f"重述须填写理由，不超过 {MAX_REASON} 个字符",
            code="required",
            field="reason",
        )
    return reason


def _restate_batch(request: _Request, fund_ids: Collection[int], report: RestatementReport) -> None:
    funds = lock_books(fund_ids)
    closed = Close.objects.current().filter(fund__in=fund_ids, date__gte=request.since)
    asked = dict(closed.values_list("fund").annotate(first=Min("date")))
    before = navs_by_fund(asked, request.since)
    done = _close_what_changes(request, funds, asked)
    report.problems += done.problems()
    settled = LateFact.objects.filter(fund__in=asked.keys() - done.failures.keys(), first_day__gte=request.since)
    settled.filter(settled_at=None).update(settled_at=timezone.now())
    if done.closed:
        after, terms = navs_by_fund(done.closed, request.since), TermsBook(done.closed)
        for fund in (fund for fund in funds if fund.pk in done.closed):
            _record(request, fund, done.closed[fund.pk], (before[fund.pk], after[fund.pk]), terms, report)
        AFTER_CLOSE.run(Closed(request.actor, done.closed))


def _close_what_changes(request: _Request, funds: Sequence[Fund], redo: Mapping[int, date]) -> CloseReport:
    """Try, and if some fund failed or some first days came out the same, undo that and try without them."""
    before = fingerprints(redo, request.since)
    doubted = _open_doubts(redo, request.since)
    failures: dict[int, Failure] = {}
    while redo:
        with transaction.atomic():
            done = _close_again(request, funds, redo)
            failures |= done.failures
            after = fingerprints(redo, request.since)
            # A halt or a tolerance can answer a doubt and change no figure.
            answered = {(pk, day) for pk, day, _ in doubted - _open_doubts(redo, request.since) if pk in redo}
            differing = {day for day, digest in after.items() if before.get(day) != digest}
            changed = sorted(differing | answered, reverse=True)
            needed = {fund_id: day for fund_id, day in changed if fund_id not in failures}
            if needed.keys() == redo.keys() and all(needed[pk] <= since for pk, since in redo.items()):
                return CloseReport(done.closed, failures)
            transaction.set_rollback(True)
        redo = {fund_id: max(day, redo[fund_id]) for fund_id, day in needed.items()}
    return CloseReport({}, failures)


def _open_doubts(fund_ids: Collection[int], since: date) -> set[tuple[int, date, str]]:
    return set(Doubt.objects.open().filter(fund__in=fund_ids, date__gte=since).values_list("fund", "date", "key"))


def _close_again(request: _Request, funds: Sequence[Fund], redo: Mapping[int, date]) -> CloseReport:
    stood = list(Close.objects.current().filter(fund__in=redo, date__gte=request.since).values_list("fund", "date"))
    through = max(close.date for close in latest_closes(redo).values())
    done = Batch(request.actor, funds, redo, through, redo).run(request.progress)
    by_id = {fund.pk: fund for fund in funds}
    for fund_id, day in stood:
        if day >= redo[fund_id] and fund_id not in done.failures and day not in done.closed.get(fund_id, ()):
            with done.guarding(by_id[fund_id], day):
                raise refusal(
                    "this day is closed, but the calendar or the opening date now leaves it out; put that back",
                    "该日已日结，但现行日历或期初日期已不含该日，请先恢复",
                    code="day_removed",
                )
    return done


def _record(
    request: _Request,
    fund: Fund,
    days: Sequence[date],
    navs: tuple[Navs, Navs],
    terms: TermsBook,
    report: RestatementReport,
) -> None:
    restatement = Restatement.objects.create(
        fund=fund,
        first_day=days[0],
        last_day=days[-1],
        reason=request.reason,
        entered_by=request.entered_by,
        approved_by="" if request.actor.name == request.entered_by else request.actor.name,
    )
    errors = NavError.objects.bulk_create(nav_errors(restatement, *navs, terms[fund.pk]))
    report.restated.append(restatement)
    report.errors += errors
    report.mispayments += Mispayment.objects.bulk_create(mispayments(restatement, errors))
    record(request.actor, "fund.restated", fund.code, first_day=days[0], last_day=days[-1], reason=request.reason)
    announce([Event("nav.restated", fund.pk, {"from": days[0].isoformat(), "through": days[-1].isoformat()})])
    announce(duties_of_errors(fund.pk, errors, terms[fund.pk]))
