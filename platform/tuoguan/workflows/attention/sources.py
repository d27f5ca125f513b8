"""What each app has for the list."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date

from django.db.models import Count, Exists, Min, OuterRef, Q, Subquery
from django.db.models.functions import Coalesce
from django.utils import timezone

from tuoguan.accounting.books.models import Close, OpeningBalance
from tuoguan.accounting.books.states import flags_of, latest_of
from tuoguan.accounting.doubts.services import open_doubts
from tuoguan.accounting.reviews.assumptions import open_assumptions
from tuoguan.accounting.reviews.outcomes import undecided
from tuoguan.core.booking.settlement import UNPAID
from tuoguan.core.calendars import DAY
from tuoguan.core.doubts.codes import ADVICE
from tuoguan.core.journal import Flag
from tuoguan.core.limits.kinds import BreachCause
from tuoguan.core.limits.readings import LimitStatus
from tuoguan.core.payments.findings import InstructionStatus
from tuoguan.core.payments.life import FAILURES, PaymentState
from tuoguan.core.payments.matching import RETURN_DAYS, BreakKind
from tuoguan.core.review import ReviewStatus
from tuoguan.core.text import Text, chinese
from tuoguan.foundation.funds.models import Fund
from tuoguan.foundation.funds.proposals import type_amendments
from tuoguan.foundation.funds.stops import StopKind, stops_of
from tuoguan.oversight.supervision.models import Breach, LimitResult, Measurement
from tuoguan.oversight.supervision.titles import rule_title
from tuoguan.payments.instructions.models import Instruction, PaymentEvent
from tuoguan.payments.instructions.posting import is_booked_after_all
from tuoguan.payments.reconciliation.models import Break, BreakStatus, subject_in_words
from tuoguan.runtime.clock import today
from tuoguan.runtime.policy import Actor, visible
from tuoguan.workflows.attention import AttentionSource, Concern, Item
from tuoguan.workflows.closing.failures import standing_failures
from tuoguan.workflows.restatement.models import LateFact
from tuoguan.workflows.restatement.outdated import outdated_drafts

Funds = Mapping[int, Fund]
_TO_BE_PAID = set(InstructionStatus) - {
    InstructionStatus.RETURNED,
    InstructionStatus.REFUSED,
    InstructionStatus.EXECUTED,
    InstructionStatus.CANCELLED,
}
_DOUBTED_IF_IT_MATTERS = ("stale_price", "stale_rate")


def _failures(actor: Actor, funds: Funds) -> Iterator[Item]:
    for failure in standing_failures(funds):
        yield Item(
            funds[failure.fund_id], failure.date, Concern.NOT_CLOSED, Text(failure.message, failure.message_zh), failure
        )


def _not_begun(actor: Actor, funds: Funds) -> Iterator[Item]:
    stops = stops_of(funds)
    yield from (
        Item(funds[pk], None, Concern.WAITING, stop.reason)
        for pk, stop in stops.items()
        if stop.kind is StopKind.WAITING
    )
    begun = (Exists(model.objects.current().filter(fund=OuterRef("pk"))) for model in (Close, OpeningBalance))
    for fund in Fund.objects.filter(*(~each for each in begun), pk__in=list(funds.keys() - stops.keys())):
        yield Item(fund, None, Concern.NOT_TAKEN_ON, Text("import its opening balances", "请导入期初余额"))


def _assumptions(actor: Actor, funds: Funds) -> Iterator[Item]:
    for each in open_assumptions(actor).filter(fund__in=list(funds)).order_by("fund__code", "pk"):
        yield Item(funds[each.fund_id], each.date, Concern.ASSUMED, each.words, each)


def _type_amendments(actor: Actor, funds: Funds) -> Iterator[Item]:
    for pk, amendment in type_amendments(funds.keys()).items():
        if not amendment.declined:
            count, named = len(amendment.changes), ", ".join(".".join(each.path) for each in amendment.changes[:5])
            detail = Text(
                f"its type now supplies {count} term(s) otherwise ({named}); it keeps its own until they are adopted",
                f"所属类型的 {count} 项默认条款已有变化；采纳之前，本基金仍按原条款执行",
            )
            yield Item(funds[pk], None, Concern.TYPE_CHANGED, detail)


def _doubts(actor: Actor, funds: Funds) -> Iterator[Item]:
    """One that several funds share is listed once, under the first of them."""
    shared = defaultdict(list)
    for doubt in open_doubts(actor).filter(fund__in=list(funds)).order_by("date", "fund__code", "pk"):
        shared[doubt.key].append(doubt)
    for doubt, *others in shared.values():
        en, zh = (f" ({len(others):,} more fund(s) too)", f"（另涉及 {len(others):,} 只基金）") if others else ("", "")
        detail = Text(f"{doubt.message}{en}; {doubt.advice}", f"{doubt.message_zh}{zh}；{doubt.advice.zh}")
        yield Item(funds[doubt.fund_id], doubt.date, Concern.DOUBT, detail, doubt)


def _late_facts(actor: Actor, funds: Funds) -> Iterator[Item]:
    waiting = LateFact.objects.filter(fund__in=list(funds), settled_at=None).values_list("fund")
    drafts = outdated_drafts(actor)
    for fund_id, first, count in waiting.annotate(Min("first_day"), Count("pk")).order_by("fund__code"):
        way = (
            Text("reopen it and close again", "请重新日结")
            if funds[fund_id] in drafts
            else Text("restate it", "请重述")
        )
        detail = Text(
            f"{count:,} came after this day was closed; {way}", f"{count:,} 条数据在该日日结之后到达，{way.zh}"
        )
        yield Item(funds[fund_id], first, Concern.LATE_FACTS, detail)


def _reviews(actor: Actor, funds: Funds) -> Iterator[Item]:
    differing = undecided(actor).filter(fund__in=list(funds)).exclude(status=ReviewStatus.AGREED)
    for review in differing.select_related("theirs", "ours").order_by("-gap_percent", "-date", "pk"):
        code, theirs, ours, status = (
            review.share_class,
            review.theirs.unit_nav,
            review.ours.unit_nav,
            ReviewStatus(review.status).label,
        )
        detail = Text(
            f"class {code}: the manager has {theirs}, we have {ours} ({status})",
            f"{code} 类：管理人净值为 {theirs}，托管人为 {ours}（{status.zh}）",
        )
        yield Item(funds[review.fund_id], review.date, Concern.NAV_DIFFERS, detail, review)


def _breaks(actor: Actor, funds: Funds) -> Iterator[Item]:
    for row in visible(Break.objects.filter(fund__in=list(funds), status=BreakStatus.OPEN), actor).order_by(
        "since", "pk"
    ):
        kind = BreakKind(row.kind).label
        detail = Text(
            f"{kind.lower()}, {row.subject}: we have {row.ours:,} and they have {row.theirs:,}",
            f"{kind.zh}（{subject_in_words(row.subject).zh}）：账面 {row.ours:,}，对方 {row.theirs:,}",
        )
        yield Item(funds[row.fund_id], row.date, Concern.BREAK, detail, row)


def _unpaid(actor: Actor, funds: Funds) -> Iterator[Item]:
    due = Instruction.objects.filter(fund__in=list(funds), status__in=_TO_BE_PAID, text__pay_date__lte=today())
    for each in visible(due, actor).select_related("text").order_by("text__pay_date", "pk"):
        status, sum_ = (
            InstructionStatus(each.status).label,
            f"{each.text.amount:,} {each.text.currency}" if each.text.amount else "",
        )
        detail = Text(
            f"{each.ref} {sum_} is {status.lower()}, and not paid", f"指令 {each.ref} {sum_} {status.zh}，尚未支付"
        )
        yield Item(funds[each.fund_id], each.text.pay_date, Concern.UNPAID, detail, each)


def _failed_payments(actor: Actor, funds: Funds) -> Iterator[Item]:
    """One that nobody pays again leaves the list after a while. What the books still owe stays on it."""
    failed = PaymentEvent.objects.filter(
        instruction__fund__in=list(funds),
        instruction__payment_state__in=FAILURES,
        state__in=FAILURES,
        at__gte=timezone.now() - RETURN_DAYS * DAY,
    )
    events = failed.select_related("instruction__text", "instruction__execution").order_by("date", "pk")
    for event in (each for each in events if not is_booked_after_all(each.instruction)):
        each, state = event.instruction, PaymentState(event.state).label
        sum_ = f"{each.ref} {each.text.amount:,} {each.text.currency}"
        detail = Text(f"{sum_} is {state.lower()}, and not paid again", f"指令 {sum_} {state.zh}，尚未重新支付")
        yield Item(funds[each.fund_id], event.date, Concern.UNPAID, detail, each)


def _unpaid_sums(actor: Actor, funds: Funds) -> Iterator[Item]:
    for close in latest_of(list(funds)).exclude(flags=[]):
        for flag in (flag for flag in flags_of(close) if flag.code == UNPAID):
            yield Item(funds[close.fund_id], close.date, Concern.UNPAID, flag.message, close)


def _breaches(actor: Actor, funds: Funds) -> Iterator[Item]:
    still_open = visible(Breach.objects.filter(fund__in=list(funds), closed=None, withdrawn=False), actor)
    for breach in still_open.order_by("deadline", "fund__code", "rule"):
        title, cause = (
            rule_title(breach.rule, breach.subject, fund=funds[breach.fund_id].code),
            BreachCause(breach.cause).label,
        )
        en, zh = (
            (
                f", due {breach.deadline}{' (provisional)' * breach.provisional}",
                f"，期限 {breach.deadline}{'（暂定）' * breach.provisional}",
            )
            if breach.deadline
            else ("", "")
        )
        detail = Text(
            f"{breach.rule} {breach.subject}".strip() + f": {breach.cause}{en}", f"{chinese(title)}：{cause.zh}{zh}"
        )
        yield Item(
            funds[breach.fund_id],
            breach.opened,
            Concern.BREACH_OVERDUE if breach.overdue else Concern.BREACH,
            detail,
            breach,
        )


def _in_the_last_run(funds: Funds) -> Q:
    """Every day that each fund's latest run closed."""
    latest = (
        Close.objects.current().filter(fund=OuterRef("pk")).order_by("-date").values(first=Coalesce("run_from", "date"))
    )
    by_start = defaultdict(list)
    for fund_id, first in Fund.objects.filter(pk__in=list(funds)).values_list("pk", Subquery(latest[:1])):
        by_start[first or date.max].append(fund_id)
    return Q(Q(pk=None), *(Q(fund__in=ids, date__gte=first) for first, ids in by_start.items()), _connector=Q.OR)


