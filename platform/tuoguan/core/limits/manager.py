"""What a manager's other portfolios hold, for the rules that add them up."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import repeat
from operator import add

from tuoguan.core.limits.language import Rule
from tuoguan.core.limits.portfolio import Holding, Portfolio
from tuoguan.core.limits.records import Mandate
from tuoguan.core.limits.reference import Reference
from tuoguan.core.limits.tally import Tally, tally
from tuoguan.core.market import Market
from tuoguan.core.money import ZERO, total
from tuoguan.core.text import Text

PORTFOLIO_KINDS = {
    "open_fund": Text("Open-ended fund", "开放式基金"),
    "closed_fund": Text("Closed fund", "封闭式基金"),
    "fund_of_funds": Text("Fund of funds", "基金中基金"),
    "other": Text("Other portfolio", "其他组合"),
}
_GROUPS = {
    "open_fund": frozenset({"portfolios", "funds", "open_funds"}),
    "closed_fund": frozenset({"portfolios", "funds"}),
    "fund_of_funds": frozenset({"portfolios", "funds", "open_funds", "funds_of_funds"}),
    "other": frozenset({"portfolios"}),
}


@dataclass(frozen=True, slots=True)
class Others:
    """The manager's total of each subject, less `own`."""

    totals: Mapping[str, Decimal] = field(default_factory=dict)
    own: Mapping[str, Decimal] = field(default_factory=dict)
    partial: str = ""
    unplaced_amount: Decimal = ZERO  # as in a `Tally`, of all the portfolios

    def hold(self, subject: str) -> Decimal:
        return self.totals.get(subject, ZERO) - self.own.get(subject, ZERO)

    def added_to(self, amounts: Mapping[str, Decimal]) -> dict[str, Decimal]:
        if amounts is self.own:  # the usual case, in which the totals have them already
            return dict(zip(amounts, map(self.totals.get, amounts, repeat(ZERO)), strict=True))
        return {subject: amount + self.hold(subject) for subject, amount in amounts.items()}


class ManagerHoldings:
    """A manager's portfolios, added up once for each distinct rule rather than once for each fund.

    `reported` are those at other custodians, or `None` if there is no report; `stale` if it is an old one.
    """

    def __init__(
        self, portfolios: Sequence[Portfolio], reported: Sequence[Portfolio] | None = None, stale: bool = False
    ) -> None:
        self.portfolios, self.reported = portfolios, reported
        self._gap = "elsewhere" if reported is None else "stale" if stale else ""
        self._totals: dict[object, Others] = {}
        self._sums: dict[tuple[Tally, ...], dict[str, Decimal]] = {}  # rules that differ may count the same

    def counted_by(self, rule: Rule) -> list[Portfolio]:
        abroad = (self.reported or ()) if rule.elsewhere else ()
        return [each for each in (*self.portfolios, *abroad) if rule.among in each.mandate.groups]

    def outside(self, portfolio: Portfolio, rule: Rule) -> Others | None:
        """What the others hold, if the rule asks. `portfolio` is one of those given."""
        if rule.across != "manager":
            return None
        key = (rule.count, rule.per, rule.among, rule.elsewhere)
        if key not in self._totals:
            self._totals[key] = self._add_up(rule)
        counted = rule.among in portfolio.mandate.groups
        of_all, own = self._totals[key], tally(rule.count, rule.per, portfolio).amounts if counted else {}
        return Others(of_all.totals, own, of_all.partial, of_all.unplaced_amount)

    def _add_up(self, rule: Rule) -> Others:
        tallies = [tally(rule.count, rule.per, portfolio) for portfolio in self.counted_by(rule)]
        unsure = [each for each in tallies if each.missing or each.unplaced]
        gaps = [self._gap if rule.elsewhere else "", "sisters" if unsure else ""]
        if (held := tuple(each for each in tallies if each.amounts)) not in self._sums:
            self._sums[held] = _sums_of(held)
        unplaced_amount = total(each.unplaced_amount for each in unsure)
        return Others(self._sums[held], {}, " ".join(sorted(filter(None, gaps))), unplaced_amount)


def _sums_of(tallies: Iterable[Tally]) -> dict[str, Decimal]:
    sums: dict[str, Decimal] = {}
    for amounts in (each.amounts for each in tallies):
        so_far = list(map(sums.get, amounts, repeat(ZERO)))
        sums.update(zip(amounts, map(add, so_far, amounts.values()), strict=True))
    return sums


def reported_portfolios(
    rows: Iterable[tuple[str, str, Decimal]], here: Sequence[Portfolio], reference: Reference
) -> list[Portfolio]:
    """One portfolio for each kind, from rows of kind, instrument and quantity.

    Only what a fund `here` holds can be a subject, so its values price the rows: those of the first that holds it.
    """
    market = here[0].market
    priced = {held.instrument.code: held for each in reversed(here) for held in each.holdings if held.quantity}
    by_kind: dict[str, list[Holding]] = {}
    for kind, code, quantity in rows:
        if instrument := market.instruments.get(code):
            value = quantity * priced[code].value / priced[code].quantity if code in priced else ZERO
            by_kind.setdefault(kind, []).append(Holding(instrument, quantity, value))
    return [bare_portfolio(market, held, reference, Mandate(groups=_GROUPS[kind])) for kind, held in by_kind.items()]


def bare_portfolio(market: Market, holdings: Sequence[Holding], reference: Reference, mandate: Mandate) -> Portfolio:
    """Holdings that only add to a manager's totals, and are not measured themselves."""
    return Portfolio(market, holdings, ZERO, ZERO, ZERO, ZERO, reference=reference, mandate=mandate)
