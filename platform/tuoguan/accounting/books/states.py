"""Closed days as the core's `State`."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import chain
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery

from tuoguan.accounting.books.models import ClassNav, Close, HoldingPack, JournalLine
from tuoguan.accounting.books.positions import HeldPack, load_packs
from tuoguan.core.booking.year_end import CARRY
from tuoguan.core.journal import Flag
from tuoguan.core.problems import refusal
from tuoguan.core.state import Balance, ClassState, Slot, State
from tuoguan.core.text import Text
from tuoguan.foundation.funds.models import Fund
from tuoguan.storage.prepared import prepared
from tuoguan.storage.stamps.memory import remembered

REVERSAL = "reversal"


def latest_closes(fund_ids: Collection[int], on_or_before: date = date.max) -> dict[int, Close]:
    return {close.fund_id: close for close in _latest(list(fund_ids), on_or_before)}


def latest_of(fund_ids: list[int], on_or_before: date = date.max) -> QuerySet[Close]:
    ids = Fund.objects.filter(pk__any=fund_ids).order_by().values(close_id=of_latest_close("pk", on_or_before))
    return Close.objects.filter(pk__in=ids)


def of_latest_close(column: str, on_or_before: date = date.max) -> Subquery:
    """For a query of funds."""
    closes = Close.objects.current().filter(fund=OuterRef("pk"), date__lte=on_or_before)
    return Subquery(closes.order_by("-date").values(column)[:1])


_latest = prepared(latest_of)


def closed_through(fund_ids: Collection[int]) -> dict[int, date]:
    """The last closed day of each fund that has one."""
    return {pk: day for pk, day in _last_days(list(fund_ids)) if day}


@prepared
def _last_days(fund_ids: list[int]) -> QuerySet[Any]:
    return Fund.objects.filter(pk__any=fund_ids).order_by().values_list("pk", of_latest_close("date"))


def close_of(fund: Fund, on_or_before: date | None = None) -> Close:
    close = latest_closes([fund.pk], on_or_before or date.max).get(fund.pk)
    if close is None:
        raise refusal(
            f"fund {fund.code} has no closed day" + (f" on or before {on_or_before}" if on_or_before else ""),
            f"基金 {fund.code} 在该日及之前尚无日结",
            code="not_closed",
        )
    return close


@dataclass(frozen=True, slots=True)
class PackedState:
    """A state whose holdings may still be in their packs. `rest` has all else."""

    rest: State
    packs: Sequence[HeldPack] = ()

    @property
    def held(self) -> Iterator[str]:
        return chain(self.rest.positions, *(pack.codes for pack in self.packs))

    def unpacked(self) -> State:
        positions = chain.from_iterable(pack.positions() for pack in self.packs)
        return replace(self.rest, positions=dict(positions)) if self.packs else self.rest


def load_states(closes: Iterable[Close]) -> dict[int, State]:
    """The states of closes of different funds, by fund."""
    return {fund_id: each.unpacked() for fund_id, each in load_packed_states(closes).items()}


def load_packed_states(closes: Iterable[Close]) -> dict[int, PackedState]:
    by_id = {close.pk: close for close in closes}
    packs = load_packs(list(by_id))
    classes: dict[int, dict[str, ClassState]] = defaultdict(dict)
    for pk, share_class, *figures in _classes(list(by_id)):
        classes[pk][share_class] = ClassState(*figures)
    return {close.fund_id: PackedState(_without_holdings(close, classes[pk]), packs[pk]) for pk, close in by_id.items()}


def _without_holdings(close: Close, classes: Mapping[str, ClassState]) -> State:
    ledger = {account: Decimal(amount) for account, amount in close.ledger.items()}
    memos = {name: Decimal(figure) for name, figure in close.memos.items()}
    return State(close.date, {}, balances_of(close), classes, ledger, close.total_assets, close.liabilities, memos)


@prepared
def _classes(close_ids: list[int]) -> QuerySet[Any]:
    columns = ("close", "share_class", "units", "net_assets", "unit_nav", "distributed", "fx_rate")
    return ClassNav.objects.filter(close__any=close_ids).order_by("pk").values_list(*columns)


def state_of(close: Close) -> State:
    return load_states([close])[close.fund_id]


def shared_state_of(close: Close) -> State:
    """For a close that is asked about again and again, as by a portal's checks. It must not be changed."""
    return _state_as_stored(close, close.recorded_at)


@remembered(keep=8, fixed=(HoldingPack, ClassNav))
def _state_as_stored(close: Close, recorded_at: object) -> State:
    return state_of(close)


def balances_of(close: Close) -> dict[Slot, Balance]:
    return {
        Slot(account, detail, currency, date.fromisoformat(due) if due else None): Balance(
            Decimal(amount), Decimal(value)
        )
        for account, detail, currency, due, amount, value in close.balances
    }


def flags_of(close: Close) -> list[Flag]:
    return [Flag(code, subject, Text(en, zh)) for code, subject, en, zh in close.flags]


def lines_of_business(closes: QuerySet[Close]) -> QuerySet[JournalLine]:
    """What these closes booked themselves, less the year-end carry, which would cancel the year's income."""
    return JournalLine.objects.filter(close__in=closes).exclude(kind__in=(REVERSAL, CARRY))
