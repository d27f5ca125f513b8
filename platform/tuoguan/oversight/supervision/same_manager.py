"""A manager's other funds, for work on one fund outside the close."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from typing import Any

from django.db.models import QuerySet

from tuoguan.accounting.books import models as books
from tuoguan.accounting.books.facts import trades_in
from tuoguan.accounting.books.states import of_latest_close
from tuoguan.core.facts import Trade
from tuoguan.core.limits.in_force import mandate_of, rules_on
from tuoguan.core.limits.language import Rule
from tuoguan.core.limits.manager import bare_portfolio
from tuoguan.core.limits.portfolio import Holding, Portfolio, holding_at
from tuoguan.core.limits.records import Mandate
from tuoguan.core.limits.reference import Reference
from tuoguan.core.market import Market
from tuoguan.core.money import ZERO
from tuoguan.core.problems import Refusal
from tuoguan.foundation.funds.models import Fund
from tuoguan.foundation.funds.stops import stops_of
from tuoguan.foundation.funds.terms import TermsBook
from tuoguan.storage.prepared import prepared


@prepared
def _other_funds(manager_id: int, but: int, day: date) -> QuerySet[Any]:
    """Each with its latest close up to the day, and that close's date."""
    others = Fund.objects.filter(manager=manager_id).exclude(pk=but)
    return others.values_list("pk", "code", of_latest_close("pk", day), of_latest_close("date", day))


@prepared
def _held(close_ids: list[int], codes: list[str]) -> QuerySet[Any]:
    with_any = books.HoldingPack.objects.filter(close__any=close_ids, instrument__overlap=codes)  # unpack no others
    rows = books.Holding.objects.filter(close__in=with_any.values("close"), instrument__any=codes)
    return rows.values_list("close", "instrument", "quantity", "value", "interest", "contract_value", "fx_rate")


class SameManagerFunds:
    """What they hold of `codes` at their latest close up to the market's day, and what they have traded since."""

    def __init__(self, fund: Fund, codes: Collection[str], market: Market, reference: Reference) -> None:
        self._market, self._reference, self._codes = market, reference, codes
        rows = [row for row in _other_funds(fund.manager_id, fund.pk, market.day) if row[2]]
        stops = stops_of([row[0] for row in rows]) if rows else {}
        gone = {pk for pk, stop in stops.items() if stop.has_ended_before(market.day)}
        self.codes = {pk: code for pk, code, _, _ in rows if pk not in gone}
        self._closed = {pk: day for pk, _, _, day in rows if pk not in gone}
        self._held = self._holdings({close: pk for pk, _, close, _ in rows if pk not in gone})
        self._mandates: dict[int, Mandate] = {}
        self.rules: dict[int, Sequence[Rule]] = {}  # of those whose portfolios have been asked for

    def _holdings(self, funds_by_close: Mapping[int, int]) -> dict[int, list[Holding]]:
        held: dict[int, list[Holding]] = defaultdict(list)
        for close, code, quantity, value, interest, contract, rate in _held(list(funds_by_close), list(self._codes)):
            holding = Holding(self._market.instruments[code], quantity, value + interest, contract * rate)
            held[funds_by_close[close]].append(holding)
        return held

    def unbooked_trades(self) -> dict[int, list[Trade]]:
        trades: dict[int, list[Trade]] = defaultdict(list)
        if self._closed:
            for fund_id, dated, trade in trades_in(
                self._codes, self._closed, min(self._closed.values()), self._market.day
            ):
                if dated > self._closed[fund_id]:
                    trades[fund_id].append(trade)
        return trades

    def portfolios(self, *traded: Mapping[int, Iterable[Trade]]) -> dict[int, Portfolio]:
        """The portfolio of each of the manager's funds, with these trades added at their own prices."""
        held = {fund_id: list(holdings) for fund_id, holdings in self._held.items()}
        for fund_id, trades in (pair for each in traded for pair in each.items()):
            dealt = [self._dealt(trade) for trade in trades if trade.instrument in self._codes]
            if dealt and fund_id in self.codes:
                held.setdefault(fund_id, []).extend(dealt)
        if unread := held.keys() - self._mandates.keys():
            self._read_mandates(unread)
        return {
            pk: bare_portfolio(self._market, each, self._reference, self._mandates[pk]) for pk, each in held.items()
        }

    def _dealt(self, trade: Trade) -> Holding:
        instrument = self._market.instruments[trade.instrument]
        price = (trade.price + (trade.accrued or ZERO)) * self._market.rate(instrument.currency)
        return holding_at(instrument, trade.signed_quantity, price)

    def _read_mandates(self, fund_ids: Collection[int]) -> None:
        book, day = TermsBook(fund_ids), self._market.day
        for fund_id in fund_ids:
            try:
                terms = book[fund_id].on(day)
            except Refusal:  # its holdings count, whatever is wrong with its terms
                self._mandates[fund_id], self.rules[fund_id] = Mandate(), ()
            else:
                self._mandates[fund_id] = mandate_of(terms, day)
                self.rules[fund_id] = rules_on(terms, day, self._market.calendars)
