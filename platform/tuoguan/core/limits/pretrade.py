"""What proposed trades would do to the limits: the day is closed with and without them, and both are measured."""

from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from tuoguan.core.facts import Trade
from tuoguan.core.instruments import BORROWINGS, MAY_BE_NEGATIVE
from tuoguan.core.kinds import Effect, Side
from tuoguan.core.limits.headroom import headroom
from tuoguan.core.limits.language import Rule
from tuoguan.core.limits.largest import Attempt, largest_passing
from tuoguan.core.limits.manager import ManagerHoldings
from tuoguan.core.limits.measure import measure
from tuoguan.core.limits.missing import UNREPORTED, in_words
from tuoguan.core.limits.portfolio import Holding, Portfolio, holding_at
from tuoguan.core.limits.readings import LimitStatus, Reading, why_partial
from tuoguan.core.limits.reference import Missing
from tuoguan.core.limits.subjects import subject_of
from tuoguan.core.money import ONE, ZERO, to_fen
from tuoguan.core.problems import Refusal
from tuoguan.core.text import name_key
from tuoguan.core.vocabulary import Vocabulary


class TradeEffect(Vocabulary):
    BREACHES = "breaches", "Would breach", "将导致超限"
    WORSENS = "worsens", "Would worsen a breach", "将加重超限"
    OVERSOLD = "oversold", "Sells more than is held", "卖出超过持仓"
    WARNING = "warning", "Would pass the warning level", "将达到预警线"
    ON_SETTLEMENT = "on_settlement", "Would breach once settled", "交收后将超限"
    NO_DATA = "no_data", "Cannot be measured", "缺少数据，无法判断"


EFFECTS = TradeEffect.labels()
_SEARCH_REACH = 10  # times the net assets: a purchase that passes even then is held back by no limit

Key = tuple[str, str, str]  # a fund, a rule and a subject


class Watched(NamedTuple):
    fund: str
    rules: Sequence[Rule]
    portfolio: Portfolio


@dataclass(frozen=True, slots=True)
class Outcome:
    """The day as it would close. `own` is the fund that trades, and `unsettled` the cash that it is yet to get.

    `shares` are the manager rules of each of the manager's funds, on no more than the holdings that can change.
    """

    own: Watched
    shares: Sequence[Watched]
    manager: ManagerHoldings
    unsettled: Decimal
    building_up: bool


@dataclass(frozen=True, slots=True)
class TradeFinding:
    fund: str
    rule: str
    subject: str
    effect: str
    clause: str = ""
    before: Decimal | None = None
    after: Decimal | None = None
    bound: str = ""
    headroom: Decimal | None = None
    missing: str = ""
    partial: str = ""
    is_default: bool = False


