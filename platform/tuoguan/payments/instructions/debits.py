"""Follow payments on the bank's statement: their debits, their returns, and sums paid with no instruction here."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from datetime import date

from tuoguan.accounting.books.facts import instructed_from
from tuoguan.accounting.books.models import Payment, Remittance
from tuoguan.accounting.books.outlook import Outlook
from tuoguan.core.calendars import DAY
from tuoguan.core.money import ZERO
from tuoguan.core.payments.life import FAILED, PaymentState
from tuoguan.core.payments.matching import (
    MATCH_DAYS,
    PAYMENT_ID,
    RETURN_DAYS,
    BreakKind,
    Difference,
    Movement,
    Seen,
    match_payments,
)
from tuoguan.core.payments.payables import describe
from tuoguan.core.payments.sums import RETURNED
from tuoguan.core.problems import Place, Problem, Refusal, refusal
from tuoguan.core.sections.settlement import SettlementTerms
from tuoguan.core.text import Text
from tuoguan.foundation.audit.trail import record
from tuoguan.foundation.funds.models import Fund
from tuoguan.foundation.funds.terms import TermsBook
from tuoguan.payments.instructions.checker import InstructionCheckers
from tuoguan.payments.instructions.life import failed_before, move_on
from tuoguan.payments.instructions.models import Instruction
from tuoguan.payments.instructions.obligations import PAID, unpaid
from tuoguan.payments.instructions.on_statements import Matched, matched_since, movement_of
from tuoguan.payments.instructions.posting import book_paid_after_all, keep_leg, rebook
from tuoguan.payments.reconciliation.models import BankEntry
from tuoguan.runtime.policy import Actor

_BY_STATEMENT = "statement "


def match_debits(fund_ids: Collection[int], since: date) -> Iterator[tuple[int, date, Difference | None]]:
    """Every payment's fund and day, and how the statement differs from it."""
    for fund_id, matched in matched_since(fund_ids, since).items():
        stated = {(entry.date, entry.currency) for entry in matched.entries.values()}
        for execution, seen in matched.payments:
            instruction = execution.instruction
            if instruction.payment_state in FAILED:
                ours, differs = ZERO, _is_paid_after_all(instruction, seen)
            else:
                is_due_on_it = seen.entries or (execution.date, instruction.text.currency) in stated
                ours, differs = seen.amount, seen.net != seen.amount and bool(is_due_on_it)
            found = Difference(BreakKind.CASH, f"payment {instruction.ref}", ours, seen.net)
            yield fund_id, execution.date, found if differs else None


def _is_paid_after_all(failed: Instruction, seen: Seen) -> bool:
    """The bank debited what stands as rejected, or the entry that brought it back has been corrected away."""
    if seen.net >= 0 or failed.debited_on is None:
        return seen.net < 0
    said_by = failed.payment_events.filter(state=PaymentState.RETURNED).values("source")
    return BankEntry.objects.filter(source__in=said_by).exists()


def _paid_after_all(failed: Instruction) -> Problem:
    message = Text(
        f"the statement shows {failed} as paid, but it stands as failed; it must not be paid again",
        f"对账单显示指令 {failed} 已支付，而该笔已登记为失败，不得重复支付",
    )
    return Problem(message, code="paid_after_all")


def require_first_not_paid(instruction: Instruction, day: date) -> None:
    """A failure is never taken back, so the statement has the last word on whether to pay again."""
    failed = set(failed_before(instruction).values_list("pk", flat=True))
    for matched in matched_since([instruction.fund_id], day).values() if failed else ():
        for execution, seen in matched.payments:
            if execution.instruction_id in failed and _is_paid_after_all(execution.instruction, seen):
                raise Refusal([_paid_after_all(execution.instruction)])


