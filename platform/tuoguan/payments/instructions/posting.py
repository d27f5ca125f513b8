"""Keep the books in step with what is known of a payment. Rows on closed days are never touched."""

import re
from collections.abc import Callable, Mapping
from datetime import date
from functools import cache
from typing import Any

from django.db.models import F, Max

from tuoguan.accounting.books.models import Payment, Remittance
from tuoguan.accounting.books.outlook import Outlook
from tuoguan.core import chart
from tuoguan.core.calendars import DAY
from tuoguan.core.kinds import PaymentKind
from tuoguan.core.money import YUAN, ZERO
from tuoguan.core.payments import purposes
from tuoguan.core.payments.findings import InstructionStatus
from tuoguan.core.payments.kinds import KINDS, InstructionKind
from tuoguan.core.payments.life import FAILURES, PaymentState
from tuoguan.core.payments.sums import RETURNED
from tuoguan.core.problems import refusal
from tuoguan.core.sections.settlement import SettlesOn
from tuoguan.core.text import name_key
from tuoguan.payments.instructions.accruals import accrual_paid
from tuoguan.payments.instructions.fee_checks import payment_in_books
from tuoguan.payments.instructions.investment_checks import instrument_named
from tuoguan.payments.instructions.models import Instruction
from tuoguan.storage.prepared import prepared

Leg = Payment | Remittance
_AFTER_ALL = "-P"


def rebook(instruction: Instruction, outlook: Outlook) -> None:
    """Give an executed instruction the rows that its evidence calls for: its going out, and any coming back.

    Doing it again changes nothing.
    """
    if not instruction.payment_state:
        return
    ref, days = instruction.execution.end_to_end_id, dict(instruction.payment_events.values_list("state", "date"))
    failed_on = next((days[state] for state in FAILURES if state in days), None)
    left_on = instruction.debited_on or days.get(PaymentState.DEBITED)
    if PaymentState.REJECTED in days:
        left_on = None
    elif left_on is None and (failed_on or outlook.settling.on(instruction.execution.date) != SettlesOn.STATEMENT):
        left_on = instruction.execution.date
    gone = _going_out(instruction, ref, left_on, outlook)
    back_on = max(failed_on, gone.date) if failed_on and gone else None
    if instruction.sum_key:
        back = _of_remittance(instruction) | {"amount": -(instruction.text.amount or ZERO)}
        keep_leg(Remittance, ref + RETURNED, back_on, outlook, back)
    elif failed_on:
        same = ("kind", "detail", "account", "share_class", "currency", "source_id", "source_row")
        back = {name: getattr(gone, name) for name in same} | {"amount": -gone.amount, "returned": True} if gone else {}
        keep_leg(Payment, ref + RETURNED, back_on, outlook, back)


def book_paid_after_all(failed: Instruction, paid_on: date | None, outlook: Outlook) -> None:
    """Its failure stays on record, so the money that left in spite of it has a row of its own."""
    ref = failed.execution.end_to_end_id + _AFTER_ALL
    if paid_on:
        paid_on = max(paid_on, *failed.payment_events.filter(state__in=FAILURES).values_list("date", flat=True))
    if failed.sum_key:
        keep_leg(Remittance, ref, paid_on, outlook, _of_remittance(failed))
    elif KINDS[failed.kind].payment:
        keep_leg(Payment, ref, paid_on, outlook, payment_values(failed, outlook, paid_on) if paid_on else {})


def is_booked_after_all(failed: Instruction) -> bool:
    model = Remittance if failed.sum_key else Payment
    return (
        model.objects.current()
        .filter(fund=failed.fund_id, ref_key=failed.execution.end_to_end_id + _AFTER_ALL)
        .exists()
    )


def _going_out(instruction: Instruction, ref: str, left_on: date | None, outlook: Outlook) -> Leg | None:
    if key := instruction.sum_key:
        if not outlook.settling.waits(key):  # it may be paying again what came back, which a failure must mirror
            left_on = left_on or instruction.execution.date
        return keep_leg(Remittance, ref, left_on, outlook, _of_remittance(instruction))
    if not KINDS[instruction.kind].payment:
        return None
    gone = _own_row_of_payments(instruction, ref) or keep_leg(
        Payment, ref, left_on, outlook, payment_values(instruction, outlook, left_on) if left_on else {}
    )
    instruction.payment_key, instruction.payment_date = (gone.ref_key, gone.date) if gone else ("", None)
    instruction.save()
    return gone


def _own_row_of_payments(instruction: Instruction, ref: str) -> Payment | None:
    """A row that was imported for this very payment before the books had it from the instruction."""
    key, day = instruction.payment_key, instruction.payment_date
    if not key and not instruction.payment_events.filter(state__in=FAILURES).exists():
        key, day = payment_in_books(instruction)
    return (
        None
        if key in ("", ref) or day is None
        else Payment.objects.current().filter(fund=instruction.fund_id, ref_key=key, date=day).first()
    )


