"""One fund's day with all that its limits look at, read without the rest of the bank's funds."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date
from decimal import Decimal

from django.db.models import Q

from tuoguan.accounting.books.facts import load_day_facts
from tuoguan.accounting.pricing.market_data import MarketData
from tuoguan.core.catalogue import Catalogue
from tuoguan.core.facts import Trade
from tuoguan.core.instruments import GOVERNMENT_BONDS
from tuoguan.core.issuers import Firms
from tuoguan.core.limits.in_force import build_up_ends, rules_on
from tuoguan.core.limits.manager import ManagerHoldings
from tuoguan.core.limits.portfolio import Portfolio
from tuoguan.core.limits.subjects import lines_of_firms
from tuoguan.core.market_view import as_seen_by
from tuoguan.core.sides import held_on_both_sides
from tuoguan.core.state import State
from tuoguan.foundation.funds.models import Fund
from tuoguan.foundation.funds.terms import terms_of
from tuoguan.oversight.supervision.inputs import FundInputs, Reports, load_reference
from tuoguan.oversight.supervision.lists import ListBook
from tuoguan.oversight.supervision.same_manager import SameManagerFunds
from tuoguan.storage.stamps.memory import stamps_read_once


def _with_same_firms(codes: Collection[str], known: Catalogue, firms: Firms) -> set[str]:
    """The instruments, and the others of their issuers and originators, however those names are spelt."""
    given = [known[code] for code in codes if code in known]
    names = {name for each in given if each.kind not in GOVERNMENT_BONDS for name in (each.issuer, each.originator)}
    lines = (line for name in names - {""} for _, line in lines_of_firms(known, firms)[firms.key(name)])
    return {each.code for each in given} | {line.code for line in lines if line.kind not in GOVERNMENT_BONDS}


class FundLimitContext:
    """`state` is the fund's on `day` or on its `eve`. The manager rules are right for the firms behind `focus`."""

    @stamps_read_once()
    def __init__(self, fund: Fund, state: State, eve: date, day: date, focus: Collection[str]) -> None:
        self.fund, self.history = fund, terms_of(fund)
        self.terms = self.history.on(day)
        self.facts = load_day_facts({fund.pk: eve}, day)[fund.pk]
        self._inputs = FundInputs(day, {fund.pk: eve}, ListBook([fund.pk]))
        self._reference, market_data = load_reference(day, True), MarketData()
        self.related = related = _with_same_firms(focus, market_data.instruments, self._reference.firms)
        codes = {*related, *state.instruments, *held_on_both_sides(state), *self.facts.instruments}
        self.market = as_seen_by(market_data.on(day, codes, {slot.currency for slot in state.balances}), self.terms)
        self.rules = rules_on(self.terms, day, self.market.calendars)
        self.building_up = day < build_up_ends(self.terms)
        self.same_manager = SameManagerFunds(fund, related, self.market, self._reference)
        self._reports = Reports(day, [fund.manager_id], self._reference, Q(security__in=related))

    def portfolio(self, state: State, trades: Sequence[Trade], previous_net_assets: Decimal) -> Portfolio:
        return self._inputs.portfolio(
            self.fund.pk, state, self.market, self._reference, self.terms, trades, previous_net_assets
        )

    def manager(self, portfolios: Iterable[Portfolio]) -> ManagerHoldings:
        return self._reports.with_those_here(self.fund.manager_id, list(portfolios))
