"""Open days again that were closed and never published. Each gets a void version, and stays readable."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from django.db import transaction
from django.db.models import Max

from tuoguan.accounting.books.models import Close, SidePocket
from tuoguan.accounting.books.storing import withdraw_days
from tuoguan.accounting.reviews.models import Outcome
from tuoguan.core.life import TRANSITIONS
from tuoguan.core.problems import Problem, Refusal, refusal
from tuoguan.core.text import Text
from tuoguan.foundation import validation
from tuoguan.foundation.approvals.models import Proposal
from tuoguan.foundation.approvals.services import propose
from tuoguan.foundation.audit.trail import record
from tuoguan.foundation.funds.models import Fund
from tuoguan.oversight.lifecycle.models import LifeStep
from tuoguan.runtime.after_close import AFTER_REOPENING, Reopened
from tuoguan.runtime.events import Event, announce
from tuoguan.runtime.policy import Actor, Right
from tuoguan.workflows.closing.services import batches_in_turn, chosen_funds, lock_books

UNDO_TAKE_ON = "undo_take_on"
_RESTING_ON_THE_BOOKS = ("end_side_pocket", "report_liquidation", "pay_out", "change_custodian")


@dataclass(slots=True)
class ReopenReport:
    days: dict[Fund, list[date]] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)  # funds that stay as they were


def reopen(actor: Actor, since: date, codes: Sequence[str] = (), reason: str = "") -> ReopenReport:
    """Open each fund's days from `since` on, but never its take-on. One fund's refusal stops no other."""
    actor.require(Right.OPERATE)
    report = reopen_each(actor, dict.fromkeys(chosen_funds(actor, codes), since), reason)
    if not report.days and not report.problems:
        raise refusal(
            f"no day from {since} on is closed, other than a take-on",
            f"{since} 及之后没有已日结的日期（建账日除外）",
            code="not_closed",
            field="since",
        )
    return report


def reopen_each(actor: Actor, since: Mapping[Fund, date], reason: str) -> ReopenReport:
    actor.require(Right.OPERATE)
    reason, report = validation.text(reason, "reason", required=False), ReopenReport()
    for fund_ids in map(set, batches_in_turn(list(since))):
        with transaction.atomic():
            lock_books(fund_ids)
            firsts = {fund: day for fund, day in since.items() if fund.pk in fund_ids}
            _withdraw(actor, firsts, reason, report, with_take_on=False)
    return report


@transaction.atomic
def propose_undoing_take_on(actor: Actor, fund: Fund, reason: str) -> Proposal:
    actor.require(Right.OPERATE)
    reason = validation.text(reason, "reason")
    take_on = Close.objects.current().filter(fund=fund, previous_date=None).first()
    if take_on is None:
        raise refusal(f"fund {fund.code} has not been taken on", f"基金 {fund.code} 尚未建账", code="not_closed")
    if obstacle := obstacles({fund: take_on.date}).get(fund):
        raise Refusal([obstacle])
    return propose(actor, UNDO_TAKE_ON, f"{fund.code} {take_on.date}", {"close": take_on.pk}, fund=fund, reason=reason)


def undo_take_on(actor: Actor, proposal: Proposal) -> None:
    """Open every day of the fund. Its opening balances stay, to be corrected before the next close."""
    take_on = Close.objects.select_related("fund").get(pk=proposal.payload["close"])
    lock_books([take_on.fund_id])
    if not Close.objects.current().filter(pk=take_on.pk).exists():
        raise refusal("the take-on has changed since; reject this one", "建账已变更，请驳回本事项", code="stale")
    report = ReopenReport()
    _withdraw(actor, {take_on.fund: date.min}, proposal.reason, report, with_take_on=True)
    if report.problems:
        raise Refusal(report.problems)


def obstacles(since: Mapping[Fund, date]) -> dict[Fund, Problem]:
    """Why a fund's days from its date on are no longer drafts."""
    funds, found = {fund.pk: fund for fund in since}, {}

    def note(fund_id: int, day: date, code: str, en: str, zh: str) -> None:
        fund = funds[fund_id]
        if day >= since[fund]:
            found[fund] = Problem(
                Text(f"fund {fund.code}: {en}; restate it instead", f"基金 {fund.code}：{zh}，请改用重述"), code=code
            )

    for fund_id, day in SidePocket.objects.current().filter(fund__in=list(funds)).values_list("fund", "date"):
        note(fund_id, day, "in_use", f"a side pocket rests on {day}", f"侧袋账户以 {day} 的账务为基础")
    steps = LifeStep.objects.filter(fund__in=list(funds), step__in=_RESTING_ON_THE_BOOKS)
    for fund_id, day, step in steps.values_list("fund", "date", "step"):
        title = TRANSITIONS[step].title
        note(fund_id, day, "in_use", f"the step “{title}” rests on {day}", f"“{title.zh}”以 {day} 的账务为基础")
    for fund_id, day in _last_published(funds):
        note(
            fund_id, day, "published", f"its NAV of {day} has been confirmed or published", f"{day} 的净值已确认或公布"
        )
    return found


def _last_published(fund_ids: Collection[int]) -> list[tuple[int, date]]:
    return list(
        Outcome.objects.filter(review__fund__in=list(fund_ids))
        .values_list("review__fund")
        .annotate(Max("review__date"))
    )


def _withdraw(
    actor: Actor, since: Mapping[Fund, date], reason: str, report: ReopenReport, *, with_take_on: bool
) -> None:
    asked = Close.objects.current().filter(Reopened(actor, {fund.pk: day for fund, day in since.items()}).days())
    by_fund: dict[int, list[Close]] = defaultdict(list)
    for close in (
        (asked if with_take_on else asked.exclude(previous_date=None)).defer("balances", "ledger").order_by("date")
    ):
        by_fund[close.fund_id].append(close)
    firsts = {fund: by_fund[fund.pk][0].date for fund in since if fund.pk in by_fund}
    refused = obstacles(firsts)
    report.problems += refused.values()
    if not (drafts := [fund for fund in firsts if fund not in refused]):
        return
    withdraw_days(actor, [close for fund in drafts for close in by_fund[fund.pk]])
    for fund in drafts:
        days = report.days[fund] = [close.date for close in by_fund[fund.pk]]
        record(actor, "fund.reopened", fund.code, first_day=days[0], last_day=days[-1], reason=reason)
    # A take-on that is undone takes with it whatever was dated before it.
    AFTER_REOPENING.run(Reopened(actor, {fund.pk: date.min if with_take_on else firsts[fund] for fund in drafts}))
    announce(Event("nav.reopened", fund.pk, {"from": firsts[fund].isoformat()}) for fund in drafts)