def require_not_taken(instruction: Instruction, outlook: Outlook, day: date) -> None:
    """The books let such a sum go on its due day in any case, so only the statement can show that it has been paid."""
    key = instruction.sum_key
    if key is None or key.is_undated or key.due >= day or outlook.settling.waits(key):
        return
    for matched in matched_since([instruction.fund_id], key.due, with_unpaid=True).values():
        for entry in matched.unmatched():
            if (entry.date, entry.currency, -entry.amount) == (key.due, key.currency, instruction.text.amount):
                raise refusal(
                    f"the statement shows that this sum left on {key.due}, as the debit {entry.ref}",
                    f"对账单显示该款项已于 {key.due} 扣划（{entry.ref}）",
                    code="paid_already",
                )


def follow_statements(actor: Actor, since: Mapping[int, date]) -> list[Problem]:
    """Each fund's entries from its date on. Returns what a person should know of. The caller holds the locks."""
    told: list[Problem] = []
    stated = BankEntry.objects.filter(fund__in=list(since), date__gte=min(since.values(), default=date.max))
    if not (fund_ids := set(stated.values_list("fund", flat=True).distinct())):
        return told
    first = min(since[pk] for pk in fund_ids)
    matched, waiting = matched_since(fund_ids, first, with_unpaid=True), _waiting_for_evidence(fund_ids, first)
    for fund in Fund.objects.filter(pk__in=fund_ids).order_by("code"):
        own = matched.get(fund.pk, Matched((), {}))
        found = [each for paid, seen in own.payments for each in _follow(actor, paid.instruction, seen, own.entries)]
        if fund.pk in waiting:
            found += _book_other_debits(actor, fund, own, since[fund.pk])
            _book_other_returns(fund, own, since[fund.pk])
        told += [replace(each, place=_latest_statement(own)) for each in found]
    return told


def _latest_statement(matched: Matched) -> Place:
    """The file that has just brought the news, which may have come with many others."""
    source = matched.entries[max(matched.entries)].source if matched.entries else None
    return Place(source.file_name if source else "")


def _follow(actor: Actor, instruction: Instruction, seen: Seen, entries: Mapping[int, BankEntry]) -> Iterator[Problem]:
    was_rejected = instruction.payment_state in FAILED and instruction.debited_on is None
    if seen.debited_on != instruction.debited_on and not was_rejected:
        instruction.debited_on = seen.debited_on
        instruction.save()
        source_id = entries[seen.entries[0].key].source_id if seen.entries else None
        if not (seen.debited_on and move_on(actor, instruction, PaymentState.DEBITED, seen.debited_on, "", source_id)):
            rebook(instruction, InstructionCheckers()[instruction.fund].outlook)
    is_paid_after_all = instruction.payment_state in FAILED and _is_paid_after_all(instruction, seen)
    if instruction.payment_state in FAILED:
        is_whole = is_paid_after_all and seen.net == seen.amount
        book_paid_after_all(instruction, seen.debited_on if is_whole else None, _outlook(instruction.fund))
    if is_paid_after_all:
        yield _paid_after_all(instruction)
    elif seen.may_be_back:
        message = Text(
            f"a return on the statement fits {instruction} and another payment; mark the right one as returned",
            f"对账单上的一笔退汇同时符合指令 {instruction} 和另一笔付款，请核实后在相应指令上登记退汇",
        )
        yield Problem(message, code="whose_return")
    if back := seen.returned_by:
        entry = entries[back.key]
        if move_on(actor, instruction, PaymentState.RETURNED, back.date, entry.description, entry.source_id):
            yield Problem(
                Text(
                    f"the payment of instruction {instruction} came back on {back.date}, and is owed again",
                    f"指令 {instruction} 的款项于 {back.date} 退回，需重新支付",
                ),
                code="payment_returned",
            )


def _waiting_for_evidence(fund_ids: Collection[int], day: date) -> set[int]:
    instructed = instructed_from(fund_ids)
    terms = TermsBook([pk for pk in fund_ids if pk not in instructed])
    return {pk for pk in fund_ids if pk in instructed or terms[pk].on(day).section(SettlementTerms).settles_on}


