"""Closed days as the core's `State`, and back."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery

from tuoguan.accounting.books.models import ClassNav, Close, Holding, JournalLine, Obligation
from tuoguan.accounting.books.positions import load_positions
from tuoguan.core import journal
from tuoguan.core.booking.year_end import CARRY
from tuoguan.core.close import DayResult
from tuoguan.core.journal import Entry, Flag, Line
from tuoguan.core.money import ZERO, plain
from tuoguan.core.problems import refusal
from tuoguan.core.state import Balance, ClassState, Slot, State
from tuoguan.core.text import Text
from tuoguan.foundation.funds.models import Fund
from tuoguan.runtime.policy import Actor
from tuoguan.storage.bulk import copy_rows
from tuoguan.storage.packs import Columns, pack_rows
from tuoguan.storage.prepared import prepared

REVERSAL = "reversal"


def latest_closes(fund_ids: Collection[int], on_or_before: date = date.max) -> dict[int, Close]:
    return {close.fund_id: close for close in _latest(list(fund_ids), on_or_before)}


@prepared
def _latest(fund_ids: list[int], on_or_before: date) -> QuerySet[Close]:
    latest = Close.objects.current().filter(fund=OuterRef("pk"), date__lte=on_or_before).order_by("-date")
    ids = Fund.objects.filter(pk__any=fund_ids).order_by().values(close_id=Subquery(latest.values("pk")[:1]))
    return Close.objects.filter(pk__in=ids)


def close_of(fund: Fund, on_or_before: date | None = None) -> Close:
    close = latest_closes([fund.pk], on_or_before or date.max).get(fund.pk)
    if close is None:
        raise refusal(
            f"fund {fund.code} has no closed day" + (f" on or before {on_or_before}" if on_or_before else ""),
            f"基金 {fund.code} 在该日及之前尚无日结",
            code="not_closed",
        )
    return close


def load_states(closes: Iterable[Close]) -> dict[int, State]:
    """The states of closes of different funds, by fund."""
    by_id = {close.pk: close for close in closes}
    positions = load_positions(list(by_id))
    classes: dict[int, dict[str, ClassState]] = defaultdict(dict)
    for pk, share_class, *figures in _classes(list(by_id)):
        classes[pk][share_class] = ClassState(*figures)
    return {
        close.fund_id: State(
            close.date,
            positions[pk],
            balances_of(close),
            classes[pk],
            {account: Decimal(amount) for account, amount in close.ledger.items()},
            close.total_assets,
            close.liabilities,
            {name: Decimal(figure) for name, figure in close.memos.items()},
        )
        for pk, close in by_id.items()
    }


@prepared
def _classes(close_ids: list[int]) -> QuerySet[Any]:
    columns = ("close", "share_class", "units", "net_assets", "unit_nav", "distributed", "fx_rate")
    return ClassNav.objects.filter(close__any=close_ids).order_by("pk").values_list(*columns)


def state_of(close: Close) -> State:
    return load_states([close])[close.fund_id]


def balances_of(close: Close) -> dict[Slot, Balance]:
    return {
        Slot(account, detail, currency, date.fromisoformat(due) if due else None): Balance(
            Decimal(amount), Decimal(value)
        )
        for account, detail, currency, due, amount, value in close.balances
    }


def flags_of(close: Close) -> list[Flag]:
    return [Flag(code, subject, Text(en, zh)) for code, subject, en, zh in close.flags]


def store_days(
    actor: Actor,
    results: Mapping[int, DayResult],
    previous: Mapping[int, date],
    replaces: Mapping[int, Close] | None = None,
    runs_from: Mapping[int, date] | None = None,
) -> dict[int, Close]:
    """Write one day of many funds, with one statement for each table.

    A fund in `replaces` gets the next version of that close, whose journal begins by reversing the old one's.
    """
    closes = {fund_id: _close(actor, fund_id, result, previous.get(fund_id)) for fund_id, result in results.items()}
    replaced = {fund_id: old for fund_id, old in (replaces or {}).items() if fund_id in closes}
    for fund_id, old in replaced.items():
        closes[fund_id].replaces, closes[fund_id].version = old, old.version + 1
    for fund_id, first_day in (runs_from or {}).items():
        closes[fund_id].run_from = first_day
    reversing = reversals(replaced.values())
    undoing = {fund_id: reversing[old.pk] for fund_id, old in replaced.items()}
    Close.objects.bulk_create(closes.values())
    days = [(closes[fund_id].pk, result) for fund_id, result in results.items()]
    copy_rows(
        ClassNav,
        ["close_id", "share_class", "net_assets", "units", "unit_nav", "distributed", "fx_rate"],
        (
            (pk, code, c.net_assets, c.units, c.unit_nav, c.distributed, c.fx_rate)
            for pk, day in days
            for code, c in day.state.classes.items()
        ),
    )
    pack_rows(Holding, {pk: list(zip(*day.state.positions.values(), strict=True)) for pk, day in days})
    store_journals(
        {closes[fund_id].pk: [*undoing.get(fund_id, ()), *result.entries] for fund_id, result in results.items()}
    )
    copy_rows(
        Obligation,
        ["close_id", *journal.Obligation._fields],
        ((pk, *obligation) for pk, day in days for obligation in day.obligations),
    )
    return closes


def withdraw_days(actor: Actor, closes: Sequence[Close]) -> None:
    """Replace each closed day by a void version, whose journal reverses it."""
    nothing = {"total_assets": ZERO, "liabilities": ZERO, "net_assets": ZERO, "balances": [], "ledger": {}, "flags": []}
    voids = Close.objects.bulk_create(
        Close(
            fund_id=old.fund_id,
            date=old.date,
            previous_date=old.previous_date,
            closed_by=actor.name,
            replaces=old,
            version=old.version + 1,
            void=True,
            **nothing,
        )
        for old in closes
    )
    undoing = reversals(closes)
    store_journals({void.pk: undoing[old.pk] for old, void in zip(closes, voids, strict=True)})


def store_journals(entries: Mapping[int, Iterable[Entry]]) -> None:
    """Write each close's entries, by the close's id."""
    pack_rows(JournalLine, {pk: _columns_of(own) for pk, own in entries.items()})


def _columns_of(entries: Iterable[Entry]) -> Columns:
    numbers, kinds, sources, lines = list[str](), list[str](), list[str](), list[Line]()
    for number, (kind, own, source) in enumerate(entries, 1):
        numbers += [str(number)] * len(own)
        kinds += [kind] * len(own)
        sources += [source] * len(own)
        lines += own
    return [numbers, kinds, sources, *zip(*lines, strict=True)]


def lines_of_business(closes: QuerySet[Close]) -> QuerySet[JournalLine]:
    """What these closes booked themselves, less the year-end carry, which would cancel the year's income."""
    return JournalLine.objects.filter(close__in=closes).exclude(kind__in=(REVERSAL, CARRY))


