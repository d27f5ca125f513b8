"""What the limits count of a fund's books: its positions, each side apart, and sums that stand for holdings."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import repeat
from operator import add
from typing import NamedTuple

from tuoguan.core import chart
from tuoguan.core.facts import Trade
from tuoguan.core.instruments import FUTURES, STOCKS, Instrument, InstrumentKind
from tuoguan.core.limits.records import Activity, Bid, Loan, LockUp
from tuoguan.core.market import Market
from tuoguan.core.money import ONE, YUAN, ZERO, to_fen
from tuoguan.core.sides import held_on_both_sides
from tuoguan.core.state import State, columns_of

UNKNOWN_MARKET = "OTC"
UNKNOWN_END = date.max  # of a lock-up
_KIND_OF_ACCOUNT = {
    chart.TERM_DEPOSITS: "term_deposit",
    "1202": "reverse_repo",
    "2202": "repo",
    "2001": "borrowing",
    "1102": "stock",
    "1103": "corporate_bond",
    "1112": "corporate_bond",
    "1104": "abs",
    "1105": "fund",
    **dict.fromkeys(("1107", "1108", "2101", "3102"), "other"),
}
_CONTRACT_WORDS = {
    "信用": "credit_derivative",
    "期权": "option",
    "互换": "swap",
    "远期": "forward",
    "权证": "warrant",
    "国债期货": "bond_future",
    "股指期货": "index_future",
}
_MARKET_WORDS = {"银行间": "IB", "深交所": "SZ", "交易所": "SH", "上交所": "SH"}
_NAME_AT_MOST = 120


class Holding(NamedTuple):
    """`value` is in yuan with accrued interest; `contract_value` is a future's, signed.

    A trade, a bid, an activity or a loan is counted in the same shape, and is then its `deal`.
    """

    instrument: Instrument
    quantity: Decimal
    value: Decimal
    contract_value: Decimal = ZERO
    deal: Trade | Bid | Activity | Loan | None = None


@dataclass(frozen=True, slots=True)
class BareSum(Instrument):
    """A sum in a holding's account, of which only the account and a name are known."""


def holding_at(instrument: Instrument, quantity: Decimal, yuan_price: Decimal) -> Holding:
    if instrument.kind in FUTURES:
        return Holding(instrument, quantity, ZERO, quantity * yuan_price * (instrument.multiplier or ONE))
    if instrument.multiplier and instrument.kind == InstrumentKind.OPTION:
        return Holding(instrument, quantity, quantity * yuan_price * instrument.multiplier)
    return Holding(instrument, quantity, quantity * yuan_price)


def holdings_of(state: State, market: Market, lock_ups: Sequence[LockUp] = ()) -> list[Holding]:
    carried, two_sided = _as_carried(state, market), held_on_both_sides(state)
    if not (two_sided or lock_ups):
        return [*carried, *_bare_sums(state)]
    held = dict(zip(state.positions, carried, strict=True))
    apart: list[Holding] = []
    for code, both in two_sided.items():
        if (future := market.instruments.get(code)) and future.kind in FUTURES and code not in market.matured:
            apart += _sides(held.pop(code, Holding(future, ZERO, ZERO)), both, market)
    for lock_up in lock_ups:
        if (whole := held.get(lock_up.instrument)) and whole.quantity > 0 and whole.instrument.kind in STOCKS:
            locked = _locked(whole, lock_up)
            apart.append(locked)
            held[lock_up.instrument] = Holding(
                whole.instrument, whole.quantity - locked.quantity, whole.value - locked.value
            )
            if locked.quantity == whole.quantity:
                del held[lock_up.instrument]
    return [*held.values(), *apart, *_bare_sums(state)]


def _as_carried(state: State, market: Market) -> Iterable[Holding]:
    of = columns_of(state.positions.values())
    values = map(add, of.value, of.interest)
    contracts = [value and value * rate for value, rate in zip(of.contract_value, of.fx_rate, strict=True)]
    rows = zip(market.each_of(state.positions), of.quantity, values, contracts, repeat(None))
    return map(tuple.__new__, repeat(Holding), rows)


def _sides(net: Holding, both: Decimal, market: Market) -> list[Holding]:
    """With no price, they have no contract value, and the rules that need one say so."""
    future, quote = net.instrument, market.quotes.get(net.instrument.code)
    if net.quantity:
        each = net.contract_value / net.quantity
    else:
        each = holding_at(future, ONE, quote.price * market.rate(future.currency)).contract_value if quote else ZERO
    quantities = (both + max(net.quantity, ZERO), -both + min(net.quantity, ZERO))
    return [Holding(future, quantity, ZERO, to_fen(quantity * each)) for quantity in quantities]


def _locked(whole: Holding, lock_up: LockUp) -> Holding:
    """A line of its own. Verdicts are remembered by code, so the code tells all in which it differs."""
    listed, quantity = whole.instrument, min(lock_up.quantity, whole.quantity)
    code = f"限售{lock_up.through or ''}:{listed.code}"
    line = replace(listed, code=code, lock_up_ends=lock_up.through or UNKNOWN_END, underlying=listed.code)
    return Holding(line, quantity, to_fen(whole.value * quantity / whole.quantity))


def _bare_sums(state: State) -> Iterator[Holding]:
    for slot, balance in state.balances.items():
        if balance.value and (found := bare_sum(slot.account, slot.detail, balance.value, slot.currency)):
            yield found


def bare_sum(account: str, name: str, value: Decimal, currency: str = YUAN, heading: str = "") -> Holding | None:
    """A repo, a deposit or the like that is carried as a plain sum. None if the account is not one for holdings."""
    kind = _KIND_OF_ACCOUNT.get(account[:4]) or _KIND_OF_ACCOUNT.get(account[:7])
    if kind is None:
        return None
    words = heading + name
    if kind == InstrumentKind.OTHER:
        kind = next((named for word, named in _CONTRACT_WORDS.items() if word in words), kind)
    market = next((suffix for word, suffix in _MARKET_WORDS.items() if word in words), UNKNOWN_MARKET)
    code = f"{account[:4]}{name[:_NAME_AT_MOST]}{'' if currency == YUAN else currency}.{market}"
    return Holding(BareSum(code, name, kind, currency=currency), ONE.copy_sign(value), value)
