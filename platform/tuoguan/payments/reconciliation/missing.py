"""Cash that is in our books and not at the bank, and so cannot be spent."""

from collections.abc import Collection
from datetime import date

from django.db.models import Exists, F, OuterRef, QuerySet

from tuoguan.core.payments.matching import BreakKind
from tuoguan.payments.reconciliation.models import BankBalance, Break, BreakStatus


def short_balances(fund_ids: Collection[int], through: date) -> QuerySet[Break]:
    """Where the latest balance that the bank has given is below ours. Resolving such a break brings no money."""
    later = BankBalance.objects.current().filter(
        fund=OuterRef("fund"), currency=OuterRef("subject"), date__gt=OuterRef("date"), date__lte=through
    )
    short = Break.objects.filter(fund__any=fund_ids, kind=BreakKind.CASH, date__lte=through, ours__gt=F("theirs"))
    return short.filter(~Exists(later), subject__regex="^[A-Z]{3}$").exclude(status=BreakStatus.CLEARED)