def reversals(closes: Iterable[Close]) -> dict[int, list[Entry]]:
    """By the id of each close, the entries that undo what it booked itself. Its own reversals stand."""
    booked = JournalLine.objects.filter(close__in=[close.pk for close in closes]).exclude(kind=REVERSAL).order_by("pk")
    undone: dict[tuple[int, int, str], list[Line]] = defaultdict(list)
    for pk, entry, source, account, amount, detail, quantity, currency in booked.values_list(
        "close_id", "entry", "source", *Line._fields
    ):
        undone[pk, entry, source].append(Line(account, -amount, detail, quantity and -quantity, currency))
    by_close: dict[int, list[Entry]] = defaultdict(list)
    for (pk, _, source), lines in undone.items():
        by_close[pk].append(Entry(REVERSAL, tuple(lines), source))
    return by_close


def _close(actor: Actor, fund_id: int, result: DayResult, previous_date: date | None) -> Close:
    state = result.state
    return Close(
        fund_id=fund_id,
        date=state.date,
        previous_date=previous_date,
        total_assets=state.total_assets,
        liabilities=state.liabilities,
        net_assets=state.net_assets,
        balances=[
            [slot.account, slot.detail, slot.currency, slot.due and slot.due.isoformat(), *map(plain, balance)]
            for slot, balance in state.balances.items()
        ],
        ledger={account: plain(amount) for account, amount in state.ledger.items()},
        memos={name: plain(figure) for name, figure in state.memos.items()},
        flags=[[flag.code, flag.subject, flag.message, flag.message.zh] for flag in result.flags],
        closed_by=actor.name,
    )
