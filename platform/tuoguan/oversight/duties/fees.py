"""Close each month's `fee_payment` with the booked payment that completes it."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date

from django.db.models import Q

from tuoguan.accounting.books import models as books
from tuoguan.accounting.books.facts import fund_records
from tuoguan.accounting.books.states import balances_of, latest_closes
from tuoguan.core.booking.fees import OWED
from tuoguan.core.duties.fees import fees_owed, paid_off_by
from tuoguan.core.facts import Payment
from tuoguan.oversight.duties.models import OUTSTANDING, Duty, DutyStatus


def settle_fee_duties(spans: Mapping[int, tuple[date, date]]) -> None:
    """Bring the duties to pay fees into line with the books.

    `spans` gives the first and last day that each fund has just closed, or closed again.
    """
    by_month: dict[date, list[Duty]] = defaultdict(list)
    for duty in _touched(spans):
        by_month[duty.arose].append(duty)
    for month_end, duties in by_month.items():
        closes = latest_closes([duty.fund_id for duty in duties], month_end)
        payments = _fee_payments(list(closes), min((close.date for close in closes.values()), default=month_end))
        changed = []
        for duty in (duty for duty in duties if duty.fund_id in closes):
            close, last = closes[duty.fund_id], spans[duty.fund_id][1]
            done, evidence = _paid(duty, close, [x for x in payments[duty.fund_id] if close.date < x.date <= last])
            if done != duty.done:
                duty.status, duty.done, duty.evidence = DutyStatus.DONE if done else DutyStatus.OPEN, done, evidence
                changed.append(duty)
        Duty.objects.bulk_update(changed, ["status", "done", "evidence"], batch_size=200)


def _touched(spans: Mapping[int, tuple[date, date]]) -> list[Duty]:
    """The duties that these days could settle or unsettle. A month left unpaid long ago costs nothing each day."""
    if not spans:
        return []
    first, last = min(first for first, _ in spans.values()), max(last for _, last in spans.values())
    paying = books.Payment.objects.filter(fund__any=spans, kind__in=OWED, date__range=(first, last))
    may_settle = Q(status__in=OUTSTANDING) & (Q(arose__gte=first) | Q(fund__in=paying.values("fund")))
    may_unsettle = Q(status=DutyStatus.DONE, done__gte=first)
    return list(Duty.objects.filter(may_settle | may_unsettle, fund__any=spans, duty="fee_payment"))


def _fee_payments(fund_ids: list[int], after: date) -> dict[int, list[Payment]]:
    by_fund: dict[int, list[Payment]] = defaultdict(list)
    for fund_id, _, payment in fund_records(
        books.Payment, Payment, Q(fund__any=fund_ids, kind__in=OWED, date__gt=after)
    ):
        by_fund[fund_id].append(payment)
    return by_fund


def _paid(duty: Duty, close: books.Close, payments: list[Payment]) -> tuple[date | None, str]:
    """The day and the evidence. What is owed is what the month's last close shows."""
    owed = fees_owed(balances_of(close))
    if not owed:
        return duty.arose, "nothing owed 无应付费用"
    last = paid_off_by(owed, payments)
    return (last.date, f"payment 付款 {last.ref}") if last else (None, "")
