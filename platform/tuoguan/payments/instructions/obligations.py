"""Match an instruction to the sum in the books that it pays. That sum, not its words, decides its kind."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet

from tuoguan.accounting.books import models as books
from tuoguan.accounting.books.facts import fund_records
from tuoguan.accounting.books.outlook import Outlook
from tuoguan.core.facts import Trade
from tuoguan.core.instruments import InstrumentKind
from tuoguan.core.kinds import Side
from tuoguan.core.money import ZERO
from tuoguan.core.payments import purposes
from tuoguan.core.payments.findings import RESERVING, InstructionStatus
from tuoguan.core.payments.kinds import ACCRUED_FEES, KINDS, InstructionKind, is_cleared
from tuoguan.core.payments.life import FAILED
from tuoguan.core.payments.payables import Payable, choose, describe, kind_for, payables_among, unclaimed
from tuoguan.core.payments.sums import SumKey, deal_of_trade, undated_sums, unpaid_sums
from tuoguan.core.problems import Refusal
from tuoguan.core.text import Text, name_key
from tuoguan.core.venues import trading_venues
from tuoguan.foundation.intake.versions import ref_key
from tuoguan.payments.instructions.models import Instruction
from tuoguan.storage.prepared import prepared

PAID = Q(status=InstructionStatus.EXECUTED) & ~Q(payment_state__in=FAILED)
LIVE = Q(status__in=RESERVING) | PAID


def called(instruction: Instruction) -> str:
    """The kind that people have given it."""
    return instruction.classified_as or instruction.text.kind or purposes.kind_of(instruction.text.purpose)


def match(instruction: Instruction, outlook: Outlook) -> Payable | None:
    """Set its kind and its sum."""
    kind = called(instruction)
    try:
        found = _sum_for(instruction, kind, outlook)
    except Refusal:
        found = None  # the check of its cash gives the cause
    instruction.kind, instruction.sum_trade = kind, ""
    instruction.sum_venue, instruction.sum_due, instruction.sum_deal = "", None, ""
    if found:
        instrument = found.trade and outlook.market_data.instruments.get(found.trade.instrument)
        instruction.kind = kind_for(
            found, kind, is_deposit=bool(instrument and instrument.kind == InstrumentKind.TERM_DEPOSIT)
        )
        instruction.sum_venue, instruction.sum_due, _, instruction.sum_deal = found.key
        instruction.sum_trade = found.trade.ref if found.trade else ""
    return found


def _sum_for(instruction: Instruction, kind: str, outlook: Outlook) -> Payable | None:
    text = instruction.text
    is_sale = KINDS[kind].invests and (text.side or purposes.side_of(text.purpose)) == Side.SELL
    if not (text.amount and text.pay_date) or is_sale or (kind in ACCRUED_FEES and not text.trade_ref):
        return None
    others = Instruction.objects.filter(fund=instruction.fund_id).exclude(pk=instruction.pk)
    found = [
        _with_trade(each, instruction.fund_id) if each.amount == text.amount else each
        for each in payables(outlook, text.pay_date, others.filter(LIVE))
        if each.key.currency == text.currency
    ]
    if text.trade_ref:
        found = [each for each in found if each.trade and ref_key(each.trade.ref) == ref_key(text.trade_ref)]
    elif not (KINDS[kind].invests or _was_refused(instruction, others)):
        found = [each for each in found if not each.is_cleared_trade]
    found.sort(key=lambda each: (not _pays_counterparty(instruction, each), not _names(instruction, each)))
    # An operator's word settles what it is, unless the money goes to the other side of a trade of that very amount.
    is_settled = bool(instruction.classified_as) and not any(_pays_counterparty(instruction, each) for each in found)
    is_settled &= kind != InstructionKind.PREPAYMENT  # what the books have bought already is not paid ahead
    return choose(found, text.amount, kind, only_of_its_kind=is_settled)


def _was_refused(instruction: Instruction, others: QuerySet[Instruction]) -> bool:
    """A purchase that was stopped on its own does not pass as the clearing house's sum for the day."""
    text = instruction.text
    stopped = Q(steps__status=InstructionStatus.REFUSED, sum_venue__in=[*filter(is_cleared, trading_venues())])
    return (
        is_cleared(instruction.sum_venue)
        or others.filter(stopped, sum_due=text.pay_date, text__amount=text.amount).exists()
    )


def _pays_counterparty(instruction: Instruction, payable: Payable) -> bool:
    other_side = name_key(payable.trade.counterparty) if payable.trade else ""
    return bool(other_side) and name_key(instruction.text.payee_name).startswith(other_side)


