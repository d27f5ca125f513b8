"""One closed day of many funds against each outside record. A fund with no such record has no differences."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from datetime import date
from decimal import Decimal

from django.db.models import Exists, OuterRef, QuerySet, Sum

from tuoguan.accounting.books import models as books
from tuoguan.accounting.books.states import REVERSAL, balances_of
from tuoguan.core import chart
from tuoguan.core.kinds import Side
from tuoguan.core.money import YUAN, ZERO
from tuoguan.core.payments.kinds import EXCHANGES, is_added_exchange
from tuoguan.core.payments.matching import BreakKind, Difference, differences
from tuoguan.core.venues import trading_venues
from tuoguan.foundation.market.models import Instrument
from tuoguan.oversight.accounts.models import Account
from tuoguan.payments.reconciliation.models import (
    BankBalance,
    BankEntry,
    ClearedTrade,
    DepositoryHolding,
    RegisteredUnits,
)

Closes = Mapping[int, books.Close]  # of one day, by fund
Found = Iterator[tuple[int, Difference]]
Figures = dict[int, dict[str, Decimal]]

# The ledger account that each kind of account is, and the word after its currency in a break's subject.
_LEDGER = {
    "custody": (chart.BANK, ""),
    "overseas_cash": (chart.BANK, ""),
    "settlement_reserve": (chart.RESERVE, " reserve"),
    "futures": (chart.FUTURES_MARGIN, " margin"),
}
_MARKETS = {"securities_shanghai": "SH", "securities_shenzhen": "SZ", "securities_beijing": "BJ"}
_NOT_AT_A_DEPOSITORY = ("term_deposit", "reverse_repo", "repo", "borrowing", "forward", "swap")


def _figures() -> Figures:
    return defaultdict(lambda: defaultdict(lambda: ZERO))


def _compared(kind: str, ours: Figures, theirs: Figures) -> Found:
    for fund_id, figures in theirs.items():
        yield from ((fund_id, each) for each in differences(kind, ours[fund_id], figures))


def _account_kinds(fund_ids: Collection[int]) -> dict[tuple[int, str], str]:
    accounts = Account.objects.current().filter(fund__in=list(fund_ids)).values_list("fund", "number", "kind")
    return {(fund_id, number): kind for fund_id, number, kind in accounts}


def _market(code: str) -> str:
    return code.rpartition(".")[2]


def stated_balances(fund_ids: Collection[int], day: date) -> dict[tuple[int, str, str], Decimal]:
    """By fund, currency and ledger account, where the bank has given a balance for the day.

    A bank sends no statement for an account that did not move, so such an account counts at its last balance.
    """
    kinds, rows = _account_kinds(fund_ids), BankBalance.objects.current().filter(fund__in=list(fund_ids), date__lte=day)
    latest = rows.order_by("fund_id", "account", "currency", "-date").distinct("fund_id", "account", "currency")
    pools: dict[tuple[int, str, str], list[BankBalance]] = defaultdict(list)
    for row in latest:
        if ledger := _LEDGER.get(kinds.get((row.fund_id, row.account), "custody")):
            pools[row.fund_id, row.currency, ledger[0]].append(row)
    balances = {}
    for key, pool in pools.items():
        if stated := [row for row in pool if row.date == day]:
            whole = [row for row in stated if not row.account]  # a balance with no account is that of them all
            balances[key] = sum((row.balance for row in whole or pool if whole or row.account), ZERO)
    return balances


def bank_entries(fund_ids: Collection[int]) -> QuerySet[BankEntry]:
    """Those of the accounts that the books carry as bank cash."""
    elsewhere = Account.objects.current().filter(fund=OuterRef("fund"), number=OuterRef("account"))
    kinds = [kind for kind, (account, _) in _LEDGER.items() if account == chart.BANK]
    return BankEntry.objects.current().filter(~Exists(elsewhere.exclude(kind__in=kinds)), fund__any=fund_ids)


def cash(closes: Closes, day: date) -> Found:
    ours, theirs, words = _figures(), _figures(), dict(_LEDGER.values())
    for (fund_id, currency, account), stated in stated_balances(closes, day).items():
        theirs[fund_id][currency + words[account]] = stated
        for slot, balance in balances_of(closes[fund_id]).items():
            if (slot.account, slot.currency, slot.due) == (account, currency, None):
                ours[fund_id][currency + words[account]] += balance.amount
    yield from _compared("cash", ours, theirs)
    yield from _movements(closes, day, _account_kinds(closes), theirs)


def _movements(closes: Closes, day: date, kinds: Mapping[tuple[int, str], str], balanced: Figures) -> Found:
    """Entries that come with no balance are held against what the day's journal moved."""
    ours, theirs = _figures(), _figures()
    first = min(close.previous_date or day for close in closes.values())
    for entry in BankEntry.objects.current().filter(fund__in=list(closes), date__gt=first, date__lte=day):
        ledger, previous = (
            _LEDGER.get(kinds.get((entry.fund_id, entry.account), "custody")),
            closes[entry.fund_id].previous_date,
        )
        if (
            ledger
            and ledger[0] == chart.BANK
            and entry.date > (previous or day)
            and entry.currency not in balanced.get(entry.fund_id, ())
        ):
            theirs[entry.fund_id][f"{entry.currency} movement"] += entry.amount
    lines = books.JournalLine.objects.filter(close__in=[closes[fund_id] for fund_id in theirs], account=chart.BANK)
    for fund_id, currency, amount, quantity in lines.exclude(kind=REVERSAL).values_list(
        "close__fund", "currency", "amount", "quantity"
    ):
        if (subject := f"{currency or YUAN} movement") in theirs[fund_id]:
            ours[fund_id][subject] += (quantity or ZERO) if currency else amount
    return _compared("cash", ours, theirs)


