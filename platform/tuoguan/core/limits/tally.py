"""Add up what a rule counts, for each subject."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import repeat

from tuoguan.core.instruments import BORROWINGS, FUTURES, Instrument, InstrumentKind
from tuoguan.core.limits.conditions import maturity_of
from tuoguan.core.limits.credit import duration_of
from tuoguan.core.limits.groups import Group
from tuoguan.core.limits.holdings import BareSum
from tuoguan.core.limits.portfolio import Holding, Portfolio
from tuoguan.core.limits.reference import Missing, known
from tuoguan.core.limits.selection import choose
from tuoguan.core.limits.subjects import subject_of, subjects_of
from tuoguan.core.limits.sum_terms import FUND_MEASURES, Part
from tuoguan.core.money import HUNDRED, ONE, ZERO, to_fen, total

_SHARES = (InstrumentKind.STOCK, InstrumentKind.CONNECT_STOCK)


def _value(holding: Holding, _: Portfolio) -> Decimal:
    """A borrowing counts by its size, though the books carry it below zero."""
    return abs(holding.value) if holding.instrument.kind in BORROWINGS else holding.value


def _shares_per_unit(instrument: Instrument, portfolio: Portfolio) -> Decimal:
    if instrument.kind in _SHARES:
        stated = portfolio.reference.of_security(instrument, "shares_per_unit")
        return ONE if stated is None else stated
    return portfolio.reference.required(instrument, "shares_per_unit")


def _quantity(holding: Holding, _: Portfolio) -> Decimal:
    if isinstance(holding.instrument, BareSum):
        raise Missing(f"quantity of {holding.instrument.code}")
    return holding.quantity


def _contract_value(holding: Holding, _: Portfolio) -> Decimal:
    if holding.quantity and not holding.contract_value and holding.instrument.kind in FUTURES:
        raise Missing(f"price of {holding.instrument.code}")
    return abs(holding.contract_value)


def notional(holding: Holding, portfolio: Portfolio) -> Decimal:
    """An option's strike times its size, a future's contract value, and otherwise 100 for each unit."""
    instrument = holding.instrument
    if instrument.kind in FUTURES:
        return _contract_value(holding, portfolio)
    quantity, each = abs(_quantity(holding, portfolio)), HUNDRED
    if instrument.kind == InstrumentKind.OPTION:
        each = known(instrument.strike, "strike", instrument) * known(instrument.multiplier, "multiplier", instrument)
    return to_fen(quantity * each * portfolio.rate_of(instrument))


def _margin(holding: Holding, portfolio: Portfolio) -> Decimal:
    """The writer of an option also puts up what it is worth."""
    rate = known(holding.instrument.margin_rate, "margin_rate", holding.instrument)
    return notional(holding, portfolio) * rate + abs(holding.value)


def _premium(holding: Holding, portfolio: Portfolio) -> Decimal:
    each = known(portfolio.premiums.get(holding.instrument.code), "premium", holding.instrument)
    return to_fen(abs(holding.quantity) * each)


AMOUNTS: Mapping[str, Callable[[Holding, Portfolio], Decimal]] = {
    "value": _value,
    "quantity": _quantity,
    "contract_value": _contract_value,
    "notional": notional,
    "margin": _margin,
    "premium": _premium,
    "value_duration": lambda held, portfolio: held.value * duration_of(held, portfolio),
    "votes": lambda held, portfolio: held.quantity * _shares_per_unit(held.instrument, portfolio),
    "value_days": lambda held, portfolio: held.value * max((maturity_of(held) - portfolio.market.day).days, 0),
}


@dataclass(slots=True, eq=False)
class Tally:
    """A sum for each subject, one holding of each, and what kept any holding out."""

    amounts: dict[str, Decimal] = field(default_factory=dict)
    samples: dict[str, Holding] = field(default_factory=dict)
    further: dict[str, list[Holding]] = field(default_factory=dict)  # the others, where a subject has several
    missing: dict[str, list[str]] = field(default_factory=dict)
    unplaced: dict[str, str] = field(default_factory=dict)  # by instrument: its subject is what is not known
    unplaced_amount: Decimal = ZERO  # what those would add, as far as it is known
    may_be_less: bool = False  # whether something that was left out could lower a sum


def tally(count: Sequence[Part], per: str, portfolio: Portfolio) -> Tally:
    """What the parts add up to for each subject. It is shared between rules, so must not be changed."""
    key = (count, per)
    counted = portfolio.worked_out.get(key)
    if counted is None:
        counted = portfolio.worked_out[key] = _counted(count, per, portfolio)
    return counted


def _counted(count: Sequence[Part], per: str, portfolio: Portfolio) -> Tally:
    counted = Tally({"": ZERO} if per == "fund" else {})
    for part in count:
        try:
            if part.measure in FUND_MEASURES:
                counted.amounts[""] += part.sign * portfolio.figure(part.measure)
                continue
            chosen, doubtful = choose(part.of, portfolio, part.source)
            if len(count) == 1 and part.source == "holdings" and not doubtful:
                # Rules that are worded apart often come to the same holdings. The portfolio keeps each group alive.
                alike = portfolio.worked_out.setdefault((id(chosen), part.measure, part.sign, per), counted)
                if alike is not counted:
                    return alike
            if chosen:
                _add(counted, part, chosen, per, portfolio)
            for holding, fact in doubtful:
                _leave_out(counted, part, holding, fact, per, portfolio)
        except Missing as missing:
            counted.missing.setdefault("", []).append(str(missing))
            counted.may_be_less |= part.sign < 0
    return counted


def _add(counted: Tally, part: Part, chosen: Group, per: str, portfolio: Portfolio) -> None:
    try:
        _add_all(counted, part, chosen, per, portfolio)
    except Missing:
        for holding in chosen:
            try:
                _add_all(counted, part, Group([holding]), per, portfolio)
            except Missing as missing:
                _leave_out(counted, part, holding, str(missing), per, portfolio)


def _add_all(counted: Tally, part: Part, holdings: Group, per: str, portfolio: Portfolio) -> None:
    """If any of them lacks a fact, none is added."""
    amounts, samples = counted.amounts, counted.samples
    if per == "fund":
        amounts[""] = sum(_amounts_of(part, holdings, portfolio), amounts[""])
        return
    if part.source == "holdings":
        subjects = subjects_of(per, holdings, portfolio)
    else:
        subjects = [subject_of(per, deal, portfolio) for deal in holdings]
    figures = _amounts_of(part, holdings, portfolio)
    if not amounts and len(apart := dict(zip(subjects, figures, strict=True))) == len(subjects):
        counted.amounts, counted.samples = apart, dict(zip(subjects, holdings, strict=True))
        return
    for subject, amount, holding in zip(subjects, figures, holdings, strict=True):
        if subject in amounts:
            amounts[subject] += amount
            counted.further.setdefault(subject, []).append(holding)
        else:
            amounts[subject] = amount
            samples[subject] = holding


def _amounts_of(part: Part, holdings: Group, portfolio: Portfolio) -> list[Decimal]:
    """The two usual measures need no call for each holding."""
    if part.measure == "value" and part.source == "holdings" and BORROWINGS.isdisjoint(portfolio.by_kind):
        amounts = holdings.values
    elif part.measure == "quantity" and part.source == "holdings" and not portfolio.has_bare_sums:
        amounts = [holding.quantity for holding in holdings]
    else:
        amounts = list(map(AMOUNTS[part.measure], holdings, repeat(portfolio)))
    return [-amount for amount in amounts] if part.sign < 0 else amounts


def _leave_out(counted: Tally, part: Part, holding: Holding, fact: str, per: str, portfolio: Portfolio) -> None:
    counted.may_be_less |= part.sign < 0 or _value(holding, portfolio) < 0
    try:
        counted.missing.setdefault(subject_of(per, holding, portfolio), []).append(fact)
    except Missing as missing:
        counted.unplaced.setdefault(holding.instrument.code, str(missing))
        with suppress(Missing):
            counted.unplaced_amount += max(part.sign * AMOUNTS[part.measure](holding, portfolio), ZERO)


def value_behind(subject: str, count: Sequence[Part], per: str, portfolio: Portfolio) -> Decimal:
    """A subject's sum, had each part measured values."""
    counted = tally(count, per, portfolio)
    if subject in counted.samples and subject not in counted.missing and all(part.sign > 0 for part in count):
        behind = (counted.samples[subject], *counted.further.get(subject, ()))
        return total(_value(holding, portfolio) for holding in behind)
    return tally(tuple(part.model_copy(update={"measure": "value"}) for part in count), per, portfolio).amounts[subject]


def whole(parts: Sequence[Part], portfolio: Portfolio) -> Decimal:
    """One sum for the fund, as a denominator is."""
    counted = tally(parts, "fund", portfolio)
    if counted.missing:
        raise Missing(counted.missing[""][0])
    return counted.amounts[""]


def shares_in(parts: Sequence[Part], per: str, subject: str, portfolio: Portfolio) -> list[tuple[Holding, Decimal]]:
    """The holdings behind one subject's sum, with what each adds to it."""
    shares = []
    for part in (part for part in parts if part.measure not in FUND_MEASURES):
        try:
            chosen = choose(part.of, portfolio, part.source).holdings
        except Missing:
            continue
        for holding in chosen:
            try:
                if subject_of(per, holding, portfolio) == subject:
                    shares.append((holding, part.sign * AMOUNTS[part.measure](holding, portfolio)))
            except Missing:
                continue  # the reading names it
    return shares
