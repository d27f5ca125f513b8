"""Measure a rule on a portfolio."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal

from tuoguan.core.limits.groups import NOTHING
from tuoguan.core.limits.judge import Judge
from tuoguan.core.limits.language import Ratio, Rule
from tuoguan.core.limits.manager import Others
from tuoguan.core.limits.missing import OF_SISTERS
from tuoguan.core.limits.namesakes import Unsure, namesakes_of, undecided
from tuoguan.core.limits.portfolio import Portfolio
from tuoguan.core.limits.readings import STATUSES, Figure, LimitStatus, Reading, worth_keeping
from tuoguan.core.limits.reference import Missing
from tuoguan.core.limits.selection import choose
from tuoguan.core.limits.sizes import sizes_of
from tuoguan.core.limits.subjects import subject_of, subjects_of
from tuoguan.core.limits.sum_terms import Part
from tuoguan.core.limits.tally import Tally, tally, whole
from tuoguan.core.money import ZERO

__all__ = ["STATUSES", "Reading", "measure", "ratio_of", "worth_keeping"]

_GRAVITY = {"ok": 0, "build_up": 1, "no_data": 2, "breach": 3}
_FIRMS = ("issuer", "originator", "group", "security")
Wanted = Collection[str] | None  # the subjects that must each have a reading; None is all of them
_SURE = Unsure()
_ALONE = Others(partial="elsewhere")


def measure(
    rule: Rule,
    portfolio: Portfolio,
    building_up: bool = False,
    others: Others | None = None,
    *,
    only: Wanted = None,
) -> list[Reading]:
    """Each subject's reading. `others` is what the manager's other portfolios hold of each.

    With `only`, it may leave out the other subjects, where they are neither the highest nor near the bound.
    """
    if rule.across == "manager" and others is None:
        others = _ALONE
    binds = rule.binds_only_with is None or any(choose(rule.binds_only_with, portfolio))
    judges = [Judge(rule, building_up, test, others.partial if others else "") for test in range(len(rule.also) + 1)]
    readings: list[Reading] = []
    for judge in judges:
        ratio = ratio_of(rule, judge.test)
        if binds:
            judge.bind(ratio.bound if judge.test else None)
        if rule.computed_by:
            readings += _computed(judge, portfolio)
        else:
            readings += _counted(judge, ratio, portfolio, others, None if rule.also else only)
    if not readings:
        return [judges[0].nothing_held(_base_if_known(rule, portfolio))]
    return _worst_of_each(readings) if rule.also else readings


def ratio_of(rule: Rule, test: int) -> Rule | Ratio:
    return rule.also[test - 1] if test else rule


def _computed(judge: Judge, portfolio: Portfolio) -> list[Reading]:
    try:
        figures: list[Figure] = list(judge.rule.computed_by(portfolio)) if judge.rule.computed_by else []
    except Missing as missing:
        return [judge.unknown("", str(missing))]
    return [judge.read(figure.subject, figure.numerator, figure.denominator) for figure in figures]


def _counted(
    judge: Judge, ratio: Rule | Ratio, portfolio: Portfolio, others: Others | None, only: Wanted
) -> list[Reading]:
    rule = judge.rule
    if others and rule.among not in portfolio.mandate.groups:
        return []
    counted = tally(ratio.count, rule.per, portfolio)
    amounts = counted.amounts
    if rule.only_where_held is not None:
        held = _subjects_held(rule, portfolio)
        amounts = {subject: amount for subject, amount in amounts.items() if subject in held}
    if others:
        amounts = others.added_to(amounts)
    # The share of two issues together lies between the share of each, so namesakes matter only over one sum.
    by_name = rule.per in _FIRMS and not isinstance(ratio.over, str)
    namesakes, unplaced = namesakes_of(amounts, portfolio) if by_name and amounts else {}, _unplaced(counted, others)
    if namesakes or unplaced.amount or counted.missing or counted.unplaced or len(amounts) < 2:
        only = None
    if isinstance(ratio.over, str):
        readings = list(_over_each_size(judge, ratio.over, amounts, counted, portfolio, only))
    else:
        readings = _over_one_sum(judge, ratio.over, amounts, portfolio, only) if amounts else []
    if namesakes or unplaced.amount:
        readings = list(undecided(readings, unplaced, namesakes))
    if counted.missing or counted.unplaced:
        return list(_with_doubts(judge, readings, counted))
    return readings


def _unplaced(counted: Tally, others: Others | None) -> Unsure:
    if not counted.unplaced and not (others and others.unplaced_amount):
        return _SURE
    own = list(counted.unplaced.values())
    if others and others.unplaced_amount > counted.unplaced_amount:
        return Unsure(others.unplaced_amount, [*own, OF_SISTERS])
    return Unsure(counted.unplaced_amount, own)


def _subjects_held(rule: Rule, portfolio: Portfolio) -> set[str]:
    held = set()
    sure, doubtful = choose(rule.only_where_held, portfolio) if rule.only_where_held else (NOTHING, ())
    if not doubtful:
        with suppress(Missing):
            return set(subjects_of(rule.per, sure, portfolio))
    for holding in (*sure, *(holding for holding, _ in doubtful)):
        try:
            held.add(subject_of(rule.per, holding, portfolio))
        except Missing:
            continue  # the tally reports it
    return held


def _over_one_sum(
    judge: Judge, over: Sequence[Part], amounts: dict[str, Decimal], portfolio: Portfolio, only: Wanted
) -> list[Reading]:
    try:
        base = whole(over, portfolio)
    except Missing as missing:
        if judge.floor is None and amounts == {"": ZERO}:
            return []  # nothing is within any ceiling
        return [judge.unknown("", str(missing))]
    if only is not None:
        amounts = judge.notable(amounts, base) | _among(amounts, only)
    return [judge.read(subject, amount, base) for subject, amount in amounts.items()]


def _over_each_size(
    judge: Judge, base: str, amounts: dict[str, Decimal], counted: Tally, portfolio: Portfolio, only: Wanted
) -> Iterator[Reading]:
    sizes = sizes_of(base, judge.rule.per, counted, portfolio)
    if only is not None:
        amounts = judge.notable(amounts, [sizes[subject].amount for subject in amounts]) | _among(amounts, only)
    for subject, amount in amounts.items():
        size, missing, partial, _ = sizes[subject]
        if size is None:
            yield judge.unknown(subject, missing, amount)
        elif partial:
            yield judge.read(subject, amount, size)._replace(partial=f"{judge.partial} {partial}".strip())
        else:
            yield judge.read(subject, amount, size)


def _among(amounts: dict[str, Decimal], subjects: Iterable[str]) -> dict[str, Decimal]:
    return {subject: amounts[subject] for subject in subjects if subject in amounts}


def _with_doubts(judge: Judge, readings: Iterable[Reading], counted: Tally) -> Iterator[Reading]:
    """What could not be counted makes its subject unknown, unless a ceiling is passed or a floor met without it."""
    doubts, only_a_floor = dict(counted.missing), judge.ceiling is None and judge.floor is not None
    for reading in readings:
        is_passed = reading.status in (LimitStatus.BREACH, LimitStatus.BUILD_UP) and reading.sense == "max"
        is_met = reading.status == LimitStatus.OK and only_a_floor
        if reading.subject not in doubts:
            yield reading
        elif (is_passed or is_met) and not counted.may_be_less:
            yield reading.lacking(doubts.pop(reading.subject))
    yield from (judge.lacking(subject, facts) for subject, facts in doubts.items())
    yield from (judge.unknown(code, fact)._replace(unplaced=True) for code, fact in counted.unplaced.items())


def _base_if_known(rule: Rule, portfolio: Portfolio) -> Decimal:
    try:
        return ZERO if isinstance(rule.over, str) else whole(rule.over, portfolio)
    except Missing:
        return ZERO


def _worst_of_each(readings: Iterable[Reading]) -> list[Reading]:
    def gravity(reading: Reading) -> tuple[int, bool, Decimal]:
        figure = reading.percent or ZERO
        return _GRAVITY[reading.status], reading.warning, figure if reading.sense == "max" else -figure

    return list({reading.subject: reading for reading in sorted(readings, key=gravity)}.values())