def keep_leg(
    model: type[Leg], ref: str, moved_on: date | None, outlook: Outlook, values: Mapping[str, Any]
) -> Leg | None:
    """The row that stands under the ref afterwards. It is on the day that the money moved, or the first open one."""
    standing, first_open = next(iter(_standing(model)(outlook.fund.pk, ref)), None), _first_open(outlook)
    if standing is None and moved_on is None:
        return None
    versions: Any = model._default_manager.filter(fund=outlook.fund, ref_key=ref)
    if standing and standing.date < first_open:
        return standing
    if moved_on is None:
        versions.current().withdraw()
        return None
    day = max(moved_on, first_open)
    if standing and standing.date == day and getattr(standing, "left_on", moved_on) == moved_on:
        return standing
    of_key = versions.filter(date=day) if model is Payment else versions
    return model._default_manager.create(
        **{**values, **({"left_on": moved_on} if model is Remittance else {})},
        fund=outlook.fund,
        ref=ref,
        ref_key=ref,
        date=day,
        replaces=standing or of_key.latest_versions().last(),
        version=versions.aggregate(last=Max("version", default=0))["last"] + 1,
    )


@cache
def _standing(model: Any) -> Callable[[int, str], list[Leg]]:
    return prepared(lambda fund_id, ref: model.objects.current().filter(fund=fund_id, ref_key=ref).order_by("pk")[:1])


def _first_open(outlook: Outlook) -> date:
    return outlook.closed_through + DAY if outlook.closed_through else date.min


def redate_remittances(outlook: Outlook) -> None:
    """Those that waited for an open day go back to their own, as far as days have been opened again."""
    waited = Remittance.objects.current().filter(fund=outlook.fund, date__gt=F("left_on"))
    for row in waited.filter(date__gt=_first_open(outlook)):
        same = ("venue", "due", "currency", "deal", "amount", "source_id", "source_row")
        keep_leg(Remittance, row.ref, row.left_on, outlook, {name: getattr(row, name) for name in same})


def _of_remittance(instruction: Instruction) -> dict[str, Any]:
    text, key = instruction.text, instruction.sum_key
    assert key is not None
    return {**key._asdict(), "amount": text.amount, "source_id": text.source_id, "source_row": text.source_row}


def payment_values(instruction: Instruction, outlook: Outlook, day: date) -> dict[str, Any]:
    """Its row of `payments`. This refuses what cannot be booked, so it is asked before the money is let go."""
    text, kind = instruction.text, KINDS[instruction.kind].payment
    if text.currency != YUAN and kind in (InstructionKind.ACCRUED_COST, InstructionKind.TAX):
        raise refusal("this is owed in yuan", "该款项以人民币计", field="currency")
    owed: dict[str, str] = {}
    if paid := accrual_paid(instruction, outlook):
        owed = {"kind": PaymentKind.PAYABLE, "account": paid[1].account, "detail": paid[1].detail}
    elif _is_commission(instruction, outlook, day):
        owed = {"kind": PaymentKind.PAYABLE, "account": chart.COMMISSION_OWED}
    is_a_cost = not owed and kind in (InstructionKind.EXPENSE, InstructionKind.ACCRUED_COST)
    cost = _accrued_cost(instruction, outlook, day) if is_a_cost else ""
    return {
        "kind": InstructionKind.ACCRUED_COST if cost else InstructionKind.EXPENSE if is_a_cost else kind,
        "detail": _paid_ahead_for(instruction, outlook) if kind == PaymentKind.PREPAYMENT else cost,
        "share_class": instruction.share_class if kind == InstructionKind.SALES_SERVICE_FEE else "",
        "amount": text.amount,
        "currency": text.currency,
        "source_id": text.source_id,
        "source_row": text.source_row,
    } | owed


def _paid_ahead_for(instruction: Instruction, outlook: Outlook) -> str:
    if (code := instrument_named(instruction, outlook)) not in outlook.market_data.instruments:
        raise refusal("name the security that it pays ahead for", "请载明预付款对应的证券", field="instrument")
    return code


def _is_commission(instruction: Instruction, outlook: Outlook, day: date) -> bool:
    """The brokers' commission was expensed with its trades, so it is paid from what they are owed."""
    if instruction.kind != InstructionKind.EXPENSE or not re.search(
        "佣金|commission|brokerage", name_key(instruction.text.purpose)
    ):
        return False
    return any(slot.account == chart.COMMISSION_OWED for slot in outlook.base_before(day).state.balances)


def _accrued_cost(instruction: Instruction, outlook: Outlook, day: date) -> str:
    """A cost that was accrued ahead is paid out of its accrual, or the fund would bear it twice."""
    balances = outlook.base_before(day).state.balances if instruction.text.currency == YUAN else ()
    accrued = sorted({slot.detail for slot in balances if slot.account.startswith(chart.ACCRUED_COSTS) and slot.detail})
    named = [name for name in accrued if purposes.names_cost(instruction.text.purpose, name)]
    if named or instruction.kind == InstructionKind.EXPENSE:
        return max(named, key=len, default="")
    if len(accrued) != 1 and instruction.status == InstructionStatus.EXECUTED:
        return ""  # the accrual has gone since, and the money has left all the same
    if len(accrued) != 1:
        names = ", ".join(accrued) or "none"
        raise refusal(
            f"its purpose must name one of the costs accrued ahead: {names}", f"事由须载明预提费用的名称：{names}"
        )
    return accrued[0]
