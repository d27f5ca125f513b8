"""An investment instruction against the fund's limits, its manager's lists and its holdings."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import ROUND_DOWN, Decimal

from django.db import transaction
from django.db.models import Q, Sum

from tuoguan.accounting.books import models as books
from tuoguan.accounting.books.facts import fund_records
from tuoguan.accounting.books.outlook import Outlook
from tuoguan.accounting.books.storing import pack_day, store_days
from tuoguan.core.facts import Trade
from tuoguan.core.instruments import InstrumentKind
from tuoguan.core.kinds import Side
from tuoguan.core.limits.words import list_titles
from tuoguan.core.money import ONE, YUAN, ZERO, plain
from tuoguan.core.payments import purposes
from tuoguan.core.payments.findings import RESERVING, InstructionFinding, InstructionStatus, Reason, finding
from tuoguan.core.payments.hours import day_of
from tuoguan.core.payments.kinds import KINDS
from tuoguan.core.problems import Refusal, refusal
from tuoguan.core.text import chinese, name_key
from tuoguan.core.venues import venue_of
from tuoguan.foundation.intake.versions import ref_key
from tuoguan.oversight.pretrade.services import check_trades
from tuoguan.oversight.supervision.lists import is_listed
from tuoguan.payments.instructions.models import Instruction
from tuoguan.runtime.policy import Actor

_CLEARING_HOUSE = re.compile("中央国债登记|中债登|清算所|上清所|中国证券登记|ccdc|shanghai clearing", re.IGNORECASE)


def check_investment(
    actor: Actor, instruction: Instruction, outlook: Outlook, trade: Trade | None
) -> Iterator[InstructionFinding]:
    """For the trade that it was matched to, or that its kind or its words speak of.

    Also settles whether it is a sale, which delivers securities and takes no cash.
    """
    worded = purposes.kind_of(instruction.text.purpose)
    reads_as_a_purchase = KINDS[worded].invests and _side(instruction) == Side.BUY and not instruction.sum_due
    if not (KINDS[instruction.kind].invests or reads_as_a_purchase):
        return
    kind = instruction.kind if KINDS[instruction.kind].invests else worded
    if kind != instruction.kind and (sale := booked_trade(instruction, outlook)) and sale.side == Side.SELL:
        return
    try:
        trade = trade or booked_trade(instruction, outlook) or _proposed_trade(instruction, outlook)
        if trade is None:
            yield finding(
                "",
                "it names no trade; the limits are checked once the books have one for it",
                "指令未载明交易要素，账上录入对应交易后再作投资监督",
            )
        elif short := list(_securities(instruction, trade, outlook)):
            yield from short
        else:
            yield from _limits(actor, trade, outlook)
    except Refusal as refused:
        cause = refused.problems[0].message
        yield finding(
            "",
            f"the limits cannot be checked: {cause}",
            f"无法进行投资监督：{chinese(cause)}",
            InstructionStatus.SUSPENDED,
        )
    yield from _lists(instruction, kind, trade, outlook)
    yield from _other_side(instruction, trade)


def _pay_date(instruction: Instruction) -> date:
    return instruction.text.pay_date or day_of(instruction.text.received_at)


def _side(instruction: Instruction) -> str:
    return instruction.text.side or purposes.side_of(instruction.text.purpose)


def booked_trade(instruction: Instruction, outlook: Outlook) -> Trade | None:
    """The trade that it names by its ref, or else one that settles for this very sum on the pay date."""
    text, day = instruction.text, _pay_date(instruction)
    if text.trade_ref:
        where = Q(ref_key=ref_key(text.trade_ref))
    else:
        due = (day, text.currency, (text.amount or ZERO) * (1 if _side(instruction) == "sell" else -1))
        try:
            obligations = outlook.obligations(outlook.base_before(day), day, day)
        except Refusal:
            return None  # the check of its cash gives the cause
        sources = [each.source.partition(":") for each in obligations if (each.due, each.currency, each.amount) == due]
        where = Q(pk__in=[number for name, _, number in sources if name == "trade"])
    trades = [trade for _, _, trade in fund_records(books.Trade, Trade, where & Q(fund=instruction.fund_id))]
    named = instrument_named(instruction, outlook)

    def unlikeness(trade: Trade) -> tuple[object, ...]:
        """A serial may have been used on several days."""
        days_off = abs((trade.settle_date or trade.trade_date) - day)
        return trade.trade_date > day, trade.instrument != named, days_off, trade.ref

    return min(trades, key=unlikeness, default=None)


def instrument_named(instruction: Instruction, outlook: Outlook) -> str:
    known, text = outlook.market_data.instruments, instruction.text
    for code in [text.security] if text.security else purposes.codes_in(text.purpose):
        listings = [code] if code in known else [each for each in known if each.rpartition(".")[0] == code]
        if len(listings) == 1:
            return listings[0]
    return text.security


def _proposed_trade(instruction: Instruction, outlook: Outlook) -> Trade | None:
    """The trade that its columns or its purpose describe. With no quantity, the latest price gives one."""
    text, day, code = instruction.text, _pay_date(instruction), instrument_named(instruction, outlook)
    if not code or not text.amount:
        return None
    side, quantity = _side(instruction), text.quantity or purposes.quantity_in(text.purpose)
    if side == Side.SELL:
        instruction.delivers = code
    market = outlook.market_data.on(day, [code], [text.currency or YUAN])
    instrument = market.instrument(code)
    fx_rate = market.rate(instrument.currency) / market.rate(text.currency or YUAN)
    quote = market.quotes.get(code)
    if not quantity and quote and quote.price:
        quantity = (text.amount / fx_rate / (quote.price + (quote.accrued or ZERO))).quantize(ONE, ROUND_DOWN)
    if not quantity:
        raise refusal(f"it gives no quantity, and {code} has no price", f"指令未载明数量，且 {code} 没有价格")
    price = round(text.amount / fx_rate / quantity, 8)
    return Trade(
        *(text.trade_ref or f"instruction {text.ref}", day, code, side, quantity, price, day),
        fx_rate=fx_rate if fx_rate != ONE else None,
        counterparty=text.counterparty,
    )


def _securities(instruction: Instruction, trade: Trade, outlook: Outlook) -> Iterator[InstructionFinding]:
    if trade.side != Side.SELL or outlook.market_data.instruments[trade.instrument].kind in (
        InstrumentKind.REPO,
        InstrumentKind.BORROWING,
    ):
        return
    instruction.delivers = trade.instrument
    projection = outlook.projected(outlook.base_before(trade.trade_date).state, trade.trade_date)
    if trade.source:
        for sale, message in projection.oversold:
            if sale.source == trade.source:
                yield InstructionFinding("insufficient_securities", message)
        return
    instruction.delivers_quantity = trade.quantity
    others = Instruction.objects.filter(fund=instruction.fund_id, status__in=RESERVING, delivers=trade.instrument)
    promised = others.exclude(pk=instruction.pk).aggregate(sum=Sum("delivers_quantity"))["sum"] or 0
    held = projection.state.positions.get(trade.instrument)
    if trade.quantity > (free := (held.quantity if held else Decimal(0)) - promised):
        yield finding(
            Reason.INSUFFICIENT_SECURITIES,
            f"it delivers {plain(trade.quantity)} of {trade.instrument}, and {plain(free)} are free",
            f"须交付 {trade.instrument} {plain(trade.quantity)}，可用余额 {plain(free)}",
        )


def _limits(actor: Actor, trade: Trade, outlook: Outlook) -> Iterator[InstructionFinding]:
    if trade.settle_date and trade.settle_date < trade.trade_date:  # paid ahead, so settled by its own day
        trade = replace(trade, settle_date=trade.trade_date)
    with transaction.atomic():
        if outlook.closed_through is None:  # the check starts from a stored day, so lend it one
            store_days([pack_day(actor, outlook.fund.pk, outlook.take_on)])
        verdict = check_trades(actor, outlook.fund, [trade], day=trade.trade_date)
        passes, broken = verdict.passes, ", ".join(f"{each.rule} {each.subject}".strip() for each in verdict.findings)
        transaction.set_rollback(True)
    if not passes:
        yield finding(Reason.LIMIT_BREACH, f"it would break {broken}", f"将违反投资限制 {broken}")


def _lists(instruction: Instruction, kind: str, trade: Trade | None, outlook: Outlook) -> Iterator[InstructionFinding]:
    """A manager that has given no list may deal with anyone."""
    text, list_name = instruction.text, KINDS[kind].payee_list
    if instrument := trade and outlook.market_data.instruments.get(trade.instrument):
        by_instrument = "deposit_banks" if instrument.kind == InstrumentKind.TERM_DEPOSIT else "counterparties"
        list_name = (
            by_instrument
            if instrument.kind == InstrumentKind.TERM_DEPOSIT or venue_of(instrument) == "interbank"
            else list_name
        )
    named = (trade.counterparty if trade else "") or text.counterparty
    # A deposit is paid to the fund's own account at the deposit bank, and a DVP trade to the clearing house.
    names = [named] if named else [text.payee_name, *([text.payee_bank] if list_name == "deposit_banks" else [])]
    names = [name for name in names if name and not _CLEARING_HOUSE.search(name)]
    if not list_name or not names:
        return
    answers = {
        is_listed(instruction.fund_id, list_name, each, _pay_date(instruction))
        for name in names
        for each in _firms(name)
    }
    if answers == {False}:
        yield finding(
            Reason.UNLISTED_COUNTERPARTY,
            f"{names[-1]} is not on the list {list_name}",
            f"{names[-1]}不在“{chinese(list_titles().get(list_name, list_name))}”名单内",
        )


def _other_side(instruction: Instruction, trade: Trade | None) -> Iterator[InstructionFinding]:
    payee = instruction.text.payee_name
    if instruction.delivers or not (trade and trade.counterparty) or _CLEARING_HOUSE.search(payee):
        return
    firms = {name_key(each) for name in (payee, instruction.text.payee_bank) for each in _firms(name)}
    if not any(each.startswith(name_key(trade.counterparty)) for each in firms):
        yield finding(
            "",
            f"it pays {payee}, but the other side of the trade is {trade.counterparty}",
            f"收款人为{payee}，而交易对手为{trade.counterparty}",
        )


def _firms(name: str) -> set[str]:
    """The name, and that of the bank if it is a branch's."""
    return {name, *re.findall(r"^(.+?有限公司).+[分支]行", name), *re.findall(r"^(.+?银行).+[分支]行", name)}
