"""End a review: a second person confirms an agreed NAV, or the custodian disputes the manager's."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Exists, F, OuterRef, QuerySet

from tuoguan.accounting.doubts.models import Answer
from tuoguan.accounting.reviews.models import Outcome, Review
from tuoguan.accounting.reviews.unchecked import unchecked_answers
from tuoguan.core.money import plain
from tuoguan.core.problems import Problem, Refusal, refusal
from tuoguan.core.review import OutcomeState, ReviewStatus
from tuoguan.core.text import Text, chinese
from tuoguan.foundation.access.stand_ins import done_by
from tuoguan.foundation.approvals.models import Proposal
from tuoguan.foundation.approvals.services import Approvable, digest_of, propose
from tuoguan.foundation.audit.trail import record
from tuoguan.runtime.discovery import Contributions
from tuoguan.runtime.events import Event, announce
from tuoguan.runtime.policy import Actor, Right, visible
from tuoguan.storage.locks import FACTS, lock, lock_managers

DISPUTE = "nav_dispute"
MAX_HOLDS_NAMED = 5
ERROR_EVENTS = {"report": ("nav.error_report",), "announce": ("nav.error_report", "nav.error_announce")}
_SHARED = Text(
    "; until you set your own password, you count as whoever gave it to you", "；您在自行修改密码前，视同密码的发放人"
)

Holds = dict[tuple[int, date], list[Text]]


@dataclass(frozen=True, slots=True)
class Hold:
    """Something that keeps a NAV from being confirmed. `find(fund ids, day)` gives its reasons, by fund id."""

    name: str
    find: Callable[[Collection[int], date], Mapping[int, Sequence[Text]]]
    on_override: Callable[[Actor, int, date, str], None] | None = None  # told the fund, the day and the reason


HOLDS = Contributions(Hold, key=lambda hold: hold.name, wiring="holds")


@dataclass(frozen=True, slots=True)
class Confirmed:
    outcomes: Sequence[Outcome]
    problems: Sequence[Problem]  # one for each review that was left as it was


def undecided(actor: Actor) -> QuerySet[Review]:
    return visible(Review.objects.current().filter(outcome=None), actor)


def holds_on(reviews: Collection[Review]) -> Holds:
    """What holds back each fund's day, such as an open break."""
    by_day: dict[date, set[int]] = defaultdict(set)
    for review in reviews:
        by_day[review.date].add(review.fund_id)
    holds: Holds = defaultdict(list)
    for hold in HOLDS:
        for day, fund_ids in by_day.items():
            for fund_id, reasons in hold.find(sorted(fund_ids), day).items():
                holds[fund_id, day] += reasons
    return holds


def versions_of_holds(reviews: Collection[Review]) -> dict[int, str]:
    """For each review, a word that changes when what holds it back does."""
    holds = holds_on(reviews)
    return {review.pk: _version_of(review, holds) for review in reviews}


def _version_of(review: Review, holds: Holds) -> str:
    return digest_of([review.pk, sorted(holds[review.fund_id, review.date])])[:16]


@transaction.atomic
def confirm_all(
    actor: Actor, review_ids: Collection[int], override: str = "", holds_seen: Collection[str] | None = None
) -> Confirmed:
    """Confirm those that can be. `override` is the reason for confirming in spite of what holds a day back.

    It covers only what was shown, if `holds_seen` says what that was: see `versions_of_holds`.
    """
    actor.require(Right.APPROVE)
    reviews, override = _locked(actor, review_ids), override.strip()
    holds, outcomes, problems = holds_on(reviews), [], []
    answers = unchecked_answers(reviews)
    for review in reviews:
        held = holds[review.fund_id, review.date]
        obstacle = _unless_open(review) or _against_confirming(
            actor, review, answers[review.pk], [] if override else held
        )
        if held and holds_seen is not None and _version_of(review, holds) not in holds_seen:
            obstacle = obstacle or _obstacle(
                review,
                "stale",
                "what holds it back has changed since it was shown; open it again",
                "暂缓确认的原因已变化，请重新打开后确认",
            )
        if obstacle := obstacle or (_override(actor, review, override) if held else None):
            problems.append(obstacle)
        else:
            outcomes.append(_outcome(actor, review, OutcomeState.CONFIRMED, override if held else "", "\n".join(held)))
    _store(actor, outcomes)
    return Confirmed(outcomes, problems)


def confirm(actor: Actor, review_id: int, override: str = "", holds_seen: Collection[str] | None = None) -> Outcome:
    confirmed = confirm_all(actor, [review_id], override, holds_seen)
    if confirmed.problems:
        raise Refusal(confirmed.problems)
    return confirmed.outcomes[0]


@transaction.atomic
def dispute(actor: Actor, review_id: int, reason: str) -> Outcome | Proposal:
    """The manager is responsible for the accounts, so when the two cannot agree its figure is published.

    From the admin or the API, that waits for a second person.
    """
    actor.require(Right.OPERATE)
    (review,) = _locked(actor, [review_id])
    if obstacle := _unless_open(review):
        raise Refusal([obstacle])
    if review.status == ReviewStatus.AGREED:
        raise refusal("the two unit NAVs agree, so there is nothing to dispute", "双方单位净值一致，无需提出异议")
    if not reason.strip():
        raise refusal("a dispute needs its reason", "提出异议须填写理由", code="required", field="reason")
    if actor.needs_second:
        waiting = Proposal.objects.filter(kind=DISPUTE, payload__review=review.pk, decision=None).first()
        payload = {"review": review.pk, "manager_unit_nav": plain(review.theirs.unit_nav)}
        return waiting or propose(actor, DISPUTE, str(review), payload, fund=review.fund, reason=reason.strip())
    outcome = _outcome(actor, review, OutcomeState.DISPUTED, reason.strip())
    _store(actor, [outcome])
    return outcome


