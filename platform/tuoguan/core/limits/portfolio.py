"""A fund on one day, as the limits see it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from itertools import chain
from typing import Any, TypeVar

from tuoguan.core import chart
from tuoguan.core.facts import Trade
from tuoguan.core.instruments import FUTURES, Instrument, InstrumentKind
from tuoguan.core.limits.groups import NOTHING, Group
from tuoguan.core.limits.holdings import BareSum, Holding, holding_at, holdings_of
from tuoguan.core.limits.missing import UNREPORTED
from tuoguan.core.limits.records import Activity, Bid, Loan, Mandate, Records
from tuoguan.core.limits.reference import Missing, Reference
from tuoguan.core.market import Market
from tuoguan.core.money import ONE, YUAN, ZERO, to_fen, total
from tuoguan.core.sides import is_on_long_side
from tuoguan.core.state import State
from tuoguan.core.text import name_key

T = TypeVar("T")
_DERIVATIVES = chart.holding_account(InstrumentKind.OPTION)
__all__ = ["Holding", "Portfolio", "holding_at", "portfolio_of"]


@dataclass(frozen=True)
class Portfolio:
    """`trades` are the day's. They are `None` where they are not known, as in a bare valuation table."""

    market: Market
    holdings: Sequence[Holding]
    total_assets: Decimal
    net_assets: Decimal
    bank_cash: Decimal
    non_cash_assets: Decimal
    lists: Mapping[str, frozenset[str]] = field(default_factory=dict)
    trades: Sequence[Trade] | None = None
    previous_net_assets: Decimal | None = None
    reference: Reference = field(default_factory=Reference)
    records: Records = field(default_factory=Records)
    mandate: Mandate = field(default_factory=Mandate)
    premiums: Mapping[str, Decimal] = field(default_factory=dict)  # paid or received for one of each option held

    @cached_property
    def worked_out(self) -> dict[object, Any]:
        """Selections and sums that several rules share."""
        return {}

    @cached_property
    def by_kind(self) -> Mapping[str, Group]:
        grouped: dict[str, Group] = defaultdict(Group)
        for holding in self.holdings:
            grouped[holding.instrument.kind].append(holding)
        return dict(grouped)

    def of_kinds(self, kinds: frozenset[str] | None) -> Group:
        """None is all of them, in their own order. Any others are listed kind by kind."""
        by_kind = self.by_kind
        if kinds is not None and kinds.isdisjoint(by_kind):
            return NOTHING
        if len(by_kind) == 1:
            return next(iter(by_kind.values()))
        held = None if kinds is None else tuple(filter(kinds.__contains__, by_kind))
        if (group := self.worked_out.get(("kinds", held))) is None:
            holdings = chain(*map(by_kind.__getitem__, held)) if held else self.holdings
            group = self.worked_out["kinds", held] = Group(holdings)
        return group

    @cached_property
    def has_bare_sums(self) -> bool:
        return BareSum in {type(holding.instrument) for holding in self.holdings}

    @cached_property
    def shared(self) -> dict[object, Any]:
        """What is worked out of instruments alone, for all the day's funds that see them alike."""
        return self.reference.remembered(self.market.catalogue.index("identity", object), dict)

    def for_each_instrument(
        self, question: object, holdings: Group, answer: Callable[[Holding, "Portfolio"], T]
    ) -> Sequence[T]:
        """Each holding's answer to a question about its instrument alone. Only the first fund to ask works it out."""
        known = self.shared.setdefault(question, {})
        try:
            return holdings.look_up(known)
        except KeyError:
            pass
        for code, holding in zip(holdings.codes, holdings, strict=True):
            if code not in known:
                known[code] = answer(holding, self)
        return holdings.look_up(known)

    @cached_property
    def own_firms(self) -> set[str]:
        """The manager and the custodian, by `Firms.key`."""
        return set(map(self.reference.firms.key, self.mandate.own_parties))

    def figure(self, measure: str) -> Decimal:
        if (amount := getattr(self, measure)) is None:
            raise Missing(measure)
        return amount

    def listed(self, name: str) -> frozenset[str]:
        if name not in self.lists:
            raise Missing(f"list {name}")
        return self.lists[name]

    def names_on(self, name: str) -> frozenset[str]:
        """A list of firms, by `name_key`."""
        if ("names", name) not in self.worked_out:
            self.worked_out["names", name] = frozenset(map(name_key, self.listed(name)))
        return self.worked_out["names", name]

    def member_for(self, name: str, firm: str) -> str | None:
        """The member of a list of firms that covers this one, by `name_key`. A company covers its branches."""
        firms = self.reference.firms
        if ("members", name) not in self.worked_out:
            members = sorted(self.listed(name))
            self.worked_out["members", name] = {name_key(firms.office(each)): name_key(each) for each in members}
        by_office: dict[str, str] = self.worked_out["members", name]
        return by_office.get(name_key(firms.office(firm))) or by_office.get(firms.key(firm))

    def quantity_of(self, code: str) -> Decimal:
        return total(each.quantity for each in self.holdings if each.instrument.code == code)

    def deals(self, source: str, kinds: frozenset[str] | None = None) -> Group:
        if source not in self.worked_out:
            given = self.trades if source == "trades" else getattr(self.records, source)
            if given is None and (source != "lent" or self.mandate.lends):
                raise Missing(UNREPORTED.get(source, "the day's trades"))
            self.worked_out[source] = Group(map(self._as_holding, given or ()))
            self.worked_out[source, "kinds"] = {deal.instrument.kind for deal in self.worked_out[source]}
        deals, dealt = self.worked_out[source], self.worked_out[source, "kinds"]
        if kinds is None or dealt.issubset(kinds):
            return deals
        return NOTHING if dealt.isdisjoint(kinds) else Group(each for each in deals if each.instrument.kind in kinds)

    def _lent(self, loan: Loan) -> Holding:
        """At the fund's own value of the security, and maturing when it is due back."""
        held = next((each for each in self.holdings if each.instrument.code == loan.instrument), None)
        if held is None or not held.quantity:
            raise Missing(f"quantity of {loan.instrument}")
        lent = replace(held.instrument, maturity=loan.due)
        return Holding(lent, loan.quantity, to_fen(held.value * loan.quantity / held.quantity), ZERO, loan)

    def _as_holding(self, deal: Trade | Bid | Activity | Loan) -> Holding:
        if isinstance(deal, Trade):
            instrument = self.market.instruments[deal.instrument]
            price = (deal.price + (deal.accrued or ZERO)) * (deal.fx_rate or self.rate_of(instrument))
            _, quantity, value, contract_value, _ = holding_at(instrument, deal.quantity, price)
            return Holding(instrument, quantity, to_fen(value), to_fen(contract_value), deal)
        if isinstance(deal, Loan):
            return self._lent(deal)
        if isinstance(deal, Activity):
            return Holding(Instrument(deal.ref, deal.kind, "other", deal.party), ONE, deal.amount, ZERO, deal)
        offered = self.market.instruments.get(deal.instrument) or Instrument(deal.instrument, "", "stock")
        return Holding(offered, deal.quantity, deal.amount, ZERO, deal)

    @cached_property
    def traded(self) -> Sequence[tuple[Holding, Holding]]:
        """Each instrument traded today, as held before and after the trades, both at closing value.

        The long and the short side of a future are each a pair.
        """
        changes: dict[tuple[str, bool | None], tuple[Decimal, Decimal]] = {}
        for trade in self.trades or ():
            has_sides = trade.effect and self.market.instruments[trade.instrument].kind in FUTURES
            key = trade.instrument, is_on_long_side(trade) if has_sides else None
            so_far, _ = changes.get(key, (ZERO, ZERO))
            changes[key] = (so_far + trade.signed_quantity, trade.price + (trade.accrued or ZERO))
        held = {(each.instrument.code, each.quantity > 0): each for each in self.holdings}
        pairs = []
        for (code, is_long), (change, trade_price) in changes.items():
            instrument, quote = self.market.instruments[code], self.market.quotes.get(code)
            price = (quote.price + (quote.accrued or ZERO) if quote else trade_price) * self.rate_of(instrument)
            sides = [held[code, side] for side in (True, False) if is_long in (None, side) and (code, side) in held]
            after, value = total(each.quantity for each in sides), total(each.value for each in sides)
            if after and not quote and value:  # it is valued by some other source than a close
                price = value / holding_at(instrument, after, ONE).value
            pairs.append((holding_at(instrument, after - change, price), holding_at(instrument, after, price)))
        return pairs

    def rate_of(self, instrument: Instrument) -> Decimal:
        rate = None if instrument.currency == YUAN else self.market.rates.get(instrument.currency)
        return rate.yuan if rate else ONE


def portfolio_of(
    state: State, market: Market, lists: Mapping[str, frozenset[str]], trades: Iterable[Trade] = (), **known: Any
) -> Portfolio:
    """A closed day's holdings and totals, as the limits see them. `known` are the later fields of `Portfolio`."""
    holdings = holdings_of(state, market, known["records"].lock_ups if "records" in known else ())
    derivatives = (each for each in state.positions.values() if each.account == _DERIVATIVES and each.quantity)
    known["premiums"] = {each.instrument: abs(each.cost / each.quantity) for each in derivatives}
    non_cash_assets = state.total_assets - state.value_in(*chart.CASH_LIKE)
    cash = state.value_in(chart.BANK)
    return Portfolio(
        market, holdings, state.total_assets, state.net_assets, cash, non_cash_assets, lists, tuple(trades), **known
    )