def _book_other_debits(actor: Actor, fund: Fund, matched: Matched, since: date) -> Iterator[Problem]:
    """A debit for the very amount of an unpaid sum has paid it, by whatever route."""
    others = {
        f"{_BY_STATEMENT}{row.date} {row.ref}"[:64]: row
        for row in sorted(matched.unmatched(), key=lambda row: (row.date, row.pk))
        if row.amount < 0 and row.date >= since and not PAYMENT_ID.search(movement_of(row).words)
    }
    booked = Remittance.objects.current().filter(fund=fund, ref__startswith=_BY_STATEMENT, left_on__gte=since)
    for row in booked.filter(amount__gt=0):
        if row.ref in others and others[row.ref].amount == -row.amount:
            del others[row.ref]
        else:
            if keep_leg(Remittance, row.ref, None, _outlook(fund), {}) is None:
                keep_leg(Remittance, _back(row.ref), None, _outlook(fund), {})
    explained = _paid_as_payments(fund, since) if others else Counter()
    outlook, executed = _outlook(fund), Instruction.objects.filter(PAID, fund=fund)
    for ref, entry in others.items():
        if explained[entry.currency, -entry.amount] > 0:
            explained[entry.currency, -entry.amount] -= 1
            continue
        try:
            owed = unpaid(outlook, entry.date, executed)
        except Refusal:
            return  # the close says why these books cannot go on, and its reconciliation will show the debit
        if found := next(
            (each for each in owed if (each.key.currency, -each.amount) == (entry.currency, entry.amount)), None
        ):
            origin = {"source_id": entry.source_id, "source_row": entry.source_row}
            keep_leg(Remittance, ref, entry.date, outlook, {**found.key._asdict(), "amount": found.amount, **origin})
            record(actor, "payment.debited", f"{fund.code} {found.key}", entry=entry.ref, amount=found.amount)
            outlook, what = _outlook(fund), describe(found.key)
            yield Problem(
                Text(
                    f"fund {fund.code}: the debit {entry.ref} of {found.amount:,} has no executed instruction; "
                    f"it is booked as paying {what}",
                    f"基金 {fund.code}：扣款 {entry.ref}（{found.amount:,}）无已执行指令，已按{what.zh}记账",
                ),
                code="paid_by_statement",
            )


def _book_other_returns(fund: Fund, matched: Matched, since: date) -> None:
    """What a debit paid with no instruction is owed again when it comes back."""
    paid = Remittance.objects.current().filter(fund=fund, ref__startswith=_BY_STATEMENT, amount__gt=0)
    if not (rows := list(paid.filter(left_on__gte=since - RETURN_DAYS * DAY))):
        return
    free = [movement_of(entry) for entry in matched.unmatched()]
    seen = match_payments([Movement(row.pk, row.left_on, row.currency, -row.amount, row.ref) for row in rows], free)
    for row in rows:
        values, day = {}, None
        if back := seen[row.pk].returned_by:
            entry, day = matched.entries[back.key], back.date
            values = {name: getattr(row, name) for name in ("venue", "due", "currency", "deal")}
            values |= {"amount": -row.amount, "source_id": entry.source_id, "source_row": entry.source_row}
        keep_leg(Remittance, _back(row.ref), day, _outlook(fund), values)


def _back(ref: str) -> str:
    return ref[: 64 - len(RETURNED)] + RETURNED


def _outlook(fund: Fund) -> Outlook:
    """Afresh, since what has just been booked changes it."""
    return InstructionCheckers()[fund].outlook


def _paid_as_payments(fund: Fund, since: date) -> Counter[tuple[object, ...]]:
    rows = Payment.objects.current().filter(fund=fund, date__gte=since - MATCH_DAYS * DAY)
    return Counter(rows.exclude(ref__regex=f"^{PAYMENT_ID.pattern}").values_list("currency", "amount"))