def _names(instruction: Instruction, payable: Payable) -> bool:
    text = instruction.text
    codes = [text.security] if text.security else purposes.codes_in(text.purpose)
    return bool(payable.trade and {payable.trade.instrument, payable.trade.instrument.rpartition(".")[0]} & {*codes})


def _with_trade(payable: Payable, fund_id: int) -> Payable:
    table, _, number = payable.source.partition(":")
    dealt, _, ref = payable.key.deal.partition("/")
    if table != "trade" and not ref:
        return payable
    where = Q(ref=ref) if ref else Q(pk=number)
    trades = (trade for _, _, trade in fund_records(books.Trade, Trade, where & Q(fund=fund_id)))
    same = (each for each in trades if not ref or deal_of_trade(each.trade_date, each.ref) == f"{dealt}/{ref}")
    return replace(payable, trade=next(same, None))


def payables(outlook: Outlook, day: date, claiming: QuerySet[Instruction]) -> list[Payable]:
    """What can be paid on the day, oldest first: all that is unpaid by then, and what the day settles by itself."""
    base = outlook.base_before(date.max)
    obligations = [each for each in outlook.obligations(base, day, day) if each.due == day]
    of_the_day = [each for each in payables_among(obligations) if not outlook.settling.waits(each.key)]
    left = unclaimed(of_the_day, _claims(claiming.filter(sum_due=day))) if of_the_day else []
    for kind, amount in _paid_before_matching(claiming, day) if left else ():
        if found := choose(left, amount, kind, only_of_its_kind=True):
            left = unclaimed(left, [(found.key, amount)])
    listed = {each.key for each in of_the_day}
    return [*(each for each in unpaid(outlook, day, claiming) if each.key not in listed), *left]


def unpaid(outlook: Outlook, day: date, claiming: QuerySet[Instruction]) -> list[Payable]:
    """The books are asked as they will stand with every remittance booked, so that what has left is not owed."""
    through = max([day, *_last_remitted(outlook.fund.pk)])
    state = outlook.projected(outlook.base_before(date.max).state, through).state
    owed = sorted(unpaid_sums(state.balances).items(), key=lambda each: each[0].due)
    owed += undated_sums(state.balances).items()
    if not (found := [Payable(key, amount, bool(key.deal)) for key, amount in owed if key.due <= day]):
        return []
    remittances = books.Remittance.objects.current().filter(fund=outlook.fund)
    booked = Exists(remittances.filter(ref_key=OuterRef("execution__end_to_end_id")))
    return unclaimed(found, _claims(claiming.filter(~booked, sum_due__in={each.key.due for each in found})))


@prepared
def _last_remitted(fund_id: int) -> QuerySet[Any]:
    return books.Remittance.objects.current().filter(fund=fund_id).order_by("-date").values_list("date", flat=True)[:1]


def _claims(instructions: QuerySet[Instruction]) -> Iterator[tuple[SumKey, Decimal]]:
    """Of instructions that each have a sum."""
    columns = ("sum_venue", "sum_due", "text__currency", "sum_deal", "text__amount")
    for venue, due, currency, deal, amount in instructions.order_by("pk").values_list(*columns):
        yield SumKey(venue, due, currency, deal), amount or ZERO


def _paid_before_matching(claiming: QuerySet[Instruction], day: date) -> Sequence[tuple[str, Decimal]]:
    """The first release stored no sum with an instruction. It paid only what was due on its pay date."""
    kinds = [key for key, kind in KINDS.items() if kind.venues]
    paid = claiming.filter(PAID, kind__in=kinds, sum_due=None, delivers="", text__pay_date=day)
    return [(kind, amount or ZERO) for kind, amount in paid.order_by("pk").values_list("kind", "text__amount")]


def obligation_of(instruction: Instruction) -> Text:
    """What it pays, in words."""
    if key := instruction.sum_key:
        return describe(key, instruction.sum_trade)
    title = KINDS[instruction.kind].title
    if month := instruction.fee_month:
        code = f" {instruction.share_class}".rstrip()
        return Text(
            f"{title.lower()}{code} accrued through {month:%Y-%m}", f"截至 {month:%Y-%m} 计提的{title.zh}{code}"
        )
    if instruction.delivers:
        return Text(f"delivery of {instruction.delivers}", f"交付 {instruction.delivers}")
    return Text("nothing that the books have", "账上无对应的应付款项")
