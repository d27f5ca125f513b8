"""One fund's day with all that its limits look at, read without the rest of the bank's instruments."""

import re
from collections.abc import Collection, Iterable, Sequence
from datetime import date
from decimal import Decimal

from django.db.models import Q

from tuoguan.accounting.books.facts import load_day_facts
from tuoguan.accounting.pricing.market_data import MarketData
from tuoguan.core.calendars import Calendars
from tuoguan.core.facts import Trade
from tuoguan.core.instruments import GOVERNMENT_BONDS
from tuoguan.core.issuers import Firms
from tuoguan.core.limits.in_force import build_up_ends, rules_on
from tuoguan.core.limits.manager import ManagerHoldings
from tuoguan.core.limits.portfolio import Portfolio
from tuoguan.core.market_view import as_seen_by
from tuoguan.core.sides import held_on_both_sides
from tuoguan.core.state import State
from tuoguan.core.text import name_key
from tuoguan.foundation.funds.models import Fund
from tuoguan.foundation.funds.terms import terms_of
from tuoguan.foundation.market.loading import load_firms
from tuoguan.foundation.market.models import Instrument
from tuoguan.market.models import FirmLetters
from tuoguan.oversight.supervision.inputs import FundInputs, Reports, load_reference_of
from tuoguan.oversight.supervision.lists import ListBook
from tuoguan.oversight.supervision.same_manager import SameManagerFunds


def _with_same_firms(codes: Collection[str], master: Firms) -> set[str]:
    """The instruments, and the others of their issuers and originators, however those names are spelt."""
    companies = Instrument.objects.exclude(kind__in=GOVERNMENT_BONDS)
    sifted = companies.annotate(issuer_letters=FirmLetters("issuer"), originator_letters=FirmLetters("originator"))
    named = sifted.filter(instrument__any=codes).values_list(
        "issuer", "issuer_letters", "originator", "originator_letters"
    )
    letters = {name: sieve for row in named for name, sieve in (row[:2], row[2:]) if name}
    if not letters:
        return set(codes)
    firms = set(map(master.key, letters))
    sieves = {*letters.values(), *(re.sub("[^0-9a-z一-鿿]", "", name_key(name)) for name in master.names_of(firms))}
    alike = sifted.filter(Q(issuer_letters__any=sieves) | Q(originator_letters__any=sieves))
    found = alike.values_list("instrument", "issuer", "originator")
    return {*codes, *(code for code, *names in found if not firms.isdisjoint(map(master.key, names)))}


class FundLimitContext:
    """`state` is the fund's on `day` or on its `eve`. The manager rules are right for the firms behind `focus`."""

    def __init__(
        self, fund: Fund, state: State, eve: date, day: date, focus: Collection[str], calendars: Calendars | None = None
    ) -> None:
        self.fund, self.history = fund, terms_of(fund)
        self.terms = self.history.on(day)
        self.facts = load_day_facts({fund.pk: eve}, day)[fund.pk]
        self._inputs = FundInputs(day, {fund.pk: eve}, ListBook([fund.pk]))
        firms = load_firms()
        related = _with_same_firms(focus, firms)
        codes = {*related, *state.instruments, *held_on_both_sides(state), *self.facts.instruments}
        market_data = MarketData()
        self.market = as_seen_by(market_data.on(day, codes, {slot.currency for slot in state.balances}), self.terms)
        self.rules = rules_on(self.terms, day, self.market.calendars)
        self.building_up = day < build_up_ends(self.terms)
        self._reference = load_reference_of(day, self.market.instruments, firms)
        self.related = related = related & self.market.instruments.keys()
        self.same_manager = SameManagerFunds(fund, related, self.market, self._reference)
        self._reports = Reports(day, [fund.manager_id], self._reference, Q(security__in=related))

    def portfolio(self, state: State, trades: Sequence[Trade], previous_net_assets: Decimal) -> Portfolio:
        return self._inputs.portfolio(
            self.fund.pk, state, self.market, self._reference, self.terms, trades, previous_net_assets
        )

    def manager(self, portfolios: Iterable[Portfolio]) -> ManagerHoldings:
        return self._reports.with_those_here(self.fund.manager_id, list(portfolios))
