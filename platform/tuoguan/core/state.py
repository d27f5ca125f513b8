"""A fund's books at the close of a day: all that the next close needs to know."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import compress
from operator import add
from typing import Any, NamedTuple

from tuoguan.core.money import ONE, YUAN, ZERO, total

EARNING, RIGHTS_PAID = "earning", "rights_paid"  # memos, each followed by a colon and an instrument
INCOME = "income:"  # a memo, followed by a class


class Position(NamedTuple):
    """Amounts are in yuan. `value` leaves out `interest`; a future has none, only a signed `contract_value`."""

    instrument: str
    account: str
    quantity: Decimal = Decimal(0)
    cost: Decimal = ZERO
    value: Decimal = ZERO
    interest: Decimal = ZERO
    contract_value: Decimal = ZERO
    price: Decimal | None = None
    price_date: date | None = None
    fx_rate: Decimal = ONE
    method: str = ""
    price_source: str = ""

    @property
    def market_value(self) -> Decimal:
        return self.value + self.interest

    def carried_at(self, quantity: Decimal, cost: Decimal, value: Decimal, interest: Decimal) -> "Position":
        """As `_replace`, without its keywords, for what each trade changes."""
        return Position(self.instrument, self.account, quantity, cost, value, interest, *self[6:])


def columns_of(positions: Collection[Position]) -> Any:
    """A `Position` that has in each field the values of all of them, for work that is done column by column."""
    return Position._make(zip(*positions, strict=True) if positions else [()] * len(Position._fields))


class Slot(NamedTuple):
    """Where a sum of money sits. Sums in one slot net, and a slot with a due date then moves into bank cash."""

    account: str
    detail: str = ""
    currency: str = YUAN
    due: date | None = None


class Balance(NamedTuple):
    """Debit positive: `amount` in the slot's currency, `value` in yuan."""

    amount: Decimal = ZERO
    value: Decimal = ZERO


@dataclass(frozen=True, slots=True)
class ClassState:
    units: Decimal
    net_assets: Decimal
    unit_nav: Decimal | None = None  # in the class's currency; none with no units, or while valuation is suspended
    distributed: Decimal = ZERO  # for each unit, since the class began
    fx_rate: Decimal = ONE

    @property
    def cumulative_nav(self) -> Decimal | None:
        return None if self.unit_nav is None else self.unit_nav + self.distributed


@dataclass(frozen=True, slots=True)
class State:
    date: date
    positions: Mapping[str, Position]
    balances: Mapping[Slot, Balance]
    classes: Mapping[str, ClassState]
    ledger: Mapping[str, Decimal]  # the running trial balance, debit positive
    total_assets: Decimal
    liabilities: Decimal
    memos: Mapping[str, Decimal] = field(default_factory=dict)  # running figures that are in no account

    @property
    def net_assets(self) -> Decimal:
        return self.total_assets - self.liabilities

    @property
    def instruments(self) -> set[str]:
        """Those held, and those that still bear on the next day: sold and earning, or paid for and not yet held."""
        noted = (name.partition(":") for name in self.memos)
        return {*self.positions, *(code for kind, _, code in noted if kind in (EARNING, RIGHTS_PAID))}

    def income_of(self, share_class: str) -> Decimal | None:
        """What this close distributed to the class, if the fund distributes its income daily."""
        return self.memos.get(INCOME + share_class)

    def value_in(self, *accounts: str) -> Decimal:
        """The yuan value of the balances in these accounts and their sub-accounts."""
        return total(balance.value for slot, balance in self.balances.items() if slot.account.startswith(accounts))


def assets_and_liabilities(positions: Iterable[Position], balances: Mapping[Slot, Balance]) -> tuple[Decimal, Decimal]:
    """A common account (3) is a liability wherever it is below zero."""
    held = columns_of(list(positions))
    accounts = [*held.account, *(slot.account for slot in balances)]
    values = [*map(add, held.value, held.interest), *(balance.value for balance in balances.values())]
    owing = {account for account in set(accounts) if account[0] in "23"}
    owed = compress(zip(accounts, values, strict=True), map(owing.__contains__, accounts))
    liabilities = ZERO - total(value for account, value in owed if account[0] == "2" or value < 0)
    return total(values) + liabilities, liabilities
