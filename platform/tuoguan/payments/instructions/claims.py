"""The cash that instructions have reserved, or have paid and the books do not show yet."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from typing import Any

from django.db.models import Q, QuerySet, Sum

from tuoguan.core.money import ZERO
from tuoguan.core.payments.cash import Claim
from tuoguan.core.payments.findings import RESERVING
from tuoguan.core.payments.kinds import KINDS
from tuoguan.core.payments.sums import NO_DUE_DAY
from tuoguan.payments.instructions.models import Instruction
from tuoguan.payments.instructions.obligations import PAID
from tuoguan.storage.prepared import prepared

_PAYMENTS = [key for key, kind in KINDS.items() if kind.payment]


def load_claims(fund_ids: Collection[int], since: date, but: int = 0) -> dict[int, list[Claim]]:
    """By fund. One that the books count already claims nothing more, but marks a day on which cash must suffice."""
    claims: dict[int, list[Claim]] = defaultdict(list)
    for fund_id, due, paid_on, currency, kind, amount in _claimed(list(fund_ids), since, but):
        claims[fund_id].append(Claim(paid_on or due, currency, amount, kind))
    return claims


@prepared
def _claimed(fund_ids: list[int], since: date, but: int) -> QuerySet[Any]:
    reserved, unbooked = Q(status__in=RESERVING), Q(payment_key="", kind__in=_PAYMENTS)
    paying = Instruction.objects.filter(fund__any=fund_ids, delivers="").exclude(pk=but)
    rows = paying.filter(reserved | (PAID & (unbooked | Q(execution__date__gte=since)))).values_list(
        "fund", "text__pay_date", "execution__date", "text__currency", "kind"
    )
    uncounted = unbooked | (reserved & Q(payment_key="", sum_due=None)) | Q(sum_due=NO_DUE_DAY)
    return rows.annotate(amount=Sum("text__amount", filter=uncounted, default=ZERO)).order_by("kind")
