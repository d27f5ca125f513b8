"""Check open instructions again when what they were judged on has changed."""

from collections.abc import Collection, Mapping
from datetime import date, datetime, time

from django.db.models import Max, Q
from django.utils import timezone

from tuoguan.core.calendars import DAY
from tuoguan.core.payments.findings import RESERVING, InstructionStatus, Reason
from tuoguan.core.payments.hours import at
from tuoguan.core.payments.kinds import ACCRUED_FEES
from tuoguan.foundation.intake.after_import import Imported
from tuoguan.payments.instructions.checker import InstructionChecker, InstructionCheckers
from tuoguan.payments.instructions.models import Instruction
from tuoguan.payments.reconciliation.models import BankBalance
from tuoguan.runtime.after_close import Closed, Reopened
from tuoguan.runtime.policy import Actor

RETURNED_DAYS = 31  # how long before a change a returned instruction's pay date may lie, for it to be checked again
_NO_BEARING = frozenset({"instructions", "manager_nav", "depository_holdings", "clearing", "registrar_units"})
_STOPPED = Q(status__in=(InstructionStatus.HELD, InstructionStatus.SUSPENDED))


def recheck_after_import(imported: Imported) -> None:
    changed: dict[int, date] = {}
    for change in (
        change for name, each in imported.stored.items() if name not in _NO_BEARING for change in each.changes
    ):
        if change.fund_id:
            changed[change.fund_id] = min(change.first_day or date.min, changed.get(change.fund_id, date.max))
    # Those of this very import have just been judged on all that came with them.
    fresh = {(c.fund_id, c.row.values["ref_key"]) for c in imported.changes("instructions")}
    freed = {c.fund_id for c in imported.changes("instructions") if c.fund_id and c.corrects}
    _recheck(imported.context.actor, changed, _STOPPED | Q(status__in=RESERVING) | _lately_returned(changed), fresh)
    _recheck(imported.context.actor, freed - changed.keys(), _STOPPED, fresh)


def recheck_after_close(closed: Closed) -> None:
    """A close brings no new facts, so it can only end a wait. Accepted instructions cost it nothing."""
    on_the_books = Q(reasons__contains="insufficient") | Q(kind__in=ACCRUED_FEES)
    returned = _lately_returned({fund_id: min(days) for fund_id, days in closed.days.items() if days})
    _recheck(closed.actor, closed.days, (_STOPPED & ~Q(reasons=Reason.POSSIBLE_DUPLICATE)) | (returned & on_the_books))


def recheck_after_reopening(reopened: Reopened) -> None:
    _recheck(reopened.actor, reopened.since, _STOPPED | Q(status__in=RESERVING))


def after_change_of_payees(actor: Actor, fund_id: int) -> None:
    _recheck(actor, [fund_id], _STOPPED | Q(status__in=RESERVING))


def after_release(actor: Actor, fund_id: int) -> None:
    """An instruction has gone, and with it its claim on the cash and on any duplicate."""
    _recheck(actor, [fund_id], _STOPPED)


def _lately_returned(changed_from: Mapping[int, date]) -> Q:
    since = max(min(changed_from.values(), default=date.max), date.min + RETURNED_DAYS * DAY)
    return Q(status=InstructionStatus.RETURNED, text__pay_date__gte=since - RETURNED_DAYS * DAY)


def _recheck(actor: Actor, fund_ids: Collection[int], which: Q, but: Collection[tuple[int | None, str]] = ()) -> None:
    """Never a refused one: that was put in writing, so only a person reopens it."""
    if not fund_ids:
        return
    found = Instruction.objects.filter(which, fund__in=list(fund_ids)).select_related("text", "fund")
    checkers = InstructionCheckers()
    in_order = list(found.order_by("counts_from", "pk"))
    for instruction in (each for each in in_order if each.status in RESERVING):
        checkers[instruction.fund].find_sum(instruction)
    for instruction in in_order:
        if (instruction.fund_id, instruction.ref_key) not in but:
            checker = checkers[instruction.fund]
            checker.check(
                actor,
                instruction,
                _cash_known_until(checker) if Reason.INSUFFICIENT_CASH in instruction.reasons else None,
            )


def _cash_known_until(checker: InstructionChecker) -> datetime | None:
    """Money is taken to have come once its day is closed, or the bank has given that day's balance."""
    stated = BankBalance.objects.current().filter(fund=checker.outlook.fund).aggregate(day=Max("date"))["day"]
    day = max(filter(None, (checker.outlook.closed_through, stated)), default=None)
    return min(at(day, time(23, 59)), timezone.now()) if day else None
