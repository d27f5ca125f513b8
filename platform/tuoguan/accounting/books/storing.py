"""Store closed days, and the versions that replace or withdraw them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import chain, repeat
from typing import NamedTuple

from tuoguan.accounting.books.models import ClassNav, Close, Holding, JournalLine, Obligation
from tuoguan.accounting.books.states import REVERSAL
from tuoguan.core import journal
from tuoguan.core.close import DayResult
from tuoguan.core.journal import Entry, Line
from tuoguan.core.money import ZERO, plain
from tuoguan.core.state import ClassState, columns_of
from tuoguan.runtime.policy import Actor
from tuoguan.storage.bulk import copy_records, copy_rows
from tuoguan.storage.packs import Packs, pack_rows, store_packs


@dataclass(frozen=True, slots=True)
class PackedDay:
    """All that is stored of a fund's day. It keeps none of the holdings and lines that it was made from."""

    close: Close
    classes: Mapping[str, ClassState]
    holdings: Packs
    lines: Packs
    obligations: Sequence[journal.Obligation]


class Replaced(NamedTuple):
    """A version of a day, with the entries that undo what it booked itself. Its own reversals stand."""

    close: Close
    undoing: Sequence[Entry]


def pack_day(
    actor: Actor,
    fund_id: int,
    result: DayResult,
    previous_date: date | None = None,
    replaced: Replaced | None = None,
    run_from: date | None = None,
) -> PackedDay:
    """With `replaced`, the next version of that close, whose journal begins by reversing the old one's."""
    close, state = _close(actor, fund_id, result, previous_date), result.state
    close.run_from = run_from
    if replaced:
        close.replaces, close.version = replaced.close, replaced.close.version + 1
    holdings = pack_rows(Holding, columns_of(state.positions.values()))
    lines = pack_journal([*(replaced.undoing if replaced else ()), *result.entries])
    return PackedDay(close, state.classes, holdings, lines, result.obligations)


def store_days(days: Sequence[PackedDay]) -> None:
    """Write one day of many funds, with one statement for each table. Each close then has its id."""
    copy_records(Close, [day.close for day in days])
    by_id = {day.close.pk: day for day in days}
    copy_rows(
        ClassNav,
        ["close_id", "share_class", "net_assets", "units", "unit_nav", "distributed", "fx_rate"],
        (
            (pk, code, c.net_assets, c.units, c.unit_nav, c.distributed, c.fx_rate)
            for pk, day in by_id.items()
            for code, c in day.classes.items()
        ),
    )
    store_packs(Holding, {pk: day.holdings for pk, day in by_id.items()})
    store_packs(JournalLine, {pk: day.lines for pk, day in by_id.items()})
    copy_rows(
        Obligation,
        ["close_id", *journal.Obligation._fields],
        ((pk, *obligation) for pk, day in by_id.items() for obligation in day.obligations),
    )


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
    undoing = _reversals(closes)
    store_packs(JournalLine, {void.pk: pack_journal(undoing[old.pk]) for old, void in zip(closes, voids, strict=True)})


def pack_journal(entries: Iterable[Entry]) -> Packs:
    if not (entries := list(entries)):
        return []
    kinds, lines, sources = zip(*entries, strict=True)
    numbers, sizes = map(str, range(1, len(entries) + 1)), list(map(len, lines))
    of_entries = (list(chain.from_iterable(map(repeat, each, sizes))) for each in (numbers, kinds, sources))
    return pack_rows(JournalLine, [*of_entries, *zip(*chain.from_iterable(lines), strict=True)])


def versions_to_replace(fund_ids: Iterable[int], day: date) -> dict[int, Replaced]:
    """By fund, the day's latest version if it has any: it is being redone, or was reopened."""
    closes = list(Close.objects.latest_versions().filter(fund__any=fund_ids, date=day))
    undoing = _reversals(close for close in closes if not close.void)
    return {close.fund_id: Replaced(close, undoing[close.pk]) for close in closes}


def _reversals(closes: Iterable[Close]) -> dict[int, list[Entry]]:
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
