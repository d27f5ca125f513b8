"""Execute an approved instruction: once, and only if it is still right."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, time

from django.db import transaction
from django.utils import timezone

from tuoguan.accounting.books.outlook import Outlook
from tuoguan.core.calendars import DAY, STATE
from tuoguan.core.payments.findings import InstructionStatus
from tuoguan.core.payments.hours import at, day_of
from tuoguan.core.payments.kinds import KINDS
from tuoguan.core.payments.payees import on_record
from tuoguan.core.problems import Problem, Refusal, refusal
from tuoguan.foundation.funds.models import Fund
from tuoguan.foundation.funds.stops import stops_of
from tuoguan.payments.instructions import dispatch
from tuoguan.payments.instructions.beginning import begin_instructions
from tuoguan.payments.instructions.checker import InstructionCheckers
from tuoguan.payments.instructions.debits import follow_statements, require_first_not_paid, require_not_taken
from tuoguan.payments.instructions.funds_checks import cash_at, claim_of
from tuoguan.payments.instructions.investment_checks import booked_trade
from tuoguan.payments.instructions.kind_checks import lacks_its_sum, not_in_books
from tuoguan.payments.instructions.life import note_reissue
from tuoguan.payments.instructions.models import Execution, Instruction
from tuoguan.payments.instructions.payees import payee_of
from tuoguan.payments.instructions.posting import payment_values, rebook
from tuoguan.payments.instructions.steps import locked, move_to, require_status
from tuoguan.runtime.clock import today
from tuoguan.runtime.policy import Actor, Right, visible
from tuoguan.storage.isolation import current_bank

REPLAY_DAYS = 31  # books this far behind are being replayed, so a payment falls on their next open day and not today


@dataclass(frozen=True, slots=True)
class Attempt:
    instruction: Instruction
    problems: tuple[Problem, ...] = ()


@transaction.atomic
def execute(actor: Actor, instruction_id: int, on: date | None = None) -> Instruction:
    """All checks are made again. One that now fails is returned in its new status, unpaid.

    The status, the payment in the books and the payment file are one transaction. The gateway is called after it.
    """
    actor.require(Right.OPERATE)
    instruction = locked(actor, instruction_id)
    if instruction.status == InstructionStatus.EXECUTED:
        return instruction
    require_status(instruction, "approved")
    begin_instructions([instruction.fund_id])
    checker = InstructionCheckers()[instruction.fund]
    day = _payment_day(instruction, checker.outlook, on)
    _require_books_to_go_on(instruction, day)
    checker.check(actor, instruction)
    if instruction.status != InstructionStatus.APPROVED:
        return instruction
    _require_it_to_be_bookable(instruction, checker.outlook, day)
    require_first_not_paid(instruction, day)
    require_not_taken(instruction, checker.outlook, day)
    _require_cash(instruction, checker.outlook, day)
    known = on_record(payee_of(instruction), checker.payees(instruction))
    execution = Execution(
        instruction=instruction,
        date=day,
        end_to_end_id=end_to_end_id(instruction),
        payer_name=instruction.fund.name,
        payee_bank_code=instruction.text.payee_bank_code or (known.bank_code if known else ""),
        executed_by=actor.name,
        executed_at=timezone.now(),
    )
    if instruction.delivers:
        execution.save()
    else:
        dispatch.file_payment(actor, execution)
    move_to(actor, instruction, InstructionStatus.EXECUTED)
    if execution.file_id:
        rebook(instruction, checker.outlook)
        note_reissue(actor, instruction)
        follow_statements(actor, {instruction.fund_id: day})
        instruction.refresh_from_db()
        dispatch.hand_over(actor, instruction.execution)
    return instruction


def execute_due(actor: Actor, fund: Fund | None = None, on: date | None = None) -> Iterator[Attempt]:
    """Every approved instruction whose day has come, each in a transaction of its own."""
    actor.require(Right.OPERATE)
    due = visible(
        Instruction.objects.filter(status=InstructionStatus.APPROVED, text__pay_date__lte=on or today()), actor
    )
    for instruction in list((due.filter(fund=fund) if fund else due).order_by("cutoff", "counts_from", "pk")):
        try:
            yield Attempt(execute(actor, instruction.pk, on))
        except Refusal as refused:
            yield Attempt(Instruction.objects.get(pk=instruction.pk), tuple(refused.problems))


def end_to_end_id(instruction: Instruction) -> str:
    """The same whenever it is worked out, and short enough for the 16 characters of an MT940 reference."""
    identity = f"{current_bank().code}/{instruction.fund.code}/{instruction.ref_key}"
    return "TG" + hashlib.sha256(identity.encode()).hexdigest()[:14].upper()


def _payment_day(instruction: Instruction, outlook: Outlook, on: date | None) -> date:
    """A bank working day that the books have not closed."""
    pay_date = instruction.text.pay_date or today()
    if pay_date > today():
        raise refusal(f"its pay date, {pay_date}, has not come", f"支付日期 {pay_date} 未到", code="too_early")
    first_open = (outlook.closed_through or outlook.base_before(pay_date).state.date) + DAY
    calendar = outlook.market_data.calendars[STATE]
    earliest = calendar.next_or_same(max(pay_date, day_of(instruction.counts_from), first_open))
    is_replayed = on is None and first_open < today() - REPLAY_DAYS * DAY
    if is_replayed or on == earliest:  # today may then lie beyond the calendar
        return earliest
    latest = calendar.next_or_same(max(earliest, today()))
    if on is None:
        return latest
    if not earliest <= on <= latest or not calendar.is_open(on):
        raise refusal(
            f"it can be paid on a bank working day from {earliest} to {latest}",
            f"支付日须为 {earliest} 至 {latest} 之间的银行工作日",
            field="on",
        )
    return on


def _require_books_to_go_on(instruction: Instruction, day: date) -> None:
    if any(day > stop.last_day for stop in stops_of([instruction.fund_id]).values()):
        raise refusal(
            f"fund {instruction.fund.code} keeps no books here for {day}: it has ended, left this bank or not begun",
            f"基金 {instruction.fund.code} 在 {day} 不在本行记账（已终止、已移交或尚未运作）",
            code="no_books",
        )


def _require_it_to_be_bookable(instruction: Instruction, outlook: Outlook, day: date) -> None:
    """A sum that the books owe is paid only if they owe it, and no other instruction is for it."""
    if lacks_its_sum(instruction) or (instruction.delivers and booked_trade(instruction, outlook) is None):
        raise Refusal([Problem(not_in_books(instruction).message, code="not_in_books")])
    if KINDS[instruction.kind].payment:
        payment_values(instruction, outlook, day)


def _require_cash(instruction: Instruction, outlook: Outlook, day: date) -> None:
    """On the day on which it is really paid, counting no money that is not yet due."""
    if instruction.delivers:
        return
    claim = claim_of(instruction, day)
    now = min(timezone.now(), at(day, time.max))
    if short := [each for each in cash_at(instruction, outlook, claim, now, day) if each.reason]:
        raise Refusal(Problem(each.message, code=each.reason) for each in short)
