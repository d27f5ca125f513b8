"""Whether another instruction may be for the same thing."""

from collections.abc import Iterator
from datetime import date

from django.db.models import Q, QuerySet

from tuoguan.accounting.books.outlook import Outlook
from tuoguan.core.calendars import DAY
from tuoguan.core.payments.findings import RESERVING, InstructionFinding, InstructionStatus, Reason, finding
from tuoguan.core.payments.kinds import CLEARING, COSTS
from tuoguan.core.payments.life import FAILED
from tuoguan.core.payments.payees import account_key
from tuoguan.core.payments.sums import SumKey
from tuoguan.core.problems import Refusal
from tuoguan.payments.instructions.models import Instruction
from tuoguan.payments.instructions.obligations import LIVE, PAID, obligation_of

NEAR = 31 * DAY


def check_duplicates(instruction: Instruction, outlook: Outlook) -> Iterator[InstructionFinding]:
    text = instruction.text
    if instruction.distinct_by or not (text.payee_account and text.amount and text.pay_date):
        return
    others = Instruction.objects.filter(fund=instruction.fund_id, text__currency=text.currency)
    others = others.exclude(pk=instruction.pk).order_by("pk")
    if instruction.status not in RESERVING and (twin := _twin(instruction, others)):
        yield finding(
            Reason.POSSIBLE_DUPLICATE,
            f"{twin} pays the same sum to the same account on the same day",
            f"指令 {twin} 于同日向同一账户支付相同金额",
        )
    elif paid := _paid_before_a_correction(instruction, others, outlook):
        what = obligation_of(paid)
        yield finding(
            Reason.POSSIBLE_DUPLICATE,
            f"{paid.ref} has paid {what}, which the books no longer have; this may be the same sum, corrected",
            f"指令 {paid.ref} 已支付{what.zh}，而账上已无该款项；本指令可能是更正后的同一款项",
        )
    elif instruction.kind in COSTS:
        lately = others.filter(LIVE, text__pay_date__range=(text.pay_date - NEAR, text.pay_date + NEAR))
        if twin := _paying_the_same(instruction, lately):
            yield finding(
                "",
                f"{twin} pays the same sum to the same account within a month; see that it is another bill",
                f"指令 {twin} 在一个月内向同一账户支付相同金额，请核实是否为同一笔费用",
            )


def _paying_the_same(instruction: Instruction, others: QuerySet[Instruction]) -> str | None:
    account = account_key(instruction.text.payee_account)
    same = others.filter(text__amount=instruction.text.amount).values_list("ref", "text__payee_account")
    return next((ref for ref, number in same if account_key(number) == account), None)


def _twin(instruction: Instruction, others: QuerySet[Instruction]) -> str | None:
    """Of the same day. One that was returned for its wording has to be sent again."""
    text = instruction.text
    earlier = Q(text__received_at__lt=text.received_at) | Q(text__received_at=text.received_at, pk__lt=instruction.pk)
    twins = (
        others.filter(earlier | LIVE, text__pay_date=text.pay_date)
        .exclude(Q(status=InstructionStatus.CANCELLED) | Q(payment_state__in=FAILED))
        .exclude(Q(reasons__contains=Reason.INCOMPLETE) | Q(reasons__contains=Reason.AMOUNT_WORDS_MISMATCH))
    )
    return _paying_the_same(instruction, twins)


def _paid_before_a_correction(
    instruction: Instruction, others: QuerySet[Instruction], outlook: Outlook
) -> Instruction | None:
    """A sum is known by its day and its deal, so a correction of either makes one that was paid look unpaid."""
    if (key := instruction.sum_key) is None or key.venue == CLEARING or key.is_undated:
        return None
    alike = Q(text__amount=instruction.text.amount) | (Q(sum_deal=key.deal) if key.deal else Q())
    near = others.filter(PAID, alike, sum_venue=key.venue, sum_due__range=(key.due - NEAR, key.due + NEAR))
    for pk, due, deal in near.values_list("pk", "sum_due", "sum_deal"):
        if due and (paid := key._replace(due=due, deal=deal)) != key and not _is_in_the_books(paid, outlook):
            return others.get(pk=pk)
    return None


def _is_in_the_books(key: SumKey, outlook: Outlook) -> bool:
    try:
        due = outlook.obligations(outlook.base_before(date.max), key.due, key.due)
    except Refusal:
        return True  # the check of its cash gives the cause
    return any(SumKey(each.venue, each.due, each.currency, each.deal) == key for each in due)
