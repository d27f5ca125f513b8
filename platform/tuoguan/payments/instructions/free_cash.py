"""The cash that the bank is known to hold: the books' own figure, or less if the latest statement says so."""

from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db.models import Max, Q, QuerySet, Sum

from tuoguan.accounting.books.outlook import Outlook
from tuoguan.core import chart
from tuoguan.core.money import ZERO, total
from tuoguan.core.payments.cash import Stated, overdue_sums
from tuoguan.core.payments.life import PaymentState
from tuoguan.core.payments.projection import bank_cash
from tuoguan.core.sections.settlement import SettlesOn
from tuoguan.core.state import State
from tuoguan.payments.instructions.models import Instruction
from tuoguan.payments.reconciliation.comparisons import stated_balances
from tuoguan.payments.reconciliation.missing import short_balances
from tuoguan.payments.reconciliation.models import BankBalance, BankEntry
from tuoguan.storage.prepared import prepared

_NOT_SEEN_TO_LEAVE = (PaymentState.APPROVED, PaymentState.BATCHED, PaymentState.SENT)
_short_at = prepared(short_balances)


def at_the_bank(outlook: Outlook, state: State, through: date) -> tuple[dict[str, Decimal], list[Stated]]:
    """The cash at a close, and what statements of the days after it, up to `through`, have said."""
    stated = list(_stated_since(outlook, state, through))
    cash = bank_cash(state.balances)
    for short in _short_at([outlook.fund.pk], state.date):
        if all(each.currency != short.subject for each in stated):
            cash[short.subject] = cash.get(short.subject, ZERO) + short.difference
    return cash, stated


def _stated_since(outlook: Outlook, state: State, through: date) -> Iterator[Stated]:
    fund_id, seen = outlook.fund.pk, set()
    for day, currency, known_at in _days_stated(fund_id, state.date, through):
        if currency in seen or (held := stated_balances([fund_id], day).get((fund_id, currency, chart.BANK))) is None:
            continue
        seen.add(currency)
        overdue = overdue_sums(outlook.projected(state, day).state.balances)
        spoken_for = _on_the_way(outlook, state.date, day, currency, known_at)
        yield Stated(
            day, currency, held + total(each.amount for each in overdue if each.currency == currency) - spoken_for
        )


@prepared
def _days_stated(fund_id: int, after: date, through: date) -> QuerySet[Any]:
    later = BankBalance.objects.current().filter(fund=fund_id, date__gt=after, date__lte=through)
    return later.values_list("date", "currency").annotate(Max("recorded_at")).order_by("-date")


def _on_the_way(outlook: Outlook, after: date, day: date, currency: str, known_at: datetime) -> Decimal:
    """What was executed by the statement's day and is not on it. Books that wait for the debit still owe that."""
    if outlook.settling.on(day) == SettlesOn.STATEMENT:
        return ZERO
    executed = Instruction.objects.filter(
        fund=outlook.fund, text__currency=currency, execution__date__gt=after, execution__date__lte=day
    )
    has_entries = BankEntry.objects.current().filter(fund=outlook.fund, currency=currency, date=day).exists()
    # A bare balance does not say what it includes, so it is taken to include all that was executed before it came.
    unseen = Q(payment_state__in=_NOT_SEEN_TO_LEAVE) & (Q() if has_entries else Q(execution__executed_at__gt=known_at))
    return executed.filter(unseen).aggregate(sum=Sum("text__amount", default=ZERO))["sum"]
