"""Which holdings a rule counts.

A verdict is yes, no, or the name of a missing fact. A fact is missed only where it would decide.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import chain, compress
from typing import NamedTuple

from tuoguan.core.limits.conditions import FUND_CONDITIONS, MARKET_CONDITIONS
from tuoguan.core.limits.portfolio import Holding, Portfolio
from tuoguan.core.limits.reference import Missing
from tuoguan.core.limits.selection_terms import Selection
from tuoguan.core.limits.traits import FUND_TRAITS, MARKET_TRAITS
from tuoguan.core.money import ONE, ZERO

Verdict = bool | str
Check = Callable[[Holding, Portfolio], Verdict]


class Chosen(NamedTuple):
    holdings: Sequence[Holding]
    doubtful: Sequence[tuple[Holding, str]]  # each with the fact that would settle it


@dataclass(frozen=True, eq=False, slots=True)
class _Screen:
    """A selection made ready to run. A `shared` one gives every fund the same verdict on an instrument."""

    kinds: frozenset[str] | None
    checks: Sequence[Check]
    shared: bool

    def __call__(self, holding: Holding, portfolio: Portfolio) -> Verdict:
        if self.kinds is not None and holding.instrument.kind not in self.kinds:
            return False
        verdict: Verdict = True
        for check in self.checks:
            try:
                found = check(holding, portfolio)
            except Missing as missing:
                found = missing.args[0]
            if found is False:
                return False
            if verdict is True:
                verdict = found
        return verdict


def _negated(check: Check) -> Check:
    def opposite(holding: Holding, portfolio: Portfolio) -> Verdict:
        found = check(holding, portfolio)
        return found if isinstance(found, str) else not found

    return opposite


def _none_of(screens: Iterable[_Screen]) -> _Screen:
    listed = list(screens)
    return _Screen(None, [_negated(screen) for screen in listed], all(screen.shared for screen in listed))


def _in_scope(holding: Holding, portfolio: Portfolio) -> Verdict:
    if portfolio.mandate.outside_scope is None:
        raise Missing("the fund's scope")
    if "scope" not in portfolio.worked_out:
        portfolio.worked_out["scope"] = _none_of(map(_screen, portfolio.mandate.outside_scope))
    return portfolio.worked_out["scope"](holding, portfolio)


def _collateral_in_scope(holding: Holding, portfolio: Portfolio) -> Verdict:
    if not (codes := portfolio.records.collateral.get(holding.instrument.code)):
        raise Missing(f"collateral of {holding.instrument.code}")
    verdicts = [_in_scope(Holding(portfolio.market.instrument(code), ONE, ZERO), portfolio) for code in codes]
    return False not in verdicts and next((each for each in verdicts if each is not True), True)


_TRAITS: dict[str, Check] = {
    **MARKET_TRAITS,
    **FUND_TRAITS,
    "in_scope": _in_scope,
    "collateral_in_scope": _collateral_in_scope,
}


@lru_cache(maxsize=4096)
def _screen(selection: Selection) -> _Screen:
    conditions = {**MARKET_CONDITIONS, **FUND_CONDITIONS}
    given = {name: value for name in conditions if (value := getattr(selection, name)) is not None}
    checks: list[Check] = [partial(conditions[name], value) for name, value in given.items()]
    checks += [_TRAITS[name] for name in selection.are] + [_negated(_TRAITS[name]) for name in selection.are_not]
    wanted, barred = (
        _none_of(map(_screen, selection.any_of)),
        _none_of(map(_screen, selection.unless + selection.exempt)),
    )
    if selection.any_of:
        checks.append(_negated(wanted))
    checks += barred.checks
    of_the_market = {*given, *selection.are, *selection.are_not} <= {*MARKET_CONDITIONS, *MARKET_TRAITS}
    return _Screen(selection.kinds, checks, of_the_market and wanted.shared and barred.shared)


def choose(selection: Selection, portfolio: Portfolio, source: str = "holdings") -> Chosen:
    """The holdings or deals that a part of a rule counts. Raises `Missing` if the source itself is not known."""
    key = (_screen(selection), source)
    if key not in portfolio.worked_out:
        portfolio.worked_out[key] = _choose(key[0], portfolio, source)
    return portfolio.worked_out[key]


def _choose(screen: _Screen, portfolio: Portfolio, source: str) -> Chosen:
    candidates: Sequence[Holding]
    if source != "holdings":
        candidates = [
            deal for deal in portfolio.deals(source) if screen.kinds is None or deal.instrument.kind in screen.kinds
        ]
    elif screen.kinds is None:
        candidates = portfolio.holdings
    else:
        candidates = list(chain(*(held for kind, held in portfolio.by_kind.items() if kind in screen.kinds)))
    if not screen.checks or not candidates:
        return Chosen(candidates, ())
    if screen.shared and source in ("holdings", "trades"):  # the others need not be known instruments
        verdicts = portfolio.for_each_instrument(screen, candidates, screen)
    else:
        verdicts = [screen(holding, portfolio) for holding in candidates]
    if set(verdicts) <= {True, False}:
        return Chosen(list(compress(candidates, verdicts)), ())
    judged = list(zip(candidates, verdicts, strict=True))
    return Chosen(
        [holding for holding, verdict in judged if verdict is True],
        [(holding, verdict) for holding, verdict in judged if isinstance(verdict, str)],
    )
