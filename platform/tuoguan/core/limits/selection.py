"""Which holdings a rule counts.

A verdict is yes, no, or the name of a missing fact. A fact is missed only where it would decide.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import compress, repeat
from typing import NamedTuple

from tuoguan.core.limits.conditions import FUND_CONDITIONS, MARKET_CONDITIONS
from tuoguan.core.limits.groups import NOTHING, Group
from tuoguan.core.limits.portfolio import Holding, Portfolio
from tuoguan.core.limits.reference import Missing
from tuoguan.core.limits.selection_terms import Selection
from tuoguan.core.limits.traits import FUND_TRAITS, MARKET_TRAITS
from tuoguan.core.money import ONE, ZERO

Verdict = bool | str
Check = Callable[[Holding, Portfolio], Verdict]


class Chosen(NamedTuple):
    holdings: Group
    doubtful: Sequence[tuple[Holding, str]]  # each with the fact that would settle it


_NONE_CHOSEN = Chosen(NOTHING, ())


@dataclass(frozen=True, eq=False, slots=True)
class _Screen:
    """A selection made ready to run. A `shared` one gives every fund the same verdict on an instrument."""

    kinds: frozenset[str] | None
    checks: Sequence[Check]
    shared: bool

    def verdict(self, holding: Holding, portfolio: Portfolio) -> Verdict:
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
    return _Screen(None, [_negated(screen.verdict) for screen in listed], all(screen.shared for screen in listed))


def _in_scope(holding: Holding, portfolio: Portfolio) -> Verdict:
    if portfolio.mandate.outside_scope is None:
        raise Missing("the fund's scope")
    if "scope" not in portfolio.worked_out:
        portfolio.worked_out["scope"] = _none_of(map(_screen, portfolio.mandate.outside_scope))
    return portfolio.worked_out["scope"].verdict(holding, portfolio)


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
_CONDITIONS = {**MARKET_CONDITIONS, **FUND_CONDITIONS}


def _conditions_given(selection: Selection) -> dict[str, object]:
    return {name: value for name in _CONDITIONS if (value := getattr(selection, name)) is not None}


@lru_cache(maxsize=4096)
def _screen(selection: Selection) -> _Screen:
    given = _conditions_given(selection)
    checks: list[Check] = [partial(_CONDITIONS[name], value) for name, value in given.items()]
    checks += [_TRAITS[name] for name in selection.are] + [_negated(_TRAITS[name]) for name in selection.are_not]
    wanted, barred = (
        _none_of(map(_screen, selection.any_of)),
        _none_of(map(_screen, selection.unless + selection.exempt)),
    )
    if selection.any_of:
        checks.append(_negated(wanted.verdict))
    checks += barred.checks
    of_the_market = {*given, *selection.are, *selection.are_not} <= {*MARKET_CONDITIONS, *MARKET_TRAITS}
    return _Screen(selection.kinds, checks, of_the_market and wanted.shared and barred.shared)


@lru_cache(maxsize=4096)
def _by_kind_alone(selection: Selection, held: tuple[str, ...]) -> bool | None:
    """The verdict on every holding of those of these kinds that it names, if that is the same whatever else is true."""
    verdicts = {_of_kind(selection, kind) for kind in held if selection.kinds is None or kind in selection.kinds}
    return verdicts.pop() if len(verdicts) == 1 else None


def _of_kind(selection: Selection, kind: str) -> bool | None:
    wanted = {_of_kind(each, kind) for each in selection.any_of} or {True}
    barred = {_of_kind(each, kind) for each in selection.unless + selection.exempt}
    if (selection.kinds is not None and kind not in selection.kinds) or wanted == {False} or True in barred:
        return False
    asks_more = selection.are or selection.are_not or _conditions_given(selection)
    return True if True in wanted and None not in barred and not asks_more else None


def choose(selection: Selection, portfolio: Portfolio, source: str = "holdings") -> Chosen:
    """The holdings or deals that a part of a rule counts. Raises `Missing` if the source itself is not known."""
    screen = _screen(selection)
    candidates = portfolio.of_kinds(screen.kinds) if source == "holdings" else portfolio.deals(source, screen.kinds)
    if not candidates:
        return _NONE_CHOSEN
    if not screen.checks:
        return Chosen(candidates, ())
    if source == "holdings" and (settled := _by_kind_alone(selection, tuple(portfolio.by_kind))) is not None:
        return Chosen(candidates, ()) if settled else _NONE_CHOSEN
    if (screen, source) not in portfolio.worked_out:
        portfolio.worked_out[screen, source] = _sifted(candidates, screen, portfolio, source)
    return portfolio.worked_out[screen, source]


def _sifted(candidates: Group, screen: _Screen, portfolio: Portfolio, source: str) -> Chosen:
    if screen.shared and source in ("holdings", "trades"):  # the others need not be known instruments
        verdicts = portfolio.for_each_instrument(screen, candidates, screen.verdict)
    else:
        verdicts = list(map(screen.verdict, candidates, repeat(portfolio)))
    given = set(verdicts)
    if given == {False}:
        return _NONE_CHOSEN
    if given <= {True, False}:
        return Chosen(Group(compress(candidates, verdicts)) if False in given else candidates, ())
    judged = list(zip(candidates, verdicts, strict=True))
    return Chosen(
        Group(holding for holding, verdict in judged if verdict is True),
        [(holding, verdict) for holding, verdict in judged if isinstance(verdict, str)],
    )