@dataclass(slots=True)
class _Trial:
    """With `traded`, the fund's other subjects have a reading only where they are notable."""

    outcome: Outcome
    traded: Sequence[Trade] | None = None
    readings: dict[Key, Reading] = field(default_factory=dict)
    watched: dict[tuple[str, str], tuple[Rule, Portfolio]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        outcome = self.outcome
        for fund, rules, portfolio in (outcome.own, *outcome.shares):
            for rule in rules:
                self.watched[fund, rule.key] = rule, portfolio
                building_up = outcome.building_up and fund == outcome.own.fund
                others = outcome.manager.outside(portfolio, rule)
                only = None if others or self.traded is None else _subjects_of(self.traded, rule.per, portfolio)
                for reading in measure(rule, portfolio, building_up, others, only=only):
                    self.readings[fund, rule.key, reading.subject] = reading

    def harms(self, before: "_Trial") -> dict[Key, str]:
        """The breaches that are new, or worse, since `before`."""
        cost = abs(self.outcome.own.portfolio.net_assets - before.outcome.own.portfolio.net_assets)
        harmed = {}
        for key, new in self.readings.items():
            if new.status == LimitStatus.BREACH:
                old = before.readings.get(key)
                if old is None or old.status != LimitStatus.BREACH or old.sense != new.sense:
                    harmed[key] = "breaches"
                elif _is_worse(old, new, cost):
                    harmed[key] = "worsens"
        return harmed


def _subjects_of(trades: Sequence[Trade], per: str, portfolio: Portfolio) -> list[str] | None:
    try:
        traded = (portfolio.market.instruments[trade.instrument] for trade in trades if per != "fund")
        return [subject_of(per, Holding(instrument, ONE, ZERO), portfolio) for instrument in traded]
    except Missing:
        return None


def _is_worse(old: Reading | None, new: Reading, cost: Decimal) -> bool:
    """Fees lower the net assets, and so nudge every ratio. That alone worsens nothing."""
    if old is None or old.numerator is None or old.denominator is None or old.test != new.test:
        return True
    numerator, denominator, wrong = new.numerator or ZERO, new.denominator or ZERO, 1 if new.sense == "max" else -1
    pushed = wrong * (numerator - old.numerator) > 0
    if not new.bound or denominator <= 0 or old.denominator <= 0:
        return pushed
    ratio_is_worse = wrong * (numerator * old.denominator - old.numerator * denominator) > 0
    return ratio_is_worse and (pushed or abs(denominator - old.denominator) > cost)


class Verdict:
    """`close` gives the day's outcome with some trades of this fund.

    Where that includes trades proposed for the manager's other funds, `untraded` is the outcome with none at all.
    """

    def __init__(
        self,
        trades: Sequence[Trade],
        close: Callable[[Sequence[Trade]], Outcome],
        untraded: Outcome | None = None,
        is_default: Callable[[str], bool] = lambda rule: False,
    ) -> None:
        self._is_default = is_default
        self._close, self._before, self._trades_alone = close, _Trial(untraded or close(())), untraded is None
        own = self._before.outcome.own
        self.trades, self.fund, self.day = trades, own.fund, own.portfolio.market.day
        self._after = self._attempt(trades)

    def _attempt(self, trades: Sequence[Trade]) -> _Trial | Refusal:
        try:
            return _Trial(self._close(trades), self.trades)
        except Refusal as refused:
            if refused.problems[0].code != "oversold":
                raise
            return refused

    @property
    def passes(self) -> bool:
        """Nothing that could be measured is breached or worsened. `unmeasured` lists the rest."""
        return not self.findings

    @cached_property
    def findings(self) -> list[TradeFinding]:
        after = self._after
        if isinstance(after, Refusal):
            source = after.problems[0].source
            subject = next((trade.instrument for trade in self.trades if trade.source == source), "")
            return [TradeFinding(self.fund, "holding", subject, "oversold")]
        return [self._finding(after, key, effect) for key, effect in sorted(after.harms(self._before).items())]

    @cached_property
    def warnings(self) -> list[TradeFinding]:
        after = self._after
        if isinstance(after, Refusal):
            return []
        cost = abs(after.outcome.own.portfolio.net_assets - self._before.outcome.own.portfolio.net_assets)
        near = (key for key, new in after.readings.items() if new.warning)
        nearer = [key for key in near if _is_worse(self._before.readings.get(key), after.readings[key], cost)]
        return [*(self._finding(after, key, "warning") for key in nearer), *self._once_settled(after)]

    def _once_settled(self, after: _Trial) -> Iterator[TradeFinding]:
        """A purchase leaves bank cash untouched until it is paid for, so the close would see this only later."""

        def settled(outcome: Outcome) -> _Trial:
            fund, rules, portfolio = outcome.own
            on_cash = [rule for rule in rules if any(part.measure == "bank_cash" for part in rule.count)]
            paid = replace(portfolio, bank_cash=portfolio.bank_cash + outcome.unsettled)
            return _Trial(replace(outcome, own=Watched(fund, on_cash, paid), shares=()))

        later = settled(after.outcome)
        for key in sorted(later.harms(settled(self._before.outcome)).keys() - after.harms(self._before).keys()):
            yield self._finding(later, key, "on_settlement")

    @cached_property
    def unmeasured(self) -> list[TradeFinding]:
        """The rules that lack data about the whole fund, or about something that is traded."""
        after = self._after
        if isinstance(after, Refusal):
            return []
        traded = [after.outcome.own.portfolio.market.instruments[trade.instrument] for trade in self.trades]
        touched = {name_key(name) for each in traded for name in ("", each.code, each.issuer, each.originator)}
        return [
            self._finding(after, key, "no_data")
            for key, new in after.readings.items()
            if new.status == LimitStatus.NO_DATA
            and new.missing not in (UNREPORTED["bids"], UNREPORTED["activities"])  # no trade changes those
            and (name_key(new.subject) in touched or key not in self._before.readings)
            and (key[0] == self.fund or (self.fund, *key[1:]) not in after.readings)  # not for each fund
        ]

    def _finding(self, after: _Trial, key: Key, effect: str) -> TradeFinding:
        new, old = after.readings[key], self._before.readings.get(key)
        rule, portfolio = after.watched[key[:2]]
        return TradeFinding(
            *key,
            effect,
            clause=rule.clause,
            before=old.percent if old else None,
            after=new.percent,
            bound=rule.written_bound,
            headroom=headroom(rule, new, portfolio),
            missing=in_words(new.missing),
            partial=why_partial(new.partial),
            is_default=key[0] == self.fund and self._is_default(rule.key),
        )

    def largest_quantity(self, index: int = 0) -> Decimal | None:
        """The most of one trade that breaches and worsens nothing, given the others. None if no limit holds it back."""
        trade, rest = self.trades[index], [*self.trades[:index], *self.trades[index + 1 :]]
        without = self._before if self._trades_alone and not rest else self._attempt(rest)
        if isinstance(without, Refusal):
            return Decimal(0)

        def attempt(quantity: Decimal) -> Attempt:
            sized = replace(trade, quantity=quantity, fees=to_fen(trade.fees * quantity / trade.quantity))
            trial = self._after if quantity == trade.quantity else self._attempt([*rest, sized])
            if isinstance(trial, Refusal):
                return Attempt(quantity, False, {})
            harms = trial.harms(self._before).keys() & trial.harms(without).keys()
            return Attempt(quantity, not harms, trial.readings)

        portfolio = without.outcome.own.portfolio
        held = _disposable(trade, portfolio)
        reach = _reach(trade, portfolio) if held is None else held
        most = largest_passing(attempt, without.readings, trade.quantity, reach)
        return held if most is None else most


def _disposable(trade: Trade, portfolio: Portfolio) -> Decimal | None:
    """How much there is to dispose of, if the trade is a disposal."""
    kind = portfolio.market.instruments[trade.instrument].kind
    disposes = trade.side == Side.BUY if kind in BORROWINGS else trade.side == Side.SELL and kind not in MAY_BE_NEGATIVE
    if not disposes and trade.effect != Effect.CLOSE:
        return None
    held = next((each.quantity for each in portfolio.holdings if each.instrument.code == trade.instrument), Decimal(0))
    return max(held if trade.side == Side.SELL else -held, Decimal(0))


def _reach(trade: Trade, portfolio: Portfolio) -> Decimal:
    instrument = portfolio.market.instruments[trade.instrument]
    unit = holding_at(instrument, ONE, trade.price * portfolio.rate_of(instrument))
    return max(abs(portfolio.net_assets) * _SEARCH_REACH // (unit.value or unit.contract_value or ONE), trade.quantity)


def split_by_reach(whole: Watched, related: Container[str]) -> tuple[Watched, Watched]:
    """A fund's own rules, and its manager rules. A share of an issue changes only if that issue is traded."""
    fund, rules, portfolio = whole
    shared = [rule for rule in rules if rule.across == "manager"]
    narrow = portfolio
    if all(isinstance(rule.over, str) for rule in shared):
        narrow = replace(portfolio, holdings=[each for each in portfolio.holdings if each.instrument.code in related])
    return Watched(fund, [rule for rule in rules if rule.across == "fund"], portfolio), Watched(fund, shared, narrow)


def rules_of_other_fund(rules: Sequence[Rule], own: Mapping[str, Rule]) -> list[Rule]:
    """Another fund's manager rules, less those that the trading fund's `own` already test in the same way."""

    def test(rule: Rule) -> tuple[object, ...]:
        return (
            rule.count,
            rule.per,
            rule.over,
            rule.among,
            rule.elsewhere,
            rule.bound,
            rule.strict,
            rule.only_where_held,
        )

    shared = (rule for rule in rules if rule.across == "manager" and isinstance(rule.over, str))
    return [rule for rule in shared if rule.key not in own or test(own[rule.key]) != test(rule)]
