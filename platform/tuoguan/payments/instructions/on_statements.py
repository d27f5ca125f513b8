"""Find each payment among the entries of the bank's statements."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import QuerySet

from tuoguan.core.calendars import DAY
from tuoguan.core.money import ZERO
from tuoguan.core.payments.life import FAILED, PaymentState
from tuoguan.core.payments.matching import (
    MATCH_DAYS,
    PAYMENT_ID,
    RETURN_DAYS,
    Movement,
    Seen,
    match_payments,
)
from tuoguan.payments.instructions.models import Execution, PaymentEvent
from tuoguan.payments.reconciliation.comparisons import bank_entries
from tuoguan.payments.reconciliation.models import BankEntry
from tuoguan.storage.prepared import prepared

_WINDOW = (MATCH_DAYS + RETURN_DAYS) * DAY


@dataclass(frozen=True, slots=True)
class Matched:
    """One fund's payments and entries around some days."""

    payments: Sequence[tuple[Execution, Seen]]
    entries: Mapping[int, BankEntry]

    def unmatched(self) -> list[BankEntry]:
        """The entries that are no payment's."""
        taken = {entry.key for _, seen in self.payments for entry in seen.entries}
        return [row for row in self.entries.values() if row.pk not in taken]


def matched_since(fund_ids: Collection[int], since: date, *, with_unpaid: bool = False) -> dict[int, Matched]:
    ids = list(fund_ids)
    named = {found for row in _words_since(ids, since) for found in PAYMENT_ID.findall(_words(*row))}
    # A return that names its payment may come however late.
    first = min([since - _WINDOW, *(_days_paid(ids, list(named)) if named else ())])
    executions: dict[int, list[Execution]] = defaultdict(list)
    # Those just before the window are matched too, or their entries would be taken for later payments'.
    for each in _paid_since(ids, first - MATCH_DAYS * DAY):
        executions[each.instruction.fund_id].append(each)
    entries: dict[int, dict[int, BankEntry]] = defaultdict(dict)
    for row in _entries_since(ids if with_unpaid else list(executions), first - MATCH_DAYS * DAY):
        entries[row.fund_id][row.pk] = row
    rejected = set(_rejected(list(entries))) if entries and executions else set()
    found = {}
    for fund_id in {*entries, *executions}:
        own = sorted(executions[fund_id], key=lambda each: (each.date, each.pk))
        failed = {each.pk for each in own if each.instruction.payment_state in FAILED}
        seen = match_payments(
            [_of_payment(each) for each in own], [*map(movement_of, entries[fund_id].values())], rejected, failed
        )
        found[fund_id] = Matched([(each, seen[each.pk]) for each in own], entries[fund_id])
    return found


@prepared
def _words_since(fund_ids: list[int], day: date) -> QuerySet[Any]:
    return bank_entries(fund_ids).filter(date__gte=day).values_list("ref", "payment_id", "description")


@prepared
def _entries_since(fund_ids: list[int], day: date) -> QuerySet[BankEntry]:
    return bank_entries(fund_ids).filter(date__gte=day)


def _paid(fund_ids: list[int]) -> QuerySet[Execution]:
    return Execution.objects.filter(instruction__fund__any=fund_ids, file__isnull=False)


@prepared
def _days_paid(fund_ids: list[int], payment_ids: list[str]) -> QuerySet[Any]:
    return _paid(fund_ids).filter(end_to_end_id__any=payment_ids).values_list("date", flat=True)


@prepared
def _paid_since(fund_ids: list[int], day: date) -> QuerySet[Execution]:
    return _paid(fund_ids).filter(date__gte=day).select_related("instruction__text", "instruction__fund")


@prepared
def _rejected(fund_ids: list[int]) -> QuerySet[Any]:
    refused = PaymentEvent.objects.filter(instruction__fund__any=fund_ids, state=PaymentState.REJECTED)
    return refused.values_list("instruction__execution", flat=True)


def _words(*cells: str) -> str:
    return "".join("|".join(cells).upper().split())


def movement_of(row: BankEntry) -> Movement:
    return Movement(row.pk, row.date, row.currency, row.amount, _words(row.ref, row.payment_id, row.description))


def _of_payment(execution: Execution) -> Movement:
    text = execution.instruction.text
    return Movement(
        execution.pk,
        execution.date,
        text.currency,
        -(text.amount or ZERO),
        execution.end_to_end_id,
        _words(text.payee_account),
    )