def _of_the_last_run(actor: Actor, funds: Funds) -> Iterator[Item]:
    days = _in_the_last_run(funds)
    yield from _unmeasured(funds, days)
    yield from _flags(funds, days)


def _unmeasured(funds: Funds, days: Q) -> Iterator[Item]:
    results = LimitResult.objects.filter(
        measurement__in=Measurement.objects.current().filter(days), status=LimitStatus.NO_DATA
    )
    rules: dict[int, dict[str, date]] = defaultdict(dict)
    for fund_id, rule, first in (
        results.values_list("measurement__fund", "rule")
        .annotate(Min("measurement__date"))
        .order_by("measurement__fund__code", "rule")
    ):
        rules[fund_id][rule] = first
    for fund_id, firsts in rules.items():
        detail = Text(
            f"{', '.join(firsts)}; the limit results name what is missing",
            "、".join(chinese(rule_title(rule)) for rule in firsts),
        )
        yield Item(funds[fund_id], min(firsts.values()), Concern.NO_DATA, detail)


def _flags(funds: Funds, days: Q) -> Iterator[Item]:
    """Each kind once for a fund, on the first day that has it."""
    found: dict[tuple[int, str], list[tuple[Close, Flag]]] = defaultdict(list)
    for close in (
        Close.objects.current()
        .filter(days)
        .exclude(flags=[])
        .only("fund", "date", "flags")
        .order_by("fund__code", "date")
    ):
        for flag in flags_of(close):
            if flag.code not in ADVICE and flag.code not in (*_DOUBTED_IF_IT_MATTERS, UNPAID):
                found[close.fund_id, flag.code].append((close, flag))
    for (close, flag), *others in found.values():
        en, zh = (f", and {len(others):,} more", f"，另有 {len(others):,} 条") if others else ("", "")
        yield Item(funds[close.fund_id], close.date, Concern.FLAG, Text(flag.message + en, flag.message.zh + zh), close)


SOURCES = [
    AttentionSource("failed closes", _failures, staff_only=True),
    AttentionSource("funds that have not begun", _not_begun),
    AttentionSource("assumptions", _assumptions, staff_only=True),
    AttentionSource("amendments of types", _type_amendments, staff_only=True),
    AttentionSource("doubts", _doubts),
    AttentionSource("late facts", _late_facts, staff_only=True),
    AttentionSource("reviews", _reviews),
    AttentionSource("breaks", _breaks),
    AttentionSource("instructions", _unpaid),
    AttentionSource("failed payments", _failed_payments),
    AttentionSource("unpaid sums", _unpaid_sums),
    AttentionSource("breaches", _breaches),
    AttentionSource("the last run", _of_the_last_run),
]