def _apply_dispute(actor: Actor, proposal: Proposal) -> None:
    dispute(actor, proposal.payload["review"], proposal.reason)


KINDS = [Approvable(DISPUTE, Text("Publish a disputed NAV", "按管理人净值公布并提出异议"), _apply_dispute, basis=None)]


def _locked(actor: Actor, review_ids: Collection[int]) -> list[Review]:
    """Read once no import, close or restatement can make a new version of them."""
    asked = visible(Review.objects.filter(pk__in=review_ids), actor)
    lock(FACTS, shared=True)
    lock_managers(set(asked.values_list("fund__manager", flat=True)))
    reviews = asked.select_related("fund", "theirs", "ours").order_by("date", "fund__code", "share_class")
    marked = reviews.annotate(
        is_own=Exists(
            Review.objects.filter(
                done_by(actor, "ours__close__closed_by", "ours__close__recorded_at"), pk=OuterRef("pk")
            )
        ),
        decided=F("outcome"),
        is_current=Exists(Review.objects.current().filter(pk=OuterRef("pk"))),
    )
    if len(marked) < len(set(review_ids)):
        raise refusal("there is no such review", "没有该复核记录", code="not_found", field="review")
    return list(marked)


def _obstacle(review: Review, code: str, en: str, zh: str, field: str = "") -> Problem:
    return Problem(Text(f"{review}: {en}", f"{review}：{zh}"), code=code, field=field)


def _unless_open(review: Any) -> Problem | None:
    if not review.is_current:
        return _obstacle(review, "superseded", "a correction has replaced this review", "该复核已被更正后的版本取代")
    if review.decided:
        return _obstacle(review, "already_decided", "this has been decided already", "已有复核结论")
    return None


def _against_confirming(actor: Actor, review: Any, answers: Sequence[Answer], held: Sequence[Text]) -> Problem | None:
    if review.status != ReviewStatus.AGREED:
        return _obstacle(
            review,
            "not_agreed",
            "the unit NAVs differ; have the wrong one corrected, or dispute the manager's",
            "双方单位净值不一致，请更正有误的一方或提出异议",
        )
    if review.is_own:
        return _obstacle(
            review,
            "own_entry",
            "you closed this day, so another person must confirm it" + (_SHARED if actor.also else ""),
            "该日由本人日结，须由他人确认" + (_SHARED.zh if actor.also else ""),
        )
    if any(actor.is_among(answer.people) for answer in answers):
        return _obstacle(
            review,
            "own_entry",
            "you corrected a row that was doubted, so another person must confirm it",
            "该日有疑点的数据由本人更正，须由他人确认",
        )
    if held:
        named, more = held[:MAX_HOLDS_NAMED], "…" * (len(held) > MAX_HOLDS_NAMED)
        return _obstacle(
            review,
            "held",
            f"held back by {'; '.join(named)}{more}. Resolve that, or give a reason to override it",
            f"暂不能确认，请先处理或填写强制确认理由：{'；'.join(map(chinese, named))}{more}",
            "override",
        )
    return None


def _override(actor: Actor, review: Review, reason: str) -> Problem | None:
    try:
        with transaction.atomic():
            for hold in HOLDS:
                if hold.on_override:
                    hold.on_override(actor, review.fund_id, review.date, reason)
    except Refusal as refused:
        return refused.problems[0]
    return None


def _outcome(actor: Actor, review: Review, state: str, reason: str, overridden: str = "") -> Outcome:
    return Outcome(
        review=review,
        state=state,
        published_unit_nav=review.theirs.unit_nav,
        reason=reason,
        overridden=overridden,
        decided_by=actor.name,
    )


def _store(actor: Actor, outcomes: Sequence[Outcome]) -> None:
    Outcome.objects.bulk_create(outcomes)
    # One record for a bulk of plain confirmations, and one for each that has a reason.
    if plain_ones := [str(each) for each in outcomes if not each.reason]:
        record(actor, "nav.confirmed", ", ".join(plain_ones))
    for outcome in (each for each in outcomes if each.reason):
        record(actor, f"nav.{outcome.state}", outcome, reason=outcome.reason, overridden=outcome.overridden)
    announce(event for outcome in outcomes for event in _events(outcome))


def _events(outcome: Outcome) -> Iterator[Event]:
    review = outcome.review
    detail = {
        "class": review.share_class,
        "date": review.date.isoformat(),
        "unit_nav": plain(outcome.published_unit_nav),
        "custodian_unit_nav": None if review.ours.unit_nav is None else plain(review.ours.unit_nav),
        "gap_percent": None if review.gap_percent is None else plain(review.gap_percent),
        "version": str(review.version),
    }
    for name in (f"nav.{outcome.state}", *ERROR_EVENTS.get(review.status, ())):
        yield Event(name, review.fund_id, detail)