def holdings(closes: Closes, day: date) -> Found:
    """A statement is taken to be complete for each market in which it has a holding or an account."""
    ours, theirs = _figures(), _figures()
    markets: dict[int, set[str]] = defaultdict(set)
    kinds = _account_kinds(closes)
    for row in DepositoryHolding.objects.current().filter(fund__in=list(closes), date=day):
        theirs[row.fund_id][row.instrument] += row.quantity
        markets[row.fund_id] |= {_market(row.instrument), _MARKETS.get(kinds.get((row.fund_id, row.account), ""), "")}
    if not theirs:
        return iter(())
    contracts = set(
        Instrument.objects.current().filter(kind__in=_NOT_AT_A_DEPOSITORY).values_list("instrument", flat=True)
    )
    held = books.Holding.objects.filter(close__in=[closes[fund_id] for fund_id in theirs])
    for fund_id, code, quantity in [
        *held.values_list("close__fund", "instrument", "quantity"),
        *_undelivered(list(theirs), day),
    ]:
        if code in theirs[fund_id] or (_market(code) in markets[fund_id] and code not in contracts):
            ours[fund_id][code] += quantity
    return _compared("holding", ours, theirs)


def _undelivered(fund_ids: list[int], day: date) -> Iterator[tuple[int, str, Decimal]]:
    """Off the exchanges a depository moves securities only when they are paid for, and our books on the trade date."""
    unsettled = books.Obligation.objects.filter(
        close__in=books.Close.objects.current().filter(fund__in=fund_ids, date__lte=day),
        due__gt=day,
        kind=BreakKind.TRADE,
    ).exclude(venue__in=(*EXCHANGES, "funds", *filter(is_added_exchange, trading_venues())))
    trades = books.Trade.objects.filter(
        pk__in=[
            source.partition(":")[2]
            for source in unsettled.filter(source__startswith="trade:").values_list("source", flat=True)
        ]
    )
    for trade in trades:
        yield trade.fund_id, trade.instrument, -trade.quantity if trade.side == Side.BUY else trade.quantity


def trades(closes: Closes, day: date) -> Found:
    """By instrument and side, since the clearing house reports each fill and a manager often their sum."""
    cleared = list(ClearedTrade.objects.current().filter(fund__in=list(closes), date=day))
    if not cleared:
        return
    markets = {(row.fund_id, _market(row.instrument)) for row in cleared}
    ours, theirs, our_cash, their_cash = _figures(), _figures(), _figures(), _figures()
    for row in cleared:
        theirs[row.fund_id][f"{row.instrument} {row.side}"] += row.quantity
    due = books.Obligation.objects.filter(close__in=[closes[fund_id] for fund_id in theirs], kind=BreakKind.TRADE)
    net = dict(due.values_list("source").annotate(net=Sum("amount")).order_by())
    for trade in books.Trade.objects.current().filter(fund__in=list(theirs), trade_date=day):
        if (trade.fund_id, _market(trade.instrument)) in markets:
            ours[trade.fund_id][f"{trade.instrument} {trade.side}"] += trade.quantity
            our_cash[trade.fund_id][f"{trade.instrument} {trade.side} cash"] += net.get(f"trade:{trade.pk}", ZERO)
    unknown = {(row.fund_id, row.instrument, row.side) for row in cleared if row.net_amount is None}
    for row in cleared:
        subject = f"{row.instrument} {row.side}"
        if (row.fund_id, row.instrument, row.side) not in unknown and ours[row.fund_id].get(subject) == theirs[
            row.fund_id
        ][subject]:
            their_cash[row.fund_id][f"{subject} cash"] += abs(row.net_amount or ZERO) * (
                -1 if row.side == Side.BUY else 1
            )
    yield from _compared("trade", ours, theirs)
    yield from ((pk, each) for pk, each in _compared("trade", our_cash, their_cash) if each.subject in their_cash[pk])


def units(closes: Closes, day: date) -> Found:
    ours, theirs = _figures(), _figures()
    rows = list(RegisteredUnits.objects.current().filter(fund__in=list(closes), date=day))
    wholes = {(row.fund_id, row.share_class) for row in rows if not row.distributor}
    for row in rows:
        if not row.distributor or (row.fund_id, row.share_class) not in wholes:
            theirs[row.fund_id][row.share_class] += row.units
    navs = books.ClassNav.objects.filter(close__in=[closes[fund_id] for fund_id in theirs])
    for fund_id, share_class, issued in navs.values_list("close__fund", "share_class", "units"):
        if share_class in theirs[fund_id]:
            ours[fund_id][share_class] = issued
    return _compared("units", ours, theirs)
