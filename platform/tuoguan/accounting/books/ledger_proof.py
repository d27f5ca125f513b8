"""Prove the books again from the journal, one fund at a time."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Exists, F, OuterRef, QuerySet, Sum

from tuoguan.accounting.books.models import ClassNav, Close, Holding, HoldingPack, JournalLine, JournalPack
from tuoguan.accounting.books.states import balances_of
from tuoguan.core.chart import on_balance_sheet
from tuoguan.core.money import ZERO, total
from tuoguan.core.problems import Problem
from tuoguan.core.text import Text
from tuoguan.foundation.audit.chain import fault
from tuoguan.foundation.funds.models import Fund


def ledger_faults() -> Iterator[Problem]:
    for model in (JournalPack, HoldingPack, ClassNav):
        orphans = model.objects.exclude(Exists(Close.objects.filter(pk=OuterRef("close_id"))))
        for key in orphans.values_list("close_id", flat=True).distinct():
            yield fault(
                f"closed day {key} is missing, though {model._meta.db_table} refers to it",
                f"日结记录 {key} 缺失，但 {model._meta.db_table} 仍引用它",
            )
    for fund in Fund.objects.all():
        for day, cause in _fund_faults(fund):
            yield fault(f"fund {fund.code}, {day}: {cause}", f"基金 {fund.code}，{day}：{cause.zh}")


def _fund_faults(fund: Fund) -> Iterator[tuple[date, Text]]:
    lines = JournalLine.objects.filter(close__fund=fund)
    entries = lines.values_list("close", "close__date", "entry").annotate(gap=Sum("amount")).exclude(gap=0)
    for _, day, entry, gap in entries:
        yield day, Text(f"entry {entry} is out of balance by {gap}", f"凭证 {entry} 借贷相差 {gap}")
    moves = list(lines.values_list("close__date", "account").annotate(Sum("amount")).order_by("-close__date"))
    held = _sums(Holding.objects.filter(close__fund=fund), F("value") + F("interest"))
    shared = _sums(ClassNav.objects.filter(close__fund=fund), F("net_assets"))
    booked: dict[str, Decimal] = defaultdict(lambda: ZERO)
    reported: set[tuple[str, Decimal]] = set()
    previous = None
    for close in Close.objects.current().filter(fund=fund).order_by("date").iterator():
        while moves and moves[-1][0] <= close.date:
            _, account, amount = moves.pop()
            booked[account] += amount
        causes = [*_account_faults(close, booked, reported), *_total_faults(close, held[close.pk], shared[close.pk])]
        if close.previous_date != previous:
            causes.append(Text(f"the day before it, {close.previous_date}, is missing", "上一估值日的日结缺失"))
        yield from ((close.date, cause) for cause in causes)
        previous = close.date


def _sums(rows: QuerySet[Any], amount: Any) -> Mapping[int, Decimal]:
    return defaultdict(lambda: ZERO, rows.values_list("close").annotate(summed=Sum(amount)))


def _account_faults(close: Close, booked: Mapping[str, Decimal], reported: set[tuple[str, Decimal]]) -> Iterator[Text]:
    """A gap is carried into every later day, and is reported on the first."""
    for account in sorted({*booked, *close.ledger}):
        summed, carried = booked.get(account, ZERO), Decimal(close.ledger.get(account, 0))
        if summed != carried and (account, summed - carried) not in reported:
            reported.add((account, summed - carried))
            yield Text(
                f"the journal gives {summed} for account {account}, but the close carries {carried}",
                f"科目 {account} 的分录合计为 {summed}，日结余额为 {carried}",
            )


def _total_faults(close: Close, held: Decimal, shared: Decimal) -> Iterator[Text]:
    paths: Sequence[tuple[Text, Decimal]] = (
        (Text("the ledger", "账簿"), total(Decimal(v) for key, v in close.ledger.items() if on_balance_sheet(key))),
        (Text("the holdings and balances", "持仓与余额"), held + total(b.value for b in balances_of(close).values())),
        (Text("the share classes", "各类份额"), shared),
        (Text("assets less liabilities", "资产减负债"), close.total_assets - close.liabilities),
    )
    for path, figure in paths:
        if figure != close.net_assets:
            yield Text(
                f"net assets are {close.net_assets}, but by {path} {figure}",
                f"资产净值为 {close.net_assets}，按{path.zh}计算为 {figure}",
            )
