from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Annotated

from tuoguan.api import kit as graph
from tuoguan.api.kit.ids import global_id
from tuoguan.core.problems import Problem, refusal
from tuoguan.foundation.approvals.models import Proposal
from tuoguan.foundation.funds.models import Fund
from tuoguan.runtime.policy import Actor, Right, SecondPerson
from tuoguan.workflows.attention import Concern, needing_attention
from tuoguan.workflows.closing import reopening, services
from tuoguan.workflows.closing.models import CloseFailure

MOST_CLOSED_AT_ONCE = 250  # the caller waits, and so does every import

graph.expose(
    CloseFailure,
    "Why a fund's day could not be closed. It stops mattering once that day has been closed.",
    fields="fund date code failed_at",
    staff="message message_zh",
    order="-pk",
    root="close_failures",
    under={Fund: "close_failures"},
    describe={
        "date": "The valuation day that failed; null if it is not known.",
        "code": "The cause for programs, as in an error: `missing_price` and the like.",
        "failed_at": "When the close was tried.",
        "message": "What went wrong, in English.",
        "message_zh": "What went wrong, in Chinese.",
    },
)


@dataclass(frozen=True, slots=True)
class FundCloseOutcome:
    """What a close did for one fund."""

    fund: Annotated[Fund, "The fund that was to be closed."]  # type: ignore[valid-type]
    days: Annotated[Sequence[date], "The days that were closed."]
    problems: Annotated[Sequence[Problem], "Why its next day could not be closed; empty if none failed."]


@graph.mutation(Right.OPERATE, second_person=SecondPerson.NOT_NEEDED)
def close_funds(
    actor: Actor,
    through: Annotated[date, "The last day to close."],
    funds: Annotated[list[Fund] | None, "The codes of the funds; by default all."] = None,
) -> list[FundCloseOutcome]:
    """Close up to 250 funds and wait for it; `startClose` takes any number. One fund's failure stops no other."""
    most = MOST_CLOSED_AT_ONCE
    chosen = list(Fund.objects.all()[: most + 1] if funds is None else dict.fromkeys(funds))
    if not chosen:
        return []
    if len(chosen) > most:
        raise refusal(f"use startClose for more than {most} funds", f"超过 {most} 只基金请用 startClose", field="funds")
    report = services.close_funds(actor, through, [fund.code for fund in chosen])
    failed = {key: failure.problems for key, failure in report.failures.items()}
    return [FundCloseOutcome(fund, report.closed.get(fund.pk, ()), failed.get(fund.pk, ())) for fund in chosen]


@dataclass(frozen=True, slots=True)
class ReopenedFund:
    """The days of one fund that are open again."""

    fund: Annotated[Fund, "The fund whose drafts were taken back."]  # type: ignore[valid-type]
    days: Annotated[Sequence[date], "The valuation days that must be closed anew."]


@dataclass(frozen=True, slots=True)
class Reopening:
    """What a reopening did."""

    reopened: Annotated[Sequence[ReopenedFund], "The funds whose days were reopened."]
    problems: Annotated[Sequence[Problem], "The funds that stay as they were, and why."]


@graph.mutation(Right.OPERATE, second_person=SecondPerson.NOT_NEEDED)
def reopen_days(
    actor: Actor,
    since: Annotated[date, "The first day to open again."],
    funds: Annotated[list[Fund] | None, "The codes of the funds; by default all."] = None,
    reason: Annotated[str, "Why, for the record."] = "",
) -> Reopening:
    """Open days again whose NAV has not been confirmed or published. The next close gives them new versions."""
    report = reopening.reopen(actor, since, [fund.code for fund in funds or ()], reason)
    return Reopening([ReopenedFund(fund, days) for fund, days in report.days.items()], report.problems)


@graph.mutation(Right.OPERATE, second_person=SecondPerson.ALWAYS)
def propose_undoing_take_on(actor: Actor, fund: Fund, reason: Annotated[str, "Why, for the record."]) -> Proposal:
    """Ask to open every day of a fund again, its take-on included. A second person approves it."""
    return reopening.propose_undoing_take_on(actor, fund, reason)


@dataclass(frozen=True, slots=True)
class AttentionItem:
    """Something that a person should look at."""

    fund: Annotated[Fund | None, "The fund, unless it concerns the whole bank."]
    day: Annotated[date | None, "The first day that it concerns."]
    concern: Annotated[Concern, "What kind of thing it is."]
    detail: Annotated[str, "What was found."]
    record: Annotated[str | None, "The id of the record to deal with, for `node`."]


@graph.query(cost=5_000)
def attention(
    actor: Actor, funds: Annotated[list[Fund] | None, "The codes of the funds; by default all."] = None
) -> list[AttentionItem]:
    """What needs attention, gravest first: the list that a close prints and the board shows."""
    items = needing_attention(actor, [fund.code for fund in funds or ()])
    return [
        AttentionItem(item.fund, item.day, item.concern, item.detail, global_id(item.record) if item.record else None)
        for item in items
    ]
